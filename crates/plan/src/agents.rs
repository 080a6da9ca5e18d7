//! The `ma-agents` document.

use serde::{Deserialize, Serialize};

use crate::format::Tag;
use crate::{AgentsBasis, Format};

/// Who the agents of a task are and why, and what is public.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Agents {
    format: Tag<Agents>,
    /// How they were chosen.
    pub basis: AgentsBasis,
    /// Why, in words.
    pub reason: String,
    /// The team.
    pub agents: Vec<AgentSummary>,
    /// The public atoms, sorted.
    pub public_atoms: Vec<String>,
}

impl Format for Agents {
    const FORMAT: &'static str = "ma-agents/1";
}

impl Agents {
    /// The document with these fields.
    pub fn new(basis: AgentsBasis, reason: String, agents: Vec<AgentSummary>, public_atoms: Vec<String>) -> Self {
        Self { format: Tag::default(), basis, reason, agents, public_atoms }
    }
}

/// One agent's part of the ground task.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct AgentSummary {
    /// Its name.
    pub name: String,
    /// The number of its ground actions.
    pub actions: usize,
    /// How many of them mention a public atom.
    pub public_actions: usize,
    /// The number of atoms that only it sees.
    pub private_atoms: usize,
}
