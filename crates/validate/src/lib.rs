//! Replays plans and runs on a lifted PDDL model.
//!
//! Nothing here is shared with the grounder, so a verdict catches the grounder's faults and is cheap for a task
//! that is too large to ground. A `Script` is the input with its names resolved. `Replay` runs it step by step in
//! a `World`, which numbers atoms as it meets them, and notes every change in a `History`. The explanation of a
//! fault, the trace, the [`Account`] and the analyses of a valid plan all work from that history.

mod account;
mod analysis;
mod circuit;
mod compress;
mod condition;
mod derived;
mod error;
mod explain;
mod footprint;
mod history;
mod homonyms;
mod quantifiers;
mod replay;
mod script;
mod step;
mod support;
mod world;

use ma_pddl::{Fact, Model, Roster};
use ma_plan::{Change, Origin, Plan, PlanText, Run, Step, Tick, Verdict};

pub use account::{Account, AtomHistory, CausalLink};
pub use error::Error;
use replay::Replay;
use script::Script;

/// Judges plans and runs for one task and team.
#[derive(Clone, Copy)]
pub struct Validator<'a> {
    model: &'a Model,
    roster: &'a Roster,
    from_init: bool,
    trace: bool,
    public: Option<&'a [Fact]>,
    most_bindings: u64,
}

impl<'a> Validator<'a> {
    /// A validator for `model`, whose actions belong to the agents of `roster`.
    pub fn new(model: &'a Model, roster: &'a Roster) -> Self {
        Self { model, roster, from_init: false, trace: false, public: None, most_bindings: quantifiers::MOST_BINDINGS }
    }

    /// Whether to ignore a plan's `start`.
    pub fn ignore_start(self, from_init: bool) -> Self {
        Self { from_init, ..self }
    }

    /// Whether to list each step's changes.
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// The task's public atoms, which only reachability can tell.
    ///
    /// Without them, an atom counts as public if the goal or two agents' actions in the plan mention it.
    pub fn public_facts(self, facts: &'a [Fact]) -> Self {
        Self { public: Some(facts), ..self }
    }

    /// The most bindings that one quantifier may take, with those inside it; a hundred million unless set. It may
    /// meet a tenth as many atoms for the first time.
    pub fn most_bindings(self, most_bindings: u64) -> Self {
        Self { most_bindings, ..self }
    }

    /// Judges a plan document.
    pub fn plan(&self, plan: &Plan) -> Result<Verdict, Error> {
        let start = self.start_of(plan);
        let mut verdict = self.judge(&Script::of_plan(self, &plan.steps, start)?)?;
        if start.is_some_and(|start| !start.is_empty()) {
            verdict.from = Origin::Start;
        }
        Ok(verdict)
    }

    /// Judges another planner's plan. Only MA-PDDL holds it to one action per agent and step.
    pub fn text(&self, text: &PlanText) -> Result<Verdict, Error> {
        self.judge(&Script::of_text(self, text)?)
    }

    /// Checks that a run's ticks can happen, lead to its `state`, and reach the goal if it says so.
    pub fn run(&self, run: &Run) -> Result<Verdict, Error> {
        let mut verdict = self.judge(&Script::of_run(self, run)?)?;
        verdict.outcome = Some(run.outcome);
        Ok(verdict)
    }

    /// The causal links and states of a plan, valid or not.
    pub fn account_of_plan(&self, plan: &Plan) -> Result<Account, Error> {
        let start = self.start_of(plan);
        self.account(&Script::of_plan(self, &plan.steps, start)?)
    }

    /// The causal links and states of a run. The steps that its plan had left count as further ticks, in which nothing
    /// is done, so their public actions are known too.
    pub fn account_of_run(&self, run: &Run) -> Result<Account, Error> {
        let mut whole = run.clone();
        whole.ticks.extend(run.plan.steps.iter().skip(run.step).map(|step| {
            let mut tick = Tick::default();
            tick.skipped = step.clone();
            tick
        }));
        self.account(&Script::of_run(self, &whole)?)
    }

    /// Gives each action of plan text to its owner, whether or not the plan is valid.
    ///
    /// Where an agent has several actions at one time, they go into consecutive steps.
    pub fn joint_steps(&self, text: &PlanText) -> Result<Vec<Step>, Error> {
        let script = Script::of_text(self, text)?;
        let mut steps: Vec<Step> = Vec::new();
        for step in &script.steps {
            let mut next_free = vec![steps.len(); self.roster.names().len() + 1];
            for action in script.actions_of(step) {
                let at = next_free[action.owner];
                next_free[action.owner] += 1;
                steps.resize_with(steps.len().max(at + 1), Step::default);
                steps[at]
                    .insert(self.roster.name(action.owner), self.model.action_text(action.schema, &action.arguments));
            }
        }
        Ok(steps)
    }

    fn start_of<'p>(&self, plan: &'p Plan) -> Option<&'p Change> {
        plan.start.as_ref().filter(|_| !self.from_init)
    }

    fn account(&self, script: &Script) -> Result<Account, Error> {
        let account = account::account(Replay::new(self.model, self.roster, script), self.roster, self.public);
        script.meter.check().map(|()| account)
    }

    fn judge(&self, script: &Script) -> Result<Verdict, Error> {
        let mut replay = Replay::new(self.model, self.roster, script);
        let result = replay.run();
        script.meter.check()?;
        let mut verdict = Verdict::default();
        verdict.valid = result.is_ok();
        verdict.steps = script.steps.len();
        verdict.actions = script.performed().count();
        verdict.actions_per_agent = analysis::actions_per_agent(self.roster, script).collect();
        verdict.trace = self.trace.then(|| replay.trace());
        match result {
            Ok(cost) => {
                verdict.cost = Some(cost);
                let analysis = script.end.is_none().then(|| analysis::analyse(replay, self.public));
                // It expands quantifiers that the verdict could leave early, and the verdict stands without it.
                verdict.analysis = analysis.filter(|_| script.meter.check().is_ok());
            }
            Err(fault) => verdict.fault = Some(fault),
        }
        Ok(verdict)
    }
}
