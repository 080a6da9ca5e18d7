//! The command-line tools: one function for each binary.
//!
//! `commands` has a module for each, which is all that knows its flags. They share `io` (operands, tasks, documents,
//! output and messages), `render` (results for people) and `exit` (the exit codes).

mod commands;
mod exit;
mod io;
mod render;
mod team;

use std::process::ExitCode;

/// Runs `ma-pddl` with this process's arguments.
pub fn ma_pddl() -> ExitCode {
    commands::main(commands::pddl::run)
}

/// Runs `ma-validate` with this process's arguments.
pub fn ma_validate() -> ExitCode {
    commands::main(commands::validate::run)
}
