//! One candlestick chart.

use ma_plan::Trial;

use super::axis::{Axis, label};
use super::{Measure, Outcomes, Spread, distinct, pens};
use crate::markup::text;

pub(crate) const WIDTH: f64 = 320.0;
pub(crate) const HEIGHT: f64 = 250.0;
const LEFT: f64 = 44.0;
const RIGHT: f64 = WIDTH - 12.0;
const TOP: f64 = 46.0;
const BOTTOM: f64 = HEIGHT - 42.0;

/// A measure against a setting, with a line for each strategy.
#[derive(Clone, Debug)]
pub struct Panel {
    title: String,
    x_label: String,
    measure: Measure,
    outcomes: Outcomes,
    /// The values of the setting in increasing order. They are drawn evenly spaced, to leave room for the candles.
    xs: Vec<f64>,
    /// For each strategy, its spread at each of `xs`.
    series: Vec<(String, Vec<Option<Spread>>)>,
}

impl Panel {
    /// Groups trials by strategy and by the x that comes with each, such as its probability or its number of agents.
    pub fn new<'a>(
        title: &str,
        x_label: &str,
        measure: Measure,
        points: impl IntoIterator<Item = (f64, &'a Trial)>,
    ) -> Self {
        let points: Vec<_> = points.into_iter().collect();
        let mut xs = distinct(points.iter().map(|point| point.0));
        xs.sort_by(f64::total_cmp);
        let spread = |strategy: &str, x: f64| {
            let own = points.iter().filter(|(at, trial)| *at == x && trial.strategy == strategy);
            Spread::of(own.map(|point| point.1), measure)
        };
        let series = distinct(points.iter().map(|point| &point.1.strategy))
            .into_iter()
            .map(|strategy| (strategy.clone(), xs.iter().map(|&x| spread(strategy, x)).collect()))
            .collect();
        let outcomes = Outcomes::of(points.iter().map(|point| point.1));
        Self { title: title.to_owned(), x_label: x_label.to_owned(), measure, outcomes, xs, series }
    }

    pub(crate) fn strategies(&self) -> impl Iterator<Item = &str> {
        self.series.iter().map(|series| series.0.as_str())
    }

    /// `legend` has the strategies of the whole figure, so that each looks the same in every panel.
    pub(crate) fn draw(&self, legend: &[&str]) -> String {
        let spreads = || self.series.iter().flat_map(|series| series.1.iter().flatten());
        let axis = Axis::new(
            spreads().map(|spread| spread.mean).filter(|&mean| mean > 0.0).fold(f64::INFINITY, f64::min),
            spreads().map(|spread| spread.max).fold(0.0, f64::max),
        );
        let y = |value: f64| BOTTOM - axis.share(value) * (BOTTOM - TOP);
        let slot = (RIGHT - LEFT) / self.xs.len() as f64;
        let centre = |column: usize| LEFT + slot * (column as f64 + 0.5);

        let scale = if axis.is_logarithmic { ", log scale" } else { "" };
        let mut out = text(LEFT, 18.0, "title", &self.title);
        out += &text(LEFT, 34.0, "", &format!("{}{scale}", self.measure));
        out += &text((LEFT + RIGHT) / 2.0, BOTTOM + 32.0, "middle", &self.x_label);
        let (reached, runs) = (self.outcomes.goal, self.outcomes.total());
        if reached < runs {
            out += &text(RIGHT, 18.0, "end", &format!("{} of {runs} runs missed the goal", runs - reached));
        }
        for &tick in &axis.ticks {
            out += &format!("<path class=\"grid\" d=\"M{LEFT} {:.1}H{RIGHT}\"/>", y(tick));
            out += &text(LEFT - 5.0, y(tick) + 4.0, "end", &label(tick));
        }
        for (column, &x) in self.xs.iter().enumerate().step_by(self.xs.len().div_ceil(8).max(1)) {
            out += &text(centre(column), BOTTOM + 16.0, "middle", &label(x));
        }
        out.push('\n');

        let pitch = (0.8 * slot / legend.len() as f64).min(9.0);
        for (pen, strategy) in legend.iter().enumerate() {
            let Some((_, spreads)) = self.series.iter().find(|series| series.0 == *strategy) else { continue };
            let (mut candles, mut means) = (String::new(), Vec::new());
            for (column, spread) in spreads.iter().enumerate() {
                let Some(Spread { mean, deviation, min, max }) = *spread else { continue };
                let x = centre(column) + pitch * (pen as f64 - (legend.len() - 1) as f64 / 2.0);
                // Costs are skewed, and a body that outgrew its wick would show values that never occurred.
                let (top, bottom) = (y((mean + deviation).min(max)), y((mean - deviation).max(min)));
                let (left, right) = (x - 0.3 * pitch, x + 0.3 * pitch);
                candles += &format!("M{x:.1} {:.1}V{top:.1}M{x:.1} {:.1}V{bottom:.1}", y(max), y(min));
                candles += &format!("M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z");
                means.push((x, y(mean)));
            }
            out += &pens::series(pen, &candles, &means, &means);
        }
        out
    }
}
