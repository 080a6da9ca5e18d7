//! Who the agents are, and which of them owns an action.

use crate::{Model, ObjectId, Performer, SchemaId};

/// How the agents of a [`Roster`] were chosen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// MA-PDDL declares them.
    Declared,
    /// The user named them.
    Named,
    /// They were inferred from the task's structure, for this reason.
    Inferred(String),
}

/// The agents of a task. Declared agents keep the positions that they have in [`Model::agents`].
#[derive(Clone, Debug)]
pub struct Roster {
    names: Vec<String>,
    agent_of_object: Vec<Option<usize>>,
    basis: Basis,
}

impl Roster {
    /// The agent that owns the actions with no agent among their arguments.
    pub const TEAM: &str = "_team";

    /// The agents that MA-PDDL declares, if it declares any.
    pub fn declared(model: &Model) -> Option<Self> {
        let agents = model.agents.iter().map(|agent| (agent.name.clone(), agent.object));
        (!model.agents.is_empty()).then(|| Self::new(model, agents, Basis::Declared))
    }

    /// These objects as the agents, sorted by name.
    pub fn of_objects(model: &Model, objects: &[ObjectId], basis: Basis) -> Self {
        let mut agents: Vec<_> = objects.iter().map(|&id| (model[id].name.clone(), Some(id))).collect();
        agents.sort();
        agents.dedup();
        Self::new(model, agents.into_iter(), basis)
    }

    fn new(model: &Model, agents: impl Iterator<Item = (String, Option<ObjectId>)>, basis: Basis) -> Self {
        let mut names = Vec::new();
        let mut agent_of_object = vec![None; model.objects.len()];
        for (name, object) in agents {
            if let Some(object) = object {
                agent_of_object[object.index()] = Some(names.len());
            }
            names.push(name);
        }
        Self { names, agent_of_object, basis }
    }

    /// The agents' names, without [`Self::TEAM`].
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The name at a position that [`Self::owner`] gave.
    pub fn name(&self, agent: usize) -> &str {
        self.names.get(agent).map_or(Self::TEAM, String::as_str)
    }

    /// How the agents were chosen.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// The position of an action's owner in [`Self::names`]; one past the end stands for [`Self::TEAM`].
    pub fn owner(&self, model: &Model, schema: SchemaId, arguments: &[ObjectId]) -> usize {
        match model[schema].performer {
            Performer::Agent(agent) if self.basis == Basis::Declared => agent.index(),
            _ => arguments.iter().find_map(|object| self.agent_of_object[object.index()]).unwrap_or(self.names.len()),
        }
    }
}
