//! Seeded generators for the domains in `benchmarks/`. Every problem that they make is solvable.

mod logistics;
mod pathfinding;
mod rovers;
mod satellites;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::tools::workspace;

#[derive(clap::Args)]
pub struct Args {
    /// The problem is for benchmarks/DOMAIN/domain.pddl
    pub domain: Domain,
    /// The number of agents
    #[arg(long, default_value_t = 3, value_parser = RangedU64ValueParser::<usize>::new().range(1..=10_000))]
    pub agents: usize,
    /// The size, in the domain's own unit
    #[arg(long, default_value_t = 3, value_parser = RangedU64ValueParser::<usize>::new().range(1..=10_000))]
    pub size: usize,
    /// The same seed gives the same problem
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Domain {
    /// Size counts parcels
    Logistics,
    /// Size counts samples
    Rovers,
    /// Size counts images for each satellite
    Satellites,
    /// Size is the side of the grid
    Pathfinding,
}

impl Domain {
    pub fn file(self) -> PathBuf {
        workspace().join(format!("benchmarks/{self}/domain.pddl"))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.to_possible_value().expect("no domain is hidden").get_name())
    }
}

pub fn run(args: &Args) -> Result<()> {
    match std::io::stdout().write_all(generate(args)?.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written?),
    }
}

pub fn generate(&Args { domain, agents, size, seed }: &Args) -> Result<String> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let Problem { objects, init, goal } = match domain {
        Domain::Logistics => logistics::generate(agents, size, rng),
        Domain::Rovers => rovers::generate(agents, size, rng),
        Domain::Satellites => satellites::generate(agents, size, rng),
        Domain::Pathfinding => pathfinding::generate(agents, size, rng)?,
    };
    let [objects, init, goal] = [objects, init, goal].map(|lines| lines.join("\n    "));
    Ok(format!(
        "; cargo xtask generate {domain} --agents {agents} --size {size} --seed {seed}
(define (problem {domain}-{agents}-{size}-{seed})
  (:domain {domain})
  (:objects
    {objects})
  (:init
    {init})
  (:goal (and
    {goal})))
"
    ))
}

/// The lines of each section.
#[derive(Default)]
struct Problem {
    objects: Vec<String>,
    init: Vec<String>,
    goal: Vec<String>,
}

impl Problem {
    /// Declares `count` numbered objects of a type, and returns their names.
    fn declare(&mut self, prefix: &str, count: usize, kind: &str) -> Vec<String> {
        let names: Vec<_> = (1..=count).map(|number| format!("{prefix}{number}")).collect();
        self.objects.extend(names.chunks(10).map(|names| format!("{} - {kind}", names.join(" "))));
        names
    }

    /// States a relation in both directions. `head` is its predicate and any leading arguments.
    fn link(&mut self, head: &str, a: &str, b: &str) {
        self.init.push(format!("({head} {a} {b}) ({head} {b} {a})"));
    }
}

fn pick<'a, T>(items: &'a [T], rng: &mut impl Rng) -> &'a T {
    &items[rng.random_range(0..items.len())]
}
