//! Lists such as `a b - t c`, and the scope of variables.

use super::Checker;
use crate::syntax::{Kind, Node};
use crate::{TypeId, Variable, limits};

/// Some words and the type written after them.
pub(super) struct Group<'a> {
    pub words: &'a [Node<'a>],
    pub kind: Option<&'a Node<'a>>,
}

impl<'a> Checker<'a> {
    /// Splits a list at its dashes. A group may have no words.
    pub(super) fn groups(&mut self, mut items: &'a [Node<'a>]) -> Vec<Group<'a>> {
        let mut groups = Vec::new();
        while !items.is_empty() {
            let dash = items.iter().position(|item| item.kind == Kind::Dash).unwrap_or(items.len());
            let kind = items.get(dash + 1);
            if let (Some(dash), None) = (items.get(dash), kind) {
                self.report.error(dash, "a type must follow `-`");
            }
            groups.push(Group { words: &items[..dash], kind });
            items = items.get(dash + 2..).unwrap_or_default();
        }
        groups
    }

    /// Reads variables with `resolve` for their types, without bringing them into scope.
    pub(super) fn typed_variables(
        &mut self,
        items: &'a [Node<'a>],
        resolve: fn(&mut Self, &'a Node<'a>) -> TypeId,
    ) -> Vec<(&'a Node<'a>, TypeId)> {
        let mut variables = Vec::new();
        for Group { words, kind } in self.groups(items) {
            let kind = kind.map_or(TypeId::ROOT, |kind| resolve(self, kind));
            for word in words {
                if word.kind != Kind::Variable {
                    self.report.expected("a variable", word).help("variables start with `?`, and a type follows ` - `");
                }
                variables.push((word, kind));
            }
        }
        variables
    }

    /// Brings variables into scope. Of two with one name, the later hides the earlier.
    pub(super) fn bind(&mut self, items: &'a [Node<'a>], first_sibling: usize) -> Vec<Variable> {
        let mut bound = Vec::new();
        for (word, kind) in self.typed_variables(items, Self::variable_type) {
            if !self.has_room_in_scope(word) {
                break;
            }
            if self.scope[first_sibling..].iter().any(|&(name, _)| name == word.text) {
                self.report
                    .warn(word, format!("variable `{word}` is declared twice"))
                    .help("its uses mean the last one");
            }
            self.scope.push((word.text, kind));
            bound.push(Variable { name: word.text.to_owned(), kind });
        }
        bound
    }

    pub(super) fn has_room_in_scope(&mut self, word: &Node) -> bool {
        let has_room = self.scope.len() < limits::VARIABLES;
        if !has_room {
            self.report.error(word, format!("over the limit of {} variables in scope", limits::VARIABLES));
        }
        has_room
    }

    /// Reads the operands of `(forall (VARIABLES) BODY)` and its like.
    pub(super) fn quantified<T>(
        &mut self,
        form: &'a Node<'a>,
        read_body: fn(&mut Self, &'a Node<'a>) -> T,
    ) -> Option<(Vec<Variable>, Box<T>)> {
        let [variables, body] = self.operands(form, "a list of variables and a body")?;
        let variables = self.list(variables, "a list of variables")?;
        let outer = self.scope.len();
        let variables = self.bind(variables, outer);
        let body = read_body(self, body);
        self.scope.truncate(outer);
        Some((variables, Box::new(body)))
    }

    pub(super) fn list(&mut self, node: &'a Node<'a>, what: &str) -> Option<&'a [Node<'a>]> {
        if !node.is_list() {
            self.report.expected(&format!("{what} in parentheses"), node);
            return None;
        }
        Some(&node.items)
    }

    /// Exactly `N` items after the head, which `what` describes.
    pub(super) fn operands<const N: usize>(&mut self, form: &'a Node<'a>, what: &str) -> Option<&'a [Node<'a>; N]> {
        let operands = form.tail().try_into().ok();
        if operands.is_none() {
            let entry = self.report.error(form, format!("`{}` takes {what}", form.head()));
            if form.tail().get(N).is_some_and(Node::is_list) {
                entry.help("check the parentheses, or join several parts with `(and ...)`");
            }
        }
        operands
    }
}
