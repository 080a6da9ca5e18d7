//! `--engine discsp` in the binaries that plan.

use crate::support::{Ran, Sandbox};

const PLAN: &str = "ma-plan domain.pddl problem.pddl --engine discsp";

#[test]
fn the_least_delta_is_reported_and_a_lower_limit_exits_3() {
    let sandbox = Sandbox::new();
    let planned = sandbox.run(&format!("{PLAN} --max-delta 4")).exits(0);
    assert_eq!(planned.json()["stats"]["delta"], 4);
    sandbox.pipe(&planned.stdout, "ma-validate").exits(0);
    sandbox.run(&format!("{PLAN} --max-delta 3")).exits(3).says("at most 3 public actions");
}

#[test]
fn a_factored_task_is_planned_alike() {
    let sandbox = Sandbox::new();
    sandbox.run("ma-pddl factor domain.pddl problem.pddl -o factors").exits(0);
    let planned = sandbox.run("ma-plan factors --engine discsp").exits(0);
    assert_eq!(planned.json()["stats"]["delta"], 4);
    sandbox.pipe(&planned.stdout, "ma-validate domain.pddl problem.pddl").exits(0);
}

#[test]
fn the_papers_strategies_reach_the_goal_through_failures() {
    let sandbox = Sandbox::new();
    let planned = sandbox.run(PLAN).exits(0);
    for strategy in ["replan", "back-on-track", "lazy", "repeated-lazy"] {
        let run = sandbox.pipe(&planned.stdout, &format!("ma-sim --probability 0.4 --strategy {strategy}")).exits(0);
        assert_eq!(run.json()["engine"], "discsp");
        assert_ne!(run.json()["repairs"], 0);
        sandbox.pipe(&run.stdout, "ma-validate").exits(0);
    }
}

#[test]
fn a_vanished_parcel_is_proved_irreparable() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{PLAN} -o plan.json")).exits(0);
    let mut repair = sandbox.command("ma-repair plan.json --strategy replan --delete");
    Ran::of(repair.arg("(at books library)"), "").exits(1);
}

#[test]
fn derived_predicates_are_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "domain.pddl",
        "(define (domain lamp) (:requirements :derived-predicates) (:predicates (switch) (candle) (lit) (done))
           (:derived (lit) (or (switch) (candle)))
           (:action press :effect (switch))
           (:action kindle :effect (candle))
           (:action read :precondition (lit) :effect (done)))",
    );
    sandbox.write("problem.pddl", "(define (problem evening) (:domain lamp) (:init) (:goal (done)))");
    sandbox.run(PLAN).exits(4).says("derived predicates");
}
