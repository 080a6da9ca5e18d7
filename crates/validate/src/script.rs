//! A plan or run with its names resolved.

use std::ops::Range;
use std::rc::Rc;

use ahash::AHashMap;
use ma_pddl::{Fact, Model, ObjectId, Performer, Roster, SchemaId};
use ma_plan::{Change, Outcome, PlanText, Run, Step};

use crate::error::Error;
use crate::quantifiers::Meter;
use crate::world::World;
use crate::{Validator, homonyms};

/// A ground action. Its arguments may have the wrong types.
pub(crate) struct Action {
    pub text: String,
    pub schema: SchemaId,
    pub arguments: Vec<ObjectId>,
    /// Its position in the roster.
    pub owner: usize,
}

/// One use of an action.
pub(crate) struct Cell<'a> {
    /// The position in [`Script::actions`].
    pub action: usize,
    /// The positions of all that its spelling can mean, the likeliest first.
    pub meanings: Range<usize>,
    /// The agent that a document gives it to.
    pub agent: Option<&'a str>,
}

/// Atoms with their new values; a later entry overrides an earlier one.
pub(crate) type Edit = Vec<(Fact, bool)>;

#[derive(Default)]
pub(crate) struct ScriptStep<'a> {
    pub done: Vec<Cell<'a>>,
    /// In a run, the actions that were lost or skipped.
    pub undone: Vec<Cell<'a>>,
    /// In a run, what the world did afterwards.
    pub change: Option<Edit>,
}

pub(crate) struct Script<'a> {
    /// Each distinct action once.
    pub actions: Vec<Action>,
    pub start: Edit,
    pub steps: Vec<ScriptStep<'a>>,
    /// For a run, its recorded final state.
    pub end: Option<Edit>,
    pub reaches_goal: bool,
    pub one_action_each: bool,
    pub meter: Rc<Meter>,
}

impl<'a> Script<'a> {
    pub fn of_plan(judge: &Validator, steps: &'a [Step], start: Option<&Change>) -> Result<Self, Error> {
        let (model, mut names) = (judge.model, Names::new(judge.model, judge.roster));
        let steps = steps.iter().map(|step| Ok(ScriptStep { done: names.cells(step)?, ..ScriptStep::default() }));
        let steps = steps.collect::<Result<_, _>>()?;
        let start = start.map(|start| edit(model, start)).transpose()?.unwrap_or_default();
        Self { start, ..Self::new(judge, names.actions, steps) }.settled(model)
    }

    pub fn of_text(judge: &Validator, text: &'a PlanText) -> Result<Self, Error> {
        let (model, mut names) = (judge.model, Names::new(judge.model, judge.roster));
        let mut steps = Vec::new();
        for step in &text.steps {
            let done = step.iter().map(|it| names.cell(&it.action, None)).collect::<Result<_, _>>()?;
            steps.push(ScriptStep { done, ..ScriptStep::default() });
        }
        Self { one_action_each: !model.agents.is_empty(), ..Self::new(judge, names.actions, steps) }.settled(model)
    }

    pub fn of_run(judge: &Validator, run: &'a Run) -> Result<Self, Error> {
        let (model, mut names) = (judge.model, Names::new(judge.model, judge.roster));
        let mut steps = Vec::new();
        for tick in &run.ticks {
            let done = names.cells(&tick.done)?;
            let mut undone = names.cells(&tick.lost)?;
            undone.extend(names.cells(&tick.skipped)?);
            let change = tick.change.as_ref().map(|change| edit(model, change)).transpose()?;
            steps.push(ScriptStep { done, undone, change });
        }
        let (end, reaches_goal) = (Some(edit(model, &run.state)?), run.outcome == Outcome::Goal);
        Self { end, reaches_goal, ..Self::new(judge, names.actions, steps) }.settled(model)
    }

    fn new(judge: &Validator, actions: Vec<Action>, steps: Vec<ScriptStep<'a>>) -> Self {
        let meter = Meter::new(judge.most_bindings);
        Self { actions, start: Edit::new(), steps, end: None, reaches_goal: true, one_action_each: true, meter }
    }

    fn settled(mut self, model: &Model) -> Result<Self, Error> {
        homonyms::settle(model, &mut self);
        self.meter.check().map(|()| self)
    }

    /// The world before the first step.
    pub fn first_world<'m>(&self, model: &'m Model) -> World<'m> {
        let disturbances = self.steps.iter().filter_map(|step| step.change.as_ref());
        let mut world =
            World::new(model, Rc::clone(&self.meter), disturbances.flatten().map(|(fact, _)| fact.predicate));
        world.edit(&self.start);
        world
    }

    pub fn actions_of(&self, step: &ScriptStep) -> impl Iterator<Item = &Action> {
        step.done.iter().map(|cell| &self.actions[cell.action])
    }

    pub fn performed(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.steps.iter().flat_map(|step| &step.done)
    }
}

/// Resolves each spelling once.
struct Names<'m, 'a> {
    model: &'m Model,
    roster: &'m Roster,
    actions: Vec<Action>,
    known: AHashMap<(&'a str, Option<&'a str>), Range<usize>>,
}

impl<'m, 'a> Names<'m, 'a> {
    fn new(model: &'m Model, roster: &'m Roster) -> Self {
        Self { model, roster, actions: Vec::new(), known: AHashMap::new() }
    }

    fn cells(&mut self, step: &'a Step) -> Result<Vec<Cell<'a>>, Error> {
        step.iter().map(|(agent, text)| self.cell(text, Some(agent))).collect()
    }

    fn cell(&mut self, text: &'a str, agent: Option<&'a str>) -> Result<Cell<'a>, Error> {
        self.meanings(text, agent).map(|meanings| Cell { action: meanings.start, meanings, agent })
    }

    fn meanings(&mut self, text: &'a str, agent: Option<&'a str>) -> Result<Range<usize>, Error> {
        if let Some(meanings) = self.known.get(&(text, agent)) {
            return Ok(meanings.clone());
        }
        let (model, first) = (self.model, self.actions.len());
        for (schema, arguments) in model.parse_action(text, agent).map_err(|cause| Error::bad_name(text, &cause))? {
            let owner = self.roster.owner(model, schema, &arguments);
            let name = self.roster.name(owner);
            let names_owner = agent.is_some() || arguments.iter().any(|&object| model[object].name == name);
            self.actions.push(Action { text: text.to_owned(), schema, arguments, owner });
            // The meanings after it are other agents'.
            if names_owner && matches!(model[schema].performer, Performer::Agent(_)) {
                break;
            }
        }
        self.known.insert((text, agent), first..self.actions.len());
        Ok(first..self.actions.len())
    }
}

fn edit(model: &Model, change: &Change) -> Result<Edit, Error> {
    let entries = change.delete.iter().map(|text| (text, false)).chain(change.add.iter().map(|text| (text, true)));
    let resolve = |(text, value): (&String, bool)| {
        let fact = model.parse_fact(text).map_err(|cause| Error::bad_name(text, &cause))?;
        if model[fact.predicate].stratum.is_some() {
            let message = format!("{text} is derived, so it cannot be added or deleted");
            return Err(Error::new(text, message, Some("change the atoms under it")));
        }
        Ok((fact, value))
    };
    entries.map(resolve).collect()
}
