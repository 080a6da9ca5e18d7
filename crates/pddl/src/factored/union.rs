//! Builds the whole task from its factors.
//!
//! Public objects and predicates are one by their spelling. Everything else stays apart: private names, functions,
//! and types, so that a schema ranges only over the objects that its own factor declares.

use super::complete::complete;
use crate::report::{Report, arguments};
use crate::strata::stratify;
use crate::translate::Translation;
use crate::{
    Agent, AgentId, Diagnostic, Fact, Factor, Formula, HashMap, IndexSet, Model, ObjectId, Performer, Predicate,
    PredicateId, Privacy, SchemaId, Severity, TypeId,
};

struct Union<'a> {
    whole: Model,
    report: &'a mut Report,
    public_objects: HashMap<String, ObjectId>,
    /// With the first agent that declares each.
    public_predicates: HashMap<String, (PredicateId, AgentId)>,
    /// For each predicate and position, its type in every factor that declares it.
    signatures: Vec<Vec<Vec<TypeId>>>,
    init: IndexSet<Fact>,
    goals: IndexSet<Formula>,
}

/// `parts` are the agents' own models, sorted by agent; there is at least one.
pub(crate) fn unite(parts: Vec<Model>, report: &mut Report) -> Option<Model> {
    let mut union = Union {
        whole: Model::empty(),
        report,
        public_objects: HashMap::default(),
        public_predicates: HashMap::default(),
        signatures: Vec::new(),
        init: IndexSet::default(),
        goals: IndexSet::default(),
    };
    let mut factors: Vec<_> = parts.into_iter().map(|part| union.add(part)).collect();
    union.widen_signatures();
    union.warn_of_mixed_privacy();
    let Union { mut whole, init, goals, public_objects, .. } = union;
    for agent in &mut whole.agents {
        agent.object = agent.object.or_else(|| public_objects.get(&agent.name).copied());
    }
    whole.domain_name.clone_from(&factors[0].model.domain_name);
    whole.problem_name.clone_from(&factors[0].model.problem_name);
    whole.goal = Formula::And(goals.into_iter().collect());
    if let Err(culprit) = stratify(&mut whole) {
        let name = &whole[culprit].name;
        report.add(Diagnostic::error(format!("by the agents' rules together, `{name}` depends on its own negation")));
    }
    if report.has_errors() {
        return None;
    }
    factors.iter_mut().for_each(|factor| complete(factor, &whole));
    whole.factors = factors;
    whole.set_init(init.into_iter().collect());
    whole.index_names();
    Some(whole)
}

impl Union<'_> {
    fn add(&mut self, part: Model) -> Factor {
        let agent = AgentId(self.whole.agents.len() as u32);
        let objects: Vec<_> =
            part.objects.iter().map(|object| self.object(&object.name, object.private_to.and(Some(agent)))).collect();
        let object = part.agents[0].object.map(|own| objects[own.index()]);
        self.whole.agents.push(Agent { name: part.agents[0].name.clone(), object });
        let mut up = Translation {
            objects: objects.iter().copied().map(Some).collect(),
            predicates: Vec::new(),
            first_type: self.whole.types.len() as u32,
            first_function: self.whole.functions.len() as u32,
        };
        let predicates: Vec<_> =
            part.predicates.iter().map(|predicate| self.predicate(predicate, agent, &up)).collect();
        up.predicates = predicates.iter().copied().map(Some).collect();

        let whole = &mut self.whole;
        for kind in &part.types {
            let parents = kind.parents.iter().map(|&parent| up.kind(parent)).collect();
            whole.add_type(
                kind.name.clone(),
                parents,
                kind.members.iter().map(|member| objects[member.index()]).collect(),
            );
        }
        for (object, id) in part.objects.iter().zip(&objects) {
            whole.objects[id.index()].declared_types.extend(object.declared_types.iter().map(|&kind| up.kind(kind)));
        }
        for mut function in part.functions.iter().map(|function| up.function(function)) {
            function.privacy = owned_by(agent, function.privacy);
            whole.functions.push(function);
        }
        let mut schemas = Vec::new();
        for mut schema in part.schemas.iter().filter_map(|schema| up.schema(schema)) {
            schema.performer = Performer::Agent(agent);
            schemas.push(SchemaId(whole.schemas.len() as u32));
            whole.schemas.push(schema);
        }
        whole.axioms.extend(part.axioms.iter().filter_map(|axiom| up.axiom(axiom)));
        whole.has_metric |= part.has_metric;
        self.init.extend(part.init.iter().filter_map(|fact| up.fact(fact)));
        self.goals.extend(part.goal.conjuncts().into_iter().filter_map(|goal| up.formula(goal)));
        Factor { model: part, objects, predicates, schemas }
    }

    fn object(&mut self, name: &str, owner: Option<AgentId>) -> ObjectId {
        match owner {
            Some(_) => self.whole.add_object(name, owner),
            None => *self.public_objects.entry(name.to_owned()).or_insert_with(|| self.whole.add_object(name, None)),
        }
    }

    fn predicate(&mut self, own: &Predicate, agent: AgentId, up: &Translation) -> PredicateId {
        let parameters = up.variables(&own.parameters);
        let is_public = own.privacy == Privacy::Open;
        let id = match self.public_predicates.get(&own.name) {
            Some(&(id, first)) if is_public => {
                self.check_agreement(id, first, own, agent);
                id
            }
            _ => {
                self.signatures.push(vec![Vec::new(); parameters.len()]);
                let privacy = owned_by(agent, own.privacy);
                self.whole.add_predicate(Predicate { parameters: parameters.clone(), privacy, ..own.clone() })
            }
        };
        if is_public {
            self.public_predicates.entry(own.name.clone()).or_insert((id, agent));
        }
        self.signatures[id.index()]
            .iter_mut()
            .zip(parameters)
            .for_each(|(types, parameter)| types.push(parameter.kind));
        id
    }

    fn check_agreement(&mut self, id: PredicateId, first: AgentId, own: &Predicate, agent: AgentId) {
        let describe = |predicate: &Predicate| {
            let rules = if predicate.stratum.is_some() { " and rules" } else { "" };
            format!("{}{rules}", arguments(predicate.parameters.len()))
        };
        let (earlier, now) = (describe(&self.whole[id]), describe(own));
        if earlier != now {
            let (name, first, agent) = (&own.name, &self.whole[first].name, &self.whole[agent].name);
            let message =
                format!("public predicate `{name}` has {earlier} for agent `{first}`, but {now} for agent `{agent}`");
            self.report.add(Diagnostic::error(message));
        }
    }

    /// A public predicate takes whatever it takes in any factor.
    fn widen_signatures(&mut self) {
        let whole = &mut self.whole;
        let mut widened = HashMap::default();
        for (predicate, signature) in self.signatures.iter().enumerate() {
            for (at, types) in signature.iter().enumerate().filter(|(_, types)| types.len() > 1) {
                whole.predicates[predicate].parameters[at].kind = *widened.entry(types).or_insert_with(|| {
                    let members = types.iter().flat_map(|&kind| &whole[kind].members).copied().collect();
                    whole.add_type(whole[types[0]].name.clone(), Vec::new(), members)
                });
            }
        }
    }

    fn warn_of_mixed_privacy(&mut self) {
        let objects = self.whole.objects.iter().filter(|object| self.public_objects.contains_key(&object.name));
        let predicates =
            self.whole.predicates.iter().filter(|predicate| self.public_predicates.contains_key(&predicate.name));
        let objects = objects.map(|object| ("object", &object.name, object.private_to));
        for (what, name, owner) in
            objects.chain(predicates.map(|predicate| ("predicate", &predicate.name, predicate.privacy.agent())))
        {
            let Some(owner) = owner else { continue };
            let message =
                format!("{what} `{name}` is private to agent `{}`, but public for another", self.whole[owner].name);
            self.report
                .add(Diagnostic::new(Severity::Warning, message).with_help(format!("they are two different {what}s")));
        }
    }
}

fn owned_by(agent: AgentId, privacy: Privacy) -> Privacy {
    if privacy == Privacy::Open { privacy } else { Privacy::Agent(agent) }
}
