//! Standard error: errors, warnings and notes.

use std::env;
use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme};

use crate::message::printable;
use crate::spinner::Spinner;
use crate::{watch, width};

/// How much to say.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Console {
    /// Print no warnings or notes, only results and errors
    #[arg(short, long, global = true)]
    quiet: bool,
    /// Say more about what is going on
    #[arg(short, long, global = true, action = clap::ArgAction::Count, conflicts_with = "quiet")]
    verbose: u8,
}

impl Console {
    /// Always shown.
    pub fn error(self, report: &dyn Diagnostic) {
        print(&rendered(report));
    }

    /// Shown unless `-q` is given.
    pub fn warn(self, report: &dyn Diagnostic) {
        if !self.quiet {
            self.error(report);
        }
    }

    /// Shown unless `-q` is given.
    pub fn note(self, line: impl Display) {
        if !self.quiet {
            print(&printable(&line.to_string()));
        }
    }

    /// Whether a person is there to watch progress.
    pub fn shows_progress(self) -> bool {
        !self.quiet && is_capable()
    }

    /// The columns that a table in a note may fill.
    pub fn width(self) -> usize {
        width::known(terminal_size::terminal_size_of(stderr())).unwrap_or(width::DEFAULT)
    }

    /// Shown only with `-v`.
    pub fn detail(self, line: impl Display) {
        if self.verbose > 0 {
            print(&printable(&line.to_string()));
        }
    }
}

fn is_capable() -> bool {
    stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub(crate) fn rendered(report: &dyn Diagnostic) -> String {
    let mut text = String::new();
    // A PDDL name may hold the control characters above ASCII, and those of the theme are all within it.
    match handler().render_report(&mut text, report) {
        Ok(()) => text.trim_end().replace(|letter| matches!(letter, '\u{80}'..='\u{9f}'), " "),
        Err(_) => report.to_string(),
    }
}

fn handler() -> GraphicalReportHandler {
    let theme = match env::var_os("NO_COLOR") {
        _ if !is_capable() => GraphicalTheme::none(),
        Some(value) if !value.is_empty() => GraphicalTheme::unicode_nocolor(),
        _ => GraphicalTheme::unicode(),
    };
    // Wrapping would break paths and actions, which people copy and scripts search for.
    GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false)
}

fn print(text: &str) {
    let shown = watch::amend().spinner.as_ref().and_then(Spinner::shown);
    match shown {
        Some(bar) => bar.suspend(|| print_at_once(text)),
        None => print_at_once(text),
    }
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub(crate) fn print_at_once(text: &str) {
    stderr().write_all(format!("{text}\n").as_bytes()).ok();
}
