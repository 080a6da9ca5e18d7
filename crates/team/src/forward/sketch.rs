//! Public plan first: one agent solves the task that the projections describe, and the others fill in their parts.
//!
//! Where agents take turns at every step, passing states around costs a message an action. A *sketch* costs two
//! messages an agent. It is only a guess, since projections leave private state out; if an agent cannot do its part,
//! the flood takes over.

use ahash::AHashMap;
use ma_search::{Problem, solve_within};
use ma_task::{Action, ActionDraft, ActionId, Actions, AtomId, Lit, Task};

use super::conclude::Leg;
use super::messages::Forward;
use super::projection::{Projection, Room};
use super::prospect::Prospect;
use super::{Ending, Session};
use crate::Fault;
use crate::wire::from_gaps;

/// The most work for finding a sketch: a flood would take far more for the same task.
const SKETCH_WORK: u64 = 6_000_000_000;
/// The work after which a repair checks that it is not looking for a sketch in vain.
const QUICK_WORK: u64 = 30_000_000;
/// The most work for filling in one agent's part.
const FILL_WORK: u64 = 50_000_000;

/// An agent's part in a sketch: for each of its public actions, the place in the plan and the rule in its projection.
pub(super) type Part = Vec<(u32, u32)>;

impl Session<'_> {
    /// Tries a sketch, as the leader.
    pub(super) async fn sketch(&mut self, team: &mut [Projection]) -> Result<Option<Ending>, Fault> {
        if !self.acquaintance.is_plain {
            return Ok(None);
        }
        if !self.is_first {
            self.refresh(team).await?;
        }
        let (me, own_actions) = (self.port.me(), self.view.task().actions().len());
        let penalties = self.exchange.penalties(&self.exchange.start().context);
        let possible: Vec<usize> =
            (0..self.wishes.len()).filter(|&goal| penalties[goal] != ma_search::IMPOSSIBLE).collect();
        let Prospect { actions, atoms, made, rules } = Prospect::new(self.view, me, team);
        let task = Task::new(
            (atoms, atoms),
            actions,
            Vec::new(),
            self.start.atoms().chain(made),
            possible.iter().map(|&goal| self.wishes[goal].lits.clone()).collect(),
        );
        let problem = Problem::new(&task, task.goals().to_vec());
        // Grounding has shown the goal to be in reach of the first start. Of a later one, that is worth asking.
        let (mut solution, mut effort) =
            solve_within(&problem, task.init(), if self.is_first { SKETCH_WORK } else { QUICK_WORK }, self.settings)?;
        if solution.is_none() && !self.is_first && effort.work >= QUICK_WORK {
            self.port.broadcast(&Forward::Doubt);
            if !self.is_any_goal_in_reach(team).await? {
                return Ok(Some(Ending::Unsolvable));
            }
            self.effort += effort;
            (solution, effort) = solve_within(&problem, task.init(), SKETCH_WORK, self.settings)?;
        }
        self.effort += effort;
        let Some(solution) = solution else { return Ok(None) };

        let goal = possible[solution.goal];
        let mut parts: Vec<Part> = vec![Vec::new(); team.len()];
        self.legs.iter_mut().for_each(|leg| leg.place = None);
        let mut state = self.start.clone();
        for (&action, place) in solution.actions.iter().zip(0..) {
            match action.index().checked_sub(own_actions) {
                Some(rule) => parts[task.action(action).owner()].push((place, rules[rule])),
                None => self.add_leg(&mut state, vec![action], place),
            }
        }
        let start = self.exchange.start();
        let asked: Vec<usize> = self
            .port
            .others()
            .filter(|&agent| !parts[agent].is_empty() || self.exchange.unmet(&start.context, agent, goal) > 0)
            .collect();
        for &agent in &asked {
            self.port.send(agent, &Forward::Fill { goal: goal as u32, part: std::mem::take(&mut parts[agent]) });
        }
        let mut is_filled = true;
        for &agent in &asked {
            is_filled &= matches!(self.port.receive_from(agent).await?, Forward::Filled(true));
        }
        let movers = asked.into_iter().chain([me]).map(|agent| agent as u32).collect();
        Ok(is_filled.then_some(Ending::Reached { goal, origin: None, movers: Some(movers) }))
    }

    /// Brings the projections up to date with this start, for the agents whose rules depend on it.
    async fn refresh(&mut self, team: &mut [Projection]) -> Result<(), Fault> {
        let depends = |&agent: &usize| !team[agent].is_made.is_empty() || team[agent].rooms.contains(&Room::Frees);
        let asked: Vec<usize> = self.port.others().filter(depends).collect();
        self.port.send_to_each(asked.iter().copied(), &Forward::Enquire);
        for agent in asked {
            let Forward::Standing(standing) = self.port.receive_from(agent).await? else {
                return Err(Fault::Malformed);
            };
            let projection = &mut team[agent];
            projection.is_made.fill(false);
            from_gaps(&standing.made, projection.is_made.len())?
                .into_iter()
                .for_each(|choice| projection.is_made[choice as usize] = true);
            projection.is_full = !standing.has_room;
        }
        Ok(())
    }

    /// Records own actions that follow each other in the plan. Whatever public literals they need are taken to hold.
    fn add_leg(&mut self, state: &mut ma_task::State, actions: Vec<ActionId>, place: u32) {
        let task = self.view.task();
        for action in actions {
            task.action(action)
                .precondition()
                .iter()
                .filter(|lit| self.view.is_public(lit.atom()))
                .for_each(|&lit| state.set(lit));
            self.legs.push(Leg { origin: None, start: state.clone(), actions: vec![action], place: Some(place) });
            task.advance(state, &[action]);
        }
    }

    /// Looks for own actions that play this part and then meet the agent's share of the goal, and keeps them as legs.
    pub(super) fn fill(&mut self, goal: u32, part: &Part) -> Result<bool, Fault> {
        let (view, own) = (self.view, self.view.task());
        let projection = self.acquaintance.projection(self.port.me(), view.public_count())?;
        let wish = self.wishes.get(goal as usize).filter(|_| self.acquaintance.is_plain).ok_or(Fault::Malformed)?;
        let mut turns: AHashMap<(Vec<Lit>, Vec<Lit>), Vec<usize>> = AHashMap::new();
        for (turn, &(_, rule)) in part.iter().enumerate() {
            let rule = Some(rule as usize).filter(|&rule| rule < projection.prices.len()).ok_or(Fault::Malformed)?;
            turns.entry((projection.needs[rule].to_vec(), projection.gives[rule].to_vec())).or_default().push(turn);
        }
        let is_public = |lit: &Lit| view.is_public(lit.atom());
        let look = |action: Action| {
            let gives = action.effects().iter().copied().filter(|&lit| is_public(&lit) && action.can_change(lit));
            (action.precondition().iter().copied().filter(is_public).collect(), gives.collect())
        };
        // The task of the private atoms, and an atom for each number of turns taken.
        let taken = |turns: usize| AtomId((own.atom_count() + turns) as u32);
        let (mut actions, mut draft, mut origins) = (Actions::default(), ActionDraft::default(), Vec::new());
        for action in own.actions().iter() {
            let fitting = if view.is_public_action(action.id()) {
                turns.get(&look(action)).into_iter().flatten().copied().map(Some).collect()
            } else {
                vec![None]
            };
            for turn in fitting {
                draft.clear();
                draft.cost = action.cost();
                draft.precondition.extend(
                    action
                        .precondition()
                        .iter()
                        .copied()
                        .filter(|lit| !is_public(lit))
                        .chain(turn.map(|turn| taken(turn).is(true))),
                );
                draft.effects.extend(action.effects().iter().filter(|lit| !is_public(lit)));
                draft
                    .effects
                    .extend(turn.into_iter().flat_map(|turn| [taken(turn).is(false), taken(turn + 1).is(true)]));
                actions.push(&mut draft);
                origins.push((action.id(), turn));
            }
        }
        let goal =
            wish.lits.iter().copied().filter(|lit| !is_public(lit)).chain([taken(part.len()).is(true)]).collect();
        let atoms = taken(part.len()).index() + 1;
        let task = Task::new((atoms, atoms), actions, Vec::new(), self.start.atoms().chain([taken(0)]), vec![goal]);
        let (solution, effort) =
            solve_within(&Problem::new(&task, task.goals().to_vec()), task.init(), FILL_WORK, self.settings)?;
        self.effort += effort;
        let Some(solution) = solution.filter(|_| wish.is_possible) else { return Ok(false) };
        self.legs.iter_mut().for_each(|leg| leg.place = None);
        let (mut state, mut waiting) = (self.start.clone(), Vec::new());
        for (action, turn) in solution.actions.iter().map(|action| origins[action.index()]) {
            waiting.push(action);
            turn.into_iter().for_each(|turn| self.add_leg(&mut state, std::mem::take(&mut waiting), part[turn].0));
        }
        self.add_leg(&mut state, waiting, u32::MAX);
        Ok(true)
    }
}
