//! A plan or run as a timeline, with as much as its task can tell.

use ma_pddl::{Fact, Model, Roster};
use ma_plan::{Input, Plan, Step};
use ma_shell::{Console, Message, Result};
use ma_task::{Holder, Limits};
use ma_validate::{Account, Validator};
use ma_view::Timeline;

use super::flags::LaneArgs;
use super::source::Context;
use crate::io::Document;
use crate::render::count;

/// Grounding tells which atoms are public. Past this much of it, the plan's own actions have to tell.
const MOST_ACTIONS: usize = 300_000;
const MOST_WORK: u64 = 3_000_000;

const NOT_SHOWN: &str = "actions, arrows and states are not shown";
const GIVE_THE_TASK: &str = "give the task first: DOMAIN PROBLEM, or the folder of a factored task";

pub fn timeline(input: &Input, context: Context, args: &LaneArgs, console: Console) -> Result<Timeline> {
    let old = args.against.as_deref().map(|path| Document::read(Some(path))).transpose()?;
    let mut drawing = Drawing { args, console, old };
    let mut timeline = match context {
        Context::Given(given) => {
            let (task, document) = *given;
            let roster = drawing.roster(&task.model, input)?;
            let input = match input {
                Input::Text(_) => &Input::Plan(Box::new(document.plan(&task.model, &roster)?)),
                _ => input,
            };
            let account = account(&task.model, &roster, input).map_err(|error| document.bad_name(error))?;
            drawing.with_task(input, &task.model, &roster, &account)?
        }
        Context::Recorded(Ok(task)) => {
            let roster = drawing.roster(&task.model, input)?;
            match account(&task.model, &roster, input) {
                Ok(account) => drawing.with_task(input, &task.model, &roster, &account)?,
                Err(error) => drawing.without_task(input, "the recorded task does not fit", Some(error.to_string()))?,
            }
        }
        Context::Recorded(Err(failure)) => {
            let cause = failure.report.map(|report| report.to_string());
            drawing.without_task(input, "the recorded task cannot be read", cause)?
        }
        Context::Unknown => drawing.without_task(input, "the document names no task", None)?,
    };
    select(&mut timeline, args, if matches!(input, Input::Run(_)) { "tick" } else { "step" })?;
    Ok(timeline)
}

struct Drawing<'a> {
    args: &'a LaneArgs,
    console: Console,
    old: Option<Document>,
}

impl Drawing<'_> {
    fn roster(&self, model: &Model, input: &Input) -> Result<Roster> {
        let mut inputs = [input].into_iter().chain(self.old.as_ref().map(|old| &old.input));
        self.args.agents.roster(model, inputs.find(|input| !matches!(input, Input::Text(_))))
    }

    fn with_task(&mut self, input: &Input, model: &Model, roster: &Roster, account: &Account) -> Result<Timeline> {
        self.old.iter_mut().for_each(|old| old.fit_to(model));
        let old = self.old.as_ref().map(|old| old.old_plan(model, roster)).transpose()?;
        let mut timeline = self.draw(input, old, Some(account))?;
        timeline.name_task(&model.problem_name);
        if let Some(fault) = &account.fault {
            self.console.warn(&Message::warning(format!("what is drawn is not valid: {}", fault.message)));
        }
        Ok(timeline)
    }

    /// The `cause` may hold paths of this machine, so it goes to the user and not into a file that will be passed on.
    fn without_task(&self, input: &Input, reason: &str, cause: Option<String>) -> Result<Timeline> {
        let old = self.old.as_ref().map(|old| match &old.input {
            Input::Plan(plan) => Ok(Plan::clone(plan)),
            Input::Run(run) => Ok(run.plan.clone()),
            Input::Text(_) => Err(needs_task()),
        });
        let mut timeline = self.draw(input, old.transpose()?, None)?;
        timeline.note(format!("Public {NOT_SHOWN}, because {reason}."));
        let cause = cause.map(|cause| format!(": {cause}")).unwrap_or_default();
        self.console
            .warn(&Message::warning(format!("public {NOT_SHOWN}, because {reason}{cause}")).help(GIVE_THE_TASK));
        Ok(timeline)
    }

    fn draw(&self, input: &Input, old: Option<Plan>, account: Option<&Account>) -> Result<Timeline> {
        match (input, old.zip(self.old.as_ref())) {
            (Input::Text(_), _) => Err(needs_task().into()),
            (Input::Run(_), Some(_)) => Err(Message::error("--against compares plans, and this is a run").into()),
            (Input::Run(run), None) => Ok(Timeline::of_run(run, account)),
            (Input::Plan(plan), None) => Ok(Timeline::of_plan(plan, None, account)),
            (Input::Plan(plan), Some((old, document))) => {
                Ok(Timeline::of_plan(plan, Some(self.remainder(&old.steps, document)?), account))
            }
        }
    }

    fn remainder<'s>(&self, steps: &'s [Step], old: &Document) -> Result<&'s [Step]> {
        let first = self.args.step.unwrap_or(if let Input::Run(run) = &old.input { run.step } else { 0 });
        let (name, length) = (&old.name, count(steps.len(), "step"));
        let missing = || Message::error(format!("there is no step {first}: the plan in {name} has {length}")).into();
        steps.get(first..).ok_or_else(missing)
    }
}

fn needs_task() -> Message {
    Message::error("plan text does not say whose each action is").help(GIVE_THE_TASK)
}

fn account(model: &Model, roster: &Roster, input: &Input) -> Result<Account, ma_validate::Error> {
    let public = public_facts(model, roster);
    let validator = Validator::new(model, roster);
    let validator = public.as_deref().map_or(validator, |facts| validator.public_facts(facts));
    match input {
        Input::Plan(plan) => validator.account_of_plan(plan),
        Input::Run(run) => validator.account_of_run(run),
        Input::Text(text) => validator.account_of_plan(&Plan::new(validator.joint_steps(text)?)),
    }
}

fn public_facts(model: &Model, roster: &Roster) -> Option<Vec<Fact>> {
    let mut options = ma_ground::Options::within(&Limits::default());
    (options.most_actions, options.most_work) = (MOST_ACTIONS, MOST_WORK);
    let grounded = (!roster.names().is_empty()).then(|| ma_ground::ground(model, roster, &options).ok())??;
    Some(grounded.sharing(model).atoms_of(Holder::Public).filter_map(|atom| grounded.names.fact(atom)).collect())
}

/// Applies `--steps`, and checks that it and `--tick` ask for something that is there.
fn select(timeline: &mut Timeline, args: &LaneArgs, unit: &str) -> Result<()> {
    let length = timeline.length();
    let missing = |step| Message::error(format!("there is no {unit} {step} among {}", count(length, unit)));
    if let Some(tick) = args.tick.filter(|&tick| tick > length) {
        return Err(missing(tick).help(format!("they count from 0, and --tick {length} is the end")).into());
    }
    let Some(steps) = &args.steps else { return Ok(()) };
    if steps.start >= length {
        return Err(missing(steps.start).into());
    }
    if let Some(tick) = args.tick.filter(|&tick| !steps.contains(&tick.min(length - 1))) {
        return Err(Message::error(format!("--tick {tick} lies outside --steps")).into());
    }
    timeline.crop(steps.clone());
    Ok(())
}
