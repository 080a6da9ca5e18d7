//! Collects diagnostics, so that one run can tell of several mistakes.

use crate::suggest::did_you_mean;
use crate::syntax::Node;
use crate::{Diagnostic, Error, Loaded, Model, Severity, limits};

/// Keeps each message once, and at most [`limits::DIAGNOSTICS`] of each severity.
#[derive(Default)]
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
}

/// A diagnostic just reported, or nothing if it was dropped.
pub(crate) struct Entry<'r>(Option<&'r mut Diagnostic>);

impl Report {
    pub fn error(&mut self, at: &Node, message: impl Into<String>) -> Entry<'_> {
        self.add_at(at, Diagnostic::error(message))
    }

    pub fn warn(&mut self, at: &Node, message: impl Into<String>) -> Entry<'_> {
        self.add_at(at, Diagnostic::new(Severity::Warning, message))
    }

    /// `features` is a plural, such as "durative actions".
    pub fn refuse(&mut self, at: &Node, features: &str) -> Entry<'_> {
        self.add_at(at, Diagnostic::new(Severity::Unsupported, format!("{features} are not supported")))
    }

    pub fn expected(&mut self, what: &str, found: &Node) -> Entry<'_> {
        self.error(found, format!("expected {what}, found `{found}`"))
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        if self.has_room_for(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn add_at(&mut self, at: &Node, diagnostic: Diagnostic) -> Entry<'_> {
        if !self.has_room_for(&diagnostic) {
            return Entry(None);
        }
        self.diagnostics.push(diagnostic.at(at.source, at.span()));
        Entry(self.diagnostics.last_mut())
    }

    fn has_room_for(&self, new: &Diagnostic) -> bool {
        let mut alike = self.diagnostics.iter().filter(|old| old.severity() == new.severity());
        alike.clone().count() < limits::DIAGNOSTICS && alike.all(|old| old.message() != new.message())
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity() != Severity::Warning)
    }

    /// `model` may be missing only if an error was reported.
    pub fn finish(mut self, model: Option<Model>) -> Result<Loaded, Error> {
        self.diagnostics.sort_by_cached_key(|it| (it.severity(), it.file().map(str::to_owned), it.line(), it.column()));
        match model {
            Some(model) if !self.has_errors() => Ok(Loaded { model, warnings: self.diagnostics }),
            _ => Err(Error::new(self.diagnostics)),
        }
    }
}

impl Entry<'_> {
    pub fn help(self, help: impl Into<String>) {
        if let Some(diagnostic) = self.0 {
            diagnostic.set_help(Some(help.into()));
        }
    }

    /// Searches `known` only if the diagnostic was kept, so a file full of unknown names stays linear.
    pub fn suggest<'k>(self, word: &str, known: impl IntoIterator<Item = &'k str>) {
        if let Some(diagnostic) = self.0 {
            diagnostic.set_help(did_you_mean(word, known));
        }
    }
}

/// "1 argument", "2 arguments".
pub(crate) fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
