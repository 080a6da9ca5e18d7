//! What all binaries share: operands, recorded tasks, encodings and output.

use std::fs;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{BINARIES, Ran, Sandbox, TIMED_PLAN};

const VALIDATE: &str = "ma-validate domain.pddl problem.pddl";

/// A plan that is valid for the example, recording this task.
fn plan_for(task: Value) -> String {
    let start = json!({"add": ["(at books market)", "(at tea north-airport)"]});
    json!({"format": "ma-plan/1", "task": task, "start": start, "steps": []}).to_string()
}

#[test]
fn a_recorded_task_is_found_from_elsewhere_and_after_a_move() {
    let sandbox = Sandbox::new();
    sandbox.write("old/tasks/d.pddl", sandbox.read("domain.pddl"));
    sandbox.write("old/tasks/p.pddl", sandbox.read("problem.pddl"));
    let plan = plan_for(json!({"domain": "d.pddl", "problem": "p.pddl", "base": sandbox.path("old/tasks")}));
    sandbox.write("old/plans/plan.json", &plan);
    sandbox.pipe(&plan, "ma-validate").exits(0);

    fs::rename(sandbox.path("old"), sandbox.path("new")).unwrap();
    sandbox.run("ma-validate new/plans/plan.json").exits(0);
    sandbox.pipe(&plan, "ma-validate").exits(2).says("cannot find").says("d.pddl");
    sandbox.pipe(&plan, VALIDATE).exits(0);
}

#[test]
fn a_changed_task_gives_a_warning() {
    let sandbox = Sandbox::new();
    let plan = plan_for(json!({"domain": "domain.pddl", "problem": "problem.pddl", "digests": ["0", "0"]}));
    sandbox.pipe(&plan, "ma-validate").exits(0).says("problem.pddl has changed");
    assert_eq!(sandbox.pipe(&plan, "ma-validate -q").exits(0).stderr, "");
}

#[test]
fn mixed_up_arguments_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("sas_plan", TIMED_PLAN);
    sandbox.run(VALIDATE).exits(2).says("standard input is empty");
    sandbox.run("ma-validate sas_plan").exits(2).says("does not say which task");
    sandbox.run("ma-validate problem.pddl sas_plan").exits(2).says("only half a task");
    sandbox.run("ma-validate problem.pddl domain.pddl sas_plan").exits(2).says("swapped");
    sandbox.run(&format!("{VALIDATE} problem.pddl")).exits(2).says("found a PDDL domain or problem");
    sandbox.run(&format!("{VALIDATE} nowhere")).exits(2).says("cannot read nowhere");
    let verdict = sandbox.run(&format!("{VALIDATE} sas_plan")).stdout;
    sandbox.pipe(&verdict, VALIDATE).exits(2).says("found a verdict");
}

#[test]
fn every_stage_names_an_empty_input_and_a_document_of_the_wrong_kind() {
    let sandbox = Sandbox::with_plan();
    let others = [
        ("ma-validate plan.json", "a verdict"),
        ("ma-sim plan.json --runs 2", "the trials of a sweep"),
        ("ma-sim plan.json --runs 2 --format csv", "the trials of a sweep"),
        ("ma-pddl agents domain.pddl problem.pddl", "a list of agents"),
        ("ma-pddl ground domain.pddl problem.pddl", "a ground task"),
        ("ma-pddl check domain.pddl", "a report on PDDL files"),
    ]
    .map(|(line, kind)| (sandbox.run(line).exits(0).stdout, kind));
    for binary in ["ma-validate", "ma-repair", "ma-sim"] {
        sandbox.run(binary).exits(2).says("standard input is empty").says("the stage before");
        for (document, kind) in &others {
            sandbox.pipe(document, binary).exits(2).says(&format!("found {kind}"));
        }
    }
}

#[test]
fn every_command_names_swapped_files_and_a_document_in_their_place() {
    let sandbox = Sandbox::with_plan();
    for command in ["ma-plan", "ma-validate", "ma-repair", "ma-sim", "ma-pddl check", "ma-pddl factor -o out"] {
        let ran = sandbox.pipe(TIMED_PLAN, &format!("{command} problem.pddl domain.pddl")).exits(2);
        assert_eq!(ran.stderr.lines().next(), Some("  x the domain and the problem are swapped"), "{command}");
    }
    sandbox.run("ma-plan domain.pddl plan.json").exits(2).says("plan.json is a JSON document, but a PDDL problem");
    sandbox.run("ma-validate plan.json domain.pddl problem.pddl").exits(2).says("the task comes first");
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let sandbox = Sandbox::new();
    for plan in [format!("; café\n{TIMED_PLAN}"), plan_for(json!({"folder": "café"}))] {
        let expected = sandbox.pipe(&plan, VALIDATE).exits(0).stdout;
        let utf16 =
            format!("\u{feff}{}", plan.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin1 = plan.replace('\n', "\r").chars().map(|letter| letter as u8).collect();
        for bytes in [utf16, latin1, format!("\u{feff}{plan}").into_bytes()] {
            sandbox.write("été/my plan", bytes);
            assert_eq!(Ran::of(sandbox.command(VALIDATE).arg("été/my plan"), "").exits(0).stdout, expected);
        }
    }
}

#[test]
fn an_output_file_is_whole_or_untouched() {
    let sandbox = Sandbox::new();
    sandbox.write("out/verdict.json", "precious");
    let line = format!("{VALIDATE} -o out/verdict.json");
    sandbox.pipe("(nonsense)", &line).exits(2);
    assert_eq!(sandbox.read("out/verdict.json"), "precious");
    assert_eq!(sandbox.pipe(TIMED_PLAN, &line).exits(0).stdout, "");
    assert_eq!(sandbox.read("out/verdict.json"), sandbox.pipe(TIMED_PLAN, VALIDATE).stdout);
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 1);
    sandbox.pipe(TIMED_PLAN, &format!("{VALIDATE} -o missing/verdict.json")).exits(2).says("folder does not exist");
}

#[cfg(unix)]
#[test]
fn links_devices_and_fifos_are_written_through() {
    let sandbox = Sandbox::new();
    let write_to = |path: &str| sandbox.pipe(TIMED_PLAN, &format!("{VALIDATE} -o {path}")).exits(0);
    let verdict = write_to("/dev/stdout").stdout;
    assert_eq!(write_to("/dev/stderr").stderr, verdict);

    std::os::unix::fs::symlink("target.json", sandbox.path("link.json")).unwrap();
    write_to("link.json");
    assert_eq!(sandbox.read("target.json"), verdict);

    let fifo = sandbox.path("fifo");
    assert!(std::process::Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    let reader = std::thread::spawn(|| fs::read_to_string(fifo).unwrap());
    write_to("fifo");
    assert_eq!(reader.join().unwrap(), verdict);
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_answer() {
    let sandbox = Sandbox::with_plan();
    sandbox.write("short.plan", "; nothing");
    let about = BINARIES.iter().flat_map(|binary| {
        ["--help", "--version", "--man", "--completions zsh"].map(|flag| (format!("{binary} {flag}"), 0))
    });
    let results = [
        ("ma-validate domain.pddl problem.pddl short.plan --format text", 1),
        ("ma-plan domain.pddl problem.pddl", 0),
        ("ma-repair plan.json", 0),
        ("ma-sim plan.json", 0),
        ("ma-view plan.json", 0),
        ("ma-sim plan.json --runs 1000000000", 0),
        ("ma-pddl ground domain.pddl problem.pddl", 0),
    ];
    for (line, code) in about.chain(results.map(|(line, code)| (line.to_owned(), code))) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(&line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(code), Vec::new()), "{line}");
    }
}

#[test]
fn pddl_and_documents_agree_on_letters_and_spaces_beyond_ascii() {
    let sandbox = Sandbox::new();
    sandbox.task(
        "(:predicates (seen ?x)) (:action visit :parameters (?x) :effect (seen ?x))",
        "(:objects İzmir STRAẞE ΟΔΟΣ a\u{2003}b\u{85}c) (:goal (forall (?x) (seen ?x)))",
    );
    for format in ["json", "ipc"] {
        let plan = sandbox.run(&format!("ma-plan d.pddl p.pddl --format {format}")).exits(0).stdout;
        assert_eq!(sandbox.pipe(&plan, "ma-validate d.pddl p.pddl").exits(0).json()["actions"], 6);
    }
    let typed = "(visit İzmir) (visit STRAẞE) (visit ΟΔΟΣ) (visit a) (visit b) (visit c)";
    sandbox.pipe(typed, "ma-validate d.pddl p.pddl").exits(0);
}
