//! The words in a cell.

use super::cell::{Cell, Mark};
use crate::words::{columns, shorten};

/// Longer lines are cut short. The whole text is in the tooltip.
const MOST_COLUMNS: usize = 28;
/// Arguments that need more take two lines.
const ONE_LINE: usize = 13;

#[derive(Default)]
pub(super) struct Label {
    /// The sign of the mark, and the action's name.
    pub head: String,
    pub lines: Vec<String>,
}

impl Label {
    /// The lane says who acts, so `agent` is left out of the arguments.
    pub fn full(cell: &Cell, agent: &str) -> Self {
        let (name, lines) = if cell.mark.is_action() {
            let mut words = words(&cell.text);
            let name = words.next().unwrap_or_default();
            let mut arguments: Vec<_> = words.collect();
            arguments.iter().position(|&argument| argument == agent).map(|at| arguments.remove(at));
            (name, pack(&arguments))
        } else {
            (cell.text.as_str(), cell.details.iter().take(2).flat_map(|detail| hang(detail)).collect())
        };
        let head = cell.mark.sign().map_or_else(|| name.to_owned(), |sign| format!("{sign} {name}"));
        let lines = lines.iter().map(|line| shorten(line, MOST_COLUMNS)).collect();
        Self { head: shorten(&head, MOST_COLUMNS), lines }
    }

    /// The sign of the mark, or else the action's first letter.
    pub fn compact(mark: Mark, text: &str) -> Self {
        let letter = mark.sign().or_else(|| words(text).next()?.chars().next());
        Self { head: letter.map(String::from).unwrap_or_default(), lines: Vec::new() }
    }
}

pub(super) fn words(action: &str) -> impl Iterator<Item = &str> {
    let inner = action.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.unwrap_or(action).split_whitespace()
}

/// A detail on one line, or on two of which the second is indented.
fn hang(detail: &str) -> impl Iterator<Item = String> + use<> {
    let lines = pack(&detail.split(' ').collect::<Vec<_>>());
    ["", "\u{a0}\u{a0}\u{a0}"].into_iter().zip(lines).map(|(indent, line)| indent.to_owned() + &line)
}

/// One line, or the two of most equal length.
fn pack(arguments: &[&str]) -> Vec<String> {
    let total: usize = arguments.iter().map(|argument| columns(argument) + 1).sum();
    let mut before = 0;
    let splits = arguments.iter().zip(1..arguments.len()).map(|(argument, at)| {
        before += columns(argument) + 1;
        (before.max(total - before), at)
    });
    let split = splits.min().filter(|_| total > ONE_LINE + 1).map_or(arguments.len(), |(_, at)| at);
    let (first, second) = arguments.split_at(split);
    [first, second].iter().filter(|line| !line.is_empty()).map(|line| line.join(" ")).collect()
}

#[test]
fn arguments_take_one_line_or_two_even_ones() {
    assert!(pack(&[]).is_empty());
    assert_eq!(pack(&["tea", "harbour"]), ["tea harbour"]);
    assert_eq!(pack(&["a-very-long-argument"]), ["a-very-long-argument"]);
    assert_eq!(pack(&["a", "b", "c", "north-airport"]), ["a b c", "north-airport"]);
}
