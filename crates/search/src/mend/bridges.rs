//! Walks along a broken plan, and searches for a bridge wherever the next action cannot be applied.
//!
//! A bridge leads to what that action needs, and keeps what later ones need and have. An action with no such bridge
//! is dropped.

use ma_task::{Goal, Interrupted, Limits, State};

use super::{Damage, Piece, Planned};
use crate::{Effort, Problem, Searcher, Step, Tactics};

/// The part of the patience that one bridge may take.
const SHARE: u64 = 8;

pub(super) fn build(
    damage: &Damage,
    problem: &Problem,
    patience: u64,
    effort: &mut Effort,
    limits: &Limits,
) -> Result<Option<Vec<Piece>>, Interrupted> {
    let (task, mut state, mut pieces) = (damage.task, damage.start.clone(), Vec::new());
    let until = effort.work + 4 * patience;
    for at in 0..=damage.plan.len() {
        let next = damage.plan.get(at);
        let needs = next.map_or(&damage.goal[..], |next| task.action(next.action).precondition());
        if !state.satisfies(needs) {
            limits.check()?;
            let goals = [needs.iter().copied().chain(promises(damage, at, &state)).collect()];
            let mut searcher = Searcher::new(problem, &goals, Tactics { lookahead: usize::MAX, ..Tactics::GREEDY });
            searcher.add_root(&state, 0);
            let step = searcher.run_until(if next.is_some() { patience / SHARE } else { patience });
            *effort += searcher.effort();
            match (step, next) {
                _ if effort.work > until => return Ok(None),
                (Step::Goal(node, _), _) => {
                    pieces.extend(searcher.space().path_to(node).into_iter().map(|action| Piece { action, old: None }));
                    state.load(searcher.space().words(node));
                }
                (_, Some(next)) if next.is_movable => continue,
                _ => return Ok(None),
            }
        }
        if let Some(&Planned { action, .. }) = next {
            state.set_all(task.action(action).effects());
            pieces.push(Piece { action, old: Some(at as u32) });
        }
    }
    Ok(Some(pieces))
}

/// What the plan from `at` on needs to find, and holds in `state`.
fn promises(damage: &Damage, at: usize, state: &State) -> Goal {
    let mut is_settled = State::new(damage.task.atom_count(), []);
    let mut kept = Vec::new();
    for (needs, effects) in damage.with_goal(damage.plan[at..].iter().map(|planned| planned.action)) {
        kept.extend(needs.iter().filter(|lit| !is_settled.contains(lit.atom()) && state.holds(**lit)));
        needs.iter().chain(effects).for_each(|lit| is_settled.set(lit.atom().is(true)));
    }
    kept
}
