//! Picks the `(define ...)` out of a file's forms.

use std::fmt::{self, Display};

use super::{Kind, Node};
use crate::report::Report;
use crate::{Diagnostic, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Domain,
    Problem,
}

impl Role {
    fn of(form: &Node) -> Option<Self> {
        match (form.head(), form.tail().first()?.head()) {
            ("define", "domain") => Some(Self::Domain),
            ("define", "problem") => Some(Self::Problem),
            _ => None,
        }
    }

    /// Whether a file defines this and not the other.
    pub fn is_all_of(self, forms: &[Node]) -> bool {
        let mut roles = forms.iter().filter_map(Self::of).peekable();
        roles.peek().is_some() && roles.all(|role| role == self)
    }
}

impl Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Domain { "domain" } else { "problem" })
    }
}

/// A domain or a problem.
#[derive(Clone, Copy)]
pub(crate) struct Definition<'a> {
    /// `(domain NAME)` or `(problem NAME)`.
    pub header: &'a Node<'a>,
    pub body: &'a [Node<'a>],
}

impl<'a> Definition<'a> {
    pub fn find(role: Role, source: &Source, forms: &'a [Node<'a>], report: &mut Report) -> Option<Self> {
        let Some(at) = forms.iter().position(|form| Role::of(form) == Some(role)) else {
            report_absence(role, source, forms, report);
            return None;
        };
        let (header, body) = forms[at].tail().split_first()?;
        if let Some(diagnostic) = closed_early(&forms[at], &forms[at + 1..]) {
            report.add(diagnostic);
            return None;
        }
        let is_expected =
            |form: &Node| form.head() == "in-package" || Role::of(form).is_some_and(|other| other != role);
        if let Some(extra) = forms[..at].iter().chain(&forms[at + 1..]).find(|form| !is_expected(form)) {
            report.warn(extra, format!("text outside the {role}'s `(define ...)` is ignored"));
        }
        if !matches!(header.tail(), [name] if name.is_name()) {
            report.warn(header, format!("the {role} should have one name"));
        }
        Some(Self { header, body })
    }

    pub fn name(&self) -> &'a str {
        self.header.tail().first().filter(|name| name.is_name()).map_or("unnamed", |name| name.text)
    }

    /// The sections that start with `keyword`, wherever they stand.
    pub fn sections(self, keyword: &'static str) -> impl Iterator<Item = &'a Node<'a>> {
        self.body.iter().filter(move |section| section.head() == keyword)
    }

    /// The items of all those sections.
    pub fn items(self, keyword: &'static str) -> impl Iterator<Item = &'a Node<'a>> {
        self.sections(keyword).flat_map(Node::tail)
    }
}

fn report_absence(role: Role, source: &Source, forms: &[Node], report: &mut Report) {
    let name = source.name();
    if let Some((form, other)) = forms.iter().find_map(|form| Some((form, Role::of(form)?))) {
        report.error(&form.items[1], format!("{name} is a {other}, but a {role} is needed here"));
    } else if let Some(form) = forms.first().filter(|form| form.text.starts_with('{')) {
        report.error(form, format!("{name} is a JSON document, but a PDDL {role} is needed here"));
    } else if let Some(form) = forms.iter().find(|form| form.head() != "in-package") {
        report.error(form, format!("{name} is not a PDDL {role}")).help(format!("one starts `(define ({role} NAME)`"));
    } else {
        report.add(Diagnostic::error(format!("{name} is empty, but a {role} is needed here")).in_file(name));
    }
}

/// One parenthesis too many ends the `define` early, and what follows must not be mistaken for a trailing note.
fn closed_early(define: &Node, after: &[Node]) -> Option<Diagnostic> {
    let last_stray = after.iter().rposition(|form| form.kind == Kind::Stray).unwrap_or(0);
    let is_cut_off = |(at, form): &(usize, &Node)| form.is_section() || *at < last_stray && form.kind != Kind::Stray;
    let (_, cut_off) = after.iter().enumerate().find(is_cut_off)?;
    // The first sign is a section's tail lying loose in the `define`.
    let loose = define.items.get(1..)?.windows(2).find(|pair| !pair[1].is_section());
    let (form, outside) = loose.map_or((define, cut_off), |pair| (&pair[0], &pair[1]));
    let end = form.span().end;
    let help =
        format!("there is one `)` too many here or earlier: `{outside}` on line {} is left outside", outside.line());
    Some(
        Diagnostic::error(format!("this parenthesis closes `{form}` too early"))
            .at(form.source, end - 1..end)
            .with_help(help),
    )
}
