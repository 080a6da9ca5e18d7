//! Runs a script from its first step to its end or its first fault.

use ahash::{AHashMap, AHashSet};
use ma_pddl::{Model, Roster};
use ma_plan::{Change, Cost, Fault, TraceStep};

use crate::explain::{fault, listing};
use crate::history::{History, Moment};
use crate::script::{Edit, Script, ScriptStep};
use crate::world::World;

pub(crate) struct Replay<'a> {
    pub script: &'a Script<'a>,
    pub world: World<'a>,
    pub history: History,
    roster: &'a Roster,
}

impl<'a> Replay<'a> {
    pub fn new(model: &'a Model, roster: &'a Roster, script: &'a Script) -> Self {
        Self { script, world: script.first_world(model), history: History::default(), roster }
    }

    pub fn run(&mut self) -> Result<Cost, Fault> {
        let script = self.script;
        let mut total = 0.0;
        for (index, step) in script.steps.iter().enumerate() {
            self.check_owners(index, step)?;
            let (cost, flips) = self.world.step(script.actions_of(step)).map_err(|it| self.explain(index, it))?;
            total += cost;
            let flips = flips.into_iter().map(|(atom, action)| (atom, Some(action))).collect();
            self.history.record(Moment { step: index, flips });
            if let Some(change) = &step.change {
                let flips = self.world.edit(change).into_iter().map(|atom| (atom, None)).collect();
                self.history.record(Moment { step: index, flips });
            }
        }
        if let Some(end) = &script.end {
            self.check_state(end)?;
        }
        if script.reaches_goal && !self.goal_holds() {
            return Err(self.explain_goal());
        }
        Ok(Cost(total))
    }

    pub fn goal_holds(&mut self) -> bool {
        self.world.holds(&self.world.model.goal, &mut Vec::new(), &mut Vec::new())
    }

    /// The changes of the steps that have run.
    pub fn trace(&mut self) -> Vec<TraceStep> {
        let mut trace: Vec<TraceStep> = Vec::new();
        for time in 0..self.history.moments().len() {
            self.history.seek(&mut self.world, time + 1);
            let moment = &self.history.moments()[time];
            let mut change = Change::default();
            for &(atom, _) in &moment.flips {
                let list = if self.world.value(atom) { &mut change.add } else { &mut change.delete };
                list.push(self.world.text(atom));
            }
            change.add.sort();
            change.delete.sort();
            if let Some(entry) = trace.get_mut(moment.step) {
                entry.world = Some(change);
                continue;
            }
            let mut entry = TraceStep::default();
            entry.step = moment.step;
            entry.actions = self.script.actions_of(&self.script.steps[moment.step]).map(|it| it.text.clone()).collect();
            entry.effect = change;
            trace.push(entry);
        }
        trace
    }

    fn check_owners(&self, index: usize, step: &ScriptStep) -> Result<(), Fault> {
        let mut busy = AHashMap::new();
        for cell in step.done.iter().chain(&step.undone) {
            let action = &self.script.actions[cell.action];
            let (text, owner) = (&action.text, self.roster.name(action.owner));
            if let Some(agent) = cell.agent.filter(|&agent| agent != owner) {
                return Err(fault(index, Some(text), format!("{text} is given to {agent}, but belongs to {owner}")));
            }
            if self.script.one_action_each
                && step.done.len() + step.undone.len() > 1
                && let Some(first) = busy.insert(action.owner, text)
            {
                let message = format!("{owner} has two actions in one step, {first} and {text}");
                return Err(fault(index, Some(text), message));
            }
        }
        Ok(())
    }

    /// Compares the world with `:init` as edited by `end`.
    fn check_state(&mut self, end: &Edit) -> Result<(), Fault> {
        let world = &mut self.world;
        let mut recorded: AHashSet<_> = world.model.init.iter().map(|fact| world.number(fact)).collect();
        for (fact, value) in end {
            let atom = world.number(fact);
            if *value {
                recorded.insert(atom)
            } else {
                recorded.remove(&atom)
            };
        }
        let wrong = (0..world.len()).filter(|atom| world.value(*atom) != recorded.contains(atom));
        let wrong: Vec<_> = wrong.map(|atom| format!("{} is {}", world.text(atom), world.value(atom))).collect();
        if wrong.is_empty() {
            return Ok(());
        }
        let message = format!("the ticks do not lead to the recorded state: after them {}", listing(&wrong));
        Err(fault(self.script.steps.len(), None, message))
    }
}
