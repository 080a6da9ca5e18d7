//! What goes wrong in the world.

use ma_task::{ActionId, AtomId, State, Task};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A kind of weak failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// One action of the step has no effect.
    Action,
    /// Some true atoms become false, and as many false ones true.
    Perturbation,
    /// Some applicable actions happen unplanned.
    Drift,
}

impl Failure {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Action, Self::Perturbation, Self::Drift];

    /// Its name on the command line and in documents.
    pub fn name(self) -> &'static str {
        match self {
            Self::Action => "action",
            Self::Perturbation => "perturbation",
            Self::Drift => "drift",
        }
    }
}

/// The dice for the details of a failure, if there is one at this tick. They depend on the seed and the tick alone.
pub(crate) fn bad_luck(seed: u64, tick: usize, probability: f64) -> Option<ChaCha8Rng> {
    let mut dice = ChaCha8Rng::seed_from_u64(seed);
    dice.set_stream(tick as u64);
    (dice.random::<f64>() < probability).then_some(dice)
}

pub(crate) fn perturb(task: &Task, changeable: &[AtomId], magnitude: usize, state: &mut State, dice: &mut ChaCha8Rng) {
    let (true_atoms, false_atoms): (Vec<AtomId>, Vec<AtomId>) =
        changeable.iter().partition(|&&atom| state.contains(atom));
    for (atoms, value) in [(true_atoms, false), (false_atoms, true)] {
        atoms.choose_multiple(dice, magnitude).for_each(|atom| state.set(atom.is(value)));
    }
    task.derive(state);
}

pub(crate) fn drift(task: &Task, state: &mut State, dice: &mut ChaCha8Rng) {
    let applicable: Vec<ActionId> = task
        .actions()
        .iter()
        .filter(|action| state.satisfies(action.precondition()))
        .map(|action| action.id())
        .collect();
    task.advance(state, applicable.choose(dice).map_or(&[], std::slice::from_ref));
}
