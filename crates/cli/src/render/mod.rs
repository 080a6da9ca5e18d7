//! Results as text.

use ma_shell::Output;

pub mod ground;
pub mod lanes;
mod layout;
pub mod plan;
pub mod run;
pub mod sweep;
pub mod verdict;

pub use layout::{columns, hanging};

/// The formats of a result that is a report.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum ReportFormat {
    Json,
    Text,
}

impl ReportFormat {
    /// Text for a person, JSON for a program.
    pub fn default_for(output: &Output) -> Self {
        if output.is_terminal() { Self::Text } else { Self::Json }
    }
}

/// "1 step", "2 steps".
pub fn count(number: impl std::fmt::Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
