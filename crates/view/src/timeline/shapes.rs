//! The size and the text of each lane, column and cell.

use super::cell::{Cell, Lane, Mark};
use super::label::Label;
use super::spacing::Span;
use super::{Link, Timeline};
use crate::sheet::code_width;
use crate::words::{columns, shorten};

/// The side of a compact cell.
pub(super) const SQUARE: i32 = 16;
/// `templates/lanes/cell.svg` places the text by these two.
const PADDING: i32 = 7;
const LINE: i32 = 13;
/// The room for the diamond of a public action, in columns of text.
const DIAMOND: usize = 2;
const NAME_COLUMNS: usize = 24;

pub(super) struct LaneShape<'a> {
    pub y: Span,
    /// Its background, which reaches halfway into the gutters.
    pub top: i32,
    pub height: i32,
    pub is_shaded: bool,
    pub is_agent: bool,
    pub name: &'a str,
    pub label: String,
}

pub(super) struct ColumnShape {
    pub x: Span,
    pub step: usize,
    pub label: String,
    pub has_repair: bool,
    pub has_event: bool,
}

pub(super) struct CellShape {
    pub column: usize,
    pub lane: usize,
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
    pub mark: Mark,
    pub is_public: bool,
    pub is_compact: bool,
    pub label: Label,
    pub tooltip: String,
}

pub(super) struct LinkShape<'a> {
    pub link: &'a Link,
    pub path: String,
}

impl ColumnShape {
    pub fn is_at(&self, step: Option<usize>) -> bool {
        step == Some(self.step)
    }
}

impl CellShape {
    /// A compact cell at the origin.
    pub fn square(mark: Mark, is_public: bool, label: Label) -> Self {
        let (width, height, tooltip) = (SQUARE, SQUARE, String::new());
        Self { column: 0, lane: 0, x: 0, y: 0, width, height, mark, is_public, is_compact: true, label, tooltip }
    }
}

/// At the origin, and of the least size that holds its label.
pub(super) fn cell_shape(timeline: &Timeline, cell: &Cell, is_compact: bool) -> CellShape {
    let agent = timeline.lanes[cell.place.lane].name();
    let label = if is_compact { Label::compact(cell.mark, &cell.text) } else { Label::full(cell, agent) };
    let mut shape = CellShape::square(cell.mark, cell.is_public, label);
    if !is_compact {
        let head = columns(&shape.label.head) + if cell.is_public { DIAMOND } else { 0 };
        shape.width =
            code_width(shape.label.lines.iter().map(|line| columns(line)).fold(head, usize::max)) + 2 * PADDING;
        shape.height = LINE * (1 + shape.label.lines.len() as i32) + 9;
    }
    let traits = [if cell.is_public { "public" } else { "" }, cell.mark.meaning()];
    let traits = traits.into_iter().filter(|it| cell.mark.is_action() && !it.is_empty()).collect::<Vec<_>>().join(", ");
    let lines = [&cell.text, &traits].into_iter().chain(&cell.details).filter(|line| !line.is_empty());
    let tooltip = lines.map(String::as_str).collect::<Vec<_>>().join("\n");
    CellShape { column: cell.place.column, lane: cell.place.lane, is_compact, tooltip, ..shape }
}

pub(super) fn lane_shapes<'a>(lanes: &'a [Lane], ys: &[Span]) -> Vec<LaneShape<'a>> {
    let border = |lane: usize| match lane {
        0 => 0,
        _ if lane == lanes.len() => ys[lane].start,
        _ => ys[lane].gutter.midpoint(ys[lane].start),
    };
    let mut is_shaded = false;
    let shapes = lanes.iter().enumerate().map(|(index, lane)| {
        let is_removed = matches!(lane, Lane::Removed(_));
        is_shaded ^= !is_removed;
        let label = if is_removed { "removed".to_owned() } else { shorten(lane.name(), NAME_COLUMNS) };
        let (top, is_agent) = (border(index), matches!(lane, Lane::Agent(_)));
        LaneShape { y: ys[index], top, height: border(index + 1) - top, is_shaded, is_agent, name: lane.name(), label }
    });
    shapes.collect()
}

pub(super) fn column_shapes(timeline: &Timeline, xs: &[Span], is_compact: bool) -> Vec<ColumnShape> {
    let shapes = timeline.window.clone().zip(xs).map(|(step, &x)| {
        let label = match step {
            _ if is_compact && (step % 5 != 0 || step == timeline.length) => String::new(),
            _ if step == timeline.length => "end".to_owned(),
            _ => step.to_string(),
        };
        ColumnShape { x, step, label, has_repair: false, has_event: false }
    });
    let mut shapes: Vec<_> = shapes.collect();
    for cell in &timeline.cells {
        let shape = &mut shapes[cell.place.column - timeline.window.start];
        shape.has_repair |= cell.mark == Mark::Repair;
        shape.has_event |= timeline.is_event(cell);
    }
    shapes
}
