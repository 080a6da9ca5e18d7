//! The `main` of every binary.

use std::process::ExitCode;

use clap::{FromArgMatches, Parser};

use crate::{Console, Exit, Result};

/// Parses the arguments, adding what all binaries share, runs the command, and reports its failure.
pub fn main<Args: Parser>(run: fn(&Args, Console) -> Result<Exit>) -> ExitCode {
    let command = Args::command();
    let (about, examples) = (command.get_about().cloned(), command.get_after_help().cloned().unwrap_or_default());
    let matches = <Console as clap::Args>::augment_args(command)
        .about(about.unwrap_or_default())
        .version(env!("CARGO_PKG_VERSION"))
        .after_long_help(format!("{examples}\n\n{}", Exit::HELP))
        .get_matches();
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = Console::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let exit = run(&args, console).unwrap_or_else(|failure| {
        failure.report.iter().for_each(|report| console.error(report.as_ref()));
        failure.exit
    });
    ExitCode::from(exit as u8)
}
