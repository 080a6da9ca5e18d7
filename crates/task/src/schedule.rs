//! Puts a sequence of actions into joint steps, each as early as its dependencies allow.
//!
//! Two actions that interfere keep their order. The exception is an atom that an action needs and leaves as it
//! was, such as a shared channel that is deleted and added again: its users may go in any order, but not together.

use ahash::{AHashMap, AHashSet};

use crate::{AtomId, Footprint, Lit, Rows};

/// An action to be given a step.
#[derive(Clone, Debug)]
pub struct Job {
    /// The position of its agent, which does one job in a step.
    pub agent: usize,
    /// What it touches.
    pub footprint: Footprint,
    /// Whether the footprint leaves out private atoms, so that the job must follow its agent's previous one.
    pub is_opaque: bool,
}

/// The step of each job. No step is empty, and no job could be moved to an earlier one.
pub fn schedule(jobs: &[Job]) -> Vec<usize> {
    let held: Vec<Vec<AtomId>> = jobs.iter().map(|job| held_atoms(&job.footprint)).collect();
    let predecessors = predecessors(jobs, &held);
    let mut tail = vec![0; jobs.len()];
    for job in (0..jobs.len()).rev() {
        for &before in &predecessors[job] {
            tail[before] = tail[before].max(tail[job] + 1);
        }
    }
    let as_written: Vec<usize> = (0..jobs.len()).collect();
    let mut most_urgent_first = as_written.clone();
    most_urgent_first.sort_by_key(|&job| std::cmp::Reverse(tail[job]));
    let [written, urgent] = [as_written, most_urgent_first].map(|order| place(jobs, &held, &predecessors, &order));
    if urgent.iter().max() < written.iter().max() { urgent } else { written }
}

/// Groups items by the steps that [`schedule`] gave them.
pub fn into_steps<T>(items: impl IntoIterator<Item = T>, step_of: &[usize]) -> Vec<Vec<T>> {
    let mut steps: Vec<Vec<T>> = (0..step_of.iter().max().map_or(0, |last| last + 1)).map(|_| Vec::new()).collect();
    items.into_iter().zip(step_of).for_each(|(item, &step)| steps[step].push(item));
    steps
}

/// The atoms that an action writes, yet leaves as it needs to find them.
fn held_atoms(footprint: &Footprint) -> Vec<AtomId> {
    let is_restored = |lit: Lit| {
        footprint.effects.contains(&lit) && (lit.is_positive() || footprint.all_effects().all(|effect| effect != !lit))
    };
    footprint.needs.iter().filter(|&&lit| is_restored(lit)).map(|lit| lit.atom()).collect()
}

/// Accesses of one kind to an atom commute; each waits for the run of another kind before it.
#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Write(bool),
    Exclusive,
}

#[derive(Default)]
struct History {
    access: Option<Access>,
    current: Vec<usize>,
    previous: Vec<usize>,
}

fn predecessors(jobs: &[Job], held: &[Vec<AtomId>]) -> Rows<usize> {
    let mut histories: AHashMap<AtomId, History> = AHashMap::new();
    let mut last_of_agent = AHashMap::new();
    let mut rows = Rows::default();
    for (index, job) in jobs.iter().enumerate() {
        let writes = job.footprint.all_effects().filter(|lit| !held[index].contains(&lit.atom()));
        let mut accesses: Vec<_> = job.footprint.all_reads().map(|atom| (atom, Access::Read)).collect();
        accesses.extend(writes.map(|lit| (lit.atom(), Access::Write(lit.is_positive()))));
        accesses.sort_by_key(|&(atom, _)| atom);
        let mut before: Vec<usize> =
            last_of_agent.insert(job.agent, index).filter(|_| job.is_opaque).into_iter().collect();
        for group in accesses.chunk_by(|a, b| a.0 == b.0) {
            let (atom, first) = group[0];
            let access = if group.iter().all(|&(_, access)| access == first) { first } else { Access::Exclusive };
            let history = histories.entry(atom).or_default();
            if history.access != Some(access) || access == Access::Exclusive {
                history.previous = std::mem::take(&mut history.current);
                history.access = Some(access);
            }
            history.current.push(index);
            before.extend(&history.previous);
        }
        rows.push(before);
    }
    rows
}

fn place(jobs: &[Job], held: &[Vec<AtomId>], predecessors: &Rows<usize>, order: &[usize]) -> Vec<usize> {
    let contested: AHashSet<AtomId> = held.iter().flatten().copied().collect();
    let (mut busy, mut read_at, mut held_at) = (AHashSet::new(), AHashSet::new(), AHashSet::new());
    let mut first_free: AHashMap<usize, usize> = AHashMap::new();
    let mut step_of = vec![0; jobs.len()];
    for &index in order {
        let job = &jobs[index];
        let reads: Vec<AtomId> = job.footprint.all_reads().filter(|atom| contested.contains(atom)).collect();
        let first_free = first_free.entry(job.agent).or_default();
        let mut step = predecessors[index].iter().map(|&before| step_of[before] + 1).fold(*first_free, usize::max);
        while busy.contains(&(job.agent, step))
            || reads.iter().any(|&atom| held_at.contains(&(atom, step)))
            || held[index].iter().any(|&atom| read_at.contains(&(atom, step)))
        {
            step += 1;
        }
        busy.insert((job.agent, step));
        while busy.contains(&(job.agent, *first_free)) {
            *first_free += 1;
        }
        read_at.extend(reads.iter().map(|&atom| (atom, step)));
        held_at.extend(held[index].iter().map(|&atom| (atom, step)));
        step_of[index] = step;
    }
    step_of
}
