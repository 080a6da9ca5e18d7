//! Which actions of a repaired plan are which of the old one.

use std::collections::{HashMap, VecDeque};

use indexmap::IndexMap;
use ma_plan::Step;
use similar::{Algorithm, DiffOp, capture_diff_slices};

/// Past this product of two rows' lengths, aligning them could take seconds, and repeated actions pair up in order.
const MOST_ALIGNED: usize = 25_000_000;

/// One action of a plan.
#[derive(Clone, Copy)]
pub(super) struct Use<'a> {
    pub step: usize,
    pub agent: &'a str,
    pub action: &'a str,
}

pub(super) fn uses(steps: &[Step]) -> Vec<Use<'_>> {
    let steps = steps.iter().enumerate();
    steps.flat_map(|(step, actions)| actions.iter().map(move |(agent, action)| Use { step, agent, action })).collect()
}

/// For each new use, the position of the old one that it keeps. What stays unpaired is just what `distance` counts.
///
/// That measure does not say which of two equal actions is the new one. Aligning each agent's rows first picks the one
/// that a reader would.
pub(super) fn pair(old: &[Use], new: &[Use]) -> Vec<Option<usize>> {
    let (mut partners, mut is_taken) = (vec![None; new.len()], vec![false; old.len()]);
    let old_rows = rows(old);
    for (agent, (new_positions, new_row)) in rows(new) {
        let row = old_rows.get(agent).filter(|(_, row)| row.len().saturating_mul(new_row.len()) <= MOST_ALIGNED);
        let Some((old_positions, old_row)) = row else { continue };
        for operation in capture_diff_slices(Algorithm::Myers, old_row, &new_row) {
            if let DiffOp::Equal { old_index, new_index, len } = operation {
                for (&old, &new) in old_positions[old_index..][..len].iter().zip(&new_positions[new_index..]) {
                    (partners[new], is_taken[old]) = (Some(old), true);
                }
            }
        }
    }
    let mut free = HashMap::<_, VecDeque<_>>::new();
    (0..old.len()).filter(|&at| !is_taken[at]).for_each(|at| free.entry(old[at].action).or_default().push_back(at));
    for (partner, new) in partners.iter_mut().zip(new).filter(|(partner, _)| partner.is_none()) {
        *partner = free.get_mut(new.action).and_then(VecDeque::pop_front);
    }
    partners
}

/// Each agent's positions in `uses`, and its actions.
fn rows<'a>(uses: &[Use<'a>]) -> IndexMap<&'a str, (Vec<usize>, Vec<&'a str>)> {
    let mut rows = IndexMap::<_, (Vec<_>, Vec<_>)>::new();
    uses.iter().enumerate().for_each(|(at, it)| rows.entry(it.agent).or_default().extend([(at, it.action)]));
    rows
}

/// The actions that repairs have added and that have not been met yet, where there is no old plan to pair with.
#[derive(Default)]
pub(super) struct Additions<'a>(HashMap<&'a str, usize>);

impl<'a> Additions<'a> {
    pub fn record(&mut self, repair: &'a ma_plan::Repair) {
        for action in &repair.removed {
            self.take(action);
        }
        repair.added.iter().for_each(|action| *self.0.entry(action).or_default() += 1);
    }

    /// Whether this use of `action` is one of them.
    pub fn take(&mut self, action: &str) -> bool {
        self.0.get_mut(action).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
    }
}
