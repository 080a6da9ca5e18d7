//! The ways in.

use crate::check::check;
use crate::factored::{self, FactorSource};
use crate::report::Report;
use crate::syntax::{Definition, Prepared, Role};
use crate::{Diagnostic, Error, Model, Source};

/// A model, and what was doubtful in its files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The task.
    pub model: Model,
    /// Probable mistakes that did not stop it from being read.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a task in PDDL or unfactored MA-PDDL.
pub fn load(domain: &Source, problem: &Source) -> Result<Loaded, Error> {
    let mut report = Report::default();
    let model = read_task(domain, problem, None, &mut report);
    report.finish(model)
}

/// Reads a domain alone. The model has no initial facts and an empty goal.
pub fn load_domain(domain: &Source) -> Result<Loaded, Error> {
    let prepared = Prepared::new(domain)?;
    let forms = prepared.parse()?;
    let mut report = Report::default();
    let definition = Definition::find(Role::Domain, domain, &forms, &mut report);
    let model = definition.map(|domain| check(domain, None, None, &mut report));
    report.finish(model)
}

/// Reads a task in factored MA-PDDL, or some agents' part of one: a single factor is enough.
pub fn load_factored(sources: &[FactorSource]) -> Result<Loaded, Error> {
    let agents = factored::by_agent(sources)?;
    let mut report = Report::default();
    let parts: Vec<_> = agents
        .iter()
        .filter_map(|(agent, files)| read_task(&files.domain, &files.problem, Some(agent), &mut report))
        .collect();
    let model = if report.has_errors() { None } else { factored::unite(parts, &mut report) };
    report.finish(model)
}

/// `agent` is given for a factor.
fn read_task(domain: &Source, problem: &Source, agent: Option<&str>, report: &mut Report) -> Option<Model> {
    let prepared = [domain, problem].map(Prepared::new);
    let forms = prepared.each_ref().map(|file| {
        let forms = file.as_ref().map_err(Clone::clone).and_then(Prepared::parse);
        forms.map_err(|diagnostic| report.add(diagnostic)).ok()
    });
    let [Some(domain_forms), Some(problem_forms)] = &forms else { return None };
    if Role::Problem.is_all_of(domain_forms) && Role::Domain.is_all_of(problem_forms) {
        let help = format!("put `{}` first and `{}` second", problem.name(), domain.name());
        report.add(Diagnostic::error("the domain and the problem are swapped").in_file(domain.name()).with_help(help));
        return None;
    }
    let domain = Definition::find(Role::Domain, domain, domain_forms, report);
    let problem = Definition::find(Role::Problem, problem, problem_forms, report);
    Some(check(domain?, Some(problem?), agent, report))
}
