//! Finding the task that a document records.
//!
//! Each path is looked for by itself, since a problem can move without its domain. The *expected* places are the
//! path from the recorded working folder, from the document's folder and from here. A moved tree is found by trying
//! the tails of the old path below the document's folder, this folder and those above them. The recorded content
//! wins wherever it is; failing that, the likeliest file is used with a warning.

use std::path::{Component, Path, PathBuf};
use std::{env, fs};

use ma_pddl::Source;
use ma_plan::TaskRecord;
use ma_shell::{Console, Message, Result};

use super::task::{file_digest, folder_digest};
use super::{Document, TaskPaths};

const HELP: &str = "give the task first: DOMAIN PROBLEM, or the folder of a factored task";

impl Document {
    /// Where the task is that this document records.
    pub fn recorded_task(&self, console: Console) -> Result<TaskPaths> {
        let lacking = |what| Message::error(format!("{} {what}", self.name)).help(HELP);
        let record = self.input.task().ok_or_else(|| lacking("does not say which task it is for"))?;
        let home = self.path.as_ref().and_then(|path| Some(fs::canonicalize(path).ok()?.parent()?.to_owned()));
        let search = Search { document: self, record, home, here: env::current_dir().ok(), console };
        match (&record.domain, &record.problem, &record.folder) {
            (Some(domain), Some(problem), _) => Ok(TaskPaths::Files {
                domain: search.find(domain, 0, Kind::File)?,
                problem: search.find(problem, 1, Kind::File)?,
            }),
            (_, _, Some(folder)) => search.find(folder, 0, Kind::Folder).map(TaskPaths::Folder),
            _ => Err(lacking("has a `task` with neither `domain` and `problem` nor `folder`").into()),
        }
    }
}

#[derive(Clone, Copy)]
enum Kind {
    File,
    Folder,
}

impl Kind {
    /// The digest of what is at `path`, if that is of this kind. A pipe or device is never opened.
    fn digest(self, path: &Path) -> Option<String> {
        match self {
            Self::File if path.is_file() => Source::read(path).ok().map(|source| file_digest(&source)),
            Self::Folder if path.is_dir() => ma_pddl::read_folder(path).ok().map(|factors| folder_digest(&factors)),
            _ => None,
        }
    }
}

struct Search<'a> {
    document: &'a Document,
    record: &'a TaskRecord,
    /// The document's folder.
    home: Option<PathBuf>,
    here: Option<PathBuf>,
    console: Console,
}

impl Search<'_> {
    fn find(&self, recorded: &str, position: usize, kind: Kind) -> Result<PathBuf> {
        let wanted = self.record.digests.get(position);
        let original = Path::new(self.record.base.as_deref().unwrap_or_default()).join(recorded);
        let beside = self.home.as_ref().map(|home| home.join(recorded));
        let mut expected: Vec<_> = beside.iter().cloned().chain([PathBuf::from(recorded)]).collect();
        // With no recorded folder, a relative path is most likely meant from the document.
        expected.insert(if original.is_absolute() { 0 } else { expected.len() }, original.clone());

        let name = &self.document.name;
        let mut changed = None;
        for path in expected.into_iter().chain(self.after_a_move(&original)) {
            let Some(digest) = kind.digest(&path) else { continue };
            if wanted.is_some_and(|wanted| *wanted != digest) {
                changed.get_or_insert(path);
                continue;
            }
            // Someone who copied the whole folder and edited the copy expects that to be read.
            let differs = |twin: &PathBuf| *twin != path && kind.digest(twin).is_some_and(|other| other != digest);
            if let Some(twin) = beside.filter(differs) {
                self.warn(format!(
                    "{} has changed; using {}, which {name} was made for",
                    twin.display(),
                    path.display()
                ));
            }
            return Ok(path);
        }
        let missing = || Message::error(format!("cannot find {}, which {name} was made for", original.display()));
        let path = changed.ok_or_else(|| missing().help(HELP))?;
        self.warn(format!("{} has changed since it was recorded in {name}", path.display()));
        Ok(path)
    }

    fn warn(&self, text: String) {
        self.console.warn(&Message::warning(text).help("to choose the task yourself, give it on the command line"));
    }

    /// Nearer folders come first, and within each the longer tails.
    fn after_a_move(&self, original: &Path) -> impl Iterator<Item = PathBuf> {
        let mut names = Vec::new();
        for component in original.components() {
            match component {
                Component::Normal(name) => names.push(name),
                Component::ParentDir => drop(names.pop()),
                _ => {}
            }
        }
        let tails: Vec<PathBuf> = (0..=names.len()).map(|skipped| names[skipped..].iter().collect()).collect();
        let roots = self.home.iter().chain(&self.here).flat_map(|folder| folder.ancestors());
        roots.flat_map(move |root| tails.iter().map(|tail| root.join(tail)).collect::<Vec<_>>())
    }
}

#[test]
fn the_recorded_content_wins_over_a_nearer_file_of_the_same_name() {
    use ma_plan::{Format, Plan};

    let root = tempfile::tempdir().unwrap();
    let at = |name: &str| root.path().canonicalize().unwrap().join(name);
    fs::create_dir_all(at("old/plans")).unwrap();
    for (name, text) in [("old/d.pddl", "domain"), ("old/p.pddl", "problem\n"), ("old/plans/p.pddl", "another")] {
        fs::write(at(name), text).unwrap();
    }
    let paths = TaskPaths::Files { domain: at("old/d.pddl"), problem: at("old/p.pddl") };
    let mut plan = Plan::default();
    plan.task = Some(paths.read().unwrap().record());
    fs::write(at("old/plans/plan.json"), plan.to_json()).unwrap();

    fs::rename(at("old"), at("new")).unwrap();
    fs::write(at("new/p.pddl"), "problem\r\n").unwrap();
    let found = Document::read(Some(&at("new/plans/plan.json"))).unwrap().recorded_task(Console::default()).unwrap();
    assert!(
        matches!(found, TaskPaths::Files { domain, problem } if domain == at("new/d.pddl") && problem == at("new/p.pddl"))
    );
}
