//! Gives each factor the public knowledge of the whole task.

use crate::translate::Translation;
use crate::{Fact, Factor, Formula, IndexSet, Model, ObjectId, PredicateId, Privacy, TypeId};

/// Adds the public objects, predicates and goals that only other factors spell.
pub(super) fn complete(factor: &mut Factor, whole: &Model) {
    let known = factor.translation_from(whole.objects.len(), whole.predicates.len());
    for (id, object) in (0..).map(ObjectId).zip(&whole.objects) {
        if object.private_to.is_none() && known.objects[id.index()].is_none() {
            let local = factor.model.add_object(&object.name, None);
            factor.objects.push(id);
            let agent = &mut factor.model.agents[0];
            if agent.name == object.name {
                agent.object.get_or_insert(local);
            }
        }
    }
    for (id, predicate) in (0..).map(PredicateId).zip(&whole.predicates) {
        if predicate.privacy == Privacy::Open && known.predicates[id.index()].is_none() {
            let mut predicate = predicate.clone();
            predicate.parameters.iter_mut().for_each(|parameter| parameter.kind = TypeId::ROOT);
            factor.model.add_predicate(predicate);
            factor.predicates.push(id);
        }
    }
    let down = factor.translation_from(whole.objects.len(), whole.predicates.len());
    let mut goals: IndexSet<_> = factor.model.goal.conjuncts().into_iter().cloned().collect();
    goals.extend(
        whole.goal.conjuncts().into_iter().filter(|goal| is_shared(whole, goal)).filter_map(|goal| down.formula(goal)),
    );
    factor.model.goal = Formula::And(goals.into_iter().collect());
    factor.model.has_metric = whole.has_metric;
    factor.model.index_names();
}

/// Quantifiers and derived predicates take their meaning from a factor's own types and rules, so such goals stay put.
fn is_shared(whole: &Model, goal: &Formula) -> bool {
    let mut is_shared = true;
    goal.walk(false, &mut |part, _| match part {
        Formula::Atom(atom) => is_shared &= whole[atom.predicate].stratum.is_none(),
        Formula::Forall(..) | Formula::Exists(..) => is_shared = false,
        _ => {}
    });
    is_shared
}

impl Factor {
    /// From the whole task, which has this many objects and predicates, to the factor.
    fn translation_from(&self, objects: usize, predicates: usize) -> Translation {
        let mut down =
            Translation { objects: vec![None; objects], predicates: vec![None; predicates], ..Translation::default() };
        for (local, global) in (0..).zip(&self.objects) {
            down.objects[global.index()] = Some(ObjectId(local));
        }
        for (local, global) in (0..).zip(&self.predicates) {
            down.predicates[global.index()] = Some(PredicateId(local));
        }
        down
    }
}

impl Model {
    /// Replaces the initial facts, dropping repeats. Each factor gets those that are public or its own.
    pub fn set_init(&mut self, facts: Vec<Fact>) {
        self.init = facts.into_iter().collect::<IndexSet<_>>().into_iter().collect();
        for factor in &mut self.factors {
            let down = factor.translation_from(self.objects.len(), self.predicates.len());
            let known: IndexSet<_> = self.init.iter().filter_map(|fact| down.fact(fact)).collect();
            // The order breaks ties in search, so it must be the one that the agent has when it reads only its own files.
            let kept = factor.model.init.iter().filter(|&fact| known.contains(fact));
            factor.model.init = kept.chain(&known).cloned().collect::<IndexSet<_>>().into_iter().collect();
        }
    }
}
