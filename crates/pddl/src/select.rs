//! Rosters from words that a user or a document gives.

use crate::source::fold_case;
use crate::{Basis, Model, NameError, ObjectId, Roster};

impl Roster {
    /// The agents that `words` name. Each is a type, else a static unary predicate, else an object.
    ///
    /// If they come to the agents that the model declares, the result is the declared roster.
    pub fn select(model: &Model, words: &[String]) -> Result<Self, NameError> {
        let names = agent_names(words.iter());
        if let Some(declared) = declared_as(model, names.iter()) {
            return Ok(declared);
        }
        let mut objects = Vec::new();
        for word in &names {
            objects.extend(objects_meant(model, word)?);
        }
        if objects.is_empty() && !names.is_empty() {
            return Err(NameError::new(format!("`{}` selects no object as an agent", names.join(",")), None));
        }
        let named = Self::of_objects(model, &objects, Basis::Named);
        Ok(declared_as(model, named.names().iter()).unwrap_or(named))
    }

    /// The agents that a document lists: names of objects, or exactly those that the model declares.
    pub fn from_names(model: &Model, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, NameError> {
        let names = agent_names(names.into_iter());
        if let Some(declared) = declared_as(model, names.iter()) {
            return Ok(declared);
        }
        let mut objects = Vec::new();
        for name in &names {
            match model.objects_named(name) {
                [] => return Err(NameError::unknown("agent", name, model.objects.iter().map(|object| &object.name))),
                named => objects.extend(named),
            }
        }
        Ok(Self::of_objects(model, &objects, Basis::Named))
    }
}

/// Sorted, in lower case, and without [`Roster::TEAM`].
fn agent_names(words: impl Iterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut names: Vec<_> = words.map(|word| fold_case(word.as_ref().trim())).collect();
    names.retain(|name| name != Roster::TEAM && !name.is_empty());
    names.sort();
    names.dedup();
    names
}

/// The declared roster, if these sorted names are its agents.
fn declared_as<'n>(model: &'n Model, names: impl Iterator<Item = &'n String>) -> Option<Roster> {
    let declared = model.agents.iter().map(|agent| &agent.name).filter(|name| *name != Roster::TEAM);
    declared.eq(names).then(|| Roster::declared(model)).flatten()
}

fn objects_meant(model: &Model, word: &str) -> Result<Vec<ObjectId>, NameError> {
    let mut types = model.types.iter().filter(|kind| kind.name == word).peekable();
    if types.peek().is_some() {
        return Ok(types.flat_map(|kind| &kind.members).copied().collect());
    }
    let is_static = model.static_predicates();
    let mut predicates = model.predicates_named(word).to_vec();
    predicates.retain(|&id| is_static[id.index()] && model[id].parameters.len() == 1);
    if !predicates.is_empty() {
        return Ok(model
            .init
            .iter()
            .filter(|fact| predicates.contains(&fact.predicate))
            .map(|fact| fact.objects[0])
            .collect());
    }
    match model.objects_named(word) {
        [] if !model.predicates_named(word).is_empty() => {
            let hint = "only a predicate that has one argument and never changes can".to_owned();
            Err(NameError::new(format!("predicate `{word}` cannot select agents"), Some(hint)))
        }
        [] => {
            let unary = model.predicates.iter().filter(|predicate| predicate.parameters.len() == 1);
            let known = model.types.iter().map(|kind| &kind.name).chain(unary.map(|predicate| &predicate.name));
            Err(NameError::unknown(
                "type, predicate or object",
                word,
                known.chain(model.objects.iter().map(|object| &object.name)),
            ))
        }
        objects => Ok(objects.to_vec()),
    }
}
