//! The trials of a sweep as CSV, and their means for a person.

use ma_plan::{Effort, Trial};
use ma_view::{BASELINE, Measure, Outcomes, Ratio, Scope, Spread, distinct};

use super::hanging;

const EFFORTS: [&str; 2] = ["planning", "repairing"];

pub fn csv_header(has_link: bool) -> String {
    let mut names =
        ["strategy", "engine", "failure", "probability", "magnitude", "seed", "outcome", "length", "repairs"]
            .map(String::from)
            .to_vec();
    let fields = ["seconds", "messages", "bytes", "rounds"].into_iter().chain(has_link.then_some("link_seconds"));
    names.extend(EFFORTS.iter().flat_map(|effort| fields.clone().map(move |field| format!("{effort}_{field}"))));
    names.join(",") + "\n"
}

/// Every cell is a number or one of the tools' own words, so none needs quoting.
pub fn csv_row(trial: &Trial) -> String {
    let Trial { strategy, engine, failure, probability, magnitude, seed, outcome, length, repairs, .. } = trial;
    let effort = |effort: &Effort| {
        let link = effort.link_seconds.map(|seconds| format!(",{seconds}")).unwrap_or_default();
        format!("{},{},{},{}{link}", effort.seconds, effort.messages, effort.bytes, effort.rounds)
    };
    let (planning, repairing) = (effort(&trial.planning), effort(&trial.repairing));
    format!(
        "{strategy},{engine},{failure},{probability},{magnitude},{seed},{outcome},{length},{repairs},{planning},{repairing}\n"
    )
}

const COLUMNS: [(&str, Measure); 7] = [
    ("length", Measure::Length),
    ("repairs", Measure::Repairs),
    ("ms", Measure::Milliseconds(Scope::Repairs)),
    ("messages", Measure::Messages(Scope::Repairs)),
    ("bytes", Measure::Bytes(Scope::Repairs)),
    ("rounds", Measure::Rounds(Scope::Repairs)),
    ("link s", Measure::LinkSeconds(Scope::Repairs)),
];

/// For each setting a line of means for each strategy, and under it their ratios to those of `replan`.
pub fn summary(trials: &[Trial], width: usize) -> String {
    let Some(first) = trials.first() else { return "no runs\n".to_owned() };
    let columns = &COLUMNS[..COLUMNS.len() - usize::from(first.repairing.link_seconds.is_none())];
    let row = |lead: [String; 2], cell: &dyn Fn(&str, Measure) -> Option<String>| -> Vec<String> {
        let cells = columns.iter().map(|&(name, measure)| cell(name, measure).unwrap_or_else(|| "-".to_owned()));
        lead.into_iter().chain(cells).collect()
    };
    let mut rows = Vec::new();
    for (probability, magnitude) in distinct(trials.iter().map(|trial| (trial.probability, trial.magnitude))) {
        let setting = || trials.iter().filter(|trial| (trial.probability, trial.magnitude) == (probability, magnitude));
        let magnitude = if first.failure == "action" { String::new() } else { format!(" C={magnitude}") };
        rows.extend((!rows.is_empty()).then(Vec::new));
        rows.push(row([format!("P={probability}{magnitude}"), "goal".to_owned()], &|name, _| Some(name.to_owned())));
        let strategies = distinct(setting().map(|trial| trial.strategy.as_str()));
        for &strategy in &strategies {
            let own = || setting().filter(|trial| trial.strategy == strategy);
            let outcomes = Outcomes::of(own());
            rows.push(row([strategy.to_owned(), format!("{}/{}", outcomes.goal, outcomes.total())], &|_, measure| {
                Some(format!("{:.1}", Spread::of(own(), measure)?.mean))
            }));
            if strategy != BASELINE && strategies.contains(&BASELINE) {
                rows.push(row([format!("  of {BASELINE}"), String::new()], &|_, measure| {
                    Some(format!("{:.0}%", 100.0 * Ratio::to_replan(setting(), strategy, measure)?.value))
                }));
            }
        }
    }
    let mut text = super::columns(&rows, width) + "\n";
    let misses = Outcomes::of(trials).misses();
    if !misses.is_empty() {
        text += &hanging("", &format!("Runs that missed the goal: {misses}."), width);
    }
    text + &hanging("", "Means over all runs, whatever their outcome, without the first plan:", width)
        + &hanging("", &format!("{}.", super::plan::effort(&first.planning)), width)
}
