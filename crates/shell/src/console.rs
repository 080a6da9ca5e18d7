//! Standard error: errors, warnings and notes.

use std::env;
use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme};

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
        let mut text = String::new();
        match handler().render_report(&mut text, report) {
            Ok(()) => print(text.trim_end()),
            Err(_) => print(report),
        }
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
            print(line);
        }
    }

    /// Whether a person is there to watch progress.
    pub fn shows_progress(self) -> bool {
        !self.quiet && stderr().is_terminal()
    }

    /// Shown only with `-v`.
    pub fn detail(self, line: impl Display) {
        if self.verbose > 0 {
            print(line);
        }
    }
}

fn handler() -> GraphicalReportHandler {
    let is_capable = stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb");
    let theme = match env::var_os("NO_COLOR") {
        _ if !is_capable => GraphicalTheme::none(),
        Some(value) if !value.is_empty() => GraphicalTheme::unicode_nocolor(),
        _ => GraphicalTheme::unicode(),
    };
    // Wrapping would break paths and actions, which people copy and scripts search for.
    GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false)
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
fn print(text: impl Display) {
    stderr().write_all(format!("{text}\n").as_bytes()).ok();
}
