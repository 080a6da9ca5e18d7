//! Which literals an action relies on, in the state that it is taken in.

use ahash::AHashSet;
use ma_pddl::{Effect, Formula};

use crate::circuit::{Circuit, Literal};
use crate::script::Action;
use crate::world::{Bindings, World};

impl World<'_> {
    /// The basic literals that make the precondition true, and the conditions of the effects that fire.
    ///
    /// A disjunction rests on its first true part. A derived atom rests on all the rules that give it its value, since
    /// the first of them may be the one that runs in a circle.
    pub fn support(&mut self, action: &Action) -> Vec<Literal> {
        let schema = &self.model[action.schema];
        let (mut waiting, mut bindings) = (Vec::new(), action.arguments.clone());
        self.support_of_formula(&schema.precondition, &mut bindings, &mut waiting);
        self.support_of_effect(&schema.effect, &mut bindings, &mut waiting);

        let (mut seen, mut basic) = (AHashSet::new(), Vec::new());
        waiting.reverse();
        while let Some(literal @ (atom, value)) = waiting.pop() {
            match self.stratum(atom) {
                _ if !seen.insert(literal) => {}
                Some(_) => {
                    let rules = self.definition(atom);
                    self.reasons(&rules, value, Alternatives::All, &mut waiting);
                }
                None => basic.push(literal),
            }
        }
        basic
    }

    /// Says whether the formula holds, and only then appends its reasons.
    fn support_of_formula(&mut self, formula: &Formula, bindings: &mut Bindings, into: &mut Vec<Literal>) -> bool {
        let circuit = self.ground(formula, true, bindings);
        self.reasons(&circuit, true, Alternatives::First, into)
    }

    fn support_of_effect(&mut self, effect: &Effect, bindings: &mut Bindings, into: &mut Vec<Literal>) {
        match effect {
            Effect::Add(_) | Effect::Delete(_) | Effect::Increase(_) => {}
            Effect::And(parts) => parts.iter().for_each(|part| self.support_of_effect(part, bindings, into)),
            Effect::When(condition, inner) => {
                if self.support_of_formula(condition, bindings, into) {
                    self.support_of_effect(inner, bindings, into);
                }
            }
            Effect::Forall(variables, inner) => {
                self.quantifiers().each(variables, bindings, |inside| self.support_of_effect(inner, inside, into));
            }
        }
    }

    /// Says whether the circuit has the value `wanted`, and only then appends the literals that give it that value.
    fn reasons(&mut self, circuit: &Circuit, wanted: bool, take: Alternatives, into: &mut Vec<Literal>) -> bool {
        let before = into.len();
        let agrees = match *circuit {
            Circuit::Constant(value) => value == wanted,
            Circuit::Literal((atom, sign)) => {
                let value = self.is_true(atom);
                into.push((atom, value));
                (value == sign) == wanted
            }
            Circuit::Gate { decisive, ref parts } => {
                let mut answers = parts.iter().map(|part| self.reasons(part, wanted, take, into));
                match take {
                    _ if decisive != wanted => answers.all(|agrees| agrees),
                    Alternatives::First => answers.any(|agrees| agrees),
                    Alternatives::All => answers.filter(|&agrees| agrees).count() > 0,
                }
            }
        };
        if !agrees {
            into.truncate(before);
        }
        agrees
    }
}

/// Which parts count, where any one would decide a gate.
#[derive(Clone, Copy)]
enum Alternatives {
    First,
    All,
}
