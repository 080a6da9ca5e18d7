//! Finds the form that lacks its closing parenthesis.
//!
//! Such a form swallows what follows it, and takes its parent's parenthesis. So the search is for the first item
//! that cannot belong where it ended up, and then, by indentation, among the forms that end just before it.

use super::{Kind, Node};
use crate::Diagnostic;

/// `outermost` is a top-level form that the file leaves open.
pub(super) fn blame(outermost: &Node) -> Diagnostic {
    let (culprit, intruder) = match first_misfit(outermost) {
        Some((form, at)) => dedented(&form.items[at - 1]).unwrap_or((form, Some(&form.items[at]))),
        None => (innermost_open(outermost), None),
    };
    let help = match intruder {
        Some(item) => format!("`{item}` on line {} cannot be part of it, so add `)` before that", item.line()),
        None => "the file ends while it is still open".to_owned(),
    };
    let start = culprit.span().start;
    let end = culprit.items.first().filter(|head| !head.is_list()).map_or(start + 1, |head| head.span().end);
    Diagnostic::error(format!("`{culprit}` lacks its closing parenthesis"))
        .at(culprit.source, start..end)
        .with_help(help)
}

/// The first form in reading order with an item that it cannot hold, and that item's position.
fn first_misfit<'n, 'a>(form: &'n Node<'a>) -> Option<(&'n Node<'a>, usize)> {
    let mut items = form.items.iter().enumerate();
    items.find_map(|(at, item)| if at > 0 && !can_hold(form, at, item) { Some((form, at)) } else { first_misfit(item) })
}

fn can_hold(form: &Node, at: usize, item: &Node) -> bool {
    let head = form.head();
    if item.is_section() {
        return head == "define";
    }
    if item.kind == Kind::Keyword {
        return form.is_section();
    }
    match head {
        "not" | ":goal" => at <= 1,
        "imply" | "when" | "forall" | "exists" | "=" | "increase" | "decrease" | "assign" | ":derived" => at <= 2,
        "define" | "and" | "or" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "" => true,
        "at" | "over" if matches!(form.items[1].text, "start" | "end" | "all") => true,
        ":private" => item.head() != ":private",
        _ => form.is_section() || !item.is_list() || item.head() == "either",
    }
}

/// The innermost form at the end of `form` with an item that is indented as if it were outside.
fn dedented<'n, 'a>(form: &'n Node<'a>) -> Option<(&'n Node<'a>, Option<&'n Node<'a>>)> {
    dedented(form.items.last()?).or_else(|| {
        let own = indentation(form).filter(|&width| width > 0)?;
        let item = form.tail().iter().find(|item| indentation(item).is_some_and(|width| width <= own))?;
        Some((form, Some(item)))
    })
}

/// The width of the blanks before a node that is the first on its line.
fn indentation(node: &Node) -> Option<usize> {
    let before = &node.source.text()[..node.span().start];
    let rest = before.trim_end_matches([' ', '\t']);
    let width = before[rest.len()..].bytes().map(|blank| if blank == b'\t' { 8 } else { 1 }).sum();
    rest.ends_with('\n').then_some(width)
}

fn innermost_open<'n, 'a>(form: &'n Node<'a>) -> &'n Node<'a> {
    let is_open = |item: &&Node| item.span().end > item.source.text().len();
    form.items.last().filter(is_open).map_or(form, innermost_open)
}
