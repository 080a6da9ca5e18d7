//! Effects. `when`, `forall` and `and` nest freely.

use super::Checker;
use crate::syntax::Node;
use crate::{Atom, Effect};

impl<'a> Checker<'a> {
    pub(super) fn effect(&mut self, form: &'a Node<'a>) -> Effect {
        self.try_effect(form).unwrap_or(Effect::NONE)
    }

    fn try_effect(&mut self, form: &'a Node<'a>) -> Option<Effect> {
        if self.list(form, "an effect")?.is_empty() {
            return Some(Effect::NONE);
        }
        Some(match form.head() {
            _ if self.is_plain_atom(form) => Effect::Add(self.basic_atom(form)?),
            "and" => Effect::And(form.tail().iter().map(|part| self.effect(part)).collect()),
            "not" => {
                let [atom] = self.operands(form, "one atom")?;
                Effect::Delete(self.basic_atom(atom)?)
            }
            "when" => {
                let [condition, effect] = self.operands(form, "a condition and an effect")?;
                Effect::When(self.formula(condition), Box::new(self.effect(effect)))
            }
            "forall" => self.quantified(form, Self::effect).map(|(variables, body)| Effect::Forall(variables, body))?,
            "increase" => self.increase(form)?,
            _ => Effect::Add(self.basic_atom(form)?),
        })
    }

    /// An atom that can be made true or false.
    pub(super) fn basic_atom(&mut self, form: &'a Node<'a>) -> Option<Atom> {
        let atom = self.atom(form)?;
        if self.model[atom.predicate].stratum.is_some() {
            self.report
                .error(form, format!("`{}` is a derived predicate, so only its rules can set it", form.items[0]));
        }
        Some(atom)
    }
}
