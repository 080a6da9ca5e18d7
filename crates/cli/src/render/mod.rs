//! Results as text.

#[allow(dead_code, reason = "only the binaries that plan print plans")]
pub mod lanes;
#[allow(dead_code, reason = "only the binaries that plan print plans")]
pub mod plan;
pub mod verdict;

use crate::io::Output;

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

/// `text` broken at spaces to fit `width`, with `lead` before its first line and as much space before the others.
pub fn hanging(lead: &str, text: &str, width: usize) -> String {
    let indent = " ".repeat(textwrap::core::display_width(lead));
    let options = textwrap::Options::new(width)
        .initial_indent(lead)
        .subsequent_indent(&indent)
        .break_words(false)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit);
    textwrap::fill(text, options) + "\n"
}
