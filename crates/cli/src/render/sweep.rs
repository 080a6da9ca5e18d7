//! The trials of a sweep as CSV, and their means for a person.

use ma_plan::{Effort, Outcome, Trial};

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

type Metric = (&'static str, fn(&Trial) -> f64);

const METRICS: [Metric; 7] = [
    ("length", |trial| trial.length as f64),
    ("repairs", |trial| trial.repairs as f64),
    ("ms", |trial| trial.repairing.seconds * 1e3),
    ("messages", |trial| trial.repairing.messages as f64),
    ("bytes", |trial| trial.repairing.bytes as f64),
    ("rounds", |trial| trial.repairing.rounds as f64),
    ("link s", |trial| trial.repairing.link_seconds.unwrap_or(0.0)),
];

/// For each setting a line of means for each strategy, and under it their ratios to those of `replan`.
pub fn summary(trials: &[Trial]) -> String {
    let Some(first) = trials.first() else { return "no runs\n".to_owned() };
    let metrics = &METRICS[..METRICS.len() - usize::from(first.repairing.link_seconds.is_none())];
    let mut rows = Vec::new();
    for (probability, magnitude) in distinct(trials.iter().map(|trial| (trial.probability, trial.magnitude))) {
        let setting: Vec<&Trial> =
            trials.iter().filter(|trial| (trial.probability, trial.magnitude) == (probability, magnitude)).collect();
        let of =
            |strategy: &str| setting.iter().copied().filter(|trial| trial.strategy == strategy).collect::<Vec<_>>();
        let mean = |trials: &[&Trial], metric: &Metric| {
            trials.iter().copied().map(metric.1).sum::<f64>() / trials.len() as f64
        };
        let magnitude = if first.failure == "action" { String::new() } else { format!(" C={magnitude}") };
        rows.push(
            [format!("P={probability}{magnitude}"), "goal".to_owned()]
                .into_iter()
                .chain(metrics.iter().map(|metric| metric.0.to_owned()))
                .collect(),
        );
        let baseline = of("replan");
        for strategy in distinct(setting.iter().map(|trial| trial.strategy.as_str())) {
            let own = of(strategy);
            let reached =
                format!("{}/{}", own.iter().filter(|trial| trial.outcome == Outcome::Goal).count(), own.len());
            rows.push(
                [strategy.to_owned(), reached]
                    .into_iter()
                    .chain(metrics.iter().map(|metric| format!("{:.1}", mean(&own, metric))))
                    .collect(),
            );
            if strategy != "replan" && !baseline.is_empty() {
                let ratio =
                    |metric| Some(mean(&own, metric) / mean(&baseline, metric)).filter(|ratio| ratio.is_finite());
                let ratios = metrics
                    .iter()
                    .map(|metric| ratio(metric).map_or("-".to_owned(), |ratio| format!("{:.0}%", 100.0 * ratio)));
                rows.push(["  of replan".to_owned(), String::new()].into_iter().chain(ratios).collect());
            }
        }
        rows.push(Vec::new());
    }
    let planning = super::plan::effort(&first.planning);
    format!(
        "{}Means over all runs, whatever their outcome, without the first plan:\n{planning}.\n",
        super::columns(&rows)
    )
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut seen, item| {
        if !seen.contains(&item) {
            seen.push(item);
        }
        seen
    })
}
