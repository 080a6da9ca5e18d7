//! Evaluating lifted conditions.
//!
//! The order is part of the semantics, because an action interferes only over atoms that it really reads: left to
//! right, objects by name, and no further than the answer needs.

use ma_pddl::Formula;

use crate::world::{AtomId, Bindings, Lookup, World, object};

impl World<'_> {
    /// Whether `formula` holds now. The changeable atoms that it consults are appended to `reads`.
    pub fn holds(&mut self, formula: &Formula, bindings: &mut Bindings, reads: &mut Vec<AtomId>) -> bool {
        match formula {
            Formula::Atom(atom) => match self.look_up(atom, bindings) {
                Lookup::Static(value) => value,
                Lookup::Fluent(atom) => {
                    reads.push(atom);
                    self.is_true(atom)
                }
            },
            Formula::Equal(left, right) => object(*left, bindings) == object(*right, bindings),
            Formula::Not(inner) => !self.holds(inner, bindings, reads),
            Formula::And(parts) => parts.iter().all(|part| self.holds(part, bindings, reads)),
            Formula::Or(parts) => parts.iter().any(|part| self.holds(part, bindings, reads)),
            Formula::Imply(premise, conclusion) => {
                !self.holds(premise, bindings, reads) || self.holds(conclusion, bindings, reads)
            }
            Formula::Forall(variables, body) => {
                self.quantifiers().all(variables, bindings, |bindings| self.holds(body, bindings, reads))
            }
            Formula::Exists(variables, body) => {
                !self.quantifiers().all(variables, bindings, |bindings| !self.holds(body, bindings, reads))
            }
        }
    }
}
