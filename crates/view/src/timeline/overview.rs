//! The whole of a long timeline in one strip, a unit square for each place.

use super::Timeline;
use super::cell::Cell;

/// Path data, to be stroked one unit wide.
pub(super) struct Overview {
    pub private: String,
    pub public: String,
    /// For a strip of its own: the columns in which something went wrong or was changed.
    pub events: String,
}

impl Overview {
    pub fn new(timeline: &Timeline) -> Self {
        let first = timeline.window.start;
        let dashes = |is_public: bool| {
            let cells = timeline.cells.iter().filter(|cell| cell.is_public == is_public);
            let mut places: Vec<_> = cells.map(|cell| (cell.place.lane, cell.place.column - first)).collect();
            places.sort_unstable();
            let runs = places.chunk_by(|a, b| (a.0, a.1 + 1) == *b);
            runs.map(|run| format!("M{} {}.5h{}", run[0].1, run[0].0, run.len())).collect()
        };
        let columns = timeline.cells.chunk_by(|a, b| a.place.column == b.place.column);
        let eventful = columns.filter(|cells| cells.iter().any(|cell| timeline.is_event(cell)));
        let line = |cells: &[Cell]| format!("M{}.5 0v1", cells[0].place.column - first);
        Self { private: dashes(false), public: dashes(true), events: eventful.map(line).collect() }
    }
}
