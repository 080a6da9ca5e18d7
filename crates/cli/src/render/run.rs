//! A run for a person.

use ma_plan::{Outcome, Run};

use super::{count, hanging, plan};

pub fn table(run: &Run, width: usize) -> String {
    let digits = run.ticks.len().to_string().len().max("tick".len());
    let mut text =
        if run.ticks.is_empty() { String::new() } else { hanging(&format!("{:>digits$}  ", "tick"), "event", width) };
    for (index, tick) in run.ticks.iter().enumerate() {
        let mut lines = Vec::new();
        if let Some(repair) = &tick.repair {
            let stage = repair.stage.iter().map(|stage| format!(" ({stage})")).collect::<String>();
            lines.push((
                "repair",
                format!("{}{stage}, distance {}, diff {}", repair.strategy, repair.distance, repair.diff),
            ));
        }
        for (label, step) in [("done", &tick.done), ("LOST", &tick.lost), ("skipped", &tick.skipped)] {
            lines.extend(step.actions().map(|action| (label, action.to_owned())));
        }
        for change in tick.change.iter() {
            lines.extend(change.delete.iter().map(|atom| ("world -", atom.clone())));
            lines.extend(change.add.iter().map(|atom| ("world +", atom.clone())));
        }
        let mut number = Some(index.to_string());
        for (label, line) in lines {
            text += &hanging(&format!("{:>digits$}  {label:<8} ", number.take().unwrap_or_default()), &line, width);
        }
    }
    let ending = match run.outcome {
        Outcome::Goal => "the goal is reached".to_owned(),
        Outcome::Failed if run.step < run.plan.steps.len() => match run.monitor {
            Some(_) => format!("stopped: the plan from step {} on no longer works", run.step),
            None => format!("stopped: step {} of the plan cannot be taken", run.step),
        },
        Outcome::Failed => "stopped: the plan has ended short of the goal".to_owned(),
        Outcome::Irreparable => "irreparable".to_owned(),
        Outcome::Limit => "gave up".to_owned(),
    };
    text += if text.is_empty() { "" } else { "\n" };
    text += &hanging(
        "outcome    ",
        &format!("{ending}, after {} and {}", count(run.length, "tick"), count(run.repairs, "repair")),
        width,
    );
    text + &hanging("planning   ", &plan::effort(&run.planning), width)
        + &hanging("repairing  ", &plan::effort(&run.repairing), width)
}
