//! Models back to PDDL, for other planners.
//!
//! A writer is a few passes that each turn a model into a plainer one with the same plans, and then `print`.

mod costs;
mod factors;
mod owned;
mod print;
mod restrict;
mod secrecy;
mod type_tree;

pub use factors::write_factors;

use crate::names::unused;
use crate::{HashSet, Model, ObjectId, Privacy};

/// The task as a domain and a problem in plain PDDL that Fast Downward reads. Their plans are the task's plans.
///
/// Agents become ordinary parameters. Costs keep their proportions, but fractions are scaled to whole numbers and
/// conditional costs are left out; a comment in the domain says so. Private objects that are spelt alike become
/// `object@agent`, which [`Model::parse_action`] reads.
pub fn write_classical(model: &Model) -> (String, String) {
    let mut model = Model { factors: Vec::new(), ..model.clone() };
    tell_names_apart(&mut model);
    forget_agents(&mut model);
    model.index_names();
    let notes = costs::simplify(&mut model);
    type_tree::impose(&mut model, Privacy::Open);
    let (domain, problem) = print::print(&model);
    (notes.iter().map(|note| format!("; {note}\n")).chain([domain]).collect(), problem)
}

fn tell_names_apart(model: &mut Model) {
    for id in (0..model.objects.len() as u32).map(ObjectId) {
        let object = &model[id];
        if object.private_to.is_some() && model.objects_named(&object.name).len() > 1 {
            model.objects[id.index()].name = model.qualified(&object.name, object.private_to);
        }
    }
    let mut taken = HashSet::default();
    let predicates = model.predicates.iter_mut().map(|predicate| &mut predicate.name);
    for name in predicates.chain(model.functions.iter_mut().map(|function| &mut function.name)) {
        *name = unused(name, |name| taken.contains(name));
        taken.insert(name.clone());
    }
}

fn forget_agents(model: &mut Model) {
    model.agents.clear();
    model.objects.iter_mut().for_each(|object| object.private_to = None);
    model.predicates.iter_mut().for_each(|predicate| predicate.privacy = Privacy::Open);
    model.functions.iter_mut().for_each(|function| function.privacy = Privacy::Open);
}

impl Model {
    /// A name like `wanted` that no predicate or function has.
    fn unused_symbol(&self, wanted: &str) -> String {
        let predicates = self.predicates.iter().map(|predicate| predicate.name.as_str());
        let taken: HashSet<_> =
            predicates.chain(self.functions.iter().map(|function| function.name.as_str())).collect();
        unused(wanted, |name| taken.contains(name))
    }
}
