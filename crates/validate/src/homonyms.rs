//! Whose action a line of plan text is, when several agents of a factored task spell one alike.

use std::iter::once;

use ma_pddl::Model;

use crate::script::{Action, Meanings};
use crate::world::World;

/// Follows the plan, and gives each such action to the first idle agent that can perform it.
pub(crate) struct Homonyms<'a> {
    /// Only a factored task needs one.
    world: Option<World<'a>>,
}

impl<'a> Homonyms<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { world: (model.factors.len() > 1).then(|| World::new(model, std::iter::empty())) }
    }

    /// One meaning for each action of the next step.
    pub fn choose(&mut self, actions: &[Action], step: Vec<Meanings>) -> impl Iterator<Item = usize> + use<> {
        let mut chosen: Vec<usize> = Vec::new();
        for meanings in step {
            let world = self.world.as_mut().filter(|_| meanings.len() > 1);
            let mut idle =
                meanings.clone().filter(|&it| chosen.iter().all(|&by| actions[by].owner != actions[it].owner));
            let able = world.and_then(|world| idle.find(|&it| is_applicable(world, &actions[it])));
            chosen.push(able.unwrap_or(meanings.start));
        }
        if let Some(world) = &mut self.world {
            // A step that fails is for the replay to report.
            world.step(chosen.iter().map(|&it| &actions[it])).ok();
        }
        chosen.into_iter()
    }
}

fn is_applicable(world: &mut World, action: &Action) -> bool {
    world.step(once(action)).map(|(_, flips)| flips.into_iter().for_each(|(atom, _)| world.flip(atom))).is_ok()
}
