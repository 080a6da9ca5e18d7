//! Formulas as PDDL text.

use crate::{Atom, Fact, Formula, Model, ObjectId, Term, Variable};

/// `(head a b)`.
pub(crate) fn application(head: &str, arguments: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = format!("({head}");
    for argument in arguments {
        text.push(' ');
        text.push_str(argument.as_ref());
    }
    text.push(')');
    text
}

impl Model {
    /// A formula on one line, with `bindings` for the variables of its enclosing scope: all of them, outermost first.
    pub fn formula_text(&self, formula: &Formula, bindings: &[ObjectId]) -> String {
        Speller::new(self, bindings).formula(formula)
    }
}

/// Spells the formulas of one scope.
pub(crate) struct Speller<'m> {
    model: &'m Model,
    /// The values of the outermost variables.
    bindings: &'m [ObjectId],
    /// The names of the rest.
    variables: Vec<String>,
    types_all: bool,
}

impl<'m> Speller<'m> {
    fn new(model: &'m Model, bindings: &'m [ObjectId]) -> Self {
        Self { model, bindings, variables: Vec::new(), types_all: false }
    }

    /// Writes every variable's type, `object` too: under `:typing`, VAL refuses a variable that has none.
    pub fn for_file(model: &'m Model) -> Self {
        Self { types_all: true, ..Self::new(model, &[]) }
    }

    /// Calls `spell` with these variables in scope, and their declaration. A name already in use gets a number.
    pub fn within<T>(&mut self, variables: &[Variable], spell: impl FnOnce(&mut Self, String) -> T) -> T {
        let outer = self.variables.len();
        // An untyped variable would take the type of the next.
        let last_typed = variables.iter().rposition(|variable| self.model[variable.kind].name != "object");
        let mut declarations = Vec::new();
        for (at, variable) in variables.iter().enumerate() {
            let name = unused(&variable.name, |name| self.variables.iter().any(|taken| taken == name));
            let is_typed = self.types_all || last_typed.is_some_and(|last| at <= last);
            declarations.push(if is_typed {
                format!("{name} - {}", self.model[variable.kind].name)
            } else {
                name.clone()
            });
            self.variables.push(name);
        }
        let result = spell(self, declarations.join(" "));
        self.variables.truncate(outer);
        result
    }

    pub fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Atom(atom) => self.atom(atom),
            Formula::Equal(left, right) => application("=", [self.term(*left), self.term(*right)]),
            Formula::Not(inner) => application("not", [self.formula(inner)]),
            Formula::And(parts) => application("and", parts.iter().map(|part| self.formula(part))),
            Formula::Or(parts) => application("or", parts.iter().map(|part| self.formula(part))),
            Formula::Imply(premise, conclusion) => {
                application("imply", [self.formula(premise), self.formula(conclusion)])
            }
            Formula::Forall(variables, body) => {
                self.within(variables, |inner, list| format!("(forall ({list}) {})", inner.formula(body)))
            }
            Formula::Exists(variables, body) => {
                self.within(variables, |inner, list| format!("(exists ({list}) {})", inner.formula(body)))
            }
        }
    }

    pub fn atom(&self, atom: &Atom) -> String {
        match atom.terms.iter().map(|&term| self.value(term)).collect() {
            Some(objects) => self.model.fact_text(&Fact { predicate: atom.predicate, objects }),
            None => application(&self.model[atom.predicate].name, atom.terms.iter().map(|&term| self.term(term))),
        }
    }

    pub fn term(&self, term: Term) -> &str {
        match (self.value(term), term) {
            (Some(object), _) | (_, Term::Object(object)) => &self.model[object].name,
            (None, Term::Variable(at)) => self.variables.get(at - self.bindings.len()).map_or("?_", String::as_str),
        }
    }

    fn value(&self, term: Term) -> Option<ObjectId> {
        match term {
            Term::Object(object) => Some(object),
            Term::Variable(at) => self.bindings.get(at).copied(),
        }
    }
}

/// `name`, or the first of `name-2`, `name-3`, ... that is not taken.
pub(crate) fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    let mut number = 1;
    while is_taken(&candidate) {
        number += 1;
        candidate = suffixed(name, number);
    }
    candidate
}

/// `name-suffix`. A negative number is a name, but no longer word may start with its dash.
pub(crate) fn suffixed(name: &str, suffix: impl std::fmt::Display) -> String {
    name.strip_prefix('-').map_or_else(|| format!("{name}-{suffix}"), |digits| format!("minus{digits}-{suffix}"))
}
