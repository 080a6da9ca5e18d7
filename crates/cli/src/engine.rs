//! The flags of the binaries that plan.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ma_pddl::{Basis, Roster};
use ma_plan::Input;
use ma_repair::{Engine, Limits, Options, Progress};

use crate::io::Console;
use crate::team::AgentsArgs;
use crate::watch::{Orders, Watch};

/// More threads than this only get in each other's way.
const MOST_THREADS: usize = 256;

/// For those who would expect the team's engine to do the repair.
pub const CENTRALISED: &str =
    "minimal is centralised: one search sees every agent's actions, and no messages are counted";

#[derive(clap::Args)]
#[group(skip)]
pub struct EngineArgs {
    #[command(flatten)]
    pub agents: AgentsArgs,
    /// By default that of the plan; else forward for two or more declared or named agents; else central
    #[arg(long, value_parser = one_of(Engine::ALL, Engine::name))]
    pub engine: Option<Engine>,
    /// With discsp, give up with exit code 3 past this many public actions per agent
    #[arg(long, value_name = "N", default_value_t = Options::new(Engine::Discsp).max_delta)]
    max_delta: u32,
    /// Breaks ties, and decides a simulation's failures
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// The most threads to use, by default one for each core; results do not depend on it
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct LimitArgs {
    /// Give up with exit code 3 after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Give up with exit code 3 past this much memory; by default nine tenths of what is free
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    memory_limit: Option<u64>,
}

/// A parser for the names of some values, which `--help` lists.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(all.iter().map(|&value| name(value)));
    names.try_map(move |given| {
        all.iter().copied().find(|&value| name(value) == given).ok_or("not one of the possible values")
    })
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, zero or more".to_owned())
}

/// The limits of a running command.
pub struct Supervision {
    pub limits: Limits,
    progress: Arc<Progress>,
    watch: Watch,
}

impl Supervision {
    /// Limits that also stop work when memory is nearly used up, for work that has something to show by then.
    pub fn limits_with_memory(&self) -> Limits {
        let mut limits = self.limits.clone();
        limits.stop = Some(Arc::clone(&self.watch.is_memory_short));
        limits
    }
}

impl LimitArgs {
    /// Starts the clock.
    pub fn supervise(&self, console: Console) -> Supervision {
        self.start(self.time_limit, true, console)
    }

    /// For a sweep, whose runs each have the time limit to themselves, and which shows its own progress.
    pub fn supervise_memory(&self, console: Console) -> Supervision {
        self.start(None, false, console)
    }

    fn start(&self, time: Option<Duration>, shows_progress: bool, console: Console) -> Supervision {
        let (started, progress, mut limits) = (Instant::now(), Arc::<Progress>::default(), Limits::default());
        limits.deadline = time.and_then(|time| started.checked_add(time));
        let memory_bytes = self.memory_limit.map(|megabytes| megabytes << 20);
        let watch = Watch::start(Orders {
            started,
            time,
            memory_bytes,
            progress: shows_progress.then(|| Arc::clone(&progress)),
            console,
        });
        Supervision { limits, progress, watch }
    }
}

impl EngineArgs {
    pub fn threads(&self) -> usize {
        self.threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
            .min(MOST_THREADS)
    }

    pub fn options(&self, roster: &Roster, document: Option<&Input>, supervision: &Supervision) -> Options {
        let is_team = roster.names().len() >= 2 && matches!(roster.basis(), Basis::Declared | Basis::Named);
        let default = if is_team { Engine::Forward } else { Engine::Central };
        let mut options = Options::new(self.engine.or_else(|| recorded_engine(document?)).unwrap_or(default));
        options.without = match document {
            Some(Input::Plan(plan)) => plan.without.clone(),
            Some(Input::Run(run)) => run.plan.without.clone(),
            _ => Vec::new(),
        };
        (options.seed, options.threads, options.max_delta) = (self.seed, self.threads(), self.max_delta);
        (options.limits, options.progress) = (supervision.limits.clone(), Arc::clone(&supervision.progress));
        options
    }
}

fn recorded_engine(document: &Input) -> Option<Engine> {
    let name = match document {
        Input::Plan(plan) => &plan.stats.as_ref()?.engine,
        Input::Run(run) => run.engine.as_ref().or(run.plan.stats.as_ref().map(|stats| &stats.engine))?,
        Input::Text(_) => return None,
    };
    Engine::ALL.iter().copied().find(|engine| engine.name() == name)
}
