//! What a ground action or the goal can touch, in whatever state.

use ma_pddl::{Effect, Formula};

use crate::circuit::{Circuit, Literal};
use crate::script::Action;
use crate::world::{AtomId, Bindings, World};

/// All in terms of basic atoms whose predicate is not static.
#[derive(Default)]
pub(crate) struct Footprint {
    /// Literals without which it is not applicable. For STRIPS these are the whole precondition.
    pub required: Vec<Literal>,
    /// What it may write, conditional effects included.
    pub writes: Vec<Literal>,
    /// What it may read.
    pub reads: Vec<AtomId>,
}

impl Footprint {
    pub fn of_goal(world: &mut World) -> Self {
        Self::new(world, &world.model.goal, &Effect::And(Vec::new()), Vec::new())
    }

    pub fn of_action(world: &mut World, action: &Action) -> Self {
        let schema = &world.model[action.schema];
        Self::new(world, &schema.precondition, &schema.effect, action.arguments.clone())
    }

    pub fn mentions(&self) -> impl Iterator<Item = AtomId> {
        self.reads.iter().copied().chain(self.writes.iter().map(|&(atom, _)| atom))
    }

    fn new(world: &mut World, condition: &Formula, effect: &Effect, mut bindings: Bindings) -> Self {
        let mut footprint = Self::default();
        let condition = world.ground(condition, true, &mut bindings);
        condition.required(&mut footprint.required);
        footprint.required.retain(|&(atom, _)| world.stratum(atom).is_none());
        condition.atoms(&mut footprint.reads);
        footprint.add(world, effect, &mut bindings);
        world.unfold(&mut footprint.reads);
        footprint
    }

    fn add(&mut self, world: &mut World, effect: &Effect, bindings: &mut Bindings) {
        match effect {
            Effect::Add(atom) => self.writes.push((world.bind(atom, bindings), true)),
            Effect::Delete(atom) => self.writes.push((world.bind(atom, bindings), false)),
            Effect::Increase(_) => {}
            Effect::And(parts) => parts.iter().for_each(|part| self.add(world, part, bindings)),
            Effect::When(condition, inner) => match world.ground(condition, true, bindings) {
                Circuit::Constant(false) => {}
                condition => {
                    condition.atoms(&mut self.reads);
                    self.add(world, inner, bindings);
                }
            },
            Effect::Forall(variables, inner) => {
                world.quantifiers().each(variables, bindings, |bindings| self.add(world, inner, bindings));
            }
        }
    }
}
