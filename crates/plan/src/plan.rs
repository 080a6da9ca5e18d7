//! The `ma-plan` document.

use serde::{Deserialize, Serialize};

use crate::format::Tag;
use crate::step::canonical_list;
use crate::{Cost, Format, Part, Stats, Step, TaskRecord};

/// A joint plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(expecting = "a plan")]
#[non_exhaustive]
pub struct Plan {
    format: Tag<Plan>,
    /// The task that it solves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<TaskRecord>,
    /// Present if this is only one networked agent's part of a plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<Part>,
    /// The team, idle agents included.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "canonical_list")]
    pub agents: Vec<String>,
    /// The agents that have dropped out for good. They are not among `agents`.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "canonical_list")]
    pub without: Vec<String>,
    /// How the team was chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agents_basis: Option<AgentsBasis>,
    /// The state that it starts in, as a change from the task's `:init`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Change>,
    /// The steps, counted from 0.
    pub steps: Vec<Step>,
    /// Its cost by the problem's metric, or else its number of actions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Cost>,
    /// How it came from an older plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repair: Option<Repair>,
    /// How it was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<Stats>,
}

impl Format for Plan {
    const FORMAT: &'static str = "ma-plan/1";
}

impl Plan {
    /// A plan with these steps and nothing else.
    pub fn new(steps: Vec<Step>) -> Self {
        Self { steps, ..Self::default() }
    }

    /// All actions, in an order in which they can run one at a time.
    pub fn actions(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().flat_map(Step::actions)
    }
}

/// How the agents of a plan were chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum AgentsBasis {
    /// MA-PDDL declares them.
    Declared,
    /// The user named them.
    Named,
    /// They were inferred from the task's structure.
    Inferred,
}

/// A difference between two states. Deletes apply before adds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, expecting = r#"a change such as {"add": ["(atom)"], "delete": []}"#)]
pub struct Change {
    /// The atoms that become true.
    #[serde(deserialize_with = "canonical_list")]
    pub add: Vec<String>,
    /// The atoms that become false.
    #[serde(deserialize_with = "canonical_list")]
    pub delete: Vec<String>,
}

impl Change {
    /// Whether nothing changes.
    pub fn is_empty(&self) -> bool {
        self.add.is_empty() && self.delete.is_empty()
    }
}

/// How a repaired plan relates to the old plan from its failed step on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, expecting = "an object that describes a repair")]
#[non_exhaustive]
pub struct Repair {
    /// The strategy that was asked for.
    pub strategy: String,
    /// The number of actions added and removed.
    pub distance: usize,
    /// The number of step-by-agent cells that differ.
    pub diff: usize,
    /// The stage of the strategy that succeeded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<String>,
    /// The agents that took part.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub agents: Vec<String>,
    /// The actions that the old plan lacks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<String>,
    /// The old plan's actions that are gone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removed: Vec<String>,
    /// The old plan from its failed step on. The ticks of a run leave it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old_steps: Option<Vec<Step>>,
    /// Minimal: what was to be made least, `distance` or `diff`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measure: Option<String>,
    /// Whether the repair is proved minimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved: Option<bool>,
    /// Back on track: the step of the old plan that follows the bridge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resumed_at: Option<usize>,
    /// Back on track: the number of steps in the bridge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bridge: Option<usize>,
    /// Lazy: the index of the first step that was appended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub appendix: Option<usize>,
    /// Repeated lazy: the part of the original plan that the next repair needs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub original: Option<Vec<Step>>,
    /// Repeated lazy: for each step before the appendix, its index in `original`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub original_steps: Option<Vec<usize>>,
    /// In a run's tick: the wall time of this repair.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}

impl Repair {
    /// The repair that turns `old`, from its failed step on, into `new`: both measures and the edits.
    pub fn between(strategy: impl Into<String>, old: &[Step], new: &[Step]) -> Self {
        let crate::Edits { added, removed } = crate::edits(old, new);
        let (distance, diff) = (added.len() + removed.len(), crate::diff(old, new));
        Self { strategy: strategy.into(), distance, diff, added, removed, ..Self::default() }
    }
}
