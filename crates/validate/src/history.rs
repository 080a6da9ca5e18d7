//! Every change so far, so that the world can be moved to any earlier state and back.

use crate::world::{AtomId, World};

/// One change of state: the actions of a step, or what the world did by itself after them.
pub(crate) struct Moment {
    pub step: usize,
    /// The atoms that changed, each with the position in the step of the action that did it, if one did.
    pub flips: Vec<(AtomId, Option<usize>)>,
}

/// Time `t` is the state after `t` moments. A plan has one moment a step.
#[derive(Default)]
pub(crate) struct History {
    moments: Vec<Moment>,
    now: usize,
}

impl History {
    pub fn moments(&self) -> &[Moment] {
        &self.moments
    }

    /// Notes a moment that the world, at the latest time, has just gone through.
    pub fn record(&mut self, moment: Moment) {
        self.moments.push(moment);
        self.now = self.moments.len();
    }

    /// Puts the world into its state at `time`.
    pub fn seek(&mut self, world: &mut World, time: usize) {
        for moment in &self.moments[time.min(self.now)..time.max(self.now)] {
            world.work += 1;
            moment.flips.iter().for_each(|&(atom, _)| world.flip(atom));
        }
        self.now = time;
    }

    /// For each atom that the world has met, the moments that changed it, in order.
    pub fn timelines(&self, world: &World) -> Vec<Vec<usize>> {
        let mut timelines = vec![Vec::new(); world.len()];
        for (index, moment) in self.moments.iter().enumerate() {
            moment.flips.iter().for_each(|&(atom, _)| timelines[atom].push(index));
        }
        timelines
    }
}
