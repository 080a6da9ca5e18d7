//! A ground task as PDDL with no parameters.

use ma_ground::Grounded;
use ma_pddl::Model;
use ma_plan::Cost;
use ma_task::{Action, Lit};

use super::{atom_texts, literal};

/// Names without parameters, such as `drive__truck__a__b`. A repeated one gets a number.
fn flattened(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let flatten = |text: String| {
        let name = text.trim_matches(['(', ')']).trim_start_matches('_').replace([' ', '@'], "__");
        let mut candidates = std::iter::once(name.clone()).chain((2..).map(|number| format!("{name}-{number}")));
        candidates.find(|candidate| seen.insert(candidate.clone())).unwrap_or(name)
    };
    texts.map(flatten).collect()
}

/// A domain and a problem.
pub fn pddl(model: &Model, grounded: &Grounded) -> (String, String) {
    let task = &grounded.task;
    let atoms: Vec<String> =
        flattened(atom_texts(model, grounded).into_iter()).iter().map(|name| format!("({name})")).collect();
    let words = |lits: &[Lit]| lits.iter().map(|&lit| format!(" {}", literal(&atoms, lit))).collect::<String>();
    let increase = |cost| {
        if model.has_metric && cost > 0 {
            format!(" (increase (total-cost) {})", Cost(grounded.model_cost(cost)))
        } else {
            String::new()
        }
    };
    let mut conditions =
        task.actions().iter().flat_map(Action::conditions).chain(task.goals().iter().flatten().copied());
    let needs = [
        (conditions.any(|lit| !lit.is_positive()) || !task.axioms().is_empty(), " :negative-preconditions"),
        (task.goals().is_empty(), " :disjunctive-preconditions"),
        (task.actions().have_conditionals(), " :conditional-effects"),
        (!task.axioms().is_empty(), " :derived-predicates"),
        (model.has_metric, " :action-costs"),
    ];
    let requirements: String = needs.iter().filter(|need| need.0).map(|need| need.1).collect();
    let mut domain =
        format!("(define (domain {})\n  (:requirements :strips{requirements})\n  (:predicates", model.domain_name);
    domain.extend(atoms.iter().map(|atom| format!("\n    {atom}")));
    domain += if model.has_metric { ")\n  (:functions (total-cost) - number)" } else { ")" };
    domain.extend(
        task.axioms()
            .iter()
            .map(|axiom| format!("\n  (:derived {} (and{}))", atoms[axiom.head.index()], words(&axiom.body))),
    );
    for (action, name) in task
        .actions()
        .iter()
        .zip(flattened(task.actions().iter().map(|action| grounded.action_text(model, action.id()))))
    {
        let when = |it: ma_task::Conditional| {
            format!(" (when (and{}) (and{}{}))", words(it.condition), words(it.effects), increase(it.cost))
        };
        let effects =
            words(action.effects()) + &action.conditionals().map(when).collect::<String>() + &increase(action.cost());
        domain += &format!(
            "\n  (:action {name}\n    :parameters ()\n    :precondition (and{})\n    :effect (and{effects}))",
            words(action.precondition())
        );
    }
    let mut problem = format!("(define (problem {})\n  (:domain {})\n  (:init", model.problem_name, model.domain_name);
    problem.extend(
        task.init().atoms().filter(|&atom| !task.is_derived(atom)).map(|atom| format!("\n    {}", atoms[atom.index()])),
    );
    let goal = task.goals().first().map_or("(or)".to_owned(), |goal| format!("(and{})", words(goal)));
    let (zero, metric) =
        if model.has_metric { ("\n    (= (total-cost) 0)", "\n  (:metric minimize (total-cost))") } else { ("", "") };
    (domain + ")\n", format!("{problem}{zero})\n  (:goal {goal}){metric})\n"))
}
