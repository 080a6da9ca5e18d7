//! Traversals of formulas and effects.

use crate::{Atom, Effect, Formula, Model, ObjectId, Term};

impl Formula {
    pub(crate) const TRUE: Self = Self::And(Vec::new());

    /// Visits every subformula, outermost first, and says whether it lies under an odd number of negations.
    pub(crate) fn walk<'f>(&'f self, negated: bool, visit: &mut impl FnMut(&'f Formula, bool)) {
        visit(self, negated);
        match self {
            Self::Atom(_) | Self::Equal(..) => {}
            Self::Not(inner) => inner.walk(!negated, visit),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.walk(negated, visit)),
            Self::Imply(premise, conclusion) => {
                premise.walk(!negated, visit);
                conclusion.walk(negated, visit);
            }
            Self::Forall(_, body) | Self::Exists(_, body) => body.walk(negated, visit),
        }
    }

    /// The parts of nested conjunctions.
    pub(crate) fn conjuncts(&self) -> Vec<&Formula> {
        match self {
            Self::And(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            other => vec![other],
        }
    }

    /// The conjunction of `first` and this, with no `and` added that is not needed.
    pub(crate) fn after(self, mut first: Vec<Formula>) -> Self {
        match self {
            _ if first.is_empty() => return self,
            Self::And(parts) => first.extend(parts),
            other => first.push(other),
        }
        Self::And(first)
    }
}

impl Effect {
    pub(crate) const NONE: Self = Self::And(Vec::new());

    /// Visits every part, outermost first.
    pub(crate) fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Effect)) {
        visit(self);
        match self {
            Self::Add(_) | Self::Delete(_) | Self::Increase(_) => {}
            Self::And(parts) => parts.iter().for_each(|part| part.walk(visit)),
            Self::When(_, inner) | Self::Forall(_, inner) => inner.walk(visit),
        }
    }
}

impl Term {
    pub(crate) fn variable(self) -> Option<usize> {
        match self {
            Self::Variable(at) => Some(at),
            Self::Object(_) => None,
        }
    }

    pub(crate) fn object(self) -> Option<ObjectId> {
        match self {
            Self::Object(object) => Some(object),
            Self::Variable(_) => None,
        }
    }
}

impl Model {
    /// For each predicate, whether it is basic and no action adds or deletes it.
    pub(crate) fn static_predicates(&self) -> Vec<bool> {
        let mut is_static: Vec<_> = self.predicates.iter().map(|predicate| predicate.stratum.is_none()).collect();
        for schema in &self.schemas {
            schema.effect.walk(&mut |effect| {
                if let Effect::Add(Atom { predicate, .. }) | Effect::Delete(Atom { predicate, .. }) = effect {
                    is_static[predicate.index()] = false;
                }
            });
        }
        is_static
    }
}
