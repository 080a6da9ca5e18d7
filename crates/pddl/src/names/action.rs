//! The spelling of actions.

use super::text::application;
use super::{NameError, with_words};
use crate::source::fold_case;
use crate::{AgentId, Model, ObjectId, Performer, SchemaId};

type Action = (SchemaId, Vec<ObjectId>);

impl Model {
    /// `(name object ...)`.
    pub fn action_text(&self, schema: SchemaId, arguments: &[ObjectId]) -> String {
        application(&self[schema].name, arguments.iter().map(|&object| &self[object].name))
    }

    /// The actions that `(name object ...)` can mean, best first: at least one.
    ///
    /// Those of `performer` come first, then well-typed ones, then those whose agent is among the arguments. A wrong
    /// type is not an error here. `(enter p1 ...)` and `(enter_p1 ...)` stand for each other where only one is known.
    pub fn parse_action(&self, text: &str, performer: Option<&str>) -> Result<Vec<Action>, NameError> {
        with_words(text, "an action", |name, words| {
            let mut actions =
                self.actions_spelt(name, words).or_else(|error| self.actions_respelt(name, words).ok_or(error))?;
            if actions.len() > 1 {
                let performer = performer.and_then(|name| self.agent_named(&fold_case(name)));
                actions.sort_by_cached_key(|action| self.rank(action, performer));
            }
            Ok(actions)
        })
    }

    fn actions_spelt(&self, name: &str, words: &[&str]) -> Result<Vec<Action>, NameError> {
        let schemas = self.schemas_named(name);
        let Some(&first) = schemas.first() else {
            return Err(NameError::unknown("action", name, self.names.schemas.keys()));
        };
        let mut fitting =
            schemas.iter().copied().filter(|&schema| self[schema].parameters.len() == words.len()).peekable();
        if fitting.peek().is_none() {
            return Err(NameError::arity("action", name, self[first].parameters.len(), words.len()));
        }
        let objects = self.object_meanings(words)?;
        let arguments =
            |schema| objects.iter().map(|meanings| self.object_for(meanings, self.factor_of(schema))).collect();
        Ok(fitting.map(|schema| (schema, arguments(schema))).collect())
    }

    /// Moves the agent from the first argument into the name, or the other way.
    fn actions_respelt(&self, name: &str, words: &[&str]) -> Option<Vec<Action>> {
        let into_name = || {
            let (agent, rest) = words.split_first()?;
            self.agent_named(agent)?;
            self.actions_spelt(&format!("{name}_{agent}"), rest).ok()
        };
        let out_of_name = |agent: &str| {
            let stem = name.strip_suffix(agent)?.strip_suffix('_')?;
            self.actions_spelt(stem, &[&[agent], words].concat()).ok()
        };
        into_name().or_else(|| self.agents.iter().find_map(|agent| out_of_name(&agent.name)))
    }

    /// Lower is better.
    fn rank(&self, (schema, arguments): &Action, performer: Option<AgentId>) -> (bool, bool, usize) {
        let agent = self.factor_of(*schema);
        let mut typed = arguments.iter().zip(&self[*schema].parameters);
        let is_well_typed = typed.all(|(&object, parameter)| self.is_a(object, parameter.kind));
        let own_object = agent.and_then(|agent| self[agent].object);
        let own_position = arguments.iter().position(|&object| Some(object) == own_object);
        (performer.is_some() && agent != performer, !is_well_typed, own_position.unwrap_or(usize::MAX))
    }

    fn factor_of(&self, schema: SchemaId) -> Option<AgentId> {
        match self[schema].performer {
            Performer::Agent(agent) => Some(agent),
            Performer::Undeclared | Performer::FirstArgument => None,
        }
    }
}
