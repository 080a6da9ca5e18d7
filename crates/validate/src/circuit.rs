//! Ground conditions, for the questions that concern every state at once: what can this read, what must it have?

use ma_pddl::Formula;

use crate::world::{AtomId, Bindings, Lookup, World, object};

/// An atom and a value for it.
pub(crate) type Literal = (AtomId, bool);

/// A condition in negation normal form, with quantifiers expanded and equality and static atoms decided.
pub(crate) enum Circuit {
    Constant(bool),
    Literal(Literal),
    /// A conjunction if `decisive` is false, else a disjunction: one part of that value decides the whole.
    Gate {
        decisive: bool,
        parts: Vec<Circuit>,
    },
}

impl Circuit {
    /// Appends every atom in it.
    pub fn atoms(&self, into: &mut Vec<AtomId>) {
        match self {
            Self::Constant(_) => {}
            Self::Literal((atom, _)) => into.push(*atom),
            Self::Gate { parts, .. } => parts.iter().for_each(|part| part.atoms(into)),
        }
    }

    /// Appends the literals that it is a conjunction of, ignoring any disjunction.
    pub fn required(&self, into: &mut Vec<Literal>) {
        match self {
            Self::Literal(literal) => into.push(*literal),
            Self::Gate { decisive: false, parts } => parts.iter().for_each(|part| part.required(into)),
            _ => {}
        }
    }
}

/// A gate under construction.
pub(crate) struct Gate {
    decisive: bool,
    decided: bool,
    parts: Vec<Circuit>,
}

impl Gate {
    pub fn new(decisive: bool) -> Self {
        Self { decisive, decided: false, parts: Vec::new() }
    }

    /// Adds a part, and says whether further ones can still matter.
    pub fn push(&mut self, part: Circuit) -> bool {
        match part {
            Circuit::Constant(value) => self.decided |= value == self.decisive,
            part => self.parts.push(part),
        }
        !self.decided
    }

    pub fn finish(mut self) -> Circuit {
        match self.parts.len() {
            _ if self.decided => Circuit::Constant(self.decisive),
            0 => Circuit::Constant(!self.decisive),
            1 => self.parts.remove(0),
            _ => Circuit::Gate { decisive: self.decisive, parts: self.parts },
        }
    }
}

impl World<'_> {
    /// The circuit that is true when `formula` has the value `wanted`.
    pub fn ground(&mut self, formula: &Formula, wanted: bool, bindings: &mut Bindings) -> Circuit {
        match formula {
            Formula::Atom(atom) => match self.look_up(atom, bindings) {
                Lookup::Static(value) => Circuit::Constant(value == wanted),
                Lookup::Fluent(atom) => Circuit::Literal((atom, wanted)),
            },
            Formula::Equal(left, right) => {
                Circuit::Constant((object(*left, bindings) == object(*right, bindings)) == wanted)
            }
            Formula::Not(inner) => self.ground(inner, !wanted, bindings),
            Formula::And(parts) | Formula::Or(parts) => {
                let mut gate = Gate::new(matches!(formula, Formula::Or(_)) == wanted);
                parts.iter().all(|part| gate.push(self.ground(part, wanted, bindings)));
                gate.finish()
            }
            Formula::Imply(premise, conclusion) => {
                let mut gate = Gate::new(wanted);
                if gate.push(self.ground(premise, !wanted, bindings)) {
                    gate.push(self.ground(conclusion, wanted, bindings));
                }
                gate.finish()
            }
            Formula::Forall(variables, body) | Formula::Exists(variables, body) => {
                let mut gate = Gate::new(matches!(formula, Formula::Exists(..)) == wanted);
                self.quantifiers().all(variables, bindings, |inner| gate.push(self.ground(body, wanted, inner)));
                gate.finish()
            }
        }
    }
}
