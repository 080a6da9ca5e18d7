//! Derived predicates: `(:derived HEAD BODY)`, and PDDL 1.2's `(:axiom :vars ... :context BODY :implies HEAD)`.
//!
//! Every rule comes out with one parameter for each position of its head, in order.

use super::Checker;
use super::atom::is_built_in;
use crate::strata::stratify;
use crate::syntax::{Kind, Node};
use crate::{Atom, Axiom, Formula, HashSet, PredicateId, Privacy, Term, TypeId, Variable};

/// A rule as written.
struct Rule<'a> {
    head: &'a Node<'a>,
    body: Option<&'a Node<'a>>,
    /// The `:vars` of an `:axiom`.
    variables: Option<&'a [Node<'a>]>,
}

impl<'a> Checker<'a> {
    pub(super) fn read_axioms(&mut self) {
        // All heads come first, as a body may use a predicate that only a later rule declares.
        let rules: Vec<_> = self.domain.body.iter().filter_map(|section| self.rule(section)).collect();
        let rules: Vec<_> = rules.iter().filter_map(|rule| Some((rule, self.mark_derived(rule.head)?))).collect();
        for &(rule, predicate) in &rules {
            let axiom = self.axiom(rule, predicate);
            self.model.axioms.extend(axiom);
            self.scope.clear();
        }
        if let Err(culprit) = stratify(&mut self.model)
            && let Some((rule, _)) = rules.iter().find(|&&(_, predicate)| predicate == culprit)
        {
            let message = format!("derived predicate `{}` depends on its own negation", rule.head.items[0]);
            self.report.error(rule.head, message).help("the rules must be stratified");
        }
    }

    fn rule(&mut self, section: &'a Node<'a>) -> Option<Rule<'a>> {
        match section.head() {
            ":derived" => {
                let [head, body] = self.operands(section, "an atom and a condition")?;
                Some(Rule { head, body: Some(body), variables: None })
            }
            ":axiom" => {
                let [variables, body, head] = self.parts(section.tail(), [":vars", ":context", ":implies"]);
                let Some(head) = self.value(head) else {
                    self.report.error(section, "this axiom has no `:implies`");
                    return None;
                };
                Some(Rule { head, body: self.value(body), variables })
            }
            _ => None,
        }
    }

    fn mark_derived(&mut self, head: &'a Node<'a>) -> Option<PredicateId> {
        let Some(name) = head.items.first().filter(|name| name.is_name()) else {
            self.report.expected("an atom such as `(name ?x)`", head);
            return None;
        };
        if is_built_in(name.text) && !self.predicates.contains_key(name.text) {
            self.report.error(name, format!("a rule cannot derive `{name}`")).help("its head must be an atom");
            return None;
        }
        let arity: usize = self.groups(head.tail()).iter().map(|group| group.words.len()).sum();
        let predicate = self.predicates.get(name.text).copied().unwrap_or_else(|| {
            let message = format!("derived predicate `{name}` is missing from `:predicates`");
            self.report.warn(name, message).suggest(name.text, self.predicates.keys().copied());
            self.add_predicate(name, anonymous(arity), Privacy::Open)
        });
        let declared = &mut self.model.predicates[predicate.index()];
        declared.stratum = Some(0);
        if declared.parameters.len() != arity {
            self.report_arity(head, "predicate", self.model[predicate].parameters.len(), arity);
            return None;
        }
        Some(predicate)
    }

    fn axiom(&mut self, rule: &Rule<'a>, predicate: PredicateId) -> Option<Axiom> {
        let groups = self.groups(rule.head.tail());
        let words: Vec<_> = groups.iter().flat_map(|group| group.words).collect();
        let head = Atom { predicate, terms: (0..words.len()).map(Term::Variable).collect() };
        let mut seen = HashSet::default();
        if rule.variables.is_none() && words.iter().all(|word| word.kind == Kind::Variable && seen.insert(word.text)) {
            let parameters = self.bind(rule.head.tail(), 0);
            return Some(Axiom { parameters, head, body: rule.body.map_or(Formula::TRUE, |body| self.formula(body)) });
        }
        // Constants, repeats and extra variables move into the body, tied to the head by equalities.
        self.scope.resize(words.len(), ("", TypeId::ROOT));
        let mut variables = self.bind_part(rule.variables);
        for group in groups.iter().filter(|_| rule.variables.is_none()) {
            let kind = group.kind.map_or(TypeId::ROOT, |kind| self.variable_type(kind));
            for word in group.words.iter().filter(|word| word.kind == Kind::Variable) {
                variables.extend(self.bind_once(word, kind));
            }
        }
        let tie = |(at, word)| Some(Formula::Equal(Term::Variable(at), self.term(word)?));
        let ties = words.iter().copied().enumerate().map(tie).collect::<Option<_>>()?;
        let body = rule.body.map_or(Formula::TRUE, |body| self.formula(body)).after(ties);
        Some(Axiom { parameters: anonymous(words.len()), head, body: Formula::Exists(variables, Box::new(body)) })
    }

    fn bind_once(&mut self, word: &'a Node<'a>, kind: TypeId) -> Option<Variable> {
        if !self.has_room_in_scope(word) || self.scope.iter().any(|&(name, _)| name == word.text) {
            return None;
        }
        self.scope.push((word.text, kind));
        Some(Variable { name: word.text.to_owned(), kind })
    }
}

fn anonymous(count: usize) -> Vec<Variable> {
    (1..=count).map(|number| Variable { name: format!("?argument{number}"), kind: TypeId::ROOT }).collect()
}
