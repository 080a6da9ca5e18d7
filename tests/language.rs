//! Traps of PDDL's semantics, from text to a validated plan of least cost.

use crate::support::Sandbox;

/// `cost` is `None` for a task with no plan.
#[track_caller]
fn check(domain: &str, problem: &str, cost: Option<f64>) {
    let sandbox = Sandbox::new();
    sandbox.task(domain, problem);
    let planned = sandbox.run("ma-plan d.pddl p.pddl --optimal").exits(i32::from(cost.is_none()));
    if cost.is_some() {
        assert_eq!(planned.json()["cost"].as_f64(), cost);
        assert_eq!(sandbox.pipe(&planned.stdout, "ma-validate").exits(0).json()["cost"].as_f64(), cost);
    }
}

#[test]
fn an_add_beats_a_delete() {
    let domain = |effect| format!("(:predicates (p) (q)) (:action go :effect (and (q) {effect}))");
    check(&domain("(p) (not (p))"), "(:goal (and (p) (q)))", Some(1.0));
    check(&domain("(when (p) (p)) (not (p))"), "(:init (p)) (:goal (not (p)))", None);
}

#[test]
fn nested_effects_read_the_state_before() {
    let domain = "(:predicates (lit ?x) (next ?x ?y))
        (:action spread :effect (forall (?x) (when (lit ?x) (forall (?y) (when (next ?x ?y) (lit ?y))))))";
    check(domain, "(:objects a b c) (:init (lit a) (next a b) (next b c)) (:goal (lit c))", Some(2.0));
}

#[test]
fn derived_predicates_recurse_and_are_negated() {
    let domain = "(:predicates (pipe ?x ?y) (tap ?x) (wet ?x) (dry ?x))
        (:derived (wet ?x) (or (tap ?x) (exists (?y) (and (pipe ?y ?x) (wet ?y)))))
        (:derived (dry ?x) (not (wet ?x)))
        (:action cut :parameters (?x ?y) :precondition (tap ?x) :effect (not (pipe ?x ?y)))";
    check(
        domain,
        "(:objects a b c) (:init (tap a) (pipe a b) (pipe a c) (pipe b c) (pipe c b)) (:goal (dry c))",
        Some(2.0),
    );
}

#[test]
fn costs_may_be_zero_fractional_summed_undefined_or_ignored() {
    let domain = "(:predicates (at ?x) (paid)) (:functions (total-cost) (toll ?x ?y))
        (:action pay :effect (paid))
        (:action go :parameters (?x ?y) :precondition (and (paid) (at ?x))
         :effect (and (not (at ?x)) (at ?y) (increase (total-cost) (toll ?x ?y)) (increase (total-cost) 0.1)))";
    let problem = "(:objects a b c d) (:goal (at d))
        (:init (at a) (= (toll a b) 0.2) (= (toll b c) 0) (= (toll c d) 1) (= (toll b d) 5))";
    check(domain, &format!("{problem} (:metric minimize (total-cost))"), Some(1.5));
    check(domain, problem, Some(3.0));
}

#[test]
fn types_constants_and_equality_bind_parameters() {
    let domain = "(:types cat dog fish) (:constants rex - dog) (:predicates (met ?x ?y))
        (:action meet :parameters (?x - (either cat dog) ?y -object) :precondition (not (= ?y rex)) :effect (met ?x ?y))";
    let problem = |goal| format!("(:objects tom - cat nemo - fish) (:goal {goal})");
    check(domain, &problem("(and (met tom tom) (met rex nemo))"), Some(2.0));
    check(domain, &problem("(or (met nemo tom) (met tom rex))"), None);
}

#[test]
fn empty_and_static_conditions_are_decided() {
    let domain = "(:predicates (fixed) (p)) (:action go :precondition () :effect (p)) (:action idle :effect (and))";
    check(domain, "(:goal (and))", Some(0.0));
    check(domain, "(:init (fixed) (fixed) (not (p))) (:goal (and (fixed) (p)))", Some(1.0));
    check(domain, "(:goal (and (fixed) (p)))", None);
}

#[test]
fn spelling_and_order_do_not_matter() {
    let domain =
        "(:ACTION Box :parameters (?B - box) ; ( a remark\r\n :effect (BOX ?b)) (:predicates (box ?b)) (:types box)";
    check(domain, "(:goal (box BOX)) (:objects Box - box)", Some(1.0));
}

#[test]
fn mistakes_and_unsupported_features_stop_the_planner() {
    let sandbox = Sandbox::new();
    for (section, code, mention) in [
        ("(:action go :effect (and (p)", 2, "parenthes"),
        ("(:action go :effect (pp))", 2, "`pp`"),
        ("(:action go :parameters (?x) :effect (p ?x))", 2, "`p`"),
        ("(:functions (fuel)) (:action go :precondition (> (fuel) 1) :effect (p))", 4, "numeric"),
        ("(:durative-action go :parameters () :duration (= ?duration 1))", 4, "durative"),
    ] {
        sandbox.task(&format!("(:predicates (p)) {section}"), "(:goal (p))");
        sandbox.run("ma-plan d.pddl p.pddl").exits(code).says(mention);
    }
}
