//! Owners, starts, runs and factored tasks.

use ma_pddl::{FactorSource, Source};
use ma_plan::{Origin, PlanText, Step};
use ma_tools_validate::Validator;

use crate::{judge, outcome, porters, roster, task};

#[test]
fn an_action_must_be_given_to_its_owner() {
    let plan = r#"{"format": "ma-plan/1", "steps": [{"bob": "(lift ann a)"}]}"#;
    assert_eq!(outcome(&porters(), plan), "0: (lift ann a) is given to bob, but belongs to ann");
}

#[test]
fn only_ma_pddl_holds_text_to_one_action_for_each_agent() {
    assert!(outcome(&porters(), "0: (walk ann a b)|0: (lift ann a)").starts_with("0: ann has two actions"));

    let plain =
        task("(:predicates (p ?x)) (:action set :parameters (?x) :effect (p ?x))", "(:objects x y) (:goal (p x))");
    assert_eq!(outcome(&plain, "0: (set x)|0: (set y)"), "cost 2");
    let text = PlanText::read("0: (set x)\n0: (set y)").unwrap();
    let steps = Validator::new(&plain, &roster(&plain)).joint_steps(&text).unwrap();
    assert_eq!(steps, ["(set x)", "(set y)"].map(|action| Step::from_iter([("_team", action)])));
}

#[test]
fn a_start_can_change_static_atoms() {
    let plan = r#"{"format": "ma-plan/1", "start": {"add": ["(path a c)"]},
        "steps": [{"ann": "(lift ann a)"}, {"ann": "(walk ann a c)"}, {"ann": "(drop ann c)"}]}"#;
    let verdict = judge(&porters(), plan);
    assert_eq!((verdict.valid, verdict.from), (true, Origin::Start));
}

fn run(outcome: &str, last_tick: &str, state: &str) -> String {
    format!(
        r#"{{"format": "ma-run/1", "outcome": "{outcome}", "state": {state}, "ticks": [
            {{"done": {{"ann": "(walk ann a b)"}}, "lost": {{"bob": "(lift bob a)"}},
              "change": {{"delete": ["(path b c)", "(crate a)"], "add": ["(crate a)"]}}}}, {last_tick}]}}"#
    )
}

#[test]
fn a_run_must_be_possible_and_end_as_it_says() {
    let state = r#"{"add": ["(at ann b)"], "delete": ["(at ann a)", "(path b c)"]}"#;
    let check = |run: String| outcome(&porters(), &run);
    assert_eq!(check(run("failed", "{}", state)), "cost 1");
    assert!(check(run("goal", "{}", state)).starts_with("2: the goal does not hold"));
    assert!(check(run("failed", "{}", "{}")).contains("(at ann a) is false; (path b c) is false; (at ann b) is true"));
    let blocked = check(run("failed", r#"{"done": {"ann": "(walk ann b c)"}}"#, state));
    assert!(blocked.ends_with("(path b c) was made false by the world in tick 0"), "{blocked}");

    let first = judge(&porters(), &run("failed", "{}", state)).trace.unwrap().remove(0);
    assert_eq!((first.effect.add, first.effect.delete), (vec!["(at ann b)".into()], vec!["(at ann a)".into()]));
    assert_eq!(first.world.unwrap().delete, ["(path b c)"]);
}

#[test]
fn private_atoms_and_actions_spelt_alike_stay_apart() {
    let factor = |agent: &str| FactorSource {
        agent: agent.to_owned(),
        domain: Source::new(
            "domain",
            "(define (domain d) (:requirements :factored-privacy) (:predicates (done ?x) (:private (fresh)))
               (:action work :parameters (?x) :precondition (fresh) :effect (and (not (fresh)) (done ?x))))",
        ),
        problem: Source::new(
            "problem",
            "(define (problem p) (:domain d) (:objects x y) (:init (fresh)) (:goal (and (done x) (done y))))",
        ),
    };
    let model = ma_pddl::load_factored(&[factor("ann"), factor("bob")]).unwrap().model;
    let plan =
        |second| format!(r#"{{"format": "ma-plan/1", "steps": [{{"bob": "(work x)"}}, {{"{second}": "(work y)"}}]}}"#);
    assert_eq!(outcome(&model, &plan("ann")), "cost 2");
    assert!(outcome(&model, &plan("bob")).starts_with("1: (work y) is not applicable"));
    for text in ["(work x)|(work y)", "0: (work x)|0: (work y)"] {
        assert_eq!(outcome(&model, text), "cost 2");
    }
}

#[test]
fn of_schemas_with_one_name_the_applicable_one_is_meant() {
    let model = task(
        "(:predicates (p) (q)) (:action go :precondition (p) :effect (q)) (:action go :precondition (not (p)) :effect (p))",
        "(:init) (:goal (q))",
    );
    assert_eq!(outcome(&model, "(go)|(go)"), "cost 2");
    let plan = r#"{"format": "ma-plan/1", "steps": [{"_team": "(go)"}, {"_team": "(go)"}]}"#;
    assert_eq!(outcome(&model, plan), "cost 2");
}
