//! A strategy's cost relative to replanning, on the same luck.

use std::collections::BTreeMap;
use std::fmt;

use ma_plan::Trial;

use super::Measure::{self, Bytes, Length, Messages, Milliseconds};
use super::Scope::{Repairs, Total};
use super::distinct;

/// The strategy that the others are compared with.
pub const BASELINE: &str = "replan";

/// One total over another. It displays as "43% (38–49)".
///
/// A ratio of totals, unlike a mean of ratios, is defined when some runs needed no repair.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    /// The estimate.
    pub value: f64,
    /// Its 95% confidence interval, if anything was spent on two seeds or more.
    pub interval: Option<(f64, f64)>,
    /// The pairs of runs behind it.
    pub pairs: usize,
}

impl Ratio {
    /// The titles of the cells of [`Self::row`].
    pub const COLUMNS: [&str; 6] =
        ["messages", "at the best P", "messages, repairs only", "bytes, repairs only", "time", "length"];

    /// The row of `strategy` in the paper's table of ratios, with a dash for each that is undefined.
    pub fn row<'a>(trials: impl IntoIterator<Item = &'a Trial> + Clone, strategy: &str) -> [String; 6] {
        let ratio = |measure| Self::to_replan(trials.clone(), strategy, measure).map(|ratio| ratio.to_string());
        let at = |probability| {
            let trials = trials.clone().into_iter().filter(|trial| trial.probability == probability);
            Some(Self::to_replan(trials, strategy, Messages(Total))?.value)
        };
        let probabilities = distinct(trials.clone().into_iter().map(|trial| trial.probability));
        let best = probabilities.into_iter().filter_map(at).reduce(f64::min);
        [
            ratio(Messages(Total)),
            best.map(|best| format!("{:.0}%", 100.0 * best)),
            ratio(Messages(Repairs)),
            ratio(Bytes(Repairs)),
            ratio(Milliseconds(Total)),
            ratio(Length),
        ]
        .map(|cell| cell.unwrap_or_else(|| "–".to_owned()))
    }

    /// Compares the trials of `strategy` with those of [`BASELINE`] that have the same setting and seed, which must be
    /// of the same plan. Trials without a partner are ignored. `None` if the baseline's total is 0.
    ///
    /// Runs with one seed share their luck across settings, so the seed is the unit of sampling. The interval is the
    /// delta method's for the logarithm of the ratio, with Student's t.
    pub fn to_replan<'a>(
        trials: impl IntoIterator<Item = &'a Trial>,
        strategy: &str,
        measure: Measure,
    ) -> Option<Self> {
        let mut runs = BTreeMap::<_, [Option<f64>; 2]>::new();
        for trial in trials {
            let setting = (&trial.engine, &trial.failure, trial.probability.to_bits(), trial.magnitude);
            for side in (0..2).filter(|&side| trial.strategy == [strategy, BASELINE][side]) {
                runs.entry((trial.seed, setting)).or_default()[side] = Some(measure.of(trial));
            }
        }
        let (mut seeds, mut pairs) = (BTreeMap::<u64, (f64, f64)>::new(), 0);
        for ((seed, _), pair) in runs {
            if let [Some(own), Some(baseline)] = pair {
                let sums = seeds.entry(seed).or_default();
                *sums = (sums.0 + own, sums.1 + baseline);
                pairs += 1;
            }
        }
        // Seeds on which neither side spent anything say nothing of the ratio, and must not lend it confidence.
        seeds.retain(|_, sums| *sums != (0.0, 0.0));
        let (own, baseline) = seeds.values().fold((0.0, 0.0), |total, sums| (total.0 + sums.0, total.1 + sums.1));
        let value = Some(own / baseline).filter(|value: &f64| value.is_finite())?;
        let interval = (seeds.len() > 1).then(|| {
            let count = seeds.len() as f64;
            let squares: f64 = seeds.values().map(|(own, baseline)| (own - value * baseline).powi(2)).sum();
            let relative_error = if own > 0.0 { (squares * count / (count - 1.0)).sqrt() / own } else { 0.0 };
            let factor = (student(seeds.len() - 1) * relative_error).exp();
            (value / factor, value * factor)
        });
        Some(Self { value, interval, pairs })
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:.0}%", 100.0 * self.value)?;
        self.interval.map_or(Ok(()), |(low, high)| write!(formatter, " ({:.0}–{:.0})", 100.0 * low, 100.0 * high))
    }
}

/// The 97.5th percentile of Student's t: from a table, then by its Cornish–Fisher expansion.
fn student(freedom: usize) -> f64 {
    let inverse = 1.0 / freedom as f64;
    let expansion = 1.959_964 + inverse * (2.372_27 + inverse * (2.822_50 + inverse * 2.555_85));
    [12.706, 4.303, 3.182, 2.776, 2.571, 2.447].get(freedom - 1).copied().unwrap_or(expansion)
}

#[test]
fn the_expansion_agrees_with_the_printed_table() {
    for (freedom, percentile) in [(7, 2.365), (9, 2.262), (29, 2.045), (120, 1.980)] {
        assert!((student(freedom) - percentile).abs() < 2e-3, "{freedom}");
    }
}
