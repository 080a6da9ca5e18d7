//! A timeline in pixels: all that the templates draw.

use std::ops::Range;

use super::routes::Routing;
use super::shapes::{CellShape, ColumnShape, LaneShape, LinkShape, SQUARE, cell_shape, column_shapes, lane_shapes};
use super::spacing::{ROOMY, TIGHT};
use super::{Timeline, path};
use crate::sheet::code_width;
use crate::words::columns;

pub(super) const RULER_HEIGHT: i32 = 22;
/// With more links than this, they are drawn faint so that the cells stay in front.
const FEW_LINKS: usize = 300;

pub(super) struct Scene<'a> {
    pub lanes: Vec<LaneShape<'a>>,
    pub columns: Vec<ColumnShape>,
    pub cells: Vec<CellShape>,
    pub links: Vec<LinkShape<'a>>,
    pub is_compact: bool,
    pub is_dense: bool,
    pub names_width: i32,
    pub width: i32,
    pub height: i32,
}

/// Some columns in a row, with the gutters on both sides.
pub(super) struct Band<'a> {
    pub x: i32,
    pub width: i32,
    pub columns: &'a [ColumnShape],
    pub cells: &'a [CellShape],
}

impl<'a> Scene<'a> {
    pub fn new(timeline: &'a Timeline, is_compact: bool) -> Self {
        let spacing = if is_compact { &TIGHT } else { &ROOMY };
        let routing = Routing::new(timeline, spacing.most_tracks);
        let first = timeline.window.start;
        let mut cells: Vec<_> = timeline.cells.iter().map(|cell| cell_shape(timeline, cell, is_compact)).collect();

        let mut widths = vec![if is_compact { SQUARE } else { 2 * SQUARE }; timeline.window.len()];
        let mut heights = vec![SQUARE; timeline.lanes.len()];
        for cell in &cells {
            widths[cell.column - first] = cell.width.max(widths[cell.column - first]);
            heights[cell.lane] = cell.height.max(heights[cell.lane]);
        }
        let xs = spacing.columns(&widths, &routing.column_tracks);
        let ys = spacing.lanes(&heights, &routing.lane_tracks);
        for cell in &mut cells {
            let (x, y) = (xs[cell.column - first], ys[cell.lane]);
            (cell.x, cell.y, cell.width, cell.height) = (x.start, y.start, x.size, y.size);
        }

        let links = timeline.links.iter().zip(routing.routes).map(|(link, route)| {
            let ends = [link.from, link.to].map(|end| &xs[end.column - first..]);
            LinkShape { link, path: path::arrow(&spacing.corners(link, route, ends, &ys)) }
        });
        let lanes = lane_shapes(&timeline.lanes, &ys);
        Self {
            names_width: code_width(lanes.iter().map(|lane| columns(&lane.label)).max().unwrap_or(0)) * 12 / 11 + 20,
            width: xs[widths.len()].start,
            height: ys[heights.len()].start,
            columns: column_shapes(timeline, &xs, is_compact),
            links: links.collect(),
            is_dense: timeline.links.len() > FEW_LINKS,
            is_compact,
            lanes,
            cells,
        }
    }

    /// `columns` are positions in the window, and there is at least one.
    pub fn band(&self, columns: Range<usize>) -> Band<'_> {
        let width = self.width_of(columns.clone());
        let columns = &self.columns[columns];
        let before = |step: usize| self.cells.partition_point(|cell| cell.column < step);
        let cells = &self.cells[before(columns[0].step)..before(columns[0].step + columns.len())];
        Band { x: columns[0].x.gutter, width, columns, cells }
    }

    /// Whether the link is drawn in the band. Where there are many, one that only passes through cannot be followed.
    pub fn shows(&self, band: &Band, shape: &LinkShape) -> bool {
        let steps = band.columns[0].step..band.columns[0].step + band.columns.len();
        let (from, to) = (shape.link.from.column, shape.link.to.column);
        steps.contains(&from) || steps.contains(&to) || (!self.is_dense && (from..to).contains(&steps.start))
    }

    pub fn width_of(&self, columns: Range<usize>) -> i32 {
        self.columns.get(columns.end).map_or(self.width, |next| next.x.start) - self.columns[columns.start].x.gutter
    }
}
