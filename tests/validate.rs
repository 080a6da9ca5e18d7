//! `ma-validate`.

use serde_json::json;

use crate::support::{Sandbox, TIMED_PLAN};

const VALIDATE: &str = "ma-validate domain.pddl problem.pddl";

#[test]
fn a_valid_plan_gets_its_figures() {
    let sandbox = Sandbox::new();
    let verdict = sandbox.pipe(TIMED_PLAN, VALIDATE).exits(0).json();
    let figures = ["format", "valid", "cost", "steps", "compressible"].map(|field| verdict[field].clone());
    assert_eq!(figures, [json!("ma-verdict/1"), json!(true), json!(16), json!(9), json!(false)]);
    assert_eq!(verdict["actions_per_agent"], json!({"north-truck": 3, "plane": 6, "south-truck": 7}));

    let text = sandbox.pipe(TIMED_PLAN, &format!("{VALIDATE} - --format text --trace")).exits(0).stdout;
    assert!(text.contains("step 4\n  (fly plane north-airport south-airport)\n    - (parked plane north-airport)\n"));
    assert!(text.contains("valid plan: 16 actions, 9 steps, cost 16\n"), "{text}");
}

#[test]
fn a_fault_names_its_step_line_and_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("late.plan", TIMED_PLAN.replace("3: (load plane", "4.5: (load plane"));
    let ran = sandbox.run(&format!("{VALIDATE} late.plan --format text")).exits(1);
    assert_eq!(
        ran.stdout,
        "invalid at step 5 (late.plan:7): (load plane books north-airport) is not applicable\n  \
         (parked plane north-airport) was made false by (fly plane north-airport south-airport) in step 4\n"
    );
    let fault = &sandbox.run(&format!("{VALIDATE} late.plan")).exits(1).says("invalid at step 5").json()["fault"];
    assert_eq!((&fault["step"], &fault["action"]), (&json!(5), &json!("(load plane books north-airport)")));
    assert_eq!(sandbox.run(&format!("{VALIDATE} late.plan -q")).exits(1).stderr, "");
}

#[test]
fn unknown_names_are_located_bad_input() {
    let sandbox = Sandbox::new();
    let text = TIMED_PLAN.replace("(fly plane south", "(flyy plane south");
    sandbox.pipe(&text, VALIDATE).exits(2).says("unknown action `flyy`").says("standard input:13:4").says("`fly`");
    let json = "{\"format\": \"ma-plan/1\",\n\"steps\": [{\"plane\": \"(FLY plane north-airport moon)\"}]}";
    sandbox.pipe(json, VALIDATE).exits(2).says("unknown object `moon`").says("standard input:2:21");
}

#[test]
fn a_start_is_announced_and_can_be_ignored() {
    let sandbox = Sandbox::new();
    let start = json!({"add": ["(at books market)", "(at tea north-airport)"]});
    let plan = json!({"format": "ma-plan/1", "start": start, "steps": []}).to_string();
    assert_eq!(sandbox.pipe(&plan, VALIDATE).exits(0).says("`start`").json()["from"], "start");
    assert_eq!(sandbox.pipe(&plan, &format!("{VALIDATE} --from-init")).exits(1).json()["fault"]["step"], 0);
}

#[test]
fn against_measures_from_a_step_of_the_old_plan() {
    let sandbox = Sandbox::new();
    sandbox.write("old.plan", format!("{TIMED_PLAN}-1: (fly plane south-airport north-airport)"));
    let measures = |flags: &str| {
        let verdict = sandbox.pipe(TIMED_PLAN, &format!("{VALIDATE} --against old.plan{flags}")).exits(0).json();
        ["diff", "distance"].map(|field| verdict[field].as_u64().unwrap())
    };
    assert_eq!(measures(""), [21, 1]);
    assert_eq!(measures(" --step 1"), [0, 0]);
    sandbox.pipe(TIMED_PLAN, &format!("{VALIDATE} --against old.plan --step 11")).exits(2).says("has 10 steps");
}

#[test]
fn plain_pddl_takes_its_agents_from_the_plan_or_the_flag() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.pddl",
        "(define (domain d) (:predicates (met ?a ?b)) (:action meet :parameters (?a ?b) :effect (met ?a ?b)))",
    );
    sandbox.write("p.pddl", "(define (problem p) (:domain d) (:objects ann bob) (:init) (:goal (met ann bob)))");
    let plan = r#"{"format": "ma-plan/1", "steps": [{"bob": "(meet ann bob)"}]}"#;
    sandbox.pipe(plan, "ma-validate d.pddl p.pddl").exits(0);
    sandbox.pipe(plan, "ma-validate d.pddl p.pddl --agents ann,bob").exits(1).says("belongs to ann");
}

#[test]
fn the_goal_action_that_ff_invents_is_not_part_of_the_plan() {
    let actions =
        TIMED_PLAN.lines().map(|line| line[4..line.len() - 1].to_uppercase()).chain(["REACH-GOAL".to_owned()]);
    let lines: String = actions.enumerate().map(|(index, action)| format!("{index:5}: {action}\n")).collect();
    let console =
        format!("ff: parsing domain file\nff: found legal plan as follows\n\nstep{lines}\ntime spent: 0.00\n");
    assert_eq!(Sandbox::new().pipe(&console, VALIDATE).exits(0).json()["steps"], 16);
}
