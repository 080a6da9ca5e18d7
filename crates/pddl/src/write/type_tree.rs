//! Reduces types to what every planner reads: a tree, with one type for each object and no `either`.
//!
//! Types of one name are merged, each keeps its first parent, and each object its most specific type. Where a
//! variable's type has then gained or lost objects, the variable takes the nearest type that holds them all, and a
//! new static predicate narrows it again.

use std::mem::{replace, take};

use crate::{
    Atom, Effect, Fact, Formula, HashMap, Model, ObjectId, Predicate, PredicateId, Privacy, Term, Type, TypeId,
    Variable,
};

/// `privacy` is that of the new predicates.
pub(super) fn impose(model: &mut Model, privacy: Privacy) {
    let old = take(&mut model.types);
    let namesakes = build_tree(model, &old);
    let (mut schemas, mut axioms) = (take(&mut model.schemas), take(&mut model.axioms));
    let (predicates, mut goal) = (model.predicates.len(), replace(&mut model.goal, Formula::TRUE));
    let wider = old.iter().zip(namesakes).map(|(kind, namesake)| holder_of(model, &kind.members, namesake)).collect();
    let mut pass = Pass { model, old: &old, wider, guards: HashMap::default(), privacy };
    for schema in &mut schemas {
        pass.effect(&mut schema.effect, schema.parameters.len());
        pass.guarded(&mut schema.parameters, &mut schema.precondition, 0);
    }
    for axiom in &mut axioms {
        pass.guarded(&mut axiom.parameters, &mut axiom.body, 0);
    }
    pass.formula(&mut goal, 0);
    let wider = pass.wider;
    let signatures = model.predicates[..predicates].iter_mut().map(|predicate| &mut predicate.parameters);
    for parameter in signatures.chain(model.functions.iter_mut().map(|function| &mut function.parameters)).flatten() {
        parameter.kind = wider[parameter.kind.index()];
    }
    (model.schemas, model.axioms, model.goal) = (schemas, axioms, goal);
}

/// Fills `model.types` anew, and returns each old type's namesake in it.
fn build_tree(model: &mut Model, old: &[Type]) -> Vec<TypeId> {
    let mut named = HashMap::default();
    let mut parents: Vec<Option<TypeId>> = Vec::new();
    let mut names = Vec::new();
    let mut namesakes = Vec::new();
    for kind in old {
        let name = if kind.name.starts_with('(') { "object" } else { kind.name.as_str() };
        namesakes.push(*named.entry(name).or_insert_with(|| {
            names.push(name);
            parents.push(None);
            TypeId(names.len() as u32 - 1)
        }));
    }
    for (kind, &child) in old.iter().zip(&namesakes).filter(|&(_, &child)| child != TypeId::ROOT) {
        let closes_cycle = |parent| {
            std::iter::successors(Some(parent), |&above: &TypeId| parents[above.index()]).any(|above| above == child)
        };
        let mut candidates = kind.parents.iter().map(|parent| namesakes[parent.index()]);
        let parent = candidates.find(|&parent| parent != TypeId::ROOT && !closes_cycle(parent));
        parents[child.index()] = parents[child.index()].or(parent);
    }
    parents[1..].iter_mut().for_each(|parent| *parent = parent.or(Some(TypeId::ROOT)));

    let lineage = |kind| std::iter::successors(Some(kind), |&above: &TypeId| parents[above.index()]);
    let mut members = vec![Vec::new(); names.len()];
    for (id, object) in (0..).map(ObjectId).zip(&mut model.objects) {
        let declared = object.declared_types.iter().map(|kind| namesakes[kind.index()]);
        let kind = declared.max_by_key(|&kind| lineage(kind).count()).unwrap_or(TypeId::ROOT);
        lineage(kind).for_each(|above| members[above.index()].push(id));
        object.declared_types = vec![kind];
        object.types.clear();
    }
    for ((name, parent), members) in names.into_iter().zip(parents).zip(members) {
        model.add_type(name.to_owned(), parent.into_iter().collect(), members);
    }
    namesakes
}

/// The nearest type from `kind` upwards that has all these objects.
fn holder_of(model: &Model, objects: &[ObjectId], mut kind: TypeId) -> TypeId {
    while !objects.iter().all(|&object| model.is_a(object, kind)) {
        kind = model[kind].parents[0];
    }
    kind
}

struct Pass<'m> {
    model: &'m mut Model,
    old: &'m [Type],
    /// For each old type, a new one that has all its objects.
    wider: Vec<TypeId>,
    /// The predicate that holds for exactly these objects.
    guards: HashMap<&'m [ObjectId], PredicateId>,
    privacy: Privacy,
}

impl Pass<'_> {
    /// Widens variables that stand from `depth` on in the scope, and returns the conditions that narrow them again.
    fn retype(&mut self, variables: &mut [Variable], depth: usize) -> Vec<Formula> {
        let mut conditions = Vec::new();
        for (at, variable) in (depth..).zip(variables) {
            let old = &self.old[variable.kind.index()];
            variable.kind = self.wider[variable.kind.index()];
            if self.model[variable.kind].members.len() > old.members.len() {
                let add = || add_guard(self.model, old, self.privacy);
                let predicate = *self.guards.entry(&old.members).or_insert_with(add);
                conditions.push(Formula::Atom(Atom { predicate, terms: vec![Term::Variable(at)] }));
            }
        }
        conditions
    }

    /// For variables that `body` must hold of.
    fn guarded(&mut self, variables: &mut [Variable], body: &mut Formula, depth: usize) {
        self.formula(body, depth + variables.len());
        *body = replace(body, Formula::TRUE).after(self.retype(variables, depth));
    }

    fn formula(&mut self, formula: &mut Formula, depth: usize) {
        match formula {
            Formula::Atom(_) | Formula::Equal(..) => {}
            Formula::Not(inner) => self.formula(inner, depth),
            Formula::And(parts) | Formula::Or(parts) => parts.iter_mut().for_each(|part| self.formula(part, depth)),
            Formula::Imply(premise, conclusion) => {
                self.formula(premise, depth);
                self.formula(conclusion, depth);
            }
            Formula::Exists(variables, body) => self.guarded(variables, body, depth),
            Formula::Forall(variables, body) => {
                self.formula(body, depth + variables.len());
                let guards = self.retype(variables, depth);
                if !guards.is_empty() {
                    **body = Formula::Imply(Box::new(Formula::And(guards)), Box::new(replace(body, Formula::TRUE)));
                }
            }
        }
    }

    fn effect(&mut self, effect: &mut Effect, depth: usize) {
        match effect {
            Effect::Add(_) | Effect::Delete(_) | Effect::Increase(_) => {}
            Effect::And(parts) => parts.iter_mut().for_each(|part| self.effect(part, depth)),
            Effect::When(condition, inner) => {
                self.formula(condition, depth);
                self.effect(inner, depth);
            }
            Effect::Forall(variables, inner) => {
                self.effect(inner, depth + variables.len());
                let guards = self.retype(variables, depth);
                if !guards.is_empty() {
                    **inner = Effect::When(Formula::And(guards), Box::new(replace(inner, Effect::NONE)));
                }
            }
        }
    }
}

fn add_guard(model: &mut Model, kind: &Type, privacy: Privacy) -> PredicateId {
    let name = model.unused_symbol(&format!("is-{}", kind.name.trim_matches(['(', ')']).replace(' ', "-")));
    let parameters = vec![Variable { name: "?x".to_owned(), kind: TypeId::ROOT }];
    let predicate = model.add_predicate(Predicate { name, parameters, privacy, stratum: None });
    model.init.extend(kind.members.iter().map(|&member| Fact { predicate, objects: vec![member] }));
    predicate
}
