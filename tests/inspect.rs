//! `ma-pddl agents` and `ground`.

use ma_plan::{Agents, AgentsBasis, Format, GroundTask};

use crate::support::Sandbox;

#[test]
fn agents_come_with_their_basis_and_what_is_public() {
    let sandbox = Sandbox::new();
    sandbox.run("ma-pddl classical domain.pddl problem.pddl -o plain").exits(0);
    for (task, basis) in [
        ("domain.pddl problem.pddl", AgentsBasis::Declared),
        ("plain/domain.pddl plain/problem.pddl", AgentsBasis::Inferred),
        ("plain/domain.pddl plain/problem.pddl --agents truck,plane", AgentsBasis::Named),
    ] {
        let report = Agents::from_json(&sandbox.run(&format!("ma-pddl agents {task}")).exits(0).stdout).unwrap();
        assert_eq!(report.basis, basis);
        assert_eq!(Vec::from_iter(report.agents.iter().map(|it| &it.name)), ["north-truck", "plane", "south-truck"]);
        let public =
            ["books market", "books north-airport", "books south-airport", "tea north-airport", "tea south-airport"];
        assert_eq!(report.public_atoms, public.map(|it| format!("(at {it})")));
    }
    assert!(
        sandbox.run("ma-pddl agents domain.pddl problem.pddl --format text").stdout.starts_with("3 agents, declared")
    );
}

#[test]
fn the_ground_document_has_owners_and_no_static_atoms() {
    let ran = Sandbox::new().run("ma-pddl ground domain.pddl problem.pddl").exits(0);
    let task = GroundTask::from_json(&ran.stdout).unwrap();
    let drive = task.actions.iter().find(|it| it.action == "(drive north-truck library mill)").unwrap();
    assert_eq!((drive.agent.as_str(), drive.public), ("north-truck", false));
    assert_eq!(drive.precondition, ["(parked north-truck library)"]);
    assert!(task.atoms.iter().all(|it| it.public == it.agent.is_none()));
    assert_eq!((task.init.len(), task.goals.len()), (5, 1));
}

#[test]
fn ground_pddl_has_the_same_least_cost() {
    let sandbox = Sandbox::new();
    sandbox.task(
        "(:predicates (p ?x) (q)) (:functions (total-cost))
         (:action set :parameters (?x) :effect (and (p ?x) (increase (total-cost) 0.5)))
         (:action end :precondition (exists (?x) (p ?x))
          :effect (and (q) (forall (?x) (when (not (p ?x)) (increase (total-cost) 2)))))",
        "(:objects a b) (:goal (q)) (:metric minimize (total-cost))",
    );
    sandbox.run("ma-pddl ground d.pddl p.pddl --format pddl -o flat").exits(0);
    assert_eq!(sandbox.run("ma-plan flat/domain.pddl flat/problem.pddl --optimal").exits(0).json()["cost"], 1);
}
