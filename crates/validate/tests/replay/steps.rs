//! What a step does, and what stops it.

use crate::{judge, outcome, porters, task};

#[test]
fn every_unmet_condition_is_named_with_its_history() {
    assert_eq!(
        outcome(&porters(), "(walk ann a b)|(lift bob a)|(walk bob a b)|(lift ann a)"),
        "3: (lift ann a) is not applicable: (at ann a) was made false by (walk ann a b) in step 0; \
         (crate a) was made false by (lift bob a) in step 1"
    );
    assert_eq!(outcome(&porters(), "(walk ann a b)"), "1: the goal does not hold at the end: (crate c) never held");
    let fault = judge(&porters(), "(walk ann a b)|(walk ann b a)|(walk ann a b)|(lift ann a)").fault.unwrap();
    assert_eq!(fault.unmet[0].falsified_at, Some(2));
}

#[test]
fn a_compound_condition_is_traced_to_the_step_that_broke_it() {
    let lamps = task(
        "(:predicates (lit ?l) (spare ?l))
         (:action dim :parameters (?l) :effect (not (lit ?l))) (:action sell :parameters (?l) :effect (not (spare ?l)))",
        "(:objects x y) (:init (lit x) (spare x) (lit y)) (:goal (forall (?l) (or (lit ?l) (spare ?l))))",
    );
    assert_eq!(
        outcome(&lamps, "(dim x)|(sell x)|(sell y)"),
        "3: the goal does not hold at the end: (or (lit x) (spare x)) was made false by (sell x) in step 1"
    );
}

#[test]
fn interference_is_over_what_is_really_read_and_written() {
    let model = task(
        "(:predicates (p) (q) (r))
         (:action either :precondition (or (p) (q)) :effect ())
         (:action set-p :effect (p)) (:action clear-p :effect (not (p))) (:action clear-q :effect (not (q)))
         (:action renew-p :effect (and (not (p)) (p))) (:action maybe :effect (when (r) (not (p))))
         (:action set-r :effect (r))",
        "(:init (p) (q)) (:goal (and))",
    );
    let together = |a, b| outcome(&model, &format!("0: ({a})|0: ({b})"));
    for (a, b) in [("either", "clear-q"), ("either", "maybe"), ("set-p", "set-p"), ("clear-p", "clear-p")] {
        assert_eq!(together(a, b), "cost 2", "{a} with {b}");
    }
    assert_eq!(
        together("either", "set-p"),
        "0: (set-p) and (either) interfere: the first adds (p), which the second reads"
    );
    for (a, b) in [("set-p", "clear-p"), ("renew-p", "set-p"), ("renew-p", "renew-p"), ("maybe", "set-r")] {
        assert!(together(a, b).contains("interfere"), "{a} with {b}");
    }
}

#[test]
fn conditions_see_the_old_state_and_adds_beat_deletes() {
    let model = task(
        "(:predicates (p) (q)) (:action go :effect (and (p) (not (p)) (when (p) (q))))",
        "(:init) (:goal (and (p) (not (q))))",
    );
    assert_eq!(outcome(&model, "(go)"), "cost 1");
    assert!(outcome(&model, "(go)|(go)").contains("(not (q)) was made false by (go) in step 1"));
}

#[test]
fn costs_follow_the_metric_and_need_a_value() {
    let domain = "(:predicates (p)) (:functions (total-cost) (toll ?x))
                  (:action pass :parameters (?x) :effect (and (increase (total-cost) 0.25) (increase (total-cost) (toll ?x))))";
    let problem = "(:objects x y) (:init (= (toll x) 2)) (:goal (and))";
    let priced = task(domain, &format!("{problem} (:metric minimize (total-cost))"));
    assert_eq!(outcome(&priced, "(pass x)|(pass x)"), "cost 4.5");
    assert_eq!(outcome(&task(domain, problem), "(pass x)|(pass x)"), "cost 2");
    assert_eq!(outcome(&priced, "(pass y)"), "0: (pass y) is not applicable: its cost (toll y) has no value");
}

#[test]
fn a_wrong_type_is_a_fault_and_an_unknown_name_an_error() {
    assert!(outcome(&porters(), "(walk a a b)").ends_with("?p must be of type porter, and a is not"));
    for action in ["(run ann a b)", "(walk ann a d)", "(walk ann a)"] {
        // An earlier fault does not hide it.
        assert_eq!(crate::try_judge(&porters(), &format!("(drop ann c)|{action}")).unwrap_err().subject, action);
    }
}
