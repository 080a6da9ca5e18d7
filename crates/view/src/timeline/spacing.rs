//! From lanes, columns and tracks to coordinates.

use super::Link;
use super::routes::Route;

/// How a gutter is laid out: a margin, the tracks, and a margin that holds the heads of arrows.
pub(super) struct Spacing {
    /// The width of one that has no tracks.
    empty: i32,
    margin: i32,
    pitch: i32,
    head: i32,
    pub most_tracks: usize,
}

pub(super) const ROOMY: Spacing = Spacing { empty: 10, margin: 7, pitch: 5, head: 12, most_tracks: 8 };
pub(super) const TIGHT: Spacing = Spacing { empty: 4, margin: 3, pitch: 3, head: 7, most_tracks: 3 };

/// A column or a lane: its cells, and the gutter before them.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub gutter: i32,
    pub start: i32,
    pub size: i32,
}

impl Span {
    pub fn middle(&self) -> i32 {
        self.start + self.size / 2
    }

    pub fn end(&self) -> i32 {
        self.start + self.size
    }
}

impl Spacing {
    pub fn columns(&self, widths: &[i32], tracks: &[usize]) -> Vec<Span> {
        self.spans(widths, tracks, self.head)
    }

    pub fn lanes(&self, heights: &[i32], tracks: &[usize]) -> Vec<Span> {
        self.spans(heights, tracks, self.margin)
    }

    /// A span for each size, and an empty one for the last gutter.
    fn spans(&self, sizes: &[i32], tracks: &[usize], far_margin: i32) -> Vec<Span> {
        let mut gutter = 0;
        let span = |(&size, &tracks): (&i32, &usize)| {
            let room =
                if tracks == 0 { self.empty } else { self.margin + self.pitch * (tracks as i32 - 1) + far_margin };
            let span = Span { gutter, start: gutter + room, size };
            gutter = span.end();
            span
        };
        sizes.iter().chain(&[0]).zip(tracks).map(span).collect()
    }

    /// `from` and `to` are the columns from each end of the link on.
    pub fn corners(&self, link: &Link, route: Route, [from, to]: [&[Span]; 2], lanes: &[Span]) -> Vec<(i32, i32)> {
        let track = |span: Span, track: usize| span.gutter + self.margin + self.pitch * track as i32;
        let (source, target) = (lanes[link.from.lane], lanes[link.to.lane].middle());
        // Arrows leave off centre, so that they are not taken for those that enter the next cell.
        let exit = source.middle() + (target - source.middle()).signum() * source.size / 4;
        let across = |x: i32, from: i32, to: i32| [(x, from), (x, to)];
        let mut corners = vec![(from[0].end(), exit)];
        match route {
            Route::AlongConsumer { departure } => corners.extend(across(track(from[1], departure), exit, target)),
            Route::AlongProducer { arrival } => corners.extend(across(track(to[0], arrival), exit, target)),
            Route::Detour { departure, above_lane, track: along, arrival } => {
                let y = track(lanes[above_lane], along);
                corners.extend(across(track(from[1], departure), exit, y));
                corners.extend(across(track(to[0], arrival), y, target));
            }
        }
        corners.push((to[0].start - 1, target));
        corners
    }
}
