//! Telling apart the things that users give where a plan is expected.

use std::ops::Range;

use crate::format::{declared, describe, family};
use crate::{Error, Format, Plan, PlanText, Run, TaskRecord, canonical};

/// How the CSV of `ma-sim` starts.
const SWEEP_COLUMNS: &str = "strategy,engine,";

/// A plan, a run, or another planner's output.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// An `ma-plan` document.
    Plan(Box<Plan>),
    /// An `ma-run` document.
    Run(Box<Run>),
    /// Plan text.
    Text(PlanText),
}

impl Input {
    /// Reads `text` as what it looks like.
    pub fn read(text: &str) -> Result<Self, Error> {
        if text.starts_with(SWEEP_COLUMNS) {
            let message = "expected a plan or a run, found the trials of a sweep, as CSV";
            return Err(Error::new(message).at(0..SWEEP_COLUMNS.len()));
        }
        if !is_json(text) {
            return PlanText::read(text).map(Self::Text);
        }
        let format = declared(text)?;
        if family(&format) == family(Plan::FORMAT) {
            Plan::from_json(text).map(|plan| Self::Plan(Box::new(plan)))
        } else if family(&format) == family(Run::FORMAT) {
            Run::from_json(text).map(|run| Self::Run(Box::new(run)))
        } else {
            Err(Error::new(format!("expected a plan or a run, found {}", describe(&format))).at(locate(text, &format)))
        }
    }

    /// The task that the document records.
    pub fn task(&self) -> Option<&TaskRecord> {
        match self {
            Self::Plan(plan) => plan.task.as_ref(),
            Self::Run(run) => run.task.as_ref().or(run.plan.task.as_ref()),
            Self::Text(_) => None,
        }
    }
}

/// A planner's log may also open with a bracket, as in `[t=0.01s]`.
fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{')
        || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '"', '[', ']']))
}

/// The first string in the JSON `text` that spells this action, atom or name, quotes included.
///
/// Documents keep no positions, so an error that is found later is placed by searching for its subject.
pub fn locate(text: &str, name: &str) -> Option<Range<usize>> {
    let wanted = canonical(name);
    let mut from = 0;
    loop {
        let start = from + text[from..].find('"')?;
        let mut strings = serde_json::Deserializer::from_str(&text[start..]).into_iter::<String>();
        let string = strings.next()?.ok()?;
        from = start + strings.byte_offset();
        if canonical(&string) == wanted {
            return Some(start..from);
        }
    }
}
