//! The `main` of every binary.

use std::process::ExitCode;

use clap::{Args as _, Command, FromArgMatches, Parser};

use crate::manual::ManualArgs;
use crate::{Console, Exit, Result, watch};

/// Parses the arguments, adding what all binaries share, runs the command, and reports its failure.
///
/// The command's `after_help` holds its examples, under the line `Examples:`. A subcommand that has none of its own
/// gets those that call it.
pub fn main<Args: Parser>(run: fn(&Args, Console) -> Result<Exit>) -> ExitCode {
    let command = complete(Args::command());
    if let Some(manual) = ManualArgs::asked_of(&command) {
        return end(manual.write(command), Console::default());
    }
    let matches = command.get_matches();
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = Console::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    watch::start();
    end(run(&args, console), console)
}

fn complete(command: Command) -> Command {
    let (name, about) = (command.get_name().to_owned(), command.get_about().cloned().unwrap_or_default());
    let examples = examples(&command);
    let command = ManualArgs::augment_args(Console::augment_args(command)).about(about);
    with_exit_codes(command).version(env!("CARGO_PKG_VERSION")).mut_subcommands(|subcommand| {
        if subcommand.get_after_help().is_some() {
            return with_exit_codes(subcommand);
        }
        let call = format!("{name} {} ", subcommand.get_name());
        let own = examples.lines().filter(|line| line.contains(&call));
        with_exit_codes(subcommand.after_help(own.fold("Examples:".to_owned(), |text, line| text + "\n" + line)))
    })
}

fn examples(command: &Command) -> String {
    command.get_after_help().map(ToString::to_string).unwrap_or_default()
}

fn with_exit_codes(command: Command) -> Command {
    let examples = examples(&command);
    command.after_long_help(format!("{examples}\n\n{}", Exit::HELP))
}

fn end(result: Result<Exit>, console: Console) -> ExitCode {
    let exit = result.unwrap_or_else(|failure| {
        failure.report.iter().for_each(|report| console.error(report.as_ref()));
        failure.exit
    });
    ExitCode::from(exit as u8)
}
