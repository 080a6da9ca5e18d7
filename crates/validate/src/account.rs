//! The inner workings of a plan or run, for drawing it: what is public, who supplies whom, and what holds when.

use std::collections::BTreeSet;

use ahash::AHashMap;
use ma_pddl::{Fact, Roster};
use ma_plan::{Fault, PublicBasis};

use crate::analysis::Sharing;
use crate::replay::Replay;
use crate::script::Cell;
use crate::world::{AtomId, World};

/// What a replay found. `links` and `atoms` end at the fault, if there is one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Account {
    /// The first thing that is wrong.
    pub fault: Option<Fault>,
    /// Each agent and action, as the input spells them, where the action mentions a public atom.
    pub public: BTreeSet<(String, String)>,
    /// Where the public atoms came from.
    pub public_basis: PublicBasis,
    /// The causal links between different agents, and from the world to an agent, in order of their consumers.
    pub links: Vec<CausalLink>,
    /// The basic atoms that ever hold or that the goal needs, in alphabetical order. Static ones are left out unless
    /// the input changes them.
    pub atoms: Vec<AtomHistory>,
}

/// An action relies on a literal that somebody else was the last to bring about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CausalLink {
    /// The step that brought it about, and the agent, or `None` for the world.
    pub producer: (usize, Option<String>),
    /// The step and the agent that rely on it.
    pub consumer: (usize, String),
    /// An atom, or `(not ATOM)`.
    pub literal: String,
}

/// When one atom holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AtomHistory {
    /// The atom.
    pub atom: String,
    /// Whether it holds before step 0.
    pub initially: bool,
    /// The steps that leave it with another value than they found, in order.
    pub flips: Vec<usize>,
    /// Whether the goal cannot hold without it.
    pub is_goal: bool,
}

impl AtomHistory {
    /// Whether it holds as `step` begins.
    pub fn holds_before(&self, step: usize) -> bool {
        self.initially == (self.flips.partition_point(|&flip| flip < step) % 2 == 0)
    }
}

pub(crate) fn account(mut replay: Replay, roster: &Roster, public: Option<&[Fact]>) -> Account {
    let fault = replay.run().err();
    let script = replay.script;
    let sharing = Sharing::new(&mut replay.world, script, public);
    let agent = |cell: &Cell| cell.agent.unwrap_or(roster.name(script.actions[cell.action].owner)).to_owned();
    let cells = script.steps.iter().flat_map(|step| step.done.iter().chain(&step.undone));
    let goal_atoms = sharing.goal.required.iter().filter(|&&(_, value)| value).map(|&(atom, _)| atom);
    let public = cells.filter(|cell| sharing.is_public[cell.action]);
    Account {
        fault,
        public: public.map(|cell| (agent(cell), script.actions[cell.action].text.clone())).collect(),
        public_basis: sharing.basis,
        links: links(&mut replay, agent),
        atoms: atoms(&mut replay, goal_atoms.collect()),
    }
}

fn links(Replay { script, world, history, .. }: &mut Replay, agent: impl Fn(&Cell) -> String) -> Vec<CausalLink> {
    let mut producers = AHashMap::<AtomId, (usize, Option<&Cell>)>::new();
    let mut links = Vec::new();
    for time in 0..history.moments().len() {
        history.seek(world, time);
        let moment = &history.moments()[time];
        let cells = &script.steps[moment.step].done;
        let is_of_actions = time == 0 || history.moments()[time - 1].step != moment.step;
        for cell in cells.iter().filter(|_| is_of_actions) {
            for (atom, value) in world.support(&script.actions[cell.action]) {
                let Some(&(step, producer)) = producers.get(&atom) else { continue };
                let (producer, consumer) = (producer.map(&agent), agent(cell));
                if producer.as_ref() != Some(&consumer) {
                    let literal = if value { world.text(atom) } else { format!("(not {})", world.text(atom)) };
                    links.push(CausalLink { producer: (step, producer), consumer: (moment.step, consumer), literal });
                }
            }
        }
        producers.extend(moment.flips.iter().map(|&(atom, by)| (atom, (moment.step, by.map(|at| &cells[at])))));
    }
    links
}

fn atoms(Replay { script, world, history, .. }: &mut Replay, goal: BTreeSet<AtomId>) -> Vec<AtomHistory> {
    history.seek(world, 0);
    let edited: BTreeSet<_> = script.start.iter().filter_map(|(fact, _)| world.find(fact)).collect();
    let fixed = World::static_predicates(world.model);
    let histories = history.timelines(world).into_iter().enumerate().filter_map(|(atom, moments)| {
        let mut flips = Vec::new();
        for step in moments.into_iter().map(|moment| history.moments()[moment].step) {
            // The world may undo what an action did in the same tick.
            if flips.pop_if(|last| *last == step).is_none() {
                flips.push(step);
            }
        }
        let (initially, is_goal) = (world.value(atom), goal.contains(&atom));
        let may_change = !fixed[world.fact(atom).predicate.index()] || edited.contains(&atom);
        let matters = is_goal || !flips.is_empty() || (initially && may_change);
        matters.then(|| AtomHistory { atom: world.text(atom), initially, flips, is_goal })
    });
    let mut histories: Vec<_> = histories.collect();
    histories.sort_by(|a, b| a.atom.cmp(&b.atom));
    histories
}
