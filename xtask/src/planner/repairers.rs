//! Planners that repair. Their task's problem is `CASE.pddl`, and the rest of the old plan is beside it as `CASE.plan`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::Result;

use super::ours::no_plan;
use super::{Answer, Claim, MaPlan, Planner, Status, Traffic, installed};
use crate::suite::Task;
use crate::tools::Tools;

/// `ma-repair` keeps its own time limit, so as to print what it has by then. It gets this long to do so.
const WINDING_UP: Duration = Duration::from_secs(2);

/// Where a case's old plan is.
pub fn old_plan(task: &Task) -> PathBuf {
    task.paths[task.paths.len() - 1].with_extension("plan")
}

pub struct MaRepair {
    pub strategy: String,
    pub settings: MaPlan,
}

impl Planner for MaRepair {
    fn name(&self) -> String {
        self.strategy.clone()
    }

    fn run(&self, task: &Task, tools: &Tools, _: &Path, limit: Duration) -> Result<Answer> {
        let mut command = tools.command("ma-repair");
        command.args(&task.paths).arg(old_plan(task)).args(["--strategy", &self.strategy, "--format", "json", "-q"]);
        command.args(["--time-limit", &limit.as_secs_f64().to_string()]).args(self.settings.flags());
        let finished = tools.run(&mut command, limit.saturating_add(WINDING_UP))?;
        let claim = match finished.code {
            Some(0 | 3) if !finished.stdout.is_empty() => {
                Claim::Plan { text: finished.stdout.clone(), task: task.paths.clone() }
            }
            code => no_plan(code),
        };
        Ok(Answer { finished, claim, traffic: Traffic::default() })
    }
}

/// LPG-td with an input plan, as the `up-lpg` package ships it.
pub struct LpgAdapt {
    program: PathBuf,
}

impl LpgAdapt {
    pub fn find(site: &Path) -> Result<Self> {
        Ok(Self { program: installed(site, "up_lpg/lpg")? })
    }
}

impl Planner for LpgAdapt {
    fn name(&self) -> String {
        "lpg-adapt".to_owned()
    }

    fn run(&self, task: &Task, tools: &Tools, folder: &Path, limit: Duration) -> Result<Answer> {
        // LPG keeps file names in short buffers.
        for (from, to) in task.paths.iter().zip(["domain.pddl", "problem.pddl"]) {
            fs::write(folder.join(to), fs::read(from)?)?;
        }
        fs::write(folder.join("old"), as_input_plan(&fs::read_to_string(old_plan(task))?))?;
        let mut command = Command::new(&self.program);
        command.current_dir(folder).args("-o domain.pddl -f problem.pddl -n 1 -seed 1".split(' '));
        let finished = tools.run(command.args(["-input_plan", "old", "-out", "new"]), limit)?;
        let claim = match ["new", "new_1.SOL"].iter().find_map(|name| fs::read_to_string(folder.join(name)).ok()) {
            Some(text) => Claim::Plan { text: in_sequence(&text), task: task.paths.clone() },
            None => Claim::Nothing(Status::Failed),
        };
        Ok(Answer { finished, claim, traffic: Traffic::default() })
    }
}

/// The actions of plan text, each with its time stamp if it has one.
fn actions(text: &str) -> impl Iterator<Item = (Option<f64>, &str)> {
    text.lines().filter_map(|line| {
        let line = line.split(';').next()?;
        Some((
            line.split_once(':').and_then(|it| it.0.trim().parse().ok()),
            line.get(line.find('(')?..=line.find(')')?)?,
        ))
    })
}

fn as_input_plan(text: &str) -> String {
    actions(text).enumerate().map(|(time, (_, action))| format!("{time}: {} [1]\n", action.to_uppercase())).collect()
}

/// Distance ignores steps, so LPG is not held to our rule for which actions may share one.
fn in_sequence(text: &str) -> String {
    let mut actions: Vec<_> = actions(text).collect();
    actions.sort_by(|a, b| a.0.unwrap_or(0.0).total_cmp(&b.0.unwrap_or(0.0)));
    actions.iter().fold("; LPG's plan\n".to_owned(), |text, (_, action)| text + action + "\n")
}

#[test]
fn plans_are_translated_for_lpg_and_back() {
    assert_eq!(as_input_plan("(go a)\n(go b)\n; cost = 2 (unit cost)\n"), "0: (GO A) [1]\n1: (GO B) [1]\n");
    assert_eq!(in_sequence("; Time 0.1\n10: (GO B) [1]\n9: (GO A) [1]\n"), "; LPG's plan\n(GO A)\n(GO B)\n");
}
