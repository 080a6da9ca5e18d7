//! Statistics and charts of the trials of a sweep.

mod axis;
mod figure;
mod measure;
mod panel;
mod pens;
mod ratio;
mod summary;

pub use figure::figure;
pub(crate) use figure::{Chart, STYLE};
pub use measure::{Measure, Scope};
pub use panel::Panel;
pub use ratio::{BASELINE, Ratio};
pub use summary::{Outcomes, Spread, distinct};
