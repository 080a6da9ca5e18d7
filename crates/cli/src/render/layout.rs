//! Fitting text and tables into a width.

use std::iter::once;
use std::ops::Range;

use textwrap::core::display_width;

pub const GAP: &str = "  ";

/// Text that would have fewer columns than this beside its lead goes under it.
const LEAST_ROOM: usize = 12;

/// `text` broken to fit `width`, with `lead` before its first line and as much space before the others.
///
/// Only a word that is longer than a line is broken in two.
pub fn hanging(lead: &str, text: &str, width: usize) -> String {
    let taken = display_width(lead);
    if taken > GAP.len() && taken + display_width(text).min(LEAST_ROOM) > width {
        return match lead.trim() {
            "" => hanging(GAP, text, width),
            label => hanging("", label, width) + &hanging(GAP, text, width),
        };
    }
    let indent = " ".repeat(taken);
    let options = textwrap::Options::new(width)
        .initial_indent(lead)
        .subsequent_indent(&indent)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit);
    textwrap::fill(text, options) + "\n"
}

/// `text` with spaces after it, up to `width`.
pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(display_width(text))))
}

/// Rows as aligned columns: the first to the left, and the others, which hold numbers, to the right.
///
/// Columns that do not fit go into further tables below, each of which repeats the first column.
pub fn columns(rows: &[Vec<String>], width: usize) -> String {
    let widest = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| display_width(cell)).max();
    let widths: Vec<usize> = (0..).map_while(widest).collect();
    let table = |shown: Range<usize>| -> String {
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).take(shown.end).skip(shown.start);
            let figures: String = cells.map(|(cell, &width)| format!("{GAP}{cell:>width$}")).collect();
            let name = row.first().map_or("", String::as_str);
            if row.is_empty() {
                "\n".to_owned()
            } else if widths[0] + display_width(&figures) <= width {
                format!("{}\n", (pad(name, widths[0]) + &figures).trim_end())
            } else {
                hanging("", name, width) + &hanging(GAP, figures.trim_start(), width)
            }
        };
        rows.iter().map(line).collect()
    };
    Vec::from_iter(fitting(&widths, width).map(table)).join("\n")
}

/// The runs of columns that fit beside the first; one column is a run even if it does not.
fn fitting(widths: &[usize], width: usize) -> impl Iterator<Item = Range<usize>> {
    let mut start = 1;
    std::iter::from_fn(move || {
        let fits = |end: &usize| {
            once(widths[0]).chain(widths[start..*end].iter().map(|own| own + GAP.len())).sum::<usize>() <= width
        };
        let end = (start + 2..=widths.len()).take_while(fits).last().unwrap_or(start + 1);
        (start < widths.len()).then(|| std::mem::replace(&mut start, end)..end)
    })
}

#[test]
fn columns_that_do_not_fit_go_below() {
    let rows = [["name", "goal", "length", "ms"], ["auto", "9/9", "12.5", "0.1"]];
    let rows = rows.map(|row| row.map(String::from).to_vec());
    assert_eq!(columns(&rows, 23), "name  goal  length   ms\nauto   9/9    12.5  0.1\n");
    assert_eq!(columns(&rows, 22), "name  goal  length\nauto   9/9    12.5\n\nname   ms\nauto  0.1\n");
}

#[test]
fn text_goes_under_a_lead_that_leaves_no_room() {
    assert_eq!(hanging("outcome  ", "the goal is reached", 21), "outcome  the goal is\n         reached\n");
    assert_eq!(hanging("outcome  ", "the goal is reached", 15), "outcome\n  the goal is\n  reached\n");
}
