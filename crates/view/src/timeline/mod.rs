//! Plans and runs as lanes.
//!
//! `plan` and `run` put [`Cell`]s on a grid of lanes and columns, and `annotate` adds what only the task can tell.
//! `routes` leads the links through the gutters of that grid, and `scene` turns it all into `shapes`, by a `spacing`.
//! `page` and `figure` show the same scene through the same templates: one scrolls it, the other wraps it into bands.

mod annotate;
mod cell;
mod figure;
mod grid;
mod label;
mod legend;
mod matching;
mod overview;
mod page;
mod path;
mod plan;
mod routes;
mod run;
mod scene;
mod shapes;
mod spacing;

use std::ops::Range;

use ma_validate::AtomHistory;

use self::cell::{Cell, Lane, Mark, Place};
use crate::TooLarge;
use crate::heading::Heading;
use crate::limit::at_most;

const STYLE: &str = include_str!("../../assets/lanes.css");

const MOST_COLUMNS: usize = 20_000;
const MOST_CELLS: usize = 200_000;
const MOST_LINKS: usize = 500_000;
const MOST_PLACES: usize = 5_000_000;

/// A plan or a run, with a lane for each agent and a column for each step.
#[derive(Clone, Debug)]
pub struct Timeline {
    heading: Heading,
    /// What a column is called: "step" or "tick".
    unit: &'static str,
    lanes: Vec<Lane>,
    /// The number of steps. The column after them stands for the end, and is empty.
    length: usize,
    /// The columns to draw.
    window: Range<usize>,
    /// In order of place.
    cells: Vec<Cell>,
    links: Vec<Link>,
    states: Option<States>,
}

/// One cell brings about what another relies on.
#[derive(Clone, Debug)]
struct Link {
    from: Place,
    to: Place,
    literals: Vec<String>,
}

#[derive(Clone, Debug)]
struct States {
    atoms: Vec<AtomHistory>,
    /// The last column whose state is known.
    known_until: usize,
}

impl Timeline {
    /// The number of steps or ticks, counting those that were removed or never run.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Adds the name of the task to the title.
    pub fn name_task(&mut self, name: &str) {
        self.heading.title += &format!(" for {name}");
    }

    /// Tells the reader something, such as what could not be shown.
    pub fn note(&mut self, note: impl Into<String>) {
        self.heading.notes.push(note.into());
    }

    /// Keeps only these steps, with their numbers, and the links among them. `steps` may reach past the end.
    pub fn crop(&mut self, steps: Range<usize>) {
        let first = steps.start.min(self.length);
        let end = if steps.end < self.length { steps.end.max(first + 1) } else { self.length + 1 };
        let window = first..end;
        self.cells.retain(|cell| window.contains(&cell.place.column));
        self.links.retain(|link| window.contains(&link.from.column) && window.contains(&link.to.column));
        if window != self.window {
            let (unit, last) = (self.unit, end.min(self.length).saturating_sub(1));
            self.note(format!("Only {unit}s {first} to {last} are shown, and the arrows among them."));
        }
        self.window = window;
    }

    fn check_size(&self) -> Result<(), TooLarge> {
        let steps = self.window.end.min(self.length) - self.window.start;
        at_most(MOST_COLUMNS, "columns", steps)?;
        at_most(MOST_CELLS, "actions", self.cells.len())?;
        at_most(MOST_LINKS, "arrows", self.links.len())?;
        at_most(MOST_PLACES, "lanes times columns", self.lanes.len().saturating_mul(steps.max(1)))
    }

    /// Whether a reader would want to jump to the cell. In a run, what a repair added is only its consequence.
    fn is_event(&self, cell: &Cell) -> bool {
        match cell.mark {
            Mark::Plain | Mark::Kept | Mark::Pending => false,
            Mark::Added => self.lanes.first() != Some(&Lane::Repairs),
            _ => true,
        }
    }
}
