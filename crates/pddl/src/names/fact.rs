//! The spelling of facts.

use super::text::application;
use super::{NameError, with_words};
use crate::{AgentId, Fact, Model, ObjectId, PredicateId};

impl Model {
    /// Reads `(predicate object ...)`, in any case. The objects' types are not checked.
    ///
    /// Of facts spelt alike, it means the public one, or else that of the one agent among its arguments.
    /// `(predicate@agent object ...)` names any other.
    pub fn parse_fact(&self, text: &str) -> Result<Fact, NameError> {
        with_words(text, "an atom", |head, words| {
            let qualified = head.rsplit_once('@').filter(|_| self.predicates_named(head).is_empty());
            let reader = qualified.and_then(|(name, agent)| Some((name, self.agent_named(agent)?)));
            let predicates = match reader {
                Some((name, _)) => self.predicates_named(name),
                None => self.meanings(head, Self::predicates_named, |id| self[id].privacy.agent()),
            };
            let Some(&first) = predicates.first() else {
                return Err(NameError::unknown("predicate", head, self.names.predicates.keys()));
            };
            let mut predicates = predicates.to_vec();
            predicates.retain(|&id| self[id].parameters.len() == words.len());
            if predicates.is_empty() {
                return Err(NameError::arity("predicate", head, self[first].parameters.len(), words.len()));
            }
            let objects = self.object_meanings(words)?;
            let fact = match reader {
                Some((_, agent)) => self.fact_for(&predicates, &objects, Some(agent)),
                None => self.only_reading(&predicates, &objects),
            };
            fact.ok_or_else(|| {
                let hint = format!("write `({}@AGENT ...)` with the agent that has it", self[first].name);
                NameError::new(format!("cannot tell whose private atom `{text}` is"), Some(hint))
            })
        })
    }

    /// The fact as [`Self::parse_fact`] reads it, with `@agent` only where it is needed.
    pub fn fact_text(&self, fact: &Fact) -> String {
        let name = &self[fact.predicate].name;
        let names = || fact.objects.iter().map(|&object| self[object].name.as_str());
        let plain = application(name, names());
        let is_unique =
            self.predicates_named(name).len() <= 1 && names().all(|name| self.objects_named(name).len() == 1);
        let reads_back = |text: &str| self.parse_fact(text).is_ok_and(|read| read == *fact);
        if is_unique || reads_back(&plain) {
            return plain;
        }
        let head = self.qualified(name, self.private_to(fact.predicate, &fact.objects));
        let short = application(&head, names());
        if reads_back(&short) {
            return short;
        }
        // No single agent knows all of its names.
        let head = self.qualified(name, self[fact.predicate].privacy.agent());
        application(
            &head,
            fact.objects.iter().map(|&object| self.qualified(&self[object].name, self[object].private_to)),
        )
    }

    pub(crate) fn qualified(&self, name: &str, owner: Option<AgentId>) -> String {
        format!("{name}@{}", owner.map_or("", |owner| &self[owner].name))
    }

    /// The fact that `agent` means by these names.
    fn fact_for(&self, predicates: &[PredicateId], objects: &[&[ObjectId]], agent: Option<AgentId>) -> Option<Fact> {
        let owned_by = |owner| predicates.iter().copied().find(|&id| self[id].privacy.agent() == owner);
        let predicate = owned_by(agent).or_else(|| owned_by(None))?;
        Some(Fact { predicate, objects: objects.iter().map(|meanings| self.object_for(meanings, agent)).collect() })
    }

    fn only_reading(&self, predicates: &[PredicateId], objects: &[&[ObjectId]]) -> Option<Fact> {
        if let [predicate] = *predicates
            && objects.iter().all(|meanings| meanings.len() == 1)
        {
            return Some(Fact { predicate, objects: objects.iter().map(|meanings| meanings[0]).collect() });
        }
        // A reading is an agent's if the fact is private to it and has no other agent's object.
        let reading = |agent: Option<AgentId>| {
            let fact = self.fact_for(predicates, objects, agent)?;
            let is_known = fact.objects.iter().all(|&id| self[id].private_to.is_none_or(|owner| Some(owner) == agent));
            (is_known && self.private_to(fact.predicate, &fact.objects) == agent).then_some(fact)
        };
        reading(None).or_else(|| {
            let agents = (0..self.agents.len() as u32).map(AgentId);
            let mut readings: Vec<_> = agents.filter_map(|agent| Some((agent, reading(Some(agent))?))).collect();
            if readings.len() > 1 {
                readings.retain(|(agent, fact)| self[*agent].object.is_some_and(|own| fact.objects.contains(&own)));
            }
            <[_; 1]>::try_from(readings).ok().map(|[(_, fact)]| fact)
        })
    }
}
