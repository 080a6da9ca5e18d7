//! The command-line tools: one function for each binary.
//!
//! `commands` has a module for each, which is all that knows its flags. They share `io` (operands, tasks, documents,
//! output and messages), `render` (results for people) and `exit` (the exit codes).

mod commands;
mod engine;
mod exit;
mod io;
mod render;
mod team;
mod watch;

use std::process::ExitCode;

/// Runs `ma-pddl` with this process's arguments.
pub fn ma_pddl() -> ExitCode {
    commands::main(commands::pddl::run)
}

/// Runs `ma-plan` with this process's arguments.
pub fn ma_plan() -> ExitCode {
    commands::main(commands::plan::run)
}

/// Runs `ma-repair` with this process's arguments.
pub fn ma_repair() -> ExitCode {
    commands::main(commands::repair::run)
}

/// Runs `ma-sim` with this process's arguments.
pub fn ma_sim() -> ExitCode {
    commands::main(commands::sim::run)
}

/// Runs `ma-validate` with this process's arguments.
pub fn ma_validate() -> ExitCode {
    commands::main(commands::validate::run)
}
