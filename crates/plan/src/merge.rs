//! Joins the parts of networked agents into one plan.

use std::collections::BTreeSet;

use crate::{Change, Cost, Error, Part, Plan, Repair, Stats, Step, canonical};

/// The plan that these are the parts of. It fails unless there is just one for each agent, all of the same plan.
///
/// Private atoms in its `start` are spelt `(predicate@agent ...)`, since only the task can tell whether that is needed.
pub fn merge(parts: &[Plan]) -> Result<Plan, Error> {
    let marked = parts.iter().map(|plan| Some((plan.part.as_ref()?, plan))).collect::<Option<Vec<_>>>();
    let mut marked = marked.ok_or_else(|| Error::new("expected an agent's part, found a whole plan"))?;
    marked.sort_by_key(|(part, _)| &part.agent);
    check(&marked)?;
    let plans = || marked.iter().map(|&(_, plan)| plan);
    let first = marked[0].1;
    let mut whole = Plan::new(overlaid(plans().map(|plan| &plan.steps)));
    (whole.agents, whole.agents_basis) = (first.agents.clone(), first.agents_basis);
    // Costs are exact to nine decimal places, and their sum should be too.
    whole.cost = plans().map(|plan| Some(plan.cost?.0)).sum::<Option<f64>>().map(|sum| Cost((sum * 1e9).round() / 1e9));
    whole.start = first.start.as_ref().map(|_| Change {
        add: start_atoms(&marked, |change| &change.add),
        delete: start_atoms(&marked, |change| &change.delete),
    });
    whole.repair = plans().map(|plan| plan.repair.as_ref()).collect::<Option<Vec<_>>>().map(|all| repair(&all));
    whole.stats = plans().map(|plan| plan.stats.as_ref()).collect::<Option<Vec<_>>>().map(|all| stats(&all));
    Ok(whole)
}

fn check(parts: &[(&Part, &Plan)]) -> Result<(), Error> {
    let &(first, first_plan) = parts.first().ok_or_else(Error::empty)?;
    for &(part, plan) in parts {
        let agent = &part.agent;
        if part.plan != first.plan || plan.agents != first_plan.agents {
            return Err(Error::new(format!("the parts of {} and {agent} belong to different plans", first.agent)));
        }
        if let Some(other) = plan.steps.iter().flat_map(Step::agents).find(|other| other != agent) {
            return Err(Error::new(format!("the part of {agent} holds an action of {other}")));
        }
        if !plan.agents.contains(agent) {
            return Err(Error::new(format!("there is a part of {agent}, who is not among the plan's agents")));
        }
    }
    if let Some(pair) = parts.windows(2).find(|pair| pair[0].0.agent == pair[1].0.agent) {
        return Err(Error::new(format!("there are two parts of {}", pair[0].0.agent)));
    }
    let missing = first_plan.agents.iter().filter(|&agent| parts.iter().all(|(part, _)| part.agent != *agent));
    match &Vec::from_iter(missing.map(String::as_str))[..] {
        [] => Ok(()),
        missing => Err(Error::new(format!("the plan is not whole: there is no part of {}", missing.join(", ")))),
    }
}

fn overlaid<'a>(rows: impl Iterator<Item = &'a Vec<Step>>) -> Vec<Step> {
    let mut steps = Vec::new();
    for row in rows {
        steps.resize(steps.len().max(row.len()), Step::default());
        for (step, own) in steps.iter_mut().zip(row) {
            own.iter().for_each(|(agent, action)| _ = step.insert(agent, action));
        }
    }
    steps
}

fn start_atoms(parts: &[(&Part, &Plan)], side: fn(&Change) -> &Vec<String>) -> Vec<String> {
    let mut atoms = BTreeSet::new();
    for (part, plan) in parts {
        for atom in plan.start.iter().flat_map(side) {
            atoms.insert(if part.private.contains(atom) { qualified(atom, &part.agent) } else { atom.clone() });
        }
    }
    atoms.into_iter().collect()
}

/// An atom as one agent means it, `(predicate@agent ...)`, unless it names an agent already.
pub fn qualified(atom: &str, agent: &str) -> String {
    let atom = canonical(atom);
    let (head, rest) = atom.split_at(atom.find([' ', ')']).unwrap_or(atom.len()));
    if head.contains('@') { atom } else { format!("{head}@{agent}{rest}") }
}

fn repair(shares: &[&Repair]) -> Repair {
    let joined = |list: fn(&Repair) -> &Vec<String>| shares.iter().flat_map(|share| list(share)).cloned().collect();
    let table = |steps: fn(&Repair) -> Option<&Vec<Step>>| {
        shares.iter().map(|share| steps(share)).collect::<Option<Vec<_>>>().map(|rows| overlaid(rows.into_iter()))
    };
    Repair {
        distance: shares.iter().map(|share| share.distance).fold(0, usize::saturating_add),
        diff: shares.iter().map(|share| share.diff).fold(0, usize::saturating_add),
        agents: joined(|share| &share.agents),
        added: joined(|share| &share.added),
        removed: joined(|share| &share.removed),
        old_steps: table(|share| share.old_steps.as_ref()),
        original: table(|share| share.original.as_ref()),
        ..shares[0].clone()
    }
}

/// The agents work at the same time, so time and rounds are those of the one with the most, and all else adds up.
fn stats(shares: &[&Stats]) -> Stats {
    let mut whole = shares[0].clone();
    shares[1..].iter().for_each(|share| whole.effort += &share.effort);
    let longest =
        shares.iter().map(|share| &share.effort).max_by_key(|effort| effort.rounds).unwrap_or(&shares[0].effort);
    whole.effort.seconds = shares.iter().map(|share| share.effort.seconds).fold(0.0, f64::max);
    whole.effort.rounds = longest.rounds;
    for (kind, traffic) in &mut whole.effort.by_kind {
        traffic.rounds = longest.by_kind.get(kind).map_or(0, |traffic| traffic.rounds);
    }
    whole.delta = shares.iter().filter_map(|share| share.delta).max();
    whole
}
