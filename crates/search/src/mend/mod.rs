//! Mends a broken sequence of actions in place, changing as few actions as it can find.
//!
//! `edits` searches the space of plans, from flaw to flaw: that is quick and near the least distance when a few things
//! are wrong. When many are, `bridges` walks along the plan and searches for a bridge over each flaw. `growth` uses both to
//! plan from scratch.

mod bridges;
mod edits;
mod growth;

use ma_task::{ActionId, Goal, Interrupted, Limits, Lit, State, Task};

pub(crate) use self::growth::Growth;
use crate::{Effort, Outside, Problem};

/// A broken plan over a task whose actions have no conditional effects.
pub struct Damage<'a> {
    /// The task.
    pub task: &'a Task,
    /// The state that the plan must now work from.
    pub start: &'a State,
    /// The plan's actions, each with whether it may be dropped or moved.
    pub plan: &'a [(ActionId, bool)],
    /// For each action of the task, whether it may be added.
    pub may_add: &'a [bool],
    /// What must hold at the end.
    pub goal: &'a Goal,
}

/// One action of a mended plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    /// The action.
    pub action: ActionId,
    /// Its position in the old plan, unless it is new or has moved.
    pub old: Option<u32>,
}

/// The plan with as few actions added as are found to make it reach the goal, if that is fewer than `bound`.
pub(crate) fn extend(
    problem: &Problem,
    start: &State,
    plan: &[ActionId],
    goal: &Goal,
    bound: usize,
    patience: u64,
    effort: &mut Effort,
) -> Option<Vec<ActionId>> {
    let plan: Vec<_> = plan.iter().map(|&action| (action, true)).collect();
    let damage = Damage { task: problem.task, start, plan: &plan, may_add: &[], goal };
    Some(
        edits::search(&damage, problem, edits::Aim::Shortest, bound, patience, effort)?
            .iter()
            .map(|piece| piece.action)
            .collect(),
    )
}

/// A mended plan, if one is found that is nearer than `bound` to the old one. It gives up after about
/// `patience` units of work for each method.
pub fn mend(
    damage: &Damage,
    bound: usize,
    patience: u64,
    effort: &mut Effort,
    limits: &Limits,
) -> Result<Option<Vec<Piece>>, Interrupted> {
    let needs = damage.plan.iter().flat_map(|&(action, _)| damage.task.action(action).precondition());
    let outside = Outside { wanted: needs.copied().collect(), ..Outside::default() };
    let problem =
        Problem::in_team(damage.task, vec![damage.goal.clone()], outside, |action| damage.may_add[action.index()]);
    limits.check()?;
    let fixed = damage.plan.iter().filter(|(action, _)| !damage.may_add[action.index()]);
    let given: Vec<Lit> = fixed.flat_map(|&(action, _)| damage.task.action(action).effects()).copied().collect();
    let is_reached = problem.reachable(damage.start, &given);
    let kept = damage
        .plan
        .iter()
        .filter(|(_, may_drop)| !may_drop)
        .flat_map(|&(action, _)| damage.task.action(action).precondition());
    if !kept.chain(damage.goal).all(|lit| is_reached[lit.index()]) {
        return Ok(None);
    }
    match edits::search(damage, &problem, edits::Aim::Nearest, bound, patience, effort) {
        None if bound == usize::MAX => bridges::build(damage, &problem, patience, effort, limits),
        found => Ok(found),
    }
}
