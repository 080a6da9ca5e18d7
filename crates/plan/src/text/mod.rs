//! Plans as text, the way other planners print them and VAL reads them.
//!
//! [`console`] finds the plan in a planner's chatter and [`line`] reads each line of it. Inside the plan a line
//! is an action, a comment or a statistic, or else an error: nothing that might be an action is passed over.

mod console;
mod line;
mod write;

use std::ops::Range;

use crate::Error;
use line::Line;
pub use write::{write_ipc, write_timed};

/// A plan that was read from text, which names no agents.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlanText {
    /// The actions, grouped by equal time stamps in numeric order; without stamps, one to a step.
    pub steps: Vec<Vec<TextAction>>,
    /// How they were written.
    pub layout: Layout,
}

/// One action of a [`PlanText`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextAction {
    /// The action in its canonical spelling, parentheses included.
    pub action: String,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

/// How the actions of a [`PlanText`] were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// One after another.
    Sequential,
    /// With time stamps.
    Timed,
    /// By FF, which ends some plans with a `REACH-GOAL` of its own making.
    Ff,
}

impl PlanText {
    /// Reads a plan file, or the console output of FF, Fast Downward, LPG or POPF.
    pub fn read(text: &str) -> Result<Self, Error> {
        if text.trim().is_empty() {
            return Err(Error::empty());
        }
        let lines = Line::split(text);
        let (planner, lines) = console::plan_lines(&lines)?;
        let mut entries = Vec::new();
        for line in lines {
            line.read(planner == Some(console::Planner::FastDownward), &mut entries)?;
        }
        if entries.is_empty()
            && planner.is_none()
            && let Some(line) = lines.iter().find(|line| !line.is_comment())
        {
            return Err(Error::new("there is no plan in this text").at(line.span()));
        }

        let timed = entries.iter().any(|entry| entry.time.is_some());
        if timed && let Some(entry) = entries.iter().find(|entry| entry.time.is_none()) {
            return Err(Error::new("this action has no time stamp, but others do")
                .at(entry.action.span.clone())
                .help("give every action a time, or none"));
        }
        entries.sort_by(|a, b| a.time.unwrap_or(0.0).total_cmp(&b.time.unwrap_or(0.0)));
        let steps = entries.chunk_by(|a, b| timed && a.time == b.time);
        let steps = steps.map(|step| step.iter().map(|entry| entry.action.clone()).collect()).collect();
        let layout = match planner {
            Some(console::Planner::Ff) => Layout::Ff,
            _ if timed => Layout::Timed,
            _ => Layout::Sequential,
        };
        Ok(Self { steps, layout })
    }
}
