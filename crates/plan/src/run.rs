//! The `ma-run` and `ma-trial` documents.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::format::Tag;
use crate::step::canonical_list;
use crate::{Change, Effort, Format, Plan, Repair, Step, TaskRecord};

/// One execution of a plan in a world that fails.
///
/// A run always begins at the task's `:init`. If its first plan has a `start`, a tick with that `change` and
/// nothing `done` comes first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Run {
    format: Tag<Run>,
    /// The task.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<TaskRecord>,
    /// The team.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "canonical_list")]
    pub agents: Vec<String>,
    /// The repair strategy, or `none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strategy: Option<String>,
    /// The engine that repaired.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub engine: Option<String>,
    /// `early` if failures were noticed before they stopped a step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monitor: Option<String>,
    /// The kind of failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    /// The chance of a failure at each tick.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<f64>,
    /// The size of a perturbation or drift.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub magnitude: Option<usize>,
    /// The seed that decided the failures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// How it ended.
    pub outcome: Outcome,
    /// What happened, counted from 0.
    pub ticks: Vec<Tick>,
    /// The plan in force at the end.
    #[serde(default)]
    pub plan: Plan,
    /// That plan's first step not run.
    #[serde(default)]
    pub step: usize,
    /// The world at the end, as a change from `:init`.
    pub state: Change,
    /// The execution length in steps.
    #[serde(default)]
    pub length: usize,
    /// The number of repairs.
    #[serde(default)]
    pub repairs: usize,
    /// What the first plan took.
    #[serde(default)]
    pub planning: Effort,
    /// What all repairs took.
    #[serde(default)]
    pub repairing: Effort,
}

impl Format for Run {
    const FORMAT: &'static str = "ma-run/1";
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    /// The goal holds.
    Goal,
    /// It stopped at a failure, as asked.
    #[default]
    Failed,
    /// No plan leads on from its last state.
    Irreparable,
    /// A limit was reached, or an incomplete strategy gave up.
    Limit,
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// One moment of a run: `repair` comes first, then `done` takes effect, then `change`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, expecting = "a tick")]
#[non_exhaustive]
pub struct Tick {
    /// The repair that was needed before anybody could act.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repair: Option<Repair>,
    /// The actions that took effect.
    pub done: Step,
    /// The actions that were tried and had no effect.
    #[serde(skip_serializing_if = "Step::is_empty")]
    pub lost: Step,
    /// The actions that were left out as inapplicable.
    #[serde(skip_serializing_if = "Step::is_empty")]
    pub skipped: Step,
    /// What the world did by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<Change>,
}

/// The settings and totals of one run of a sweep.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Trial {
    format: Tag<Trial>,
    /// The repair strategy, or `none`.
    pub strategy: String,
    /// The engine that repaired.
    pub engine: String,
    /// The kind of failure.
    pub failure: String,
    /// The chance of a failure at each tick.
    pub probability: f64,
    /// The size of a perturbation or drift.
    pub magnitude: usize,
    /// The seed that decided the failures.
    pub seed: u64,
    /// How the run ended.
    pub outcome: Outcome,
    /// The execution length in steps.
    pub length: usize,
    /// The number of repairs.
    pub repairs: usize,
    /// What the first plan took.
    pub planning: Effort,
    /// What all repairs took.
    pub repairing: Effort,
}

impl Format for Trial {
    const FORMAT: &'static str = "ma-trial/1";
}

impl From<&Run> for Trial {
    fn from(run: &Run) -> Self {
        Self {
            format: Tag::default(),
            strategy: run.strategy.clone().unwrap_or_default(),
            engine: run.engine.clone().unwrap_or_default(),
            failure: run.failure.clone().unwrap_or_default(),
            probability: run.probability.unwrap_or_default(),
            magnitude: run.magnitude.unwrap_or_default(),
            seed: run.seed.unwrap_or_default(),
            outcome: run.outcome,
            length: run.length,
            repairs: run.repairs,
            planning: run.planning.clone(),
            repairing: run.repairing.clone(),
        }
    }
}
