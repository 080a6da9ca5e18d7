//! `ma-pddl check`.

use ma_pddl::{Diagnostic, Loaded, Model, Source};
use ma_shell::{Console, Exit, OutputArgs, Result};
use serde_json::{Value, json};

use crate::io::TaskOperand;
use crate::render::{ReportFormat, count};

#[derive(clap::Args)]
#[command(mut_arg("task", |task| task.help("DOMAIN PROBLEM, one folder of factored MA-PDDL, or DOMAIN alone")))]
pub struct Args {
    #[command(flatten)]
    task: TaskOperand,
    /// By default text on a terminal, and JSON otherwise; `json` also reports errors as JSON
    #[arg(long)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args, console: Console) -> Result<Exit> {
    let output = args.output.open()?;
    let loaded = match args.task.lone_file() {
        Some(domain) => Source::read(domain).and_then(|domain| ma_pddl::load_domain(&domain)),
        None => args.task.paths()?.read().and_then(|sources| sources.parse()),
    };
    if let (Err(error), Some(ReportFormat::Json)) = (&loaded, args.format) {
        output.write(&format!("{:#}\n", json!({"ok": false, "diagnostics": diagnostics(error.diagnostics())})))?;
    }
    let Loaded { model, warnings, .. } = loaded?;
    warnings.iter().for_each(|warning| console.warn(warning));

    let problem = args.task.lone_file().is_none().then_some(&model.problem_name);
    output.write(&match args.format.unwrap_or(ReportFormat::default_for(&output)) {
        ReportFormat::Json => {
            let counts: Value = counts(&model).into_iter().map(|(noun, number)| (format!("{noun}s"), number)).collect();
            let (domain, warnings) = (&model.domain_name, diagnostics(&warnings));
            let report =
                json!({"ok": true, "domain": domain, "problem": problem, "counts": counts, "diagnostics": warnings});
            format!("{report:#}\n")
        }
        ReportFormat::Text => {
            let counts = counts(&model).into_iter().chain([("warning", warnings.len())]);
            let counts: Vec<_> = counts.filter(|it| it.1 > 0).map(|(noun, number)| count(number, noun)).collect();
            let problem = problem.map(|name| format!(", problem {name}")).unwrap_or_default();
            format!("ok: domain {}{problem}\n  {}\n", model.domain_name, counts.join(", "))
        }
    })?;
    Ok(Exit::Success)
}

fn counts(model: &Model) -> [(&'static str, usize); 6] {
    [
        ("predicate", model.predicates.len()),
        ("action", model.schemas.len()),
        ("axiom", model.axioms.len()),
        ("object", model.objects.len()),
        ("fact", model.init.len()),
        ("agent", model.agents.len()),
    ]
}

fn diagnostics(diagnostics: &[Diagnostic]) -> Value {
    let entry = |it: &Diagnostic| {
        json!({
            "severity": it.severity().to_string(),
            "message": it.message(),
            "file": it.file(),
            "line": it.line(),
            "column": it.column(),
            "help": it.help(),
        })
    };
    diagnostics.iter().map(entry).collect()
}
