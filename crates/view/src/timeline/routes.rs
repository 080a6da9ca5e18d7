//! Leading links through the gutters between cells, so that none crosses a cell.
//!
//! A link runs along the lane of whichever end is idle in between, and crosses the other lanes in the gutter beside the
//! other end. If both are busy, it takes a detour along the gutter beside the consumer's lane. Each gutter has parallel
//! tracks, handed out as in a channel router, and grows with their number.

use std::collections::BTreeSet;

use super::Timeline;

/// The way of one link, and its tracks. `departure` is in the gutter after the producer's column, and `arrival` in that
/// before the consumer's.
#[derive(Clone, Copy)]
pub(super) enum Route {
    AlongConsumer { departure: usize },
    AlongProducer { arrival: usize },
    Detour { departure: usize, above_lane: usize, track: usize, arrival: usize },
}

pub(super) struct Routing {
    /// One for each link.
    pub routes: Vec<Route>,
    /// The number of tracks before each column of the window, and after the last.
    pub column_tracks: Vec<usize>,
    /// The number of tracks above each lane, and below the last.
    pub lane_tracks: Vec<usize>,
}

impl Routing {
    /// Where `most_tracks` are not enough, links share them.
    pub fn new(timeline: &Timeline, most_tracks: usize) -> Self {
        let busy: BTreeSet<_> = timeline.cells.iter().map(|cell| (cell.place.lane, cell.place.column)).collect();
        let mut upright = Gutters::new(timeline.window.len() + 1);
        let mut level = Gutters::new(timeline.lanes.len() + 1);
        // Lanes and the gutters between them alternate, so a lane's height is odd and a gutter's even.
        let height = |lane: usize| 2 * lane + 1;
        let requests = timeline.links.iter().map(|link| {
            let (from, to) = (link.from, link.to);
            let (first, last) = (from.column + 1 - timeline.window.start, to.column - timeline.window.start);
            let is_idle = |lane: usize| busy.range((lane, from.column + 1)..(lane, to.column)).next().is_none();
            if is_idle(to.lane) {
                Route::AlongConsumer { departure: upright.request(first, height(from.lane), height(to.lane)) }
            } else if is_idle(from.lane) {
                Route::AlongProducer { arrival: upright.request(last, height(from.lane), height(to.lane)) }
            } else {
                let above_lane = to.lane + usize::from(from.lane > to.lane);
                let departure = upright.request(first, height(from.lane), 2 * above_lane);
                let arrival = upright.request(last, 2 * above_lane, height(to.lane));
                Route::Detour { departure, above_lane, track: level.request(above_lane, first, last), arrival }
            }
        });
        let requests: Vec<_> = requests.collect();

        // So far the routes hold the numbers of requests in place of tracks.
        let (upright, column_tracks) = upright.assign(most_tracks);
        let (level, lane_tracks) = level.assign(most_tracks);
        let routes = requests.into_iter().map(|route| match route {
            Route::AlongConsumer { departure } => Route::AlongConsumer { departure: upright[departure] },
            Route::AlongProducer { arrival } => Route::AlongProducer { arrival: upright[arrival] },
            Route::Detour { departure, above_lane, track, arrival } => {
                let (departure, arrival) = (upright[departure], upright[arrival]);
                Route::Detour { departure, above_lane, track: level[track], arrival }
            }
        });
        Self { routes: routes.collect(), column_tracks, lane_tracks }
    }
}

/// The stretches that are wanted of some parallel gutters.
struct Gutters {
    count: usize,
    /// The gutter, the start and the end of each.
    stretches: Vec<(usize, usize, usize)>,
}

impl Gutters {
    fn new(count: usize) -> Self {
        Self { count, stretches: Vec::new() }
    }

    /// Returns the number of the request.
    fn request(&mut self, gutter: usize, from: usize, to: usize) -> usize {
        self.stretches.push((gutter, from.min(to), from.max(to)));
        self.stretches.len() - 1
    }

    /// The track of each request, and the number of tracks in each gutter, by the left-edge algorithm.
    fn assign(self, most_tracks: usize) -> (Vec<usize>, Vec<usize>) {
        let mut order: Vec<_> = self.stretches.iter().zip(0..).collect();
        order.sort_unstable();
        let (mut tracks, mut busy_until) = (vec![0; order.len()], vec![Vec::<usize>::new(); self.count]);
        for (&(gutter, start, end), request) in order {
            let ends = &mut busy_until[gutter];
            let soonest_free = (0..ends.len()).min_by_key(|&track| ends[track]);
            let track = soonest_free.filter(|&it| ends[it] < start || ends.len() == most_tracks).unwrap_or(ends.len());
            ends.resize(ends.len().max(track + 1), end);
            (ends[track], tracks[request]) = (ends[track].max(end), track);
        }
        (tracks, busy_until.iter().map(Vec::len).collect())
    }
}

#[test]
fn stretches_share_a_track_only_if_they_do_not_meet_or_tracks_run_out() {
    let assign = |most| Gutters { count: 2, stretches: vec![(0, 1, 5), (0, 3, 9), (0, 6, 7), (0, 5, 5)] }.assign(most);
    assert_eq!(assign(8), (vec![0, 1, 0, 2], vec![3, 0]));
    assert_eq!(assign(1), (vec![0; 4], vec![1, 0]));
}
