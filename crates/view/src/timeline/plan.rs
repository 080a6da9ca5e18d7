//! The cells of a plan, repaired or not.

use ma_plan::{Plan, Repair, Step};
use ma_validate::Account;

use super::Timeline;
use super::cell::{Lane, Mark};
use super::grid::Grid;
use super::matching::{Additions, Use, pair, uses};
use crate::heading::Heading;
use crate::words::{signed_atoms, some_of};

impl Timeline {
    /// A plan, compared with the steps `against`, or else with those that its repair replaced.
    ///
    /// Without an `account` there are no public actions, links or states.
    pub fn of_plan(plan: &Plan, against: Option<&[Step]>, account: Option<&Account>) -> Self {
        let old = against.or(plan.repair.as_ref().and_then(|repair| repair.old_steps.as_deref()));
        let (mut heading, mut grid, new) = (heading(plan), Grid::new(&plan.agents), uses(&plan.steps));
        match (old, &plan.repair) {
            (Some(old), _) => {
                compare(&mut grid, &mut heading, &uses(old), &new);
                heading.fact("diff", ma_plan::diff(old, &plan.steps));
            }
            (None, Some(repair)) => mark_additions(&mut grid, &mut heading, repair, &new),
            (None, None) => new.iter().for_each(|it| add(&mut grid, it, Mark::Plain, None)),
        }
        let mut timeline = grid.finish(heading, "step", plan.steps.len().max(old.map_or(0, <[_]>::len)));
        account.into_iter().for_each(|account| timeline.annotate(account, plan.steps.len()));
        timeline
    }
}

fn heading(plan: &Plan) -> Heading {
    let mut heading = Heading::new(if plan.repair.is_some() { "Repaired plan" } else { "Plan" });
    heading.fact("steps", plan.steps.len());
    heading.fact("actions", plan.actions().count());
    heading.optional_fact("cost", plan.cost);
    heading.optional_fact("strategy", plan.repair.as_ref().map(|repair| &repair.strategy));
    heading.minor_fact("stage", plan.repair.as_ref().and_then(|repair| repair.stage.as_ref()));
    if let Some(stats) = &plan.stats {
        heading.minor_fact("engine", Some(&stats.engine));
        heading.minor_fact("messages", Some(stats.effort.messages));
    }
    if let Some(start) = plan.start.as_ref().filter(|start| !start.is_empty()) {
        heading.notes.push(format!("It starts from :init with {}.", some_of(&signed_atoms(start))));
    }
    if let Some(part) = &plan.part {
        heading.notes.push(format!("This is only the part of {}, without the other agents' actions.", part.agent));
    }
    if !plan.without.is_empty() {
        heading.notes.push(format!("Dropped out: {}.", some_of(&plan.without)));
    }
    heading
}

fn add(grid: &mut Grid, it: &Use, mark: Mark, detail: Option<String>) {
    let lane = if mark == Mark::Removed { Lane::Removed } else { Lane::Agent };
    grid.add(lane(it.agent.to_owned()), it.step, it.action, mark, Vec::from_iter(detail));
}

fn compare(grid: &mut Grid, heading: &mut Heading, old: &[Use], new: &[Use]) {
    let mut is_kept = vec![false; old.len()];
    for (it, partner) in new.iter().zip(pair(old, new)) {
        match partner {
            Some(at) => {
                is_kept[at] = true;
                let moved = (old[at].step != it.step).then(|| format!("moved from step {}", old[at].step));
                add(grid, it, Mark::Kept, moved);
            }
            None => add(grid, it, Mark::Added, None),
        }
    }
    old.iter().zip(&is_kept).filter(|(_, is_kept)| !**is_kept).for_each(|(it, _)| add(grid, it, Mark::Removed, None));
    let kept = is_kept.iter().filter(|is_kept| **is_kept).count();
    heading.fact("kept", kept);
    heading.fact("added", new.len() - kept);
    heading.fact("removed", old.len() - kept);
}

/// The plan in force at the end of a run has only its repair's lists, which do not place what was removed.
fn mark_additions(grid: &mut Grid, heading: &mut Heading, repair: &Repair, new: &[Use]) {
    let mut additions = Additions::default();
    additions.record(repair);
    let is_listed = repair.added.len() + repair.removed.len() == repair.distance;
    let other = if is_listed { Mark::Kept } else { Mark::Plain };
    new.iter().for_each(|it| add(grid, it, if additions.take(it.action) { Mark::Added } else { other }, None));
    heading.fact("distance", repair.distance);
    heading.fact("diff", repair.diff);
    if !is_listed {
        heading.notes.push("The document does not say what was kept, added and removed.".to_owned());
    } else if !repair.removed.is_empty() {
        heading.notes.push(format!("Removed, from steps that the document lacks: {}.", some_of(&repair.removed)));
    }
}
