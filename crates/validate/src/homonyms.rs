//! Which action is meant, when several are spelt alike.
//!
//! Plan text does not say which agent of a factored task acts, and a domain may use one name for several schemas.

use std::iter::once;

use ma_pddl::Model;

use crate::script::{Action, Script};
use crate::world::World;

/// Follows the script, and takes for each ambiguous action the first meaning that is applicable, an idle agent's if
/// there is one.
pub(crate) fn settle(model: &Model, script: &mut Script) {
    if script.performed().all(|cell| cell.meanings.len() == 1) {
        return;
    }
    let mut world = script.first_world(model);
    let actions = &script.actions;
    for step in &mut script.steps {
        let mut busy = Vec::new();
        for cell in &mut step.done {
            let applicable = cell.meanings.clone().filter(|&meaning| is_applicable(&mut world, &actions[meaning]));
            cell.action = applicable.min_by_key(|&it| busy.contains(&actions[it].owner)).unwrap_or(cell.action);
            busy.push(actions[cell.action].owner);
        }
        // A step that fails is for the replay to report.
        world.step(step.done.iter().map(|cell| &actions[cell.action])).ok();
        world.edit(step.change.as_deref().unwrap_or_default());
    }
}

fn is_applicable(world: &mut World, action: &Action) -> bool {
    let Ok((_, flips)) = world.step(once(action)) else { return false };
    flips.into_iter().for_each(|(atom, _)| world.flip(atom));
    true
}
