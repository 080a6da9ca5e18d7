//! Facts and actions as text, and back.
//!
//! In a factored task a word may name several things, one for each agent that keeps it private. `word@agent` picks
//! one of them, and `word@` the public one.

mod action;
mod fact;
mod text;

use std::fmt::Display;

pub(crate) use text::{Speller, application, suffixed, unused};

use crate::report::arguments;
use crate::source::{fold_case, is_blank};
use crate::suggest::did_you_mean;
use crate::{AgentId, HashMap, Model, ObjectId, PredicateId, SchemaId};

/// Text that names nothing in the task. It displays with its hint, as in "unknown object `c`; did you mean `b`?".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[error("{message}{}", hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default())]
pub struct NameError {
    message: String,
    hint: Option<String>,
}

impl NameError {
    pub(crate) fn new(message: String, hint: Option<String>) -> Self {
        Self { message, hint }
    }

    pub(crate) fn unknown<'k>(what: &str, word: &str, known: impl IntoIterator<Item = &'k String>) -> Self {
        Self::new(format!("unknown {what} `{word}`"), did_you_mean(word, known.into_iter().map(String::as_str)))
    }

    fn arity(what: &str, name: impl Display, declared: usize, found: usize) -> Self {
        Self::new(format!("{what} `{name}` takes {}, but has {found}", arguments(declared)), None)
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What was probably meant.
    pub fn help(&self) -> Option<&str> {
        self.hint.as_deref()
    }
}

/// Everything of each name, in the order of its ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameIndex {
    objects: HashMap<String, Vec<ObjectId>>,
    predicates: HashMap<String, Vec<PredicateId>>,
    schemas: HashMap<String, Vec<SchemaId>>,
}

fn index<'m, Id>(names: impl Iterator<Item = &'m String>, id: fn(u32) -> Id) -> HashMap<String, Vec<Id>> {
    let mut index = HashMap::<_, Vec<_>>::default();
    for (position, name) in (0..).zip(names) {
        index.entry(name.clone()).or_default().push(id(position));
    }
    index
}

impl Model {
    pub(crate) fn index_names(&mut self) {
        self.names = NameIndex {
            objects: index(self.objects.iter().map(|object| &object.name), ObjectId),
            predicates: index(self.predicates.iter().map(|predicate| &predicate.name), PredicateId),
            schemas: index(self.schemas.iter().map(|schema| &schema.name), SchemaId),
        };
    }

    /// The objects with this lower-case name. Only a factored task can have several.
    pub fn objects_named(&self, name: &str) -> &[ObjectId] {
        self.names.objects.get(name).map_or(&[], Vec::as_slice)
    }

    /// The predicates with this lower-case name. Only a factored task can have several.
    pub fn predicates_named(&self, name: &str) -> &[PredicateId] {
        self.names.predicates.get(name).map_or(&[], Vec::as_slice)
    }

    /// The schemas with this lower-case name.
    pub fn schemas_named(&self, name: &str) -> &[SchemaId] {
        self.names.schemas.get(name).map_or(&[], Vec::as_slice)
    }

    fn agent_named(&self, name: &str) -> Option<AgentId> {
        self.agents.binary_search_by(|agent| agent.name.as_str().cmp(name)).ok().map(|at| AgentId(at as u32))
    }

    /// What a word can mean, with `named` as the look-up and `owner` for whom a thing is private to.
    fn meanings<'m, Id: Copy>(
        &'m self,
        word: &str,
        named: fn(&'m Self, &str) -> &'m [Id],
        owner: impl Fn(Id) -> Option<AgentId>,
    ) -> &'m [Id] {
        let plain = named(self, word);
        let Some((name, agent)) = word.rsplit_once('@').filter(|_| plain.is_empty()) else { return plain };
        let is_meant = |id: &&Id| owner(**id).map_or("", |owner| &self[owner].name) == agent;
        named(self, name).iter().find(is_meant).map_or(&[], std::slice::from_ref)
    }

    /// The objects that each word can mean: at least one.
    fn object_meanings(&self, words: &[&str]) -> Result<Vec<&[ObjectId]>, NameError> {
        let meanings = |word: &&str| match self.meanings(word, Self::objects_named, |id| self[id].private_to) {
            [] => Err(NameError::unknown("object", word, self.names.objects.keys())),
            objects => Ok(objects),
        };
        words.iter().map(meanings).collect()
    }

    /// Of objects spelt alike, the one that `agent` means: its own, else the public one, else the first.
    fn object_for(&self, meanings: &[ObjectId], agent: Option<AgentId>) -> ObjectId {
        let owned_by = |owner| meanings.iter().copied().find(|&object| self[object].private_to == owner);
        owned_by(agent).or_else(|| owned_by(None)).unwrap_or(meanings[0])
    }
}

/// Calls `read` with the head and the arguments of `(head a b)`, in lower case. The parentheses are optional.
fn with_words<T>(
    text: &str,
    what: &str,
    read: impl FnOnce(&str, &[&str]) -> Result<T, NameError>,
) -> Result<T, NameError> {
    let folded = fold_case(text.trim_matches(is_blank));
    let inner = folded.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(&folded);
    let words: Vec<_> = inner.split(is_blank).filter(|word| !word.is_empty()).collect();
    match words.split_first() {
        Some((head, arguments)) if !inner.contains(['(', ')']) => read(head, arguments),
        _ => Err(NameError::new(format!("`{text}` is not {what}"), Some("write `(name object ...)`".to_owned()))),
    }
}
