//! Joint plans as names: the JSON documents that the tools exchange, plan text, and measures of change.
//!
//! A [`Step`] maps agents to actions, a [`Plan`] is a list of steps, a [`Run`] records an execution, a [`Trial`]
//! sums one up, and a [`Verdict`] judges a plan or a run. [`Input::read`] takes whichever a user hands over,
//! another planner's [`PlanText`] included. Actions and atoms are strings here; no PDDL model is involved.
//!
//! The documents gain fields over time, so they are built from `Default`:
//!
//! ```
//! use ma_tools_plan::{Cost, Format, Plan, Step};
//!
//! let mut plan = Plan::new(vec![Step::from_iter([("truck", "(drive truck a b)")])]);
//! plan.cost = Some(Cost(1.0));
//! assert_eq!(Plan::from_json(&plan.to_json())?, plan);
//! # Ok::<(), ma_tools_plan::Error>(())
//! ```

mod agents;
mod cost;
mod effort;
mod error;
mod format;
mod ground;
mod input;
mod measure;
mod merge;
mod part;
mod plan;
mod run;
#[cfg(test)]
mod schemas;
mod step;
mod task;
mod text;
mod verdict;

pub use agents::{AgentSummary, Agents};
pub use cost::Cost;
pub use effort::{Effort, Link, Stats, Traffic};
pub use error::Error;
pub use format::Format;
pub use ground::{GroundAction, GroundAtom, GroundAxiom, GroundEffect, GroundTask};
pub use input::{Input, locate};
pub use measure::{Edits, diff, distance, edits};
pub use merge::{merge, qualified};
pub use part::{Observed, Part, Refusal};
pub use plan::{AgentsBasis, Change, Plan, Repair};
pub use run::{Outcome, Run, Tick, Trial};
pub use step::{Step, canonical};
pub use task::TaskRecord;
pub use text::{Layout, PlanText, TextAction, write_ipc, write_timed};
pub use verdict::{Analysis, Cut, Fault, Origin, PublicBasis, TraceStep, Unmet, Verdict};
