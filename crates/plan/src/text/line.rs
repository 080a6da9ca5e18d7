//! One line of a plan: `[step] [TIME:] (ACTION) [[DURATION]] [; COMMENT]`.

use std::ops::Range;

use super::TextAction;
use crate::{Error, canonical};

/// An action and its time stamp.
pub(super) struct Entry {
    pub time: Option<f64>,
    pub action: TextAction,
}

/// A line or part of one, trimmed, that knows where it lies in the whole text.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    start: usize,
}

impl<'a> Line<'a> {
    /// The lines of `text` that are not blank.
    pub fn split(text: &'a str) -> Vec<Self> {
        let mut start = 0;
        let lines = text.split(['\n', '\r']).map(|text| {
            let line = Line { text, start }.slice(0..text.len());
            start += text.len() + 1;
            line
        });
        lines.filter(|line| !line.text.is_empty()).collect()
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_comment(self) -> bool {
        self.text.starts_with(';')
    }

    /// Whether the line opens like an action, well formed or not.
    pub fn resembles_action(self) -> bool {
        let (time, rest) = self.stamp();
        time.is_some() || rest.text.strip_prefix('(').is_some_and(|name| name.starts_with(char::is_alphabetic))
    }

    /// Appends the line's actions. With `cost_suffix` they read `name argument (COST)`.
    pub fn read(self, cost_suffix: bool, entries: &mut Vec<Entry>) -> Result<(), Error> {
        let (time, mut rest) = self.until(&[';']).stamp();
        let mut push = |words: Line, span| {
            entries.push(Entry { time, action: TextAction { action: words.action()?, span } });
            Ok(())
        };
        if cost_suffix {
            return push(rest.until(&['(']), rest.span());
        }
        if !rest.text.starts_with('(') {
            return match time {
                Some(_) => push(rest.until(&['[']), rest.span()),
                None if rest.text.is_empty() || rest.is_statistic() => Ok(()),
                None => Err(rest.unexpected()),
            };
        }
        while rest.text.starts_with('(') {
            let unclosed = || Error::new("this action lacks its closing parenthesis").at(rest.span());
            if rest.after(1).text.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("define"))
                && rest.after(1).after(6).text.chars().next().is_none_or(|next| next == '(')
            {
                return Err(Error::new("expected a plan, found a PDDL domain or problem").at(rest.span()));
            }
            let close = rest.text.find(')').ok_or_else(unclosed)?;
            push(rest.slice(1..close), rest.start..rest.start + close + 1)?;
            rest = rest.after(close + 1).after_duration();
        }
        if rest.text.is_empty() { Ok(()) } else { Err(rest.unexpected()) }
    }

    fn slice(self, range: Range<usize>) -> Self {
        let text = self.text[range.clone()].trim_start();
        Self { text: text.trim_end(), start: self.start + range.end - text.len() }
    }

    fn after(self, bytes: usize) -> Self {
        self.slice(bytes..self.text.len())
    }

    fn until(self, stops: &[char]) -> Self {
        self.slice(0..self.text.find(stops).unwrap_or(self.text.len()))
    }

    /// LPG's `[D:1.00; C:1.00]` has lost its end to the comment rule, and some versions add a stray `)`.
    fn after_duration(self) -> Self {
        if !self.text.starts_with('[') {
            return self;
        }
        self.after(self.text.find('(').unwrap_or(self.text.len()))
    }

    fn stamp(self) -> (Option<f64>, Self) {
        let stamped = self.text.split_once(':').and_then(|(label, _)| {
            let has_prefix = label.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("step"));
            let number = if has_prefix { &label[4..] } else { label }.trim();
            let time = number.parse().ok().filter(|time: &f64| time.is_finite())?;
            Some((Some(time), self.after(label.len() + 1)))
        });
        stamped.unwrap_or((None, self))
    }

    /// `Plan length: 4 step(s).` or `Plan:`.
    fn is_statistic(self) -> bool {
        self.text.split_once(':').is_some_and(|(label, value)| {
            label.starts_with(char::is_alphabetic)
                && !label.contains('(')
                && value.trim_start().chars().next().is_none_or(|first| first.is_ascii_digit())
                && !value.contains(" (")
        })
    }

    fn action(self) -> Result<String, Error> {
        if self.text.is_empty() {
            return Err(Error::new("expected an action's name").at(self.span()));
        }
        if let Some(at) = self.text.find(['(', ')']) {
            return Err(Error::new("unexpected parenthesis inside an action").at(self.slice(at..at + 1).span()));
        }
        Ok(format!("({})", canonical(self.text)))
    }

    fn unexpected(self) -> Error {
        Error::new("expected an action")
            .at(self.span())
            .help("write `(name argument ...)` or `0: (name argument ...)`; comments start with `;`")
    }
}
