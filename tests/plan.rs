//! `ma-plan`.

use crate::support::{Sandbox, timeless};

const PLAN: &str = "ma-plan domain.pddl problem.pddl";

/// Switches that flip in pairs, so that an odd number is never on, which no relaxation can tell.
fn parity(sandbox: &Sandbox, switches: usize, goal: &str) {
    let objects: String = (0..switches).map(|number| format!(" s{number}")).collect();
    sandbox.task(
        "(:predicates (on ?s) (done))
         (:action flip :parameters (?a ?b) :precondition (not (= ?a ?b))
          :effect (and (when (on ?a) (not (on ?a))) (when (not (on ?a)) (on ?a))
                       (when (on ?b) (not (on ?b))) (when (not (on ?b)) (on ?b))))",
        &format!("(:objects{objects}) (:goal {goal})"),
    );
}

#[test]
fn every_format_of_either_engine_validates() {
    let sandbox = Sandbox::new();
    for engine in ["forward", "central"] {
        for format in ["json", "ipc", "timed"] {
            let plan = sandbox.run(&format!("{PLAN} --engine {engine} --format {format}")).exits(0);
            sandbox.pipe(&plan.stdout, "ma-validate domain.pddl problem.pddl").exits(0);
        }
    }
    assert!(sandbox.run(&format!("{PLAN} --format table")).exits(0).stdout.starts_with("step  "));
}

#[test]
fn the_default_engine_is_forward_for_a_team_that_is_declared_or_named() {
    let sandbox = Sandbox::new();
    sandbox.run("ma-pddl classical domain.pddl problem.pddl -o plain").exits(0);
    sandbox.run("ma-pddl factor domain.pddl problem.pddl -o factors").exits(0);
    for (task, engine) in [
        ("domain.pddl problem.pddl", "forward"),
        ("factors", "forward"),
        ("plain/domain.pddl plain/problem.pddl --agents truck,airplane", "forward"),
        ("plain/domain.pddl plain/problem.pddl", "central"),
    ] {
        let plan = sandbox.run(&format!("ma-plan {task}")).exits(0);
        assert_eq!(plan.json()["stats"]["engine"], engine);
        assert_eq!(plan.json()["stats"]["messages"] == 0, engine == "central");
        sandbox.pipe(&plan.stdout, "ma-validate").exits(0);
    }
}

#[test]
fn the_document_is_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    let [one, four] =
        [1, 4].map(|threads| sandbox.run(&format!("{PLAN} --seed 3 --threads {threads}")).exits(0).json());
    assert_eq!(timeless(one), timeless(four));
}

#[test]
fn optimal_and_improved_plans_are_the_central_engines() {
    let sandbox = Sandbox::new();
    let best = sandbox.run(&format!("{PLAN} --optimal")).exits(0).json();
    assert_eq!((best["cost"].as_u64(), best["stats"]["optimal"].as_bool()), (Some(16), Some(true)));
    sandbox.pipe(&sandbox.run(&format!("{PLAN} --improve 0")).exits(0).stdout, "ma-validate").exits(0);
    sandbox.run(&format!("{PLAN} --optimal --engine forward")).exits(2).says("central");
    sandbox.run(&format!("{PLAN} --improve 1 --engine forward")).exits(2).says("central");
}

#[test]
fn an_unsolvable_task_exits_1_with_the_reason_and_leaves_the_output_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("problem.pddl", sandbox.read("problem.pddl").replace("(parked plane north-airport)", ""));
    sandbox.write("plan.json", "earlier");
    for engine in ["forward", "central"] {
        sandbox
            .run(&format!("{PLAN} --engine {engine} -o plan.json"))
            .exits(1)
            .says("(at books market) is unreachable");
    }
    assert_eq!(sandbox.read("plan.json"), "earlier");
}

#[test]
fn a_search_that_cannot_end_exits_3_at_a_limit() {
    let sandbox = Sandbox::new();
    parity(&sandbox, 41, "(forall (?s) (on ?s))");
    sandbox.run("ma-plan d.pddl p.pddl --time-limit 0.1").exits(3).says("time limit");
    sandbox.run("ma-plan d.pddl p.pddl --memory-limit 1").exits(3).says("memory limit");
    parity(&sandbox, 5, "(forall (?s) (on ?s))");
    sandbox.run("ma-plan d.pddl p.pddl").exits(1);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_improvement_in_good_order() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    let sandbox = Sandbox::new();
    parity(&sandbox, 30, "(forall (?s) (on ?s))");
    let mut command = sandbox.command("ma-plan d.pddl p.pddl --improve 600 -v -o plan.json");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // The engine is named once the handler is set.
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("engine")));
    assert!(Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap().success());
    let said: String = lines.map(Result::unwrap).collect();
    // Whether there is a first plan by then is a matter of timing.
    match child.wait().unwrap().code() {
        Some(0) => drop(sandbox.run("ma-validate plan.json").exits(0)),
        code => assert!(
            code == Some(3) && said.contains("stopped") && !sandbox.path("plan.json").exists(),
            "{code:?}: {said}"
        ),
    }
}

#[test]
fn touching_another_agents_private_atom_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.task(
        "(:types spy) (:predicates (told) (:private ?s - spy (knows ?s - spy)))
         (:action learn :agent ?s - spy :effect (knows ?s))
         (:action overhear :agent ?s - spy :parameters (?other - spy) :precondition (knows ?other) :effect (told))",
        "(:objects al bo - spy) (:goal (told))",
    );
    sandbox.run("ma-plan d.pddl p.pddl").exits(4).says("(knows ").says("private");
    sandbox.run("ma-plan d.pddl p.pddl --engine central").exits(0);
}

#[test]
fn bad_usage_and_bad_input_exit_2() {
    let sandbox = Sandbox::new();
    for flags in ["--agents lorry", "--threads 0", "--time-limit nan", "--memory-limit 0", "--engine x", "-o no/plan"] {
        assert_eq!(sandbox.run(&format!("{PLAN} {flags}")).exits(2).stdout, "");
    }
    for task in ["domain.pddl", "problem.pddl domain.pddl", "domain.pddl absent.pddl", "."] {
        sandbox.run(&format!("ma-plan {task}")).exits(2);
    }
}
