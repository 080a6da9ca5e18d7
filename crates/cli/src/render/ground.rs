//! A ground task as JSON and as PDDL.

use ma_ground::Grounded;
use ma_pddl::Model;
use ma_plan::{Cost, Format, GroundAction, GroundAtom, GroundAxiom, GroundEffect, GroundTask};
use ma_task::{Action, AtomId, Holder, Lit};
use serde::Serialize;

fn atom_texts(model: &Model, grounded: &Grounded) -> Vec<String> {
    (0..grounded.task.atom_count() as u32).map(|atom| grounded.atom_text(model, AtomId(atom))).collect()
}

fn literal(atoms: &[String], lit: Lit) -> String {
    let atom = &atoms[lit.atom().index()];
    if lit.is_positive() { atom.clone() } else { format!("(not {atom})") }
}

/// An `ma-ground` document, with one atom, action or axiom to a line.
pub fn json(model: &Model, grounded: &Grounded) -> String {
    let (task, sharing, atoms) = (&grounded.task, grounded.sharing(model), atom_texts(model, grounded));
    let literals = |lits: &[Lit]| lits.iter().map(|&lit| literal(&atoms, lit)).collect::<Vec<_>>();
    let text = |atom: AtomId| atoms[atom.index()].clone();
    let signed = |lits: &[Lit], sign: bool| {
        lits.iter().filter(|lit| lit.is_positive() == sign).map(|lit| text(lit.atom())).collect()
    };
    let atom = |atom: AtomId| match sharing.holder(atom) {
        Holder::Public => GroundAtom { atom: text(atom), public: true, agent: None },
        Holder::Agent(agent) => {
            GroundAtom { atom: text(atom), public: false, agent: Some(grounded.agents[agent].clone()) }
        }
    };
    let conditional = |it: ma_task::Conditional| GroundEffect {
        when: literals(it.condition),
        add: signed(it.effects, true),
        delete: signed(it.effects, false),
        cost: Cost(grounded.model_cost(it.cost)),
    };
    let action = |action: Action| GroundAction {
        action: grounded.action_text(model, action.id()),
        agent: grounded.agents[action.owner()].clone(),
        public: sharing.is_public(task, action.id()),
        cost: Cost(grounded.model_cost(action.cost())),
        precondition: literals(action.precondition()),
        add: signed(action.effects(), true),
        delete: signed(action.effects(), false),
        conditional: action.conditionals().map(conditional).collect(),
    };
    let axioms = task.axioms().iter().map(|axiom| GroundAxiom { atom: text(axiom.head), when: literals(&axiom.body) });
    let fields = [
        ("agents", list(grounded.agents.iter())),
        ("atoms", list(task.basic_atoms().map(atom))),
        ("init", list(task.init().atoms().filter(|&atom| !task.is_derived(atom)).map(|atom| &atoms[atom.index()]))),
        ("goals", list(task.goals().iter().map(|goal| literals(goal)))),
        ("actions", list(task.actions().iter().map(action))),
        ("axioms", list(axioms)),
    ];
    fields.iter().fold(format!("{{\n  \"format\": \"{}\"", GroundTask::FORMAT), |text, (name, list)| {
        text + ",\n  \"" + name + "\": " + list
    }) + "\n}\n"
}

fn list(items: impl Iterator<Item = impl Serialize>) -> String {
    let lines: Vec<String> =
        items.map(|item| serde_json::to_string(&item).expect("documents have only string keys")).collect();
    if lines.is_empty() { "[]".to_owned() } else { format!("[\n    {}\n  ]", lines.join(",\n    ")) }
}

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
