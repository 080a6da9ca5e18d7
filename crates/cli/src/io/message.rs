//! The errors and warnings that the tools themselves raise.

use std::fmt::Display;
use std::ops::Range;

use miette::{LabeledSpan, MietteError, MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents};

/// Bytes shown on each side of a place: compact JSON is one line, however long.
const MARGIN: usize = 80;

/// As a [`Failure`](crate::exit::Failure) it means bad input.
#[derive(Debug, thiserror::Error)]
#[error("{text}")]
pub struct Message {
    text: String,
    severity: Severity,
    help: Option<String>,
    place: Option<Box<Place>>,
}

#[derive(Debug)]
struct Place {
    file: String,
    /// Counted from 0, as is the column.
    line: usize,
    column: usize,
    excerpt: String,
    mark: Range<usize>,
}

impl Message {
    pub fn error(text: impl Into<String>) -> Self {
        Self { text: printable(&text.into()), severity: Severity::Error, help: None, place: None }
    }

    pub fn warning(text: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(text) }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Points at these bytes of a file's text.
    pub fn at(self, file: &str, text: &str, span: Range<usize>) -> Self {
        let (before, after) = text.split_at(span.start);
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = span.start + after.find('\n').unwrap_or(after.len());
        let start = text.ceil_char_boundary(span.start.saturating_sub(MARGIN)).max(line_start);
        let end = text.floor_char_boundary(span.start + MARGIN).min(line_end);
        let place = Place {
            file: file.to_owned(),
            line: before.matches('\n').count(),
            column: before[line_start..].chars().count(),
            excerpt: printable(&text[start..end]),
            mark: span.start - start..span.end.min(end) - start,
        };
        Self { place: Some(Box::new(place)), ..self }
    }
}

/// Keeps a file's control characters away from the terminal, and every byte in its place.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_ascii_control() && letter != '\n', " ")
}

impl miette::Diagnostic for Message {
    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.place.as_deref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(self.place.as_ref()?.mark.clone()))))
    }
}

impl SourceCode for Place {
    fn read_span(&self, _: &SourceSpan, _: usize, _: usize) -> Result<Box<dyn SpanContents<'_> + '_>, MietteError> {
        let (bytes, whole) = (self.excerpt.as_bytes(), (0..self.excerpt.len()).into());
        Ok(Box::new(MietteSpanContents::new_named(self.file.clone(), bytes, whole, self.line, self.column, 1)))
    }
}
