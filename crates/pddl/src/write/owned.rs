//! Cuts a schema down to the actions of one agent, keeping its name and parameters.

use std::mem::replace;

use crate::names::{suffixed, unused};
use crate::{Formula, HashSet, Model, ObjectId, PredicateId, Roster, Schema, Term, TypeId};

/// Which agents can stand at which parameters of each schema.
pub(super) struct Casting {
    /// By schema and parameter, up to the first parameter that is always an agent: later ones cannot own the action.
    roles: Vec<Vec<Role>>,
}

struct Role {
    agents: Vec<ObjectId>,
    is_always_agent: bool,
}

impl Casting {
    pub fn new(model: &Model, roster: &Roster) -> Self {
        let agents: HashSet<_> = roster.names().iter().flat_map(|name| model.objects_named(name)).copied().collect();
        let is_static = model.static_predicates();
        let facts = model.init.iter().filter(|fact| is_static[fact.predicate.index()]);
        let columns: HashSet<(PredicateId, usize, ObjectId)> = facts
            .flat_map(|fact| fact.objects.iter().enumerate().map(|(at, &object)| (fact.predicate, at, object)))
            .collect();
        let roles_in = |schema: &Schema| {
            let mut roles = Vec::new();
            for (position, parameter) in schema.parameters.iter().enumerate() {
                // Untyped domains say with static preconditions what others say with types.
                let mut values = model[parameter.kind].members.clone();
                // Where types suffice, an agent keeps the actions that it cannot use yet: a repair may find it able.
                let is_typed = values.iter().all(|object| agents.contains(object));
                for conjunct in schema.precondition.conjuncts().into_iter().filter(|_| !is_typed) {
                    let Formula::Atom(atom) = conjunct else { continue };
                    let at = atom.terms.iter().position(|&term| term == Term::Variable(position));
                    if let Some(at) = at.filter(|_| is_static[atom.predicate.index()]) {
                        values.retain(|&object| columns.contains(&(atom.predicate, at, object)));
                    }
                }
                let is_always_agent = values.iter().all(|object| agents.contains(object));
                values.retain(|object| agents.contains(object));
                roles.push(Role { agents: values, is_always_agent });
                if is_always_agent {
                    break;
                }
            }
            roles
        };
        Self { roles: model.schemas.iter().map(roles_in).collect() }
    }

    /// Keeps the actions of `agent`, or for `None` those that have no agent. Returns, for each schema that is left,
    /// the parameter that is always the agent, if one is.
    pub fn keep_actions_of(&self, agent: Option<ObjectId>, model: &mut Model) -> Vec<Option<usize>> {
        let own_type = agent.map(|agent| add_own_type(model, agent));
        let others = |position: usize, role: &Role| -> Vec<Formula> {
            // Another agent's private object will not be in the factor at all.
            let is_visible =
                |&&other: &&ObjectId| model[other].private_to.is_none_or(|owner| model[owner].object == agent);
            role.agents.iter().filter(is_visible).map(|&other| Formula::Not(Box::new(is(position, other)))).collect()
        };
        let none_before =
            |roles: &[Role]| roles.iter().enumerate().flat_map(|(at, role)| others(at, role)).collect::<Vec<_>>();
        let mut kept = Vec::new();
        for (schema, roles) in model.schemas.iter().zip(&self.roles) {
            let positions: Vec<_> =
                (0..roles.len()).filter(|&at| agent.is_some_and(|agent| roles[at].agents.contains(&agent))).collect();
            let (conditions, position) = match (agent, positions.as_slice()) {
                (None, _) if !roles.iter().any(|role| role.is_always_agent) => (none_before(roles), None),
                (None, _) | (_, []) => continue,
                (Some(_), &[only]) => (none_before(&roles[..only]), Some(only)),
                (Some(agent), several) => {
                    let first_at = |&at: &usize| is(at, agent).after(none_before(&roles[..at]));
                    (vec![Formula::Or(several.iter().map(first_at).collect())], None)
                }
            };
            let mut schema = schema.clone();
            schema.precondition = replace(&mut schema.precondition, Formula::TRUE).after(conditions);
            if let Some((at, kind)) = position.zip(own_type) {
                schema.parameters[at].kind = kind;
            }
            kept.push((schema, position));
        }
        let positions;
        (model.schemas, positions) = kept.into_iter().unzip();
        positions
    }
}

fn is(position: usize, object: ObjectId) -> Formula {
    Formula::Equal(Term::Variable(position), Term::Object(object))
}

/// Puts the agent into a subtype of its own.
fn add_own_type(model: &mut Model, agent: ObjectId) -> TypeId {
    let name = unused(&suffixed(&model[agent].name, "only"), |name| model.types.iter().any(|kind| kind.name == name));
    let kind = model.add_type(name, model[agent].declared_types.clone(), vec![agent]);
    model.objects[agent.index()].declared_types = vec![kind];
    kind
}
