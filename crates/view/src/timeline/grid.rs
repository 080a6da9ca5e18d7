//! Collecting cells before it is known which lanes there are.

use indexmap::IndexSet;

use super::Timeline;
use super::cell::{Cell, Lane, Mark, Place};
use crate::heading::Heading;

/// The agent that owns the actions of no other.
const TEAM: &str = "_team";

pub(super) struct Grid {
    lanes: IndexSet<Lane>,
    cells: Vec<Cell>,
}

impl Grid {
    /// The agents keep their order, unless that is alphabetical: then `truck2` goes before `truck10`.
    pub fn new(agents: &[String]) -> Self {
        let mut agents = agents.to_vec();
        if agents.iter().filter(|agent| *agent != TEAM).is_sorted() {
            agents.sort_by_cached_key(|agent| {
                let stem = agent.trim_end_matches(|letter: char| letter.is_ascii_digit());
                (agent == TEAM, stem.to_owned(), agent.len())
            });
        }
        Self { lanes: agents.into_iter().map(Lane::Agent).collect(), cells: Vec::new() }
    }

    pub fn add(&mut self, lane: Lane, column: usize, text: &str, mark: Mark, details: Vec<String>) {
        let place = Place { column, lane: self.lanes.insert_full(lane).0 };
        self.cells.push(Cell { place, text: text.to_owned(), mark, is_public: false, details });
    }

    pub fn finish(mut self, heading: Heading, unit: &'static str, length: usize) -> Timeline {
        let own_lanes: Vec<_> = self.lanes.iter().filter_map(own_lane).collect();
        self.lanes.extend(own_lanes);
        let mut lanes = self.lanes.clone();
        lanes.sort_by_cached_key(|lane| match lane {
            Lane::Repairs => (0, None, false),
            Lane::Agent(_) => (1, self.lanes.get_index_of(lane), false),
            Lane::Removed(_) => (1, own_lane(lane).and_then(|own| self.lanes.get_index_of(&own)), true),
            Lane::World => (2, None, false),
        });
        let mut cells = self.cells;
        for Cell { place, .. } in &mut cells {
            place.lane = lanes.get_index_of(&self.lanes[place.lane]).expect("sorting loses no lane");
        }
        cells.sort_by_key(|cell| cell.place);
        // Only a run that is not valid gives an agent two actions at once.
        cells.dedup_by(|second, first| {
            let collides = second.place == first.place;
            first.details.extend(collides.then(|| format!("also {} {}", second.mark.meaning(), second.text)));
            collides
        });
        let (lanes, window) = (lanes.into_iter().collect(), 0..length + 1);
        Timeline { heading, unit, lanes, length, window, cells, links: Vec::new(), states: None }
    }
}

fn own_lane(lane: &Lane) -> Option<Lane> {
    matches!(lane, Lane::Removed(_)).then(|| Lane::Agent(lane.name().to_owned()))
}
