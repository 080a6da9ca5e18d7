//! `ma-pddl ground`.

use std::path::PathBuf;

use ma_shell::{Console, Exit, Output, Result};

use super::convert::write_folder;
use super::grounding::GroundingArgs;
use crate::render::{count, ground, hanging};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    grounding: GroundingArgs,
    /// By default a summary on a terminal, and JSON otherwise
    #[arg(long)]
    format: Option<GroundFormat>,
    /// Write to this file; for PDDL, write domain.pddl and problem.pddl into this folder
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum GroundFormat {
    /// An ma-ground document
    Json,
    /// A domain and a problem with no parameters
    Pddl,
    /// Only the numbers of atoms, actions and axioms
    Summary,
}

pub fn run(args: &Args, console: Console) -> Result<Exit> {
    let folder =
        args.output.as_deref().filter(|path| args.format == Some(GroundFormat::Pddl) && path.as_os_str() != "-");
    let output = args.output.as_deref().filter(|_| folder.is_none()).map_or(Ok(Output::Stdout), Output::at)?;
    let (supervision, model, _, grounded) = args.grounding.ground(console)?;
    let text =
        match args.format.unwrap_or(if output.is_terminal() { GroundFormat::Summary } else { GroundFormat::Json }) {
            GroundFormat::Json => ground::json(&model, &grounded),
            GroundFormat::Pddl => {
                let (domain, problem) = ground::pddl(&model, &grounded);
                if let Some(folder) = folder {
                    drop(supervision);
                    return write_folder(
                        folder,
                        &[("domain.pddl".to_owned(), domain), ("problem.pddl".to_owned(), problem)],
                        &args.grounding.task.paths()?,
                        console,
                    );
                }
                domain + "\n" + &problem
            }
            GroundFormat::Summary => {
                let task = &grounded.task;
                let counts = [
                    (task.basic_count(), "atom"),
                    (task.actions().len(), "action"),
                    (task.axioms().len(), "axiom"),
                    (grounded.agents.len(), "agent"),
                ];
                hanging("", &counts.map(|(number, noun)| count(number, noun)).join(", "), output.prose_width())
            }
        };
    drop(supervision);
    output.write(&text)?;
    Ok(Exit::Success)
}
