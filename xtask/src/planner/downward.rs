//! Fast Downward, as the `up-fast-downward` package ships it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::{Answer, Claim, Planner, Status, Traffic, classical, installed};
use crate::suite::Task;
use crate::tools::Tools;

pub struct LamaFirst {
    python: PathBuf,
    driver: PathBuf,
}

impl LamaFirst {
    pub fn find(site: &Path, python: &Path) -> Result<Self> {
        let driver = installed(site, "up_fast_downward/downward/fast-downward.py")?;
        Ok(Self { python: interpreter(python)?, driver })
    }
}

impl Planner for LamaFirst {
    fn name(&self) -> String {
        "lama-first".to_owned()
    }

    fn run(&self, task: &Task, tools: &Tools, folder: &Path, limit: Duration) -> Result<Answer> {
        let task = classical(task, tools, folder)?;
        let mut command = Command::new(&self.python);
        command.arg(&self.driver).args(["--alias", "lama-first"]).args(&task).current_dir(folder);
        let finished = tools.run(&mut command, limit)?;
        let claim = match fs::read_to_string(folder.join("sas_plan")) {
            Ok(text) => Claim::Plan { text, task },
            Err(_) => no_plan(finished.code),
        };
        Ok(Answer { finished, claim, traffic: Traffic::default() })
    }
}

/// Run without the driver, whose own start-up would flatter us.
pub struct Translator {
    python: PathBuf,
    modules: PathBuf,
}

impl Translator {
    pub fn find(site: &Path, python: &Path) -> Result<Self> {
        let modules = installed(site, "up_fast_downward/downward/builds/release/bin")?;
        Ok(Self { python: interpreter(python)?, modules })
    }
}

impl Planner for Translator {
    fn name(&self) -> String {
        "translator".to_owned()
    }

    fn run(&self, task: &Task, tools: &Tools, folder: &Path, limit: Duration) -> Result<Answer> {
        let mut command = Command::new(&self.python);
        command.args(["-m", "fast_downward.translate"]).args(classical(task, tools, folder)?);
        let finished = tools.run(command.env("PYTHONPATH", &self.modules).current_dir(folder), limit)?;
        let claim = if finished.succeeded() { Claim::Grounded } else { no_plan(finished.code) };
        Ok(Answer { finished, claim, traffic: Traffic::default() })
    }
}

/// The real interpreter, so that a version manager's shim is not on the peer's clock.
fn interpreter(python: &Path) -> Result<PathBuf> {
    let output = Command::new(python).args(["-c", "import sys; print(sys.executable)"]).output();
    let output = output.with_context(|| format!("cannot run {}", python.display()))?;
    ensure!(output.status.success(), "{} does not work", python.display());
    Ok(String::from_utf8(output.stdout)?.trim_end().into())
}

fn no_plan(code: Option<i32>) -> Claim {
    Claim::Nothing(match code {
        Some(10 | 11) => Status::Unsolvable,
        Some(20..=24) => Status::Limit,
        _ => Status::Failed,
    })
}
