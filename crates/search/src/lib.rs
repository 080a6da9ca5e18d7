//! Heuristic search over a ground task, for the central engine and for each agent of a team alike.
//!
//! A [`Problem`] holds what all searches of one task share: the relevant actions, their index by precondition, and
//! the delete relaxation. A [`Searcher`] expands one state at a time, so that its caller can feed it states from
//! elsewhere and look at each that it visits. [`solve`] races two complementary searches and polishes the winner's
//! plan, [`improve`] keeps lowering a plan's cost, and [`solve_optimally`] is A*.
//!
//! Effort is counted in units of *work*, a few nanoseconds each, and never in time, so results are reproducible.

mod astar;
mod cost_queue;
mod eliminate;
mod ff;
mod improve;
mod landmarks;
mod lmcut;
mod lookahead;
mod mend;
mod minimal;
mod nearest;
mod neighbourhood;
mod novelty;
mod numbering;
mod open;
mod outside;
mod problem;
mod race;
mod relaxation;
mod searcher;
mod settings;
mod solution;
mod space;
mod spread;
mod stubborn;
mod successors;
mod tactics;
mod weighting;
mod width;
mod window;

pub use astar::solve_optimally;
pub use ff::{Estimate, Ff, IMPOSSIBLE};
pub use improve::{improve, polish};
pub use mend::{Damage, Piece, Planned, mend};
pub use minimal::{Least, MayShare, Slot, least_diff, least_distance};
pub use outside::Outside;
pub use problem::Problem;
pub use race::{solve, solve_within};
pub use relaxation::Source;
pub use searcher::{Searcher, Step};
pub use settings::{Effort, Progress, Settings};
pub use solution::{Outcome, Solution};
pub use space::{NodeId, Space};
pub use tactics::Tactics;
pub use weighting::Weighting;
