//! Finding the tasks in a folder tree.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// A folder tree of domains with their problems, or of factored tasks
    #[arg(value_name = "DIR")]
    root: PathBuf,
    /// Keep the tasks whose DOMAIN/PROBLEM name contains one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    filter: Vec<String>,
    /// Keep the first N tasks of each domain
    #[arg(long, value_name = "N")]
    first: Option<usize>,
    /// Keep N random tasks, spread evenly over the domains
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// Decides the sample, and whatever else is random
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
}

pub struct Task {
    /// The folder that groups it with others, from the root of the suite.
    pub domain: String,
    /// `DOMAIN/PROBLEM`.
    pub name: String,
    /// The domain and problem files, or one factored folder; absolute.
    pub paths: Vec<PathBuf>,
}

impl Task {
    pub fn is_factored(&self) -> bool {
        self.paths.len() == 1
    }

    /// Whether the domain has a keyword, comments aside.
    pub fn uses(&self, keyword: &str) -> Result<bool> {
        let text = String::from_utf8_lossy(&fs::read(&self.paths[0])?).to_lowercase();
        Ok(text.lines().any(|line| line.split(';').next().is_some_and(|code| code.contains(keyword))))
    }

    pub fn is_multi_agent(&self) -> Result<bool> {
        Ok(self.is_factored() || self.uses(":agent")?)
    }
}

impl Args {
    /// The chosen tasks, in natural order.
    pub fn tasks(&self) -> Result<Vec<Task>> {
        let root = self.root.canonicalize().with_context(|| format!("cannot open {}", self.root.display()))?;
        let mut tasks = Vec::new();
        collect(&root, &root, &mut tasks)?;
        tasks.retain(|task| self.filter.is_empty() || self.filter.iter().any(|text| task.name.contains(text)));
        tasks.sort_by_cached_key(|task| (task.domain.clone(), natural(&task.name)));

        // Ranking within each domain, then cutting by rank, takes from all domains alike.
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let mut ranked = Vec::new();
        let mut offset = 0;
        for domain in tasks.chunk_by(|a, b| a.domain == b.domain) {
            let mut indices: Vec<_> = (offset..offset + domain.len()).take(self.first.unwrap_or(usize::MAX)).collect();
            indices.shuffle(&mut rng);
            ranked.extend(indices.into_iter().enumerate());
            offset += domain.len();
        }
        ranked.shuffle(&mut rng);
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.truncate(self.sample.unwrap_or(usize::MAX));
        let chosen = tasks.into_iter().enumerate().filter(|(index, _)| ranked.iter().any(|(_, kept)| kept == index));
        let tasks: Vec<_> = chosen.map(|(_, task)| task).collect();
        ensure!(!tasks.is_empty(), "no task in {} is chosen", self.root.display());
        Ok(tasks)
    }
}

/// The agents of a factored task, each with its domain and problem.
pub fn factors(folder: &Path) -> Result<Vec<(String, [PathBuf; 2])>> {
    let factor = |stem: &str| {
        let (agent, problem) = match (stem.strip_prefix("domain-"), stem.strip_suffix("_domain")) {
            (Some(agent), _) => (agent, format!("problem-{agent}")),
            (_, Some(agent)) => (agent, format!("{agent}_problem")),
            _ => return None,
        };
        let files = [pddl(folder, stem), pddl(folder, &problem)];
        files[1].is_file().then(|| (agent.to_owned(), files))
    };
    Ok(pddl_stems(folder)?.iter().filter_map(|stem| factor(stem)).collect())
}

fn collect(root: &Path, folder: &Path, tasks: &mut Vec<Task>) -> Result<()> {
    let mut add = |group: &Path, problem: &str, paths| {
        let inside = group.strip_prefix(root).ok().filter(|path| !path.as_os_str().is_empty());
        let domain = inside.map_or(group.file_name().unwrap_or_default(), Path::as_os_str).display().to_string();
        tasks.push(Task { name: format!("{domain}/{problem}"), domain, paths });
    };
    if !factors(folder)?.is_empty() {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        add(folder.parent().unwrap_or(folder), &name, vec![folder.to_owned()]);
        return Ok(());
    }
    let stems = pddl_stems(folder)?;
    for problem in stems.iter().filter(|stem| !stem.split(['-', '_']).any(|word| word == "domain")) {
        if let Some(domain) = domain_names(problem).into_iter().find(|name| stems.contains(name)) {
            add(folder, problem, vec![pddl(folder, &domain), pddl(folder, problem)]);
        }
    }
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(root, &path, tasks)?;
        }
    }
    Ok(())
}

/// The names that IPC collections give a problem's domain file, the most specific first.
fn domain_names(problem: &str) -> [String; 5] {
    let number = problem.split('-').next().unwrap_or(problem);
    [
        format!("domain-{problem}"),
        format!("domain_{problem}"),
        format!("{problem}-domain"),
        format!("{number}-domain"),
        "domain".to_owned(),
    ]
}

fn pddl(folder: &Path, stem: &str) -> PathBuf {
    folder.join(format!("{stem}.pddl"))
}

fn pddl_stems(folder: &Path) -> Result<Vec<String>> {
    let mut stems = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        stems.extend(entry?.file_name().to_string_lossy().strip_suffix(".pddl").map(str::to_owned));
    }
    stems.sort();
    Ok(stems)
}

/// A key that sorts `p9` before `p10`.
fn natural(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}

#[test]
fn every_layout_is_found_in_natural_order() {
    let root = tempfile::tempdir().unwrap();
    let files = "a/domain a/p10 a/p9 b/domain-p1 b/p1 b/p2-domain b/p2-wide c/t/domain-x c/t/problem-x c/u/y_domain \
                 c/u/y_problem";
    for file in files.split(' ') {
        let path = pddl(root.path(), file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "").unwrap();
    }
    let chosen = |first, sample| {
        let tasks = Args { root: root.path().into(), filter: Vec::new(), first, sample, seed: 0 }.tasks().unwrap();
        tasks.into_iter().map(|task| task.name).collect::<Vec<_>>()
    };
    assert_eq!(chosen(None, None), ["a/p9", "a/p10", "b/p1", "b/p2-wide", "c/t", "c/u"]);
    assert_eq!(chosen(Some(1), None), ["a/p9", "b/p1", "c/t"]);
    assert_eq!(chosen(None, Some(3)).iter().map(|name| &name[..1]).collect::<String>(), "abc");
}
