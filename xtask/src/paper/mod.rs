//! The paper's experiments: `design` lists them, `sweep` runs one, and `figures` and `tables` fill in the `page`.

mod design;
mod figures;
mod page;
mod sweep;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};

use self::design::Study;
use self::sweep::Sweep;
use crate::tools::{self, Tools};

#[derive(clap::Args)]
pub struct Args {
    /// Runs for each setting, each on a problem of its own
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
    /// Write paper.md and paper/*.svg to this folder instead of docs/
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Keep each sweep's trials in this folder as JSON Lines, and reuse those already there
    #[arg(long, value_name = "DIR")]
    trials: Option<PathBuf>,
    #[command(flatten)]
    tools: tools::Args,
}

pub fn run(args: &Args) -> Result<()> {
    let docs = tools::workspace().join("docs");
    let out = args.out.as_ref().unwrap_or(&docs);
    fs::create_dir_all(out.join("paper")).with_context(|| format!("cannot write to {}", out.display()))?;
    let tools = Tools::new(&args.tools)?;

    let started = Instant::now();
    let mut sweeps = Vec::new();
    for experiment in design::experiments(args.runs) {
        let sweep = Sweep::obtain(experiment, &tools, args.trials.as_deref())?;
        eprintln!("{:4.0} s  {}", started.elapsed().as_secs_f64(), sweep.experiment);
        sweeps.push(sweep);
    }
    publish(&Results(sweeps), out)?;
    println!("wrote {}", out.join("paper.md").display());
    Ok(())
}

fn publish(results: &Results, out: &Path) -> Result<()> {
    let mut blocks = tables::all(results);
    for figure in figures::all(results) {
        let path = format!("paper/{}.svg", figure.name);
        fs::write(out.join(&path), &figure.svg)?;
        blocks.push((format!("{} figure", figure.name), format!("![{}]({path})\n", figure.title)));
    }
    let text = fs::read_to_string(tools::workspace().join("docs/paper.md")).context("cannot read docs/paper.md")?;
    Ok(fs::write(out.join("paper.md"), page::fill(text, &blocks)?)?)
}

struct Results(Vec<Sweep>);

impl Results {
    fn of(&self, study: Study) -> impl Iterator<Item = &Sweep> {
        self.0.iter().filter(move |sweep| sweep.experiment.study == study)
    }
}

#[test]
fn the_page_has_a_place_for_every_block_and_keeps_no_stale_result() {
    let out = tempfile::tempdir().unwrap();
    fs::create_dir(out.path().join("paper")).unwrap();
    publish(&Results(Vec::new()), out.path()).unwrap();
    let page = fs::read_to_string(out.path().join("paper.md")).unwrap();
    assert!(!page.contains("% ("), "a ratio outlived its trials:\n{page}");
    assert_eq!(page.matches(".svg)").count(), fs::read_dir(out.path().join("paper")).unwrap().count());
}
