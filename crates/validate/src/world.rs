//! The current state, over atoms that are numbered as they are met.

use std::rc::Rc;

use ahash::{AHashSet, RandomState};
use indexmap::IndexSet;
use ma_pddl::{Atom, Effect, Fact, Model, ObjectId, PredicateId, Term};

use crate::derived::Derived;
use crate::quantifiers::{Meter, Quantifiers};

/// An atom's number in its [`World`].
pub(crate) type AtomId = usize;

/// The values of the variables in scope, outermost first.
pub(crate) type Bindings = Vec<ObjectId>;

/// An atom as formulas see it.
pub(crate) enum Lookup {
    /// No action changes its predicate, so nothing can interfere with reading it.
    Static(bool),
    /// A basic atom that may change, or a derived one.
    Fluent(AtomId),
}

pub(crate) struct World<'a> {
    pub model: &'a Model,
    pub derived: Derived,
    /// The number of atoms consulted so far: a reproducible stand-in for time.
    pub work: u64,
    meter: Rc<Meter>,
    facts: IndexSet<Fact, RandomState>,
    values: Vec<bool>,
    is_static: Vec<bool>,
    /// Predicates that something other than an action changes. A step is judged by their values at its time.
    disturbed: Vec<PredicateId>,
    /// Reused for lookups, so that they do not allocate.
    key: Fact,
}

impl<'a> World<'a> {
    /// The initial state. `disturbed` are the predicates that something other than an action will change.
    pub fn new(model: &'a Model, meter: Rc<Meter>, disturbed: impl Iterator<Item = PredicateId>) -> Self {
        let is_static = Self::static_predicates(model);
        let facts: IndexSet<_, _> = model.init.iter().cloned().collect();
        let key = Fact { predicate: PredicateId(0), objects: Vec::new() };
        let (values, disturbed) = (vec![true; facts.len()], disturbed.collect());
        Self { model, derived: Derived::default(), work: 0, meter, values, facts, is_static, disturbed, key }
    }

    /// For each predicate, whether it is basic and no action writes it.
    pub fn static_predicates(model: &Model) -> Vec<bool> {
        let mut is_static: Vec<_> = model.predicates.iter().map(|predicate| predicate.stratum.is_none()).collect();
        model.schemas.iter().for_each(|schema| clear_written(&schema.effect, &mut is_static));
        is_static
    }

    /// From here on the disturbed predicates are not static, as questions about a whole run need.
    pub fn span_disturbances(&mut self) {
        for predicate in std::mem::take(&mut self.disturbed) {
            self.is_static[predicate.index()] = false;
            self.derived.forget_definitions();
        }
    }

    pub fn quantifiers(&self) -> Quantifiers<'a> {
        Quantifiers { model: self.model, meter: Rc::clone(&self.meter) }
    }

    /// The number of atoms met so far.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn fact(&self, atom: AtomId) -> &Fact {
        &self.facts[atom]
    }

    pub fn text(&self, atom: AtomId) -> String {
        self.model.fact_text(self.fact(atom))
    }

    /// The stratum of a derived atom.
    pub fn stratum(&self, atom: AtomId) -> Option<u32> {
        self.model[self.fact(atom).predicate].stratum
    }

    /// The number of a fact, if it has been met.
    pub fn find(&self, fact: &Fact) -> Option<AtomId> {
        self.facts.get_index_of(fact)
    }

    pub fn number(&mut self, fact: &Fact) -> AtomId {
        self.key.clone_from(fact);
        self.number_key()
    }

    /// The number of `atom` with its variables bound.
    pub fn bind(&mut self, atom: &Atom, bindings: &[ObjectId]) -> AtomId {
        self.set_key(atom, bindings);
        self.number_key()
    }

    pub fn look_up(&mut self, atom: &Atom, bindings: &[ObjectId]) -> Lookup {
        self.set_key(atom, bindings);
        if self.is_static[atom.predicate.index()] {
            Lookup::Static(self.find(&self.key).is_some_and(|atom| self.values[atom]))
        } else {
            Lookup::Fluent(self.number_key())
        }
    }

    /// The value of a basic atom.
    pub fn value(&self, atom: AtomId) -> bool {
        self.values[atom]
    }

    /// The value of a basic or a derived atom.
    pub fn is_true(&mut self, atom: AtomId) -> bool {
        if self.stratum(atom).is_some() { self.derive(atom) } else { self.value(atom) }
    }

    /// Inverts a basic atom.
    pub fn flip(&mut self, atom: AtomId) {
        self.values[atom] ^= true;
        self.derived.forget_values();
        if !self.disturbed.is_empty() && self.is_static[self.fact(atom).predicate.index()] {
            self.derived.forget_definitions();
        }
    }

    /// Gives atoms their values, a later entry overriding an earlier one, and returns those that changed.
    pub fn edit(&mut self, values: &[(Fact, bool)]) -> Vec<AtomId> {
        let mut settled = AHashSet::new();
        let mut flips = Vec::new();
        for (fact, value) in values.iter().rev() {
            let atom = self.number(fact);
            if settled.insert(atom) && self.value(atom) != *value {
                self.flip(atom);
                flips.push(atom);
            }
        }
        flips
    }

    fn set_key(&mut self, atom: &Atom, bindings: &[ObjectId]) {
        self.work += 1;
        self.key.predicate = atom.predicate;
        self.key.objects.clear();
        self.key.objects.extend(atom.terms.iter().map(|&term| object(term, bindings)));
    }

    fn number_key(&mut self) -> AtomId {
        self.find(&self.key).unwrap_or_else(|| {
            self.meter.count_new_atom();
            self.values.push(false);
            self.facts.insert_full(self.key.clone()).0
        })
    }
}

/// The object that a term stands for.
pub(crate) fn object(term: Term, bindings: &[ObjectId]) -> ObjectId {
    match term {
        Term::Variable(position) => bindings[position],
        Term::Object(object) => object,
    }
}

fn clear_written(effect: &Effect, is_static: &mut [bool]) {
    match effect {
        Effect::Add(atom) | Effect::Delete(atom) => is_static[atom.predicate.index()] = false,
        Effect::Increase(_) => {}
        Effect::And(parts) => parts.iter().for_each(|part| clear_written(part, is_static)),
        Effect::When(_, inner) | Effect::Forall(_, inner) => clear_written(inner, is_static),
    }
}
