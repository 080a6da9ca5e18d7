//! The twin's rule for which actions may share a step.

use ma_pddl::{Effect, Formula, ObjectId, PredicateId};
use ma_plan::Step;

use super::twin::{Twin, World, bindings};

/// A condition once equality and static atoms are decided.
enum Residue {
    Always(bool),
    DependsOn(World),
}

/// A condition's parts, each with its binding and the value that settles the whole, and the whole's value then.
type Parts<'a> = (Vec<(&'a Formula, Vec<ObjectId>, bool)>, bool);

impl Twin {
    /// Whether two actions cannot share a step in a closed world. One that is not applicable there still reads.
    pub(super) fn interfere(&self, one: usize, other: usize, closed: World) -> bool {
        let disturbs = |writer: usize, victim: usize| {
            let effects = |action| self.effects(action, closed).unwrap_or_default();
            let [(deletes, adds, _), (opposed, ..)] = [writer, victim].map(effects);
            (deletes | adds) & self.reads(victim, closed) | adds & opposed != 0
        };
        disturbs(one, other) || disturbs(other, one)
    }

    /// Whether two actions of a step interfere in a world, or would if a precondition had to be read to its end.
    pub fn may_split(&self, step: &Step, world: World) -> bool {
        let (actions, closed) = (Vec::from_iter(step.actions().map(|text| self.by_text[text])), self.close(world));
        let may_disturb = |writer: usize, victim: usize| {
            let (deletes, adds, _) = self.effects(writer, closed).unwrap_or_default();
            let (schema, arguments) = &self.actions[victim];
            let residue = self.residue(&self.model[*schema].precondition, arguments, closed);
            self.interfere(writer, victim, closed)
                || matches!(residue, Residue::DependsOn(atoms) if (deletes | adds) & atoms != 0)
        };
        actions.iter().any(|&writer| actions.iter().any(|&victim| writer != victim && may_disturb(writer, victim)))
    }

    fn reads(&self, action: usize, closed: World) -> World {
        let (schema, arguments) = &self.actions[action];
        let schema = &self.model[*schema];
        let mut read = self.looked_at(&schema.precondition, arguments, closed)
            | self.read_by_effect(&schema.effect, arguments, closed);
        let mut before = 0;
        while std::mem::replace(&mut before, read) != read {
            for axiom in &self.model.axioms {
                for binding in bindings(&self.model, &[], &axiom.parameters) {
                    if read & self.bit_of(&axiom.head, &binding) != 0
                        && let Residue::DependsOn(under) = self.residue(&axiom.body, &binding, closed)
                    {
                        read |= under;
                    }
                }
            }
        }
        read
    }

    fn read_by_effect(&self, effect: &Effect, binding: &[ObjectId], closed: World) -> World {
        match effect {
            Effect::And(parts) => parts.iter().fold(0, |read, part| read | self.read_by_effect(part, binding, closed)),
            Effect::When(condition, inner) if self.holds(condition, binding, closed) => {
                self.looked_at(condition, binding, closed) | self.read_by_effect(inner, binding, closed)
            }
            Effect::When(condition, _) => self.looked_at(condition, binding, closed),
            Effect::Forall(variables, inner) => bindings(&self.model, binding, variables)
                .iter()
                .fold(0, |read, binding| read | self.read_by_effect(inner, binding, closed)),
            _ => 0,
        }
    }

    /// The atoms that are read from left to right, as far as the answer needs.
    fn looked_at(&self, formula: &Formula, binding: &[ObjectId], closed: World) -> World {
        let mut read = if let Formula::Atom(atom) = formula { self.bit_of(atom, binding) } else { 0 };
        for (part, binding, settling) in self.parts(formula, binding).0 {
            read |= self.looked_at(part, &binding, closed);
            if self.holds(part, &binding, closed) == settling {
                break;
            }
        }
        read
    }

    /// Static atoms count as they are in this world, which need not be as in `:init`.
    fn residue(&self, formula: &Formula, binding: &[ObjectId], closed: World) -> Residue {
        match formula {
            Formula::Atom(atom) if self.can_change(atom.predicate) => Residue::DependsOn(self.bit_of(atom, binding)),
            Formula::Atom(_) | Formula::Equal(..) => Residue::Always(self.holds(formula, binding, closed)),
            _ => {
                let ((parts, settled), mut open) = (self.parts(formula, binding), 0);
                for (part, binding, settling) in parts {
                    match self.residue(part, &binding, closed) {
                        Residue::Always(value) if value == settling => return Residue::Always(settled),
                        Residue::Always(_) => {}
                        Residue::DependsOn(atoms) => open |= atoms,
                    }
                }
                if open == 0 { Residue::Always(!settled) } else { Residue::DependsOn(open) }
            }
        }
    }

    fn parts<'a>(&self, formula: &'a Formula, binding: &[ObjectId]) -> Parts<'a> {
        let part = |part: &'a Formula, settling| (part, binding.to_vec(), settling);
        let is_any = matches!(formula, Formula::Or(_) | Formula::Exists(..));
        match formula {
            Formula::Atom(_) | Formula::Equal(..) => (Vec::new(), false),
            Formula::Not(inner) => (vec![part(inner, true)], false),
            Formula::Imply(premise, conclusion) => (vec![part(premise, false), part(conclusion, true)], true),
            Formula::And(parts) | Formula::Or(parts) => (parts.iter().map(|it| part(it, is_any)).collect(), is_any),
            Formula::Forall(variables, body) | Formula::Exists(variables, body) => {
                let cases = bindings(&self.model, binding, variables).into_iter();
                (cases.map(|inner| (&**body, inner, is_any)).collect(), is_any)
            }
        }
    }

    fn can_change(&self, predicate: PredicateId) -> bool {
        fn writes(effect: &Effect, predicate: PredicateId) -> bool {
            match effect {
                Effect::Add(atom) | Effect::Delete(atom) => atom.predicate == predicate,
                Effect::Increase(_) => false,
                Effect::And(parts) => parts.iter().any(|part| writes(part, predicate)),
                Effect::When(_, inner) | Effect::Forall(_, inner) => writes(inner, predicate),
            }
        }
        self.model[predicate].stratum.is_some() || self.model.schemas.iter().any(|it| writes(&it.effect, predicate))
    }
}
