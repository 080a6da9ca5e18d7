//! Results as text.

pub mod ground;
pub mod lanes;
mod layout;
pub mod plan;
mod report;
pub mod run;
pub mod sweep;
pub mod verdict;

pub use layout::{columns, hanging};
pub use report::{ReportArgs, ReportFormat};

/// "1 step", "2 steps".
pub fn count(number: impl std::fmt::Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
