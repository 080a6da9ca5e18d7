//! The paper's charts and ratios, for any sweep.

use std::collections::HashSet;
use std::iter::once;

use indexmap::{IndexMap, IndexSet};
use ma_plan::{Effort, Trial};

use super::{Report, Table};
use crate::heading::Heading;
use crate::limit::at_most;
use crate::sweep::Chart;
use crate::words::{shorten, some_of};
use crate::{BASELINE, Measure, Outcomes, Panel, Ratio, Scope, Spread, TooLarge, distinct};

const MOST_STRATEGIES: usize = 36;
const MOST_SETTINGS: usize = 1_000;
/// What fits above a panel.
const TITLE_LETTERS: usize = 32;

const RATIOS: &str = "Totals over runs with the same setting and seed, with 95% confidence intervals. Messages and \
    time include the first plan unless they say otherwise. Runs count whatever their outcome.";

impl Report {
    /// The charts and the table of ratios of a sweep, or the figures of a single trial.
    pub fn of_trials(trials: &[Trial]) -> Result<Self, TooLarge> {
        if let [trial] = trials {
            return Ok(single(trial));
        }
        let strategies: IndexSet<_> = trials.iter().map(|trial| trial.strategy.as_str()).collect();
        at_most(MOST_STRATEGIES, "strategies", strategies.len())?;
        at_most(MOST_SETTINGS, "settings", trials.iter().map(setting).collect::<HashSet<_>>().len())?;

        let study = Study::new(trials);
        let mut heading = heading(trials);
        let ratios = study.ratios();
        if ratios.rows.is_empty() {
            heading.notes.push(format!("There are no ratios: they need runs of {BASELINE} and of another strategy."));
        }
        let charts = [
            ("With the first plan", study.chart(Measure::OF_THE_PAPER)),
            ("Repairs alone", study.chart(Measure::OF_REPAIRS)),
        ];
        let tables = [ratios, study.means()].into_iter().filter(|table| !table.rows.is_empty()).collect();
        Ok(Self { heading, charts: charts.into(), tables })
    }
}

fn setting(trial: &Trial) -> (&str, &str, usize, u64) {
    (&trial.engine, &trial.failure, trial.magnitude, trial.probability.to_bits())
}

fn heading(trials: &[Trial]) -> Heading {
    let mut heading = Heading::new("Sweep");
    let outcomes = Outcomes::of(trials);
    heading.fact("runs", outcomes.total());
    heading.fact("reached the goal", outcomes.goal);
    heading.optional_fact("missed it", Some(outcomes.misses()).filter(|misses| !misses.is_empty()));
    heading.fact("seeds", trials.iter().map(|trial| trial.seed).collect::<HashSet<_>>().len());
    heading.fact("engine", some_of(&distinct(trials.iter().map(|trial| trial.engine.clone()))));
    heading.fact("failure", some_of(&distinct(trials.iter().map(|trial| trial.failure.clone()))));
    let runs: HashSet<_> = trials.iter().map(|trial| (setting(trial), &trial.strategy, trial.seed)).collect();
    if runs.len() < trials.len() {
        heading.alert = Some(format!(
            "{} runs repeat the setting, strategy and seed of another, and the ratios use only the last of each. Give \
             each plan seeds of its own.",
            trials.len() - runs.len()
        ));
    }
    heading
}

/// The trials in groups, within each of which only the strategy, the seed and one setting vary.
struct Study<'a> {
    /// That setting is the magnitude, and not the probability.
    is_by_magnitude: bool,
    groups: IndexMap<String, Vec<&'a Trial>>,
}

impl<'a> Study<'a> {
    fn new(trials: &'a [Trial]) -> Self {
        let varies = |differ: fn(&Trial, &Trial) -> bool| trials.iter().any(|trial| differ(trial, &trials[0]));
        let has_magnitudes = varies(|a, b| a.magnitude != b.magnitude);
        let is_by_magnitude = has_magnitudes && !varies(|a, b| a.probability != b.probability);
        let has_failures = varies(|a, b| a.failure != b.failure);
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for trial in trials {
            let failure = has_failures.then(|| trial.failure.clone());
            let magnitude = (has_magnitudes && !is_by_magnitude).then(|| format!("C = {}", trial.magnitude));
            let name: Vec<_> = once(trial.engine.clone()).chain(failure).chain(magnitude).collect();
            groups.entry(name.join(", ")).or_default().push(trial);
        }
        Self { is_by_magnitude, groups }
    }

    fn x(&self, trial: &Trial) -> f64 {
        if self.is_by_magnitude { trial.magnitude as f64 } else { trial.probability }
    }

    fn chart(&self, measures: [Measure; 3]) -> Chart {
        let x_label = if self.is_by_magnitude { "magnitude" } else { "failure probability" };
        let panels = self.groups.iter().flat_map(|(name, trials)| {
            let points = || trials.iter().map(|&trial| (self.x(trial), trial));
            measures.map(|measure| Panel::new(&shorten(name, TITLE_LETTERS), x_label, measure, points()))
        });
        Chart::new(&panels.collect::<Vec<_>>(), measures.len())
    }

    fn ratios(&self) -> Table {
        let compared = self.groups.iter().filter(|(_, trials)| trials.iter().any(|trial| trial.strategy == BASELINE));
        let rows = compared.flat_map(|(name, trials)| {
            strategies(trials).into_iter().filter(|&strategy| strategy != BASELINE).map(move |strategy| {
                let label = if self.groups.len() > 1 { format!("{name}, {strategy}") } else { strategy.to_owned() };
                once(label).chain(Ratio::row(trials.iter().copied(), strategy)).collect()
            })
        });
        let header: Vec<_> = once("strategy").chain(Ratio::COLUMNS).collect();
        Table { caption: RATIOS, ..Table::new("Relative to replanning", &header, rows) }
    }

    fn means(&self) -> Table {
        let [messages, bytes, time] = Measure::OF_REPAIRS;
        let measures = [Measure::Length, Measure::Repairs, messages, bytes, Measure::Rounds(Scope::Repairs), time];
        let letter = if self.is_by_magnitude { 'C' } else { 'P' };
        let mut rows = Vec::new();
        for (name, trials) in &self.groups {
            let mut trials = trials.clone();
            trials.sort_by(|a, b| self.x(a).total_cmp(&self.x(b)));
            for setting in trials.chunk_by(|a, b| self.x(a) == self.x(b)) {
                for strategy in strategies(setting) {
                    let own = || setting.iter().copied().filter(|trial| trial.strategy == strategy);
                    let outcomes = Outcomes::of(own());
                    let mean = |measure| format!("{:.1}", Spread::of(own(), measure).map_or(0.0, |it| it.mean));
                    let lead = [
                        format!("{name}, {letter} = {}", self.x(setting[0])),
                        strategy.to_owned(),
                        format!("{}/{}", outcomes.goal, outcomes.total()),
                    ];
                    rows.push(lead.into_iter().chain(measures.map(mean)).collect());
                }
            }
        }
        let header = ["setting", "strategy", "goal", "length", "repairs", "messages", "bytes", "rounds", "ms"];
        let caption = "Over all runs, whatever their outcome, without the first plan.";
        Table { caption, text_columns: 2, ..Table::new("Means", &header, rows) }
    }
}

fn strategies<'a>(trials: &[&'a Trial]) -> Vec<&'a str> {
    distinct(trials.iter().map(|trial| trial.strategy.as_str()))
}

fn single(trial: &Trial) -> Report {
    let mut heading = Heading::new("Trial");
    heading.fact("outcome", trial.outcome);
    heading.fact("length", trial.length);
    heading.fact("repairs", trial.repairs);
    heading.fact("strategy", &trial.strategy);
    heading.fact("engine", &trial.engine);
    heading.fact("failure", format!("{}, P = {}, C = {}", trial.failure, trial.probability, trial.magnitude));
    heading.fact("seed", trial.seed);
    heading.notes.push("A trial holds only totals. For its lanes, draw the run with this setting and seed.".to_owned());
    let row = |(name, effort): (&str, &Effort)| {
        let counts = [effort.messages, effort.bytes, effort.rounds].map(|count| count.to_string());
        once(name.to_owned()).chain(counts).chain([format!("{:.1}", effort.seconds * 1e3)]).collect()
    };
    let rows = [("first plan", &trial.planning), ("repairs", &trial.repairing)].map(row);
    let table = Table::new("Effort", &["of", "messages", "bytes", "rounds", "ms"], rows);
    Report { heading, charts: Vec::new(), tables: vec![table] }
}
