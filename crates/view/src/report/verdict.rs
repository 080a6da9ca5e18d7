//! What `ma-validate` found.

use ma_plan::{Origin, TraceStep, Verdict};

use super::{Report, Table};
use crate::heading::Heading;
use crate::words::signed_atoms;

impl Report {
    /// The judgement, the work of each agent, and the trace if there is one.
    pub fn of_verdict(verdict: &Verdict) -> Self {
        let (subject, unit, units) =
            if verdict.outcome.is_some() { ("run", "tick", "ticks") } else { ("plan", "step", "steps") };
        let mut heading = Heading::new(&format!("The {subject} is {}valid", if verdict.valid { "" } else { "not " }));
        heading.optional_fact("outcome", verdict.outcome);
        heading.fact(units, verdict.steps);
        heading.fact("actions", verdict.actions);
        heading.optional_fact("cost", verdict.cost);
        if let Some(analysis) = &verdict.analysis {
            heading.fact("public", analysis.public_actions);
            heading.optional_fact("k-coordinated", analysis.k_coordinated);
            heading.optional_fact("compressible", analysis.compressible.map(|it| if it { "yes" } else { "no" }));
        }
        heading.optional_fact("distance", verdict.distance);
        heading.optional_fact("diff", verdict.diff);
        verdict.fault.iter().for_each(|fault| heading.fault(fault, unit, verdict.steps));
        if verdict.from == Origin::Start {
            heading.notes.push("The replay began at the plan's start, not at :init.".to_owned());
        }
        heading.notes.push(format!("A verdict does not hold the {subject}. For its lanes, draw the {subject} itself."));

        let work = verdict.actions_per_agent.iter().map(|(agent, actions)| vec![agent.clone(), actions.to_string()]);
        let trace = verdict.trace.iter().flatten().map(trace_row);
        let tables = [
            Table::new("Agents", &["agent", "actions"], work),
            Table { text_columns: 3, ..Table::new("Trace", &[unit, "actions", "changes"], trace) },
        ];
        Self { heading, charts: Vec::new(), tables: tables.into_iter().filter(|it| !it.rows.is_empty()).collect() }
    }
}

fn trace_row(step: &TraceStep) -> Vec<String> {
    let by_the_world = step.world.iter().flat_map(signed_atoms).map(|atom| atom + " by the world");
    let changes: Vec<_> = signed_atoms(&step.effect).into_iter().chain(by_the_world).collect();
    vec![step.step.to_string(), step.actions.join("\n"), changes.join("\n")]
}
