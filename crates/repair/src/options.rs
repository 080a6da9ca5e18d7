//! What the caller chooses.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use ma_search::{Progress, Settings};
use ma_task::Limits;
use ma_team::{DEFAULT_MAX_DELTA, Engine};

/// How a [`crate::Planner`] searches.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// Breaks ties.
    pub seed: u64,
    /// The most threads to use. It never changes a result.
    pub threads: usize,
    /// The most public actions per agent that [`Engine::Discsp`] tries.
    pub max_delta: u32,
    /// When to give up.
    pub limits: Limits,
    /// Where a running search reports.
    pub progress: Arc<Progress>,
}

impl Options {
    /// An engine on one thread, with no limits.
    pub fn new(engine: Engine) -> Self {
        Self {
            engine,
            seed: 0,
            threads: 1,
            max_delta: DEFAULT_MAX_DELTA,
            limits: Limits::default(),
            progress: Arc::default(),
        }
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.seed, settings.threads) = (self.seed, self.threads);
        (settings.limits, settings.progress) = (self.limits.clone(), Arc::clone(&self.progress));
        settings
    }
}

/// How to repair a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// A new plan from the observed state.
    Replan,
    /// A bridge to some step of the old plan, and the old plan from there.
    #[default]
    BackOnTrack,
    /// What can still be done of the old plan, and then a new plan to the goal.
    Lazy,
    /// As [`Self::Lazy`], but a failure before the appended plan throws that away.
    RepeatedLazy,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] = &[Self::Replan, Self::BackOnTrack, Self::Lazy, Self::RepeatedLazy];

    /// Its name on the command line and in documents.
    pub fn name(self) -> &'static str {
        match self {
            Self::Replan => "replan",
            Self::BackOnTrack => "back-on-track",
            Self::Lazy => "lazy",
            Self::RepeatedLazy => "repeated-lazy",
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Strategy {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.iter().copied().find(|strategy| strategy.name() == name);
        known.ok_or_else(|| crate::Error::bad_input(format!("there is no strategy `{name}`")))
    }
}
