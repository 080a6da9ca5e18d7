//! The measurements in `docs/limits.md`.

mod blow_ups;
mod flags;
mod growth;
mod inputs;

use anyhow::Result;
use clap::ValueEnum;

use crate::tools::{self, Tools};

#[derive(clap::Args)]
pub struct Args {
    /// By default all
    parts: Vec<Part>,
    #[command(flatten)]
    tools: tools::Args,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// How parsing, validation and simulation grow with the input
    Growth,
    /// How closely --time-limit and --memory-limit hold in each phase
    Flags,
    /// How soon a task that cannot be ground is refused
    BlowUps,
}

pub fn run(args: &Args) -> Result<()> {
    let tools = Tools::new(&args.tools)?;
    for part in if args.parts.is_empty() { Part::value_variants() } else { &args.parts } {
        let table = match part {
            Part::Growth => growth::table(&tools),
            Part::Flags => flags::table(&tools),
            Part::BlowUps => blow_ups::table(&tools),
        };
        println!("{}", table?);
    }
    Ok(())
}
