//! How a task is shared among its agents.

use std::iter::once;

use indexmap::IndexMap;
use ma_plan::{Agents, GroundTask};

use super::{Report, Table};
use crate::heading::Heading;

/// An agent's actions, its public actions and its private atoms.
type Share = [usize; 3];

impl Report {
    /// Each agent's share of a task, and the public atoms.
    pub fn of_agents(team: &Agents) -> Self {
        let mut heading = Heading::new("Agents");
        heading.fact("agents", team.agents.len());
        heading.notes.push(format!("Why these agents: {}", team.reason));
        let shares = team.agents.iter().map(|it| (&it.name, [it.actions, it.public_actions, it.private_atoms]));
        sharing(heading, shares, team.public_atoms.iter())
    }

    /// As [`Self::of_agents`], counted from the ground task.
    pub fn of_ground_task(task: &GroundTask) -> Self {
        let mut heading = Heading::new("Ground task");
        heading.fact("agents", task.agents.len());
        heading.fact("actions", task.actions.len());
        heading.fact("axioms", task.axioms.len());
        heading.fact("atoms", task.atoms.len());
        let mut shares: IndexMap<_, Share> = task.agents.iter().map(|agent| (agent, [0; 3])).collect();
        for action in &task.actions {
            let [actions, public_actions, _] = shares.entry(&action.agent).or_default();
            *actions += 1;
            *public_actions += usize::from(action.public);
        }
        for agent in task.atoms.iter().filter_map(|atom| atom.agent.as_ref()) {
            let [_, _, private_atoms] = shares.entry(agent).or_default();
            *private_atoms += 1;
        }
        sharing(heading, shares.into_iter(), task.atoms.iter().filter(|atom| atom.public).map(|atom| &atom.atom))
    }
}

fn sharing<'a>(
    mut heading: Heading,
    shares: impl Iterator<Item = (&'a String, Share)>,
    public_atoms: impl Iterator<Item = &'a String>,
) -> Report {
    let rows = shares.map(|(agent, share)| once(agent.clone()).chain(share.map(|it| it.to_string())).collect());
    let shares = Table::new("Shares", &["agent", "actions", "public actions", "private atoms"], rows);
    let public = Table::new("Public atoms", &["atom"], public_atoms.map(|atom| vec![atom.clone()]));
    heading.fact("public atoms", public.rows.len());
    let tables = once(shares).chain(Some(public).filter(|table| !table.rows.is_empty())).collect();
    Report { heading, charts: Vec::new(), tables }
}
