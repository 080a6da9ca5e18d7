//! How wide text may be.

use std::env;

use terminal_size::{Height, Width};

/// For tables that do not go to a terminal.
pub const DEFAULT: usize = 120;

/// `COLUMNS` if it is set, and else the width of the terminal, if there is one.
pub fn known(terminal: Option<(Width, Height)>) -> Option<usize> {
    let asked = env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    asked.filter(|&width| width > 0).or(terminal.map(|(width, _)| width.0.into()))
}
