//! Derived atoms, worked out on demand.
//!
//! The rules of an atom are grounded once, when it is first asked for. In each state only the atoms that the
//! question depends on are solved: they are gathered, then brought to a least fixed point stratum by stratum.

use std::rc::Rc;

use ahash::{AHashMap, AHashSet};
use ma_pddl::{Axiom, Fact, ObjectId, Term};

use crate::circuit::{Circuit, Gate};
use crate::quantifiers::Quantifiers;
use crate::world::{AtomId, Bindings, World};

#[derive(Default)]
pub(crate) struct Derived {
    /// For each atom asked for so far, the disjunction of its rules.
    definitions: AHashMap<AtomId, Rc<Circuit>>,
    /// The atoms solved in the current state.
    values: AHashMap<AtomId, bool>,
}

impl Derived {
    pub fn forget_values(&mut self) {
        self.values.clear();
    }

    /// Definitions have the values of static atoms built in.
    pub fn forget_definitions(&mut self) {
        self.definitions.clear();
    }
}

impl World<'_> {
    /// The value of a derived atom.
    pub fn derive(&mut self, atom: AtomId) -> bool {
        if !self.derived.values.contains_key(&atom) {
            self.solve(atom);
        }
        self.derived.values[&atom]
    }

    /// Replaces the derived ones among `atoms` by the basic atoms that their rules can read, at any depth.
    pub fn unfold(&mut self, atoms: &mut Vec<AtomId>) {
        if self.model.axioms.is_empty() {
            return;
        }
        let mut waiting = std::mem::take(atoms);
        waiting.reverse();
        let mut seen = AHashSet::new();
        while let Some(atom) = waiting.pop() {
            self.work += 1;
            match self.stratum(atom) {
                _ if !seen.insert(atom) => {}
                Some(_) => self.definition(atom).atoms(&mut waiting),
                None => atoms.push(atom),
            }
        }
    }

    fn solve(&mut self, question: AtomId) {
        let mut open = Vec::new();
        let mut users = AHashMap::from([(question, Vec::new())]);
        let mut waiting = vec![question];
        let mut unknown = Vec::new();
        while let Some(atom) = waiting.pop() {
            let definition = self.definition(atom);
            match self.evaluate(&definition, &mut unknown) {
                Some(value) => drop(self.derived.values.insert(atom, value)),
                None => open.push(atom),
            }
            for needed in unknown.drain(..) {
                let users = users.entry(needed).or_insert_with(|| {
                    waiting.push(needed);
                    Vec::new()
                });
                users.push(atom);
            }
        }

        open.sort_by_key(|&atom| self.stratum(atom));
        let strata: Vec<_> = open.chunk_by(|&a, &b| self.stratum(a) == self.stratum(b)).collect();
        for stratum in strata {
            self.derived.values.extend(stratum.iter().map(|&atom| (atom, false)));
            waiting.extend(stratum);
            while let Some(atom) = waiting.pop() {
                // An atom of a later stratum has no value yet, and gets its turn then.
                if self.derived.values.get(&atom) != Some(&false) {
                    continue;
                }
                let definition = self.definition(atom);
                if self.evaluate(&definition, &mut unknown) == Some(true) {
                    self.derived.values.insert(atom, true);
                    waiting.extend(&users[&atom]);
                }
                unknown.clear();
            }
        }
    }

    /// The circuit's value, or else `None` with the unsolved atoms that it hangs on appended to `unknown`.
    fn evaluate(&mut self, circuit: &Circuit, unknown: &mut Vec<AtomId>) -> Option<bool> {
        match *circuit {
            Circuit::Constant(value) => Some(value),
            Circuit::Literal((atom, wanted)) => {
                self.work += 1;
                let value = match self.stratum(atom) {
                    Some(_) => self.derived.values.get(&atom).copied(),
                    None => Some(self.value(atom)),
                };
                unknown.extend(value.is_none().then_some(atom));
                value.map(|value| value == wanted)
            }
            Circuit::Gate { decisive, ref parts } => {
                let before = unknown.len();
                if parts.iter().any(|part| self.evaluate(part, unknown) == Some(decisive)) {
                    unknown.truncate(before);
                    return Some(decisive);
                }
                (unknown.len() == before).then_some(!decisive)
            }
        }
    }

    /// The disjunction of the rules of a derived atom.
    pub fn definition(&mut self, atom: AtomId) -> Rc<Circuit> {
        if let Some(definition) = self.derived.definitions.get(&atom) {
            return Rc::clone(definition);
        }
        let (model, fact) = (self.model, self.fact(atom).clone());
        let mut rules = Gate::new(true);
        for axiom in model.axioms.iter().filter(|axiom| axiom.head.predicate == fact.predicate) {
            for mut bindings in instances(&self.quantifiers(), axiom, &fact) {
                rules.push(self.ground(&axiom.body, true, &mut bindings));
            }
        }
        let definition = Rc::new(rules.finish());
        self.derived.definitions.insert(atom, Rc::clone(&definition));
        definition
    }
}

/// The values of a rule's parameters for which its head is `fact`.
fn instances(quantifiers: &Quantifiers, axiom: &Axiom, fact: &Fact) -> Vec<Bindings> {
    let model = quantifiers.model;
    let mut fixed: Vec<Option<ObjectId>> = vec![None; axiom.parameters.len()];
    let matches = axiom.head.terms.iter().zip(&fact.objects).all(|(&term, &object)| match term {
        Term::Object(constant) => constant == object,
        Term::Variable(at) => {
            *fixed[at].get_or_insert(object) == object && model.is_a(object, axiom.parameters[at].kind)
        }
    });
    let free = axiom.parameters.iter().zip(&fixed).filter(|(_, fixed)| fixed.is_none());
    let count = free.map(|(parameter, _)| model[parameter.kind].members.len() as u64).fold(1, u64::saturating_mul);
    let is_wanted = matches && count > 0 && quantifiers.allows(&axiom.parameters, count);
    let mut instances = if is_wanted { vec![Vec::new()] } else { Vec::new() };
    for (parameter, fixed) in axiom.parameters.iter().zip(&fixed) {
        let choices = if fixed.is_some() { fixed.as_slice() } else { &model[parameter.kind].members };
        let extended = instances.iter().flat_map(|known| choices.iter().map(|&choice| [known, &[choice][..]].concat()));
        instances = extended.collect();
    }
    instances
}
