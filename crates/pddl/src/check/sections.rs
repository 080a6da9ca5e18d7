//! What a `define` may hold: its sections and requirements.
//!
//! Requirements never switch anything on or off. A feature is refused where it is used, not where it is announced.

use super::Checker;
use crate::factored::agent_in_file_name;
use crate::report::Report;
use crate::syntax::{Definition, Role};

const DOMAIN_SECTIONS: &[&str] = &[
    ":requirements",
    ":types",
    ":constants",
    ":predicates",
    ":functions",
    ":action",
    ":derived",
    ":axiom",
    ":timeless",
];

const PROBLEM_SECTIONS: &[&str] = &[":domain", ":requirements", ":objects", ":init", ":goal", ":metric", ":length"];

const REQUIREMENTS: &str = ":strips :typing :negative-preconditions :disjunctive-preconditions :equality \
    :existential-preconditions :universal-preconditions :quantified-preconditions :conditional-effects :adl \
    :derived-predicates :action-costs :multi-agent :factored-privacy :unfactored-privacy :fluents :numeric-fluents \
    :object-fluents :durative-actions :duration-inequalities :continuous-effects :timed-initial-literals :time \
    :preferences :constraints :goal-utilities :domain-axioms :subgoals-through-axioms :safety-constraints \
    :expression-evaluation :open-world :true-negation :ucpop :action-expansions :foreach-expansions \
    :dag-expansions :non-deterministic :probabilistic-effects :rewards";

fn refused_feature(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        ":durative-action" => "durative actions",
        ":process" | ":event" => "processes and events",
        ":constraints" | ":safety" => "trajectory constraints",
        ":task" | ":method" | ":htn" | ":expansion" => "hierarchical tasks",
        ":extends" | ":situation" => "definitions that extend others",
        ":domain-variables" => "numeric fluents",
        _ => return None,
    })
}

fn requires(domain: Definition, requirement: &str) -> bool {
    domain.items(":requirements").any(|item| item.text == requirement)
}

fn names_performers(domain: Definition) -> bool {
    domain.items(":action").any(|item| item.text == ":agent")
}

/// The agent of a factor that was given as an ordinary domain, which would misread its `(:private ...)` blocks.
pub(super) fn lone_factor<'a>(domain: Definition<'a>, has_problem: bool, report: &mut Report) -> Option<&'a str> {
    if !requires(domain, ":factored-privacy") || names_performers(domain) {
        return None;
    }
    if has_problem {
        report
            .warn(domain.header, "this is one agent's part of a factored task")
            .help("for the whole task, give the folder");
    }
    Some(agent_in_file_name(domain.header.source.name()).unwrap_or("agent"))
}

impl<'a> Checker<'a> {
    pub(super) fn read_headers(&mut self) {
        let domain = self.domain;
        self.model.domain_name = domain.name().to_owned();
        self.check_sections(domain, Role::Domain);
        if self.factor_of.is_some() || requires(domain, ":multi-agent") || names_performers(domain) {
            self.joint_actions =
                domain.sections(":action").filter_map(|action| Some(action.tail().first()?.text)).collect();
        }
        let Some(problem) = self.problem else { return };
        self.model.problem_name = problem.name().to_owned();
        self.check_sections(problem, Role::Problem);
        if let Some(named) = problem.items(":domain").find(|named| named.text != domain.name()) {
            self.report
                .warn(named, format!("the problem is for domain `{named}`, but the domain is `{}`", domain.name()));
        }
    }

    fn check_sections(&mut self, definition: Definition<'a>, role: Role) {
        let (own, others) = match role {
            Role::Domain => (DOMAIN_SECTIONS, PROBLEM_SECTIONS),
            Role::Problem => (PROBLEM_SECTIONS, DOMAIN_SECTIONS),
        };
        for section in definition.body.iter().filter(|section| !own.contains(&section.head())) {
            let keyword = section.head();
            if let Some(feature) = refused_feature(keyword) {
                let is_empty = section
                    .tail()
                    .iter()
                    .all(|item| item.is_list() && item.tail().is_empty() && matches!(item.head(), "" | "and"));
                if !is_empty {
                    self.report.refuse(&section.items[0], feature);
                }
            } else if others.contains(&keyword) {
                self.report.error(&section.items[0], format!("`{keyword}` does not belong in a {role}"));
            } else if section.is_section() {
                let word = &section.items[0];
                self.report.error(word, format!("unknown section `{word}`")).suggest(keyword, own.iter().copied());
            } else {
                self.report
                    .expected(&format!("a section of the {role}"), section)
                    .suggest(keyword, own.iter().copied());
            }
        }
        for item in definition.items(":requirements") {
            if !REQUIREMENTS.split(' ').any(|known| known == item.text) {
                self.report
                    .warn(item, format!("unknown requirement `{item}`"))
                    .suggest(item.text, REQUIREMENTS.split(' '));
            }
        }
    }
}
