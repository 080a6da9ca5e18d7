//! Constants and objects, whom they are private to, and which of them are agents.

use super::typed_list::Group;
use super::{Checker, OWN_AGENT};
use crate::source::fold_case;
use crate::syntax::{Kind, Node};
use crate::{Agent, AgentId, ObjectId, TypeId};

impl<'a> Checker<'a> {
    pub(super) fn read_objects(&mut self) {
        for section in self.domain.sections(":constants") {
            self.declare_objects(section.tail());
        }
        let Some(problem) = self.problem else { return };
        self.first_foreign_object = self.model.objects.len();
        for section in problem.sections(":objects") {
            self.declare_objects(section.tail());
        }
    }

    fn declare_objects(&mut self, items: &'a [Node<'a>]) {
        for Group { words, kind } in self.groups(items) {
            let types = self.declared_types(kind);
            for word in words {
                if word.head() == ":private" {
                    self.declare_private_objects(word);
                } else {
                    self.declare_object(word, &types);
                }
            }
        }
    }

    /// Unfactored, the block starts with its owner. In a factor the owner goes without saying.
    fn declare_private_objects(&mut self, block: &'a Node<'a>) {
        let (owner, items) = match block.tail() {
            items if self.factor_of.is_some() => (None, items),
            [] => return,
            [owner, items @ ..] if owner.is_name() && items.first().is_none_or(|next| next.kind != Kind::Dash) => {
                (Some(owner), items)
            }
            _ => {
                let help = "write `(:private AGENT OBJECT - TYPE ...)`, or give the folder of a factored task";
                return self.report.error(block, "these private objects have no owner").help(help);
            }
        };
        for Group { words, kind } in self.groups(items) {
            let types = self.declared_types(kind);
            for word in words {
                match (self.declare_object(word, &types), owner) {
                    (Some(object), Some(owner)) => self.owners.push((object, owner)),
                    (Some(object), None) => self.model.objects[object.index()].private_to = Some(OWN_AGENT),
                    (None, _) => {}
                }
            }
        }
    }

    fn declared_types(&mut self, kind: Option<&'a Node<'a>>) -> Vec<TypeId> {
        kind.map_or_else(|| vec![TypeId::ROOT], |kind| self.alternatives(kind, Self::named_type))
    }

    /// An object declared again is the same object, with every type that it was given.
    fn declare_object(&mut self, word: &'a Node<'a>, types: &[TypeId]) -> Option<ObjectId> {
        if !word.is_name() {
            self.report.expected("an object", word);
            return None;
        }
        let object = *self.objects.entry(word.text).or_insert_with(|| self.model.add_object(word.text, None));
        if !self.spend_memberships(self.model[object].declared_types.len() + types.len()) {
            return None;
        }
        let declared = &mut self.model.objects[object.index()].declared_types;
        let before = declared.len();
        declared.extend(types);
        declared.sort();
        declared.dedup();
        if before > 0 && declared.len() > before {
            self.report
                .warn(word, format!("object `{word}` is declared again with another type"))
                .help("it has both types");
        }
        Some(object)
    }

    pub(super) fn object(&mut self, word: &'a Node<'a>) -> Option<ObjectId> {
        if let Some(&object) = self.objects.get(word.text) {
            if object.index() >= self.first_foreign_object {
                self.report.warn(word, format!("the domain uses `{word}`, which only the problem declares"));
            }
            return Some(object);
        }
        if !word.is_name() {
            self.report.expected("an object or a variable", word);
            return None;
        }
        let lacks_question_mark = self.scope.iter().any(|(name, _)| name.strip_prefix('?') == Some(word.text));
        if lacks_question_mark {
            self.report.error(word, format!("undeclared object `{word}`")).help(format!("did you mean `?{word}`?"));
        } else if self.problem.is_some() {
            self.report
                .error(word, format!("undeclared object `{word}`"))
                .suggest(word.text, self.objects.keys().copied());
        } else {
            let message = format!("`{word}` is not a constant, so every problem must declare it");
            self.report.warn(word, message).suggest(word.text, self.objects.keys().copied());
            let object = self.model.add_object(word.text, None);
            self.objects.insert(word.text, object);
            return Some(object);
        }
        None
    }

    /// The agents are those who can perform an action or who own an object.
    pub(super) fn list_agents(&mut self) {
        if let Some(name) = self.factor_of.map(fold_case) {
            self.model.agents = vec![Agent { object: self.objects.get(name.as_str()).copied(), name }];
            return;
        }
        let owned: Vec<_> = std::mem::take(&mut self.owners)
            .into_iter()
            .filter_map(|(object, word)| Some((object, self.object(word)?, word)))
            .collect();
        self.agent_types.sort();
        self.agent_types.dedup();
        let performers = self.agent_types.iter().flat_map(|&kind| &self.model[kind].members).chain(&self.agent_objects);
        let mut agents: Vec<_> = performers.copied().chain(owned.iter().map(|&(_, owner, _)| owner)).collect();
        agents.sort_by_key(|&agent| &self.model[agent].name);
        agents.dedup();
        self.model.agents =
            agents.iter().map(|&id| Agent { name: self.model[id].name.clone(), object: Some(id) }).collect();
        for (object, _, word) in owned {
            let owner = AgentId(self.model.agents.partition_point(|agent| agent.name.as_str() < word.text) as u32);
            let object = &mut self.model.objects[object.index()];
            if object.private_to.replace(owner).is_some_and(|other| other != owner) {
                self.report.error(word, format!("object `{}` is private to two agents", object.name));
            }
        }
    }
}
