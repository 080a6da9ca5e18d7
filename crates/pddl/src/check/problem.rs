//! The initial state, the goal and the metric.

use super::Checker;
use crate::syntax::Node;
use crate::{Fact, IndexSet};

#[derive(Default)]
struct Literals<'a> {
    holding: IndexSet<Fact>,
    denied: Vec<(Fact, &'a Node<'a>)>,
}

impl<'a> Checker<'a> {
    pub(super) fn read_problem(&mut self) {
        let mut literals = Literals::default();
        for item in self.domain.items(":timeless") {
            self.initial_literal(item, &mut literals);
        }
        self.first_foreign_object = usize::MAX;
        let Some(problem) = self.problem else { return };
        for item in problem.items(":init") {
            self.initial_literal(item, &mut literals);
        }
        for (_, form) in literals.denied.iter().filter(|(fact, _)| literals.holding.contains(fact)) {
            self.report.warn(form, "an initial fact is given as both true and false").help("it is read as true");
        }
        self.model.init = literals.holding.into_iter().collect();

        let mut goals = problem.sections(":goal");
        match goals.next() {
            Some(section) => self.goal(section),
            None => {
                self.report.error(problem.header, "the problem has no `:goal`").help("an empty one is `(:goal (and))`")
            }
        }
        if let Some(second) = goals.next() {
            self.report.error(second, "the problem has two goals").help("join them with `(and ...)`");
        }
        problem.sections(":metric").for_each(|section| self.metric(section));
    }

    fn goal(&mut self, section: &'a Node<'a>) {
        if section.tail().first().is_some_and(|first| first.text == ":agent") {
            self.report.refuse(section, "goals of single agents");
        } else if let Some([goal]) = self.operands(section, "one condition") {
            self.model.goal = self.formula(goal);
        }
    }

    fn initial_literal(&mut self, form: &'a Node<'a>, literals: &mut Literals<'a>) {
        match form.head() {
            "=" => {
                self.initial_value(form);
            }
            "and" if !self.is_plain_atom(form) => {
                form.tail().iter().for_each(|part| self.initial_literal(part, literals))
            }
            "not" if !self.is_plain_atom(form) => {
                let fact = self.operands(form, "one atom").and_then(|[atom]| self.fact(atom));
                literals.denied.extend(fact.map(|fact| (fact, form)));
            }
            _ if self.is_foreign(form) => {
                let message = format!("facts of `{}` are ignored where the agent's domain lacks it", form.items[0]);
                self.report.warn(form, message).suggest(form.head(), self.predicates.keys().copied());
            }
            _ => literals.holding.extend(self.fact(form)),
        }
    }

    /// Tools that split a task sometimes leave facts of another agent's private predicate in a factor.
    fn is_foreign(&self, form: &Node) -> bool {
        self.factor_of.is_some()
            && !self.predicates.contains_key(form.head())
            && !form.items.is_empty()
            && form.items.iter().all(Node::is_name)
    }

    fn fact(&mut self, form: &'a Node<'a>) -> Option<Fact> {
        let atom = self.basic_atom(form)?;
        Some(Fact { predicate: atom.predicate, objects: atom.terms.iter().filter_map(|term| term.object()).collect() })
    }
}
