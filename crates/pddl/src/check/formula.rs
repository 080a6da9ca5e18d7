//! Conditions.

use super::Checker;
use crate::Formula;
use crate::syntax::Node;

impl<'a> Checker<'a> {
    pub(super) fn formula(&mut self, form: &'a Node<'a>) -> Formula {
        self.try_formula(form).unwrap_or(Formula::TRUE)
    }

    fn try_formula(&mut self, form: &'a Node<'a>) -> Option<Formula> {
        if self.list(form, "a condition")?.is_empty() {
            return Some(Formula::TRUE);
        }
        Some(match form.head() {
            _ if self.is_plain_atom(form) => Formula::Atom(self.atom(form)?),
            "and" => Formula::And(form.tail().iter().map(|part| self.formula(part)).collect()),
            "or" => Formula::Or(form.tail().iter().map(|part| self.formula(part)).collect()),
            "not" => {
                let [inner] = self.operands(form, "one condition")?;
                Formula::Not(Box::new(self.formula(inner)))
            }
            "imply" => {
                let [premise, conclusion] = self.operands(form, "two conditions")?;
                Formula::Imply(Box::new(self.formula(premise)), Box::new(self.formula(conclusion)))
            }
            "forall" => {
                self.quantified(form, Self::formula).map(|(variables, body)| Formula::Forall(variables, body))?
            }
            "exists" => {
                self.quantified(form, Self::formula).map(|(variables, body)| Formula::Exists(variables, body))?
            }
            "=" => self.equality(form)?,
            _ => Formula::Atom(self.atom(form)?),
        })
    }

    fn equality(&mut self, form: &'a Node<'a>) -> Option<Formula> {
        let sides: &[Node; 2] = self.operands(form, "two terms")?;
        let is_numeric = |side: &Node| {
            side.is_list() || self.functions.contains_key(side.text) && !self.objects.contains_key(side.text)
        };
        if sides.iter().any(is_numeric) {
            self.report.refuse(form, "numeric conditions");
            return None;
        }
        let [left, right] = sides.each_ref().map(|side| self.term(side));
        Some(Formula::Equal(left?, right?))
    }
}
