//! The declarations of predicates and functions.

use super::atom::is_truth_value;
use super::cost::TOTAL_COST;
use super::typed_list::Group;
use super::{Checker, OWN_AGENT};
use crate::report::arguments;
use crate::syntax::{Kind, Node};
use crate::{Function, FunctionId, Predicate, PredicateId, Privacy, Variable};

/// Where a declaration stands.
#[derive(Clone, Copy)]
enum Block<'a> {
    Public,
    /// In `(:private ?agent - type ...)`, with that variable if there is one.
    Private(Option<&'a str>),
}

impl<'a> Checker<'a> {
    pub(super) fn read_predicates(&mut self) {
        for item in self.domain.items(":predicates") {
            if item.head() == ":private" {
                let (block, items) = self.private_block(item);
                items.iter().for_each(|item| self.declare_predicate(item, block));
            } else {
                self.declare_predicate(item, Block::Public);
            }
        }
    }

    pub(super) fn read_functions(&mut self) {
        for section in self.domain.sections(":functions") {
            self.declare_functions(section.tail(), Block::Public);
        }
    }

    fn private_block(&mut self, form: &'a Node<'a>) -> (Block<'a>, &'a [Node<'a>]) {
        match form.tail() {
            [agent, dash, kind, items @ ..] if agent.kind == Kind::Variable && dash.kind == Kind::Dash => {
                self.variable_type(kind);
                (Block::Private(Some(agent.text)), items)
            }
            [agent, items @ ..] if agent.kind == Kind::Variable => (Block::Private(Some(agent.text)), items),
            [agent, items @ ..] if agent.is_name() => (Block::Private(None), items),
            items => (Block::Private(None), items),
        }
    }

    fn privacy(&self, block: Block, parameters: &[Variable]) -> Privacy {
        match block {
            Block::Public => Privacy::Open,
            Block::Private(_) if self.factor_of.is_some() => Privacy::Agent(OWN_AGENT),
            Block::Private(agent) => {
                let is_agent = |parameter: &Variable| Some(parameter.name.as_str()) == agent;
                parameters.iter().position(is_agent).map_or(Privacy::User, Privacy::Argument)
            }
        }
    }

    /// Parameters here only count positions, so `(in ?obj ?obj)` is fine.
    fn signature(&mut self, form: &'a Node<'a>, what: &str) -> Option<(&'a Node<'a>, Vec<Variable>)> {
        let Some(name) = form.items.first().filter(|name| name.is_name()) else {
            self.report.expected(&format!("a {what} such as `(name ?x - type)`"), form);
            return None;
        };
        let variables = self.typed_variables(form.tail(), Self::signature_type);
        Some((name, variables.into_iter().map(|(word, kind)| Variable { name: word.text.to_owned(), kind }).collect()))
    }

    fn declare_predicate(&mut self, form: &'a Node<'a>, block: Block) {
        let Some((name, parameters)) = self.signature(form, "predicate") else { return };
        if let Some(&earlier) = self.predicates.get(name.text) {
            self.report_redeclared(name, "predicate", self.model[earlier].parameters.len(), parameters.len());
        } else if is_truth_value(form) {
            self.report.error(form, format!("`{form}` is the empty condition, so it cannot be a predicate"));
        } else if name.text != "=" {
            let privacy = self.privacy(block, &parameters);
            self.add_predicate(name, parameters, privacy);
        }
    }

    pub(super) fn add_predicate(
        &mut self,
        name: &'a Node<'a>,
        parameters: Vec<Variable>,
        privacy: Privacy,
    ) -> PredicateId {
        let id = self.model.add_predicate(Predicate { name: name.text.to_owned(), parameters, privacy, stratum: None });
        self.predicates.insert(name.text, id);
        id
    }

    fn declare_functions(&mut self, items: &'a [Node<'a>], block: Block) {
        for Group { words, kind } in self.groups(items) {
            if let Some(kind) =
                kind.filter(|kind| !matches!(kind.text, "number" | "int" | "integer" | "float" | "real"))
            {
                self.report.refuse(kind, "object fluents");
            }
            for form in words {
                if form.head() == ":private" {
                    let (block, items) = self.private_block(form);
                    self.declare_functions(items, block);
                } else if form.head() != TOTAL_COST && form.text != TOTAL_COST {
                    self.declare_function(form, block);
                }
            }
        }
    }

    fn declare_function(&mut self, form: &'a Node<'a>, block: Block) {
        let Some((name, parameters)) = self.signature(form, "function") else { return };
        if let Some(&earlier) = self.functions.get(name.text) {
            return self.report_redeclared(name, "function", self.model[earlier].parameters.len(), parameters.len());
        }
        let privacy = self.privacy(block, &parameters);
        self.functions.insert(name.text, FunctionId(self.model.functions.len() as u32));
        self.model.functions.push(Function {
            name: name.text.to_owned(),
            parameters,
            privacy,
            values: Default::default(),
        });
    }

    fn report_redeclared(&mut self, name: &Node, what: &str, earlier: usize, now: usize) {
        if earlier == now {
            self.report.warn(name, format!("{what} `{name}` is declared twice"));
        } else {
            self.report.error(name, format!("{what} `{name}` is already declared, with {}", arguments(earlier)));
        }
    }
}
