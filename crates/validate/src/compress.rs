//! Does a valid plan still work with a run of steps cut out?
//!
//! A cut jumps from the state before step `i` to step `j > i`. Replaying all such pairs takes cubic time, so they
//! are filtered first. If a step or the goal requires a literal, and no step from `j` up to it can supply that
//! literal, it must hold at `i`. Each such [`Need`] applies to a range of `j`. The search halves the range of `j`,
//! and applies a need once at the widest range that it covers, narrowing a list of intervals of `i`. Needs that last
//! long empty that list early, which keeps the whole near linear.
//!
//! For STRIPS the filter is exact and the first pair left is a cut. With disjunctions, conditional effects or
//! derived atoms, pairs that pass may still fail their replay, so that work is bounded.

use std::ops::{ControlFlow, Range};

use ma_plan::Cut;

use crate::circuit::Literal;
use crate::footprint::Footprint;
use crate::replay::Replay;

/// The atoms that failed replays may consult, beyond as many as checking the plan took.
const SPARE_WORK: u64 = 2_000_000;

pub(crate) enum Compression {
    Cut(Cut),
    None,
    Undecided,
}

/// A literal that must hold when the plan resumes at any of these steps.
struct Need {
    literal: Literal,
    resumes: Range<usize>,
}

struct Search<'a> {
    replay: Replay<'a>,
    timelines: Vec<Vec<usize>>,
    initial: Vec<bool>,
    work_limit: u64,
}

pub(crate) fn find_cut(mut replay: Replay, footprints: &[Footprint], goal: &Footprint) -> Compression {
    let length = replay.script.steps.len();
    let timelines = replay.history.timelines(&replay.world);
    let mut needs = needs(&replay, footprints, goal);
    // An atom that never changes has its needed value throughout, and one that seldom does leaves few intervals.
    needs.retain(|need| !timelines[need.literal.0].is_empty());
    needs.sort_by_key(|need| timelines[need.literal.0].len());

    replay.history.seek(&mut replay.world, 0);
    let initial = (0..replay.world.len()).map(|atom| replay.world.value(atom)).collect();
    let work_limit = 2 * replay.world.work + SPARE_WORK;
    let mut search = Search { replay, timelines, initial, work_limit };
    let everywhere = 0..length;
    search.explore(1..length + 1, &Vec::from_iter(&needs), &[everywhere]).break_value().unwrap_or(Compression::None)
}

fn needs(replay: &Replay, footprints: &[Footprint], goal: &Footprint) -> Vec<Need> {
    let steps = &replay.script.steps;
    let mut needs = Vec::new();
    // Going backwards: for each atom and value, the last step that requires it with no supplier seen since.
    let mut last_user = vec![[None; 2]; replay.world.len()];
    goal.required.iter().for_each(|&(atom, value)| last_user[atom][usize::from(value)] = Some(steps.len()));
    for (index, step) in steps.iter().enumerate().rev() {
        let footprints = step.done.iter().map(|cell| &footprints[cell.action]);
        for &(atom, value) in footprints.clone().flat_map(|action| &action.writes) {
            if let Some(user) = last_user[atom][usize::from(value)].take() {
                needs.push(Need { literal: (atom, value), resumes: index + 1..user + 1 });
            }
        }
        for &(atom, value) in footprints.flat_map(|action| &action.required) {
            last_user[atom][usize::from(value)].get_or_insert(index);
        }
    }
    for (atom, users) in last_user.into_iter().enumerate() {
        let open = [false, true].into_iter().zip(users);
        needs.extend(open.filter_map(|(value, user)| Some(Need { literal: (atom, value), resumes: 0..user? + 1 })));
    }
    needs
}

impl Search<'_> {
    /// Tries the cuts that begin at one of `starts` and resume at one of `resumes`.
    fn explore(&mut self, resumes: Range<usize>, needs: &[&Need], starts: &[Range<usize>]) -> ControlFlow<Compression> {
        let earlier = starts.iter().map(|range| range.start..range.end.min(resumes.end - 1));
        let mut starts: Vec<_> = earlier.filter(|range| !range.is_empty()).collect();
        let mut partial = Vec::new();
        for &need in needs {
            if starts.is_empty() {
                break;
            } else if need.resumes.start <= resumes.start && resumes.end <= need.resumes.end {
                starts = self.narrow(&starts, need.literal);
            } else if need.resumes.start < resumes.end && resumes.start < need.resumes.end {
                partial.push(need);
            }
        }
        if resumes.len() <= 1 || starts.is_empty() {
            return starts.into_iter().flatten().try_for_each(|start| self.attempt(start, resumes.start));
        }
        let middle = resumes.start.midpoint(resumes.end);
        self.explore(resumes.start..middle, &partial, &starts)?;
        self.explore(middle..resumes.end, &partial, &starts)
    }

    /// Those of `times` at which a literal holds.
    fn narrow(&self, times: &[Range<usize>], (atom, wanted): Literal) -> Vec<Range<usize>> {
        let flips = &self.timelines[atom];
        let mut narrowed = Vec::new();
        for range in times {
            let mut from = range.start;
            let mut passed = flips.partition_point(|&flip| flip < from);
            while from < range.end {
                let until = flips.get(passed).map_or(range.end, |flip| range.end.min(flip + 1));
                if self.initial[atom] ^ (passed % 2 == 1) == wanted {
                    narrowed.push(from..until);
                }
                (from, passed) = (until, passed + 1);
            }
        }
        narrowed
    }

    /// Replays the plan from step `resume` in the state before step `start`.
    fn attempt(&mut self, start: usize, resume: usize) -> ControlFlow<Compression> {
        let replay = &mut self.replay;
        if replay.world.work > self.work_limit {
            return ControlFlow::Break(Compression::Undecided);
        }
        replay.history.seek(&mut replay.world, start);
        let mut changed = Vec::new();
        let applicable = replay.script.steps[resume..].iter().all(|step| {
            replay.world.work += 1;
            replay.world.step(replay.script.actions_of(step)).map(|(_, flips)| changed.extend(flips)).is_ok()
        });
        if applicable && replay.goal_holds() {
            return ControlFlow::Break(Compression::Cut(Cut { first: start, last: resume - 1 }));
        }
        changed.into_iter().for_each(|(atom, _)| replay.world.flip(atom));
        ControlFlow::Continue(())
    }
}
