//! Valid PDDL that is not supported is refused by name.

use crate::support::load_sections;

#[track_caller]
fn assert_refused(feature: &str, domain: &str, problem: &str) {
    let domain = format!("(:predicates (p) (at ?x ?y)) (:functions (fuel) (total-cost)) {domain}");
    let goal = if problem.contains(":goal") { "" } else { "(:goal (p))" };
    let error = load_sections(&domain, &format!("{problem} {goal}")).unwrap_err();
    assert!(error.is_unsupported() && error.to_string().contains(feature), "{error}");
}

#[test]
fn time() {
    assert_refused("durative actions", "(:durative-action a :duration (= ?duration 1) :effect (at end (p)))", "");
    assert_refused("timed initial literals", "", "(:init (at 10 (p)))");
    assert_refused("processes", "(:process leak :effect (decrease (fuel) (* #t 1)))", "");
}

#[test]
fn numbers() {
    assert_refused("numeric conditions", "(:action a :precondition (> (fuel) 1))", "");
    assert_refused("numeric conditions", "", "(:goal (= (fuel) 0))");
    assert_refused("numeric fluents", "(:action a :effect (increase (fuel) 1))", "");
    assert_refused("numeric fluents", "(:action a :effect (assign (fuel) 1))", "");
    assert_refused("numeric fluents", "(:action a :effect (decrease (total-cost) 1))", "");
    assert_refused("numeric expressions", "(:action a :effect (increase (total-cost) (* 2 (fuel))))", "");
    assert_refused("numeric metrics", "", "(:metric maximize (fuel))");
    assert_refused("negative action costs", "(:action a :effect (increase (total-cost) -1))", "");
    assert_refused(
        "negative action costs",
        "(:action a :effect (increase (total-cost) (fuel)))",
        "(:init (= (fuel) -2))",
    );
    assert_refused("object fluents", "(:functions (place ?x) - object)", "");
}

#[test]
fn preferences_and_constraints() {
    assert_refused("preferences", "", "(:goal (preference nice (p)))");
    assert_refused("constraints", "", "(:constraints (always (p)))");
}

#[test]
fn an_action_as_a_condition() {
    assert_refused("concurrency constraints", "(:action lift :agent ?a :precondition (exists (?b) (lift ?b)))", "");
}

#[test]
fn other_kinds_of_planning() {
    assert_refused("uncertain effects", "(:action a :effect (oneof (p) (and)))", "");
    assert_refused("hierarchical tasks", "(:task deliver :parameters ())", "");
}

#[test]
fn a_mistake_is_not_a_refusal() {
    assert!(!load_sections("(:action lift :precondition (lift))", "(:goal (and))").unwrap_err().is_unsupported());
}
