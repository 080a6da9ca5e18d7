//! The semantics of one joint step.

use ma_pddl::{Amount, Effect, FunctionId, ObjectId};

use crate::circuit::Literal;
use crate::script::Action;
use crate::world::{AtomId, Bindings, World, object};

/// An atom that changed its value, and the position in the step of an action that changed it.
pub(crate) type Flip = (AtomId, usize);

/// Why a step cannot be taken. Actions are given by their position in the step.
pub(crate) enum Obstacle {
    WrongType {
        action: usize,
        parameter: usize,
    },
    Precondition {
        action: usize,
    },
    NoCost {
        action: usize,
        function: FunctionId,
        objects: Vec<ObjectId>,
    },
    /// `writer` gives `atom` this `value`, while `other` reads it or else gives it the opposite one.
    Interference {
        writer: usize,
        other: usize,
        atom: AtomId,
        value: bool,
        other_reads: bool,
    },
}

/// What one action does in one state.
#[derive(Default)]
struct Firing {
    reads: Vec<AtomId>,
    writes: Vec<Literal>,
    cost: f64,
    undefined: Option<(FunctionId, Vec<ObjectId>)>,
}

/// All writes of a step with the positions of their actions, sorted, so that an atom's adds follow its deletes.
struct Writes(Vec<(Literal, usize)>);

impl Writes {
    fn new(firings: &[Firing]) -> Self {
        let mut writes = Vec::new();
        for (action, firing) in firings.iter().enumerate() {
            writes.extend(firing.writes.iter().map(|&literal| (literal, action)));
        }
        writes.sort_unstable();
        writes.dedup();
        Self(writes)
    }

    /// An action other than `action` that writes `literal`.
    fn rival(&self, literal: Literal, action: usize) -> Option<usize> {
        let from = self.0.partition_point(|&(written, _)| written < literal);
        let writers = self.0[from..].iter().take_while(|&&(written, _)| written == literal);
        writers.map(|&(_, writer)| writer).find(|&writer| writer != action)
    }
}

impl World<'_> {
    /// Takes a step and returns its cost and what it changed, or else leaves the state as it was.
    pub fn step<'s>(&mut self, actions: impl Iterator<Item = &'s Action>) -> Result<(f64, Vec<Flip>), Obstacle> {
        let firings = actions.enumerate().map(|(position, action)| self.fire(position, action));
        let mut firings = firings.collect::<Result<Vec<_>, _>>()?;
        let writes = Writes::new(&firings);
        if firings.len() > 1 {
            self.check_interference(&mut firings, &writes)?;
        }
        let mut flips = Vec::new();
        for same_atom in writes.0.chunk_by(|((a, _), _), ((b, _), _)| a == b) {
            let ((atom, value), action) = same_atom[same_atom.len() - 1];
            if self.value(atom) != value {
                self.flip(atom);
                flips.push((atom, action));
            }
        }
        Ok((firings.iter().map(|firing| firing.cost).sum(), flips))
    }

    fn check_interference(&mut self, firings: &mut [Firing], writes: &Writes) -> Result<(), Obstacle> {
        for (other, firing) in firings.iter_mut().enumerate() {
            self.unfold(&mut firing.reads);
            let read = firing.reads.iter().flat_map(|&atom| [(atom, false, true), (atom, true, true)]);
            let opposed = firing.writes.iter().map(|&(atom, value)| (atom, !value, false));
            for (atom, value, other_reads) in read.chain(opposed) {
                if let Some(writer) = writes.rival((atom, value), other) {
                    return Err(Obstacle::Interference { writer, other, atom, value, other_reads });
                }
            }
        }
        Ok(())
    }

    fn fire(&mut self, position: usize, action: &Action) -> Result<Firing, Obstacle> {
        let model = self.model;
        let schema = &model[action.schema];
        let mut arguments = action.arguments.iter().zip(&schema.parameters);
        if let Some(parameter) = arguments.position(|(&argument, parameter)| !model.is_a(argument, parameter.kind)) {
            return Err(Obstacle::WrongType { action: position, parameter });
        }
        let mut firing = Firing::default();
        let mut bindings = action.arguments.clone();
        if !self.holds(&schema.precondition, &mut bindings, &mut firing.reads) {
            return Err(Obstacle::Precondition { action: position });
        }
        self.collect(&schema.effect, &mut bindings, &mut firing);
        if let Some((function, objects)) = firing.undefined {
            return Err(Obstacle::NoCost { action: position, function, objects });
        }
        if !model.has_metric {
            firing.cost = 1.0;
        }
        Ok(firing)
    }

    fn collect(&mut self, effect: &Effect, bindings: &mut Bindings, firing: &mut Firing) {
        match effect {
            Effect::Add(atom) => firing.writes.push((self.bind(atom, bindings), true)),
            Effect::Delete(atom) => firing.writes.push((self.bind(atom, bindings), false)),
            Effect::Increase(Amount::Constant(cost)) => firing.cost += cost,
            Effect::Increase(Amount::Function(function, terms)) => {
                let objects: Vec<_> = terms.iter().map(|&term| object(term, bindings)).collect();
                match self.model[*function].values.get(&objects) {
                    Some(cost) => firing.cost += cost,
                    None => firing.undefined = Some((*function, objects)),
                }
            }
            Effect::And(parts) => parts.iter().for_each(|part| self.collect(part, bindings, firing)),
            Effect::When(condition, inner) => {
                if self.holds(condition, bindings, &mut firing.reads) {
                    self.collect(inner, bindings, firing);
                }
            }
            Effect::Forall(variables, inner) => {
                self.quantifiers().each(variables, bindings, |bindings| self.collect(inner, bindings, firing));
            }
        }
    }
}
