//! Finding the plan in a planner's console output.

use super::line::Line;
use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Planner {
    Ff,
    FastDownward,
    Lpg,
    Popf,
}

/// The phrases with which a planner opens and closes a plan.
struct Markers {
    planner: Planner,
    open: &'static [&'static str],
    close: &'static [&'static str],
}

const MARKERS: [Markers; 4] = [
    Markers {
        planner: Planner::Ff,
        open: &["found legal plan as follows", "The empty plan solves it"],
        close: &["plan cost:", "time spent:"],
    },
    Markers { planner: Planner::FastDownward, open: &["Actual search time:"], close: &["Plan length:"] },
    Markers {
        planner: Planner::Lpg,
        open: &["Time: (ACTION)"],
        close: &["Solution number:", "Solution found:", "METRIC_VALUE", "Total time:"],
    },
    Markers {
        planner: Planner::Popf,
        open: &[";;;; Solution Found", "; Plan found with metric"],
        close: &["* All goal deadlines", "Resorting to best-first search"],
    },
];

/// What planners print when they have no plan.
const FAILURES: [&str; 6] = [
    "problem proven unsolvable",
    "No plan will solve it",
    "Search stopped without finding a solution",
    "Task is provably unsolvable",
    ";; Problem unsolvable!",
    "Goals of the planning problem can not be reached",
];

/// The lines of the last plan that a known planner printed, since anytime planners improve on their earlier ones.
/// Text that is no planner's console output is a plan from its first line to its last.
pub(super) fn plan_lines<'a, 'b>(lines: &'b [Line<'a>]) -> Result<(Option<Planner>, &'b [Line<'a>]), Error> {
    let Some((opening, markers)) = last_opening(lines) else {
        return match lines.iter().find(|line| says(line, &FAILURES)) {
            Some(line) => Err(Error::new("the planner that wrote this found no plan").at(line.span())),
            None => Ok((None, lines)),
        };
    };
    let rest = &lines[opening + 1..];
    let (plan, after) = rest.split_at(rest.iter().position(|line| says(line, markers.close)).unwrap_or(rest.len()));
    let first_opening = lines.iter().position(|line| says(line, markers.open)).unwrap_or(opening);
    // Before the plan, planners list facts in parentheses, so only a stamp gives an action away there.
    let before = lines[..first_opening].iter().filter(|line| !line.text.starts_with('(') && line.text.contains(": ("));
    match before.chain(after).find(|line| line.resembles_action()) {
        Some(line) => Err(Error::new("this action is outside the plan that the planner printed").at(line.span())),
        None => Ok((Some(markers.planner), plan)),
    }
}

fn last_opening(lines: &[Line]) -> Option<(usize, &'static Markers)> {
    // A plain plan may quote a marker in a comment.
    if lines.iter().find(|line| !line.is_comment()).is_some_and(|line| line.text.starts_with('(')) {
        return None;
    }
    lines.iter().enumerate().rev().filter(|(_, line)| !line.resembles_action()).find_map(|(index, line)| {
        let markers = MARKERS.iter().find(|markers| says(line, markers.open))?;
        // Fast Downward reports its search time after a failure too.
        let solved = || index > 0 && says(&lines[index - 1], &["Solution found!"]);
        (markers.planner != Planner::FastDownward || solved()).then_some((index, markers))
    })
}

fn says(line: &Line, phrases: &[&str]) -> bool {
    phrases.iter().any(|phrase| line.text.contains(phrase))
}
