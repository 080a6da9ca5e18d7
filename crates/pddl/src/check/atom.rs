//! Predicates and functions applied to terms.

use super::Checker;
use crate::report::arguments;
use crate::syntax::{Kind, Node};
use crate::{Atom, FunctionId, Model, Term, TypeId, Variable};

const CONNECTIVES: [&str; 7] = ["and", "or", "not", "imply", "forall", "exists", "when"];

/// Whether a word is equality or a connective.
pub(super) fn is_built_in(word: &str) -> bool {
    word == "=" || CONNECTIVES.contains(&word)
}

/// Whether a form is `(and)` or `(or)`, which are true and false whatever is declared.
pub(super) fn is_truth_value(form: &Node) -> bool {
    matches!(form.head(), "and" | "or") && form.tail().is_empty()
}

/// The feature behind a form whose head is no declared predicate, if it is one that we refuse.
fn refused_feature(form: &Node) -> Option<&'static str> {
    let has_inner_form = form.tail().iter().any(Node::is_list);
    Some(match form.head() {
        "<" | "<=" | ">" | ">=" => "numeric conditions",
        _ if !has_inner_form => return None,
        "increase" | "decrease" | "assign" | "scale-up" | "scale-down" | "change" => "numeric fluents",
        "preference" => "preferences",
        "always" | "sometime" | "within" | "at-most-once" | "sometime-after" | "sometime-before" | "always-within"
        | "hold-during" | "hold-after" => "trajectory constraints",
        "at" if form.items[1].kind == Kind::Number => "timed initial literals",
        "at" | "over" if matches!(form.items[1].text, "start" | "end" | "all") => "durative actions",
        "oneof" | "unknown" | "probabilistic" => "uncertain effects and states",
        _ => return None,
    })
}

impl<'a> Checker<'a> {
    /// Whether a form applies a declared predicate to words. That wins over its head's other meanings.
    pub(super) fn is_plain_atom(&self, form: &Node) -> bool {
        !form.items.iter().any(Node::is_list) && self.predicates.contains_key(form.head()) && !is_truth_value(form)
    }

    pub(super) fn atom(&mut self, form: &'a Node<'a>) -> Option<Atom> {
        let Some(name) = form.items.first().filter(|name| name.is_name()) else {
            self.report.expected("an atom such as `(name ...)`", form);
            return None;
        };
        if let Some(feature) = refused_feature(form).filter(|_| !self.is_plain_atom(form)) {
            self.report.refuse(form, feature);
            return None;
        }
        let Some(&predicate) = self.predicates.get(name.text) else {
            self.report_unknown_predicate(name);
            return None;
        };
        let terms = self.arguments(form, "predicate", |model| &model[predicate].parameters)?;
        Some(Atom { predicate, terms })
    }

    fn report_unknown_predicate(&mut self, name: &Node) {
        if self.joint_actions.contains(name.text) {
            self.report
                .refuse(name, "concurrency constraints")
                .help(format!("`{name}` is an action, used here as an atom"));
        } else if is_built_in(name.text) {
            self.report.error(name, format!("`{name}` cannot be used here"));
        } else {
            let known = self.predicates.keys().copied().chain(CONNECTIVES);
            self.report.error(name, format!("undeclared predicate `{name}`")).suggest(name.text, known);
        }
    }

    /// `(f a b)`, or a bare `f`.
    pub(super) fn function_term(&mut self, form: &'a Node<'a>) -> Option<(FunctionId, Vec<Term>)> {
        let name = form.items.first().unwrap_or(form);
        let Some(&function) = self.functions.get(name.text) else {
            let known = self.functions.keys().copied().chain([super::cost::TOTAL_COST]);
            self.report.error(name, format!("undeclared function `{name}`")).suggest(name.text, known);
            return None;
        };
        Some((function, self.arguments(form, "function", |model| &model[function].parameters)?))
    }

    fn arguments(
        &mut self,
        form: &'a Node<'a>,
        what: &str,
        parameters: impl Fn(&Model) -> &[Variable],
    ) -> Option<Vec<Term>> {
        let (name, words) = (form.items.first().unwrap_or(form), form.tail());
        let arity = parameters(&self.model).len();
        if words.len() != arity {
            self.report_arity(form, what, arity, words.len());
            return None;
        }
        let mut terms = Vec::with_capacity(arity);
        for (at, word) in words.iter().enumerate() {
            let Some(term) = self.term(word) else { continue };
            let wanted = parameters(&self.model)[at].kind;
            if !self.may_have_type(term, wanted) {
                let message =
                    format!("argument {} of `{name}` should be of type `{}`", at + 1, self.model[wanted].name);
                self.report.warn(word, message);
            }
            terms.push(term);
        }
        (terms.len() == arity).then_some(terms)
    }

    pub(super) fn report_arity(&mut self, form: &Node, what: &str, declared: usize, found: usize) {
        let name = form.items.first().unwrap_or(form);
        self.report.error(form, format!("{what} `{name}` takes {}, but has {found} here", arguments(declared)));
    }

    fn may_have_type(&mut self, term: Term, wanted: TypeId) -> bool {
        match term {
            Term::Object(object) => self.model.is_a(object, wanted) || self.model[object].declared_types.is_empty(),
            Term::Variable(at) => self.may_overlap(self.scope[at].1, wanted),
        }
    }

    pub(super) fn term(&mut self, word: &'a Node<'a>) -> Option<Term> {
        if word.kind != Kind::Variable {
            return self.object(word).map(Term::Object);
        }
        let position = self.scope.iter().rposition(|&(name, _)| name == word.text);
        if position.is_none() {
            let known = self.scope.iter().map(|&(name, _)| name);
            self.report.error(word, format!("undeclared variable `{word}`")).suggest(word.text, known);
        }
        position.map(Term::Variable)
    }
}
