//! Rovers that each cross their own spanning tree of the waypoints, with instruments that overlap in part.

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Problem, pick};

pub(super) fn generate(agents: usize, samples: usize, rng: &mut impl Rng) -> Problem {
    let mut problem = Problem::default();
    let rovers = problem.declare("rover", agents, "rover");
    let instruments = problem.declare("instrument", agents, "instrument");
    let waypoints = problem.declare("waypoint", samples + 2, "waypoint");

    problem.init.push("(channel-free)".to_owned());
    problem.init.extend(waypoints.iter().step_by(3).map(|waypoint| format!("(in-radio-range {waypoint})")));
    for (rover, own) in rovers.iter().zip(&instruments) {
        problem.init.push(format!("(at {rover} {}) (tray-empty {rover})", pick(&waypoints, rng)));
        problem.init.push(format!("(equipped {rover} {own})"));
        let spare = pick(&instruments, rng);
        problem.init.extend((spare != own).then(|| format!("(equipped {rover} {spare})")));
        let mut route: Vec<_> = waypoints.iter().collect();
        route.shuffle(rng);
        for reached in 1..route.len() {
            problem.link(&format!("can-cross {rover}"), pick::<&String>(&route[..reached], rng), route[reached]);
        }
    }
    for (sample, instrument) in problem.declare("sample", samples, "sample").iter().zip(instruments.iter().cycle()) {
        problem.init.push(format!("(lies-at {sample} {}) (needs {sample} {instrument})", pick(&waypoints, rng)));
        problem.goal.push(format!("(reported {sample})"));
    }
    problem
}
