//! Grounds a lifted model by relaxed reachability.
//!
//! The stages, one to a file: `normal` brings schemas into negation normal form; `rules` turns them into Datalog;
//! `explore` finds the reachable facts and actions with the indexed joins of `join`; `instantiate` writes the actions
//! out; and `compact` drops the atoms that never change. [`ground`] runs them all. A [`FactorGrounder`] runs them for
//! one agent of a factored task, pausing where it needs to hear from the others. `meter` keeps both within bounds.

mod assemble;
mod compact;
mod conditions;
mod explain;
mod explore;
mod factor;
mod facts;
mod grounded;
mod infer;
mod instantiate;
mod join;
mod meter;
mod normal;
mod reached;
mod reads;
mod relations;
mod rules;

use ma_pddl::{Model, Roster};
use ma_task::{Interrupted, Limits};

use crate::instantiate::Company;

pub use assemble::assemble;
pub use explain::explain_unreachable;
pub use factor::{FactorGrounder, FactorUsage, InstantiatedFactor, PublicFact};
pub use grounded::{Grounded, Names};
pub use infer::infer_agents;

/// The most actions that a task may have, unless [`Options::most_actions`] says otherwise.
pub const MOST_ACTIONS: usize = 50_000_000;

/// The most bindings that one join may try: the search for the instances of one action that one new fact allows.
pub const MOST_JOIN_BINDINGS: u64 = 100_000_000;

/// The most bindings of quantified variables in the conditions of one ground action, one derived atom or the goal.
pub const MOST_QUANTIFIER_BINDINGS: u64 = 10_000_000;

/// Bounds on grounding, and whom it leaves out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// When to stop.
    pub limits: Limits,
    /// The most ground actions, conditional effects and axioms that there may be.
    pub most_actions: usize,
    /// The most bindings that all joins together may try, and all quantifiers together.
    pub most_work: u64,
    /// The positions in the roster of agents that have dropped out. They get no actions, and are left out of the team.
    pub absent: Vec<usize>,
}

impl Options {
    /// The default bounds, with these limits.
    pub fn within(limits: &Limits) -> Self {
        Self { limits: limits.clone(), most_actions: MOST_ACTIONS, most_work: u64::MAX, absent: Vec::new() }
    }
}

/// Why a task could not be grounded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit was reached.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
    /// The task has too many ground actions.
    #[error("grounding passed the limit of {limit} actions; most of them come from `{culprit}`")]
    TooLarge {
        /// The limit.
        limit: usize,
        /// The action or derived predicate with the most instances.
        culprit: String,
    },
    /// A join or a condition has too many ways to give values to its variables.
    #[error("grounding passed the limit of {limit} bindings for the variables of {culprit}")]
    TooManyBindings {
        /// The limit.
        limit: u64,
        /// The action or derived predicate in backquotes, or `the goal`.
        culprit: String,
    },
    /// The task is valid, and beyond what can be grounded.
    #[error("{0}")]
    Unsupported(String),
}

/// Grounds the whole of a task.
pub fn ground(model: &Model, roster: &Roster, options: &Options) -> Result<Grounded, Error> {
    let program = normal::Program::new(model, normal::changing_predicates(model));
    let mut explorer = explore::Explorer::new(model, &program)?;
    explorer.exclude(roster, &options.absent);
    explorer.run(model, &program, options)?;
    let reached = explorer.into_reached();
    let company = if reached.has_several_owners(model, roster) { Company::Known } else { Company::Nobody };
    let draft = instantiate::instantiate(model, &program, reached, roster, company, options)?;
    let kept = draft.changing_atoms();
    Ok(draft.compact(&kept, roster, &options.absent))
}
