//! `ma-sim`.

use serde_json::Value;

use crate::support::{Sandbox, TIMED_PLAN, timeless};

const SWEEP: &str = "ma-sim plan.json --strategy replan,back-on-track --probability 0,0.3 --runs 2";

fn trials(sandbox: &Sandbox, flags: &str) -> Vec<Value> {
    let ran = sandbox.run(&format!("{SWEEP} {flags}")).exits(0);
    ran.stdout.lines().map(|line| timeless(serde_json::from_str(line).unwrap())).collect()
}

#[test]
fn the_demo_meets_a_failure_and_repairs_it() {
    let sandbox = Sandbox::new();
    let plan = sandbox.run("ma-plan domain.pddl problem.pddl --engine forward").exits(0);
    let run = sandbox.pipe(&plan.stdout, "ma-sim --probability 0.3 --strategy none").exits(0);
    assert_eq!(run.json()["outcome"], "failed");
    let repaired = sandbox.pipe(&run.stdout, "ma-repair --strategy back-on-track").exits(0);
    assert_ne!(repaired.json()["repair"]["distance"], 0);
    sandbox.pipe(&repaired.stdout, "ma-validate").exits(0).says("`start`");
    sandbox.pipe(&repaired.stdout, "ma-validate --from-init").exits(1);
    let resumed = sandbox.pipe(&repaired.stdout, "ma-sim").exits(0);
    assert_eq!(sandbox.pipe(&resumed.stdout, "ma-validate").exits(0).json()["outcome"], "goal");
}

#[test]
fn the_exit_code_tells_the_outcome() {
    let sandbox = Sandbox::with_plan();
    let endless =
        sandbox.run("ma-sim plan.json --probability 1 --max-ticks 3 --strategy replan").exits(3).says("3 ticks");
    assert_eq!(endless.json()["outcome"], "limit");
    sandbox.task(
        "(:predicates (whole) (sold)) (:action drop :effect (not (whole))) (:action sell :precondition (whole) :effect (sold))",
        "(:init (whole)) (:goal (sold))",
    );
    assert_eq!(
        sandbox.pipe("(drop)", "ma-sim d.pddl p.pddl --strategy replan").exits(1).json()["outcome"],
        "irreparable"
    );
    let short = sandbox.pipe("; nothing", "ma-sim d.pddl p.pddl --strategy replan").exits(0).json();
    assert_eq!((short["outcome"].as_str(), short["repairs"].as_u64()), (Some("goal"), Some(1)));
}

#[test]
fn shards_on_any_threads_add_up_to_the_sweep() {
    let sandbox = Sandbox::with_plan();
    let whole = trials(&sandbox, "--threads 1");
    assert_eq!(whole.len(), 8);
    for shard in 1..=3 {
        let expected = Vec::from_iter(whole.iter().skip(shard % 3).step_by(3).cloned());
        assert_eq!(trials(&sandbox, &format!("--threads 3 --shard {shard}/3")), expected);
    }
    let alone = sandbox.run("ma-sim plan.json --strategy back-on-track --probability 0.3 --seed 1").exits(0).json();
    assert_eq!(timeless(alone["repairing"].clone()), whole[7]["repairing"]);
}

#[test]
fn a_link_turns_bytes_and_rounds_into_seconds() {
    let trial = trials(&Sandbox::with_plan(), "--link 8,100").pop().unwrap();
    let [bytes, rounds, seconds] =
        ["bytes", "rounds", "link_seconds"].map(|it| trial["repairing"][it].as_f64().unwrap());
    assert!(bytes > 0.0 && seconds == bytes + 100.0 * rounds);
}

#[test]
fn a_sweep_comes_as_csv_or_as_a_summary() {
    let sandbox = Sandbox::with_plan();
    let csv = sandbox.run(&format!("{SWEEP} --format csv --link 9600,1")).exits(0).stdout;
    assert!(csv.starts_with("strategy,engine,") && csv.contains("\nback-on-track,forward,action,0.3,1,1,goal,"));
    assert_eq!(Vec::from_iter(csv.lines().map(|line| line.split(',').count())), [19; 9]);
    assert!(sandbox.run(&format!("{SWEEP} --format table")).exits(0).stdout.contains("of replan"));
    let cut_short = sandbox.run(&format!("{SWEEP} --format table --max-ticks 1")).exits(0).stdout;
    assert!(cut_short.contains("missed the goal: 8 limit"), "{cut_short}");
}

#[test]
fn bad_usage_and_bad_input_exit_2() {
    let sandbox = Sandbox::with_plan();
    for flags in ["--probability 1.5", "--probability nan", "--magnitude 0", "--runs 0", "--shard 3/2", "--link 0,1"] {
        sandbox.run(&format!("ma-sim plan.json {flags}")).exits(2);
    }
    sandbox.pipe(&sandbox.run("ma-sim plan.json").exits(0).stdout, "ma-sim").exits(2).says("is a run");
    sandbox.pipe("(fly plane mars venus)", "ma-sim domain.pddl problem.pddl").exits(2).says("mars");
}

#[test]
fn no_name_from_a_file_gets_into_csv() {
    let sandbox = Sandbox::new();
    sandbox.task("(:predicates (p)) (:action @sum :parameters (?a) :effect (p))", "(:objects =cmd +1) (:goal (p))");
    let plan = r#"{"format": "ma-plan/1", "steps": [{"=cmd": "(@sum =cmd)"}], "stats": {"engine": "=1+1"}}"#;
    for flags in ["--runs 1", "--runs 2"] {
        let csv = sandbox.pipe(plan, &format!("ma-sim d.pddl p.pddl --format csv {flags}")).exits(0).stdout;
        assert!(csv.contains(",goal,") && !csv.contains(['=', '@', '+']), "{csv}");
    }
}

#[test]
fn a_step_that_is_split_gives_a_warning() {
    let sandbox = Sandbox::with_plan();
    assert_eq!(sandbox.run("ma-sim plan.json").exits(0).stderr, "");
    let hasty = TIMED_PLAN.replace("3: (load plane", "2: (load plane");
    let ran =
        sandbox.pipe(&hasty, "ma-sim domain.pddl problem.pddl").exits(0).says("step 2 in standard input may interfere");
    assert_eq!(ran.json()["length"], 10);
}

#[test]
fn an_impossible_action_is_skipped_by_its_owner() {
    let sandbox = Sandbox::new();
    let plan = r#"{"format": "ma-plan/1", "steps": [{"plane": "(drive north-truck library market)"}]}"#;
    let run = sandbox.pipe(plan, "ma-sim domain.pddl problem.pddl --strategy repeated-lazy").exits(0);
    assert_eq!(run.json()["ticks"][0]["skipped"]["north-truck"], "(drive north-truck library market)");
    sandbox.pipe(&run.stdout, "ma-validate").exits(0);
}
