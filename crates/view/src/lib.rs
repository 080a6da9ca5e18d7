//! Statistics and charts of a sweep's [`Trial`](ma_plan::Trial)s.
//!
//! A [`Measure`] reads one number off a trial. A [`Spread`] describes such numbers, a [`Ratio`] compares two
//! strategies on the same luck, and [`Outcomes`] counts how runs ended. A [`Panel`] draws the spreads of each strategy
//! as candlesticks, and [`figure`] lays panels out as one SVG. Nothing here leaves a trial out because of its outcome:
//! that is the caller's choice to make, and to declare.
//!
//! ```
//! use ma_plan::Trial;
//! use ma_tools_view::{Measure, Panel, Ratio, Scope, figure};
//!
//! let trials = [("replan", 40), ("auto", 10)].map(|(strategy, messages)| {
//!     let mut trial = Trial::default();
//!     (trial.strategy, trial.repairing.messages) = (strategy.to_owned(), messages);
//!     trial
//! });
//! let messages = Measure::Messages(Scope::Repairs);
//! assert_eq!(Ratio::to_replan(&trials, "auto", messages).unwrap().value, 0.25);
//!
//! let panel = Panel::new("forward", "failure probability", messages, trials.iter().map(|it| (it.probability, it)));
//! assert!(figure("Logistics", &[panel], 1).starts_with("<svg"));
//! ```

mod axis;
mod figure;
mod measure;
mod panel;
mod ratio;
mod summary;
mod svg;

pub use figure::figure;
pub use measure::{Measure, Scope};
pub use panel::Panel;
pub use ratio::{BASELINE, Ratio};
pub use summary::{Outcomes, Spread, distinct};
