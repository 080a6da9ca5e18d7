//! A plan, run or plan text from a file or a pipe.

use std::ops::Range;
use std::path::{Path, PathBuf};

use ma_pddl::{Model, Roster};
use ma_plan::{Input, Layout, Plan, Step, TextAction};
use ma_shell::{Failure, InputText, Message, Result};
use ma_validate::Validator;

use crate::team;

pub struct Document {
    pub input: Input,
    /// Absent for standard input.
    pub path: Option<PathBuf>,
    pub name: String,
    text: String,
}

impl Document {
    /// Reads a file, or standard input if there is no path or it is `-`.
    pub fn read(path: Option<&Path>) -> Result<Self> {
        let InputText { path, name, text } = InputText::read(path, "plan")?;
        match Input::read(&text) {
            Ok(input) => Ok(Self { input, path, name, text }),
            Err(error) => Err(located(&name, &text, error.span, &error.message, error.help).into()),
        }
    }

    /// Drops the `REACH-GOAL` that FF appends for a disjunctive goal, unless the domain has such an action.
    pub fn fit_to(&mut self, model: &Model) {
        if let Input::Text(text) = &mut self.input
            && text.layout == Layout::Ff
            && model.schemas_named("reach-goal").is_empty()
        {
            text.steps.pop_if(|step| step.iter().all(|it| it.action == "(reach-goal)"));
        }
    }

    /// The plan, or a run's plan in force. Plan text becomes a document whose owners are those of `roster`.
    pub fn plan(&self, model: &Model, roster: &Roster) -> Result<Plan> {
        match &self.input {
            Input::Plan(plan) => Ok(Plan::clone(plan)),
            Input::Run(run) => Ok(run.plan.clone()),
            Input::Text(text) => {
                let steps = Validator::new(model, roster).joint_steps(text).map_err(|error| self.bad_name(error))?;
                let mut plan = Plan::new(steps);
                team::record(roster, &mut plan);
                Ok(plan)
            }
        }
    }

    /// An error that points at the first use of an action or atom.
    pub fn error_at(&self, subject: &str, message: &str, help: Option<String>) -> Message {
        let span = match &self.input {
            Input::Text(text) => {
                let uses = text.steps.iter().flatten().filter(|it| it.action == subject);
                uses.map(|it| it.span.clone()).min_by_key(|span| span.start)
            }
            _ => ma_plan::locate(&self.text, subject),
        };
        located(&self.name, &self.text, span, message, help)
    }

    /// A planner's failure, placed in this document if the fault is there.
    pub fn blame(&self, error: ma_repair::Error) -> Failure {
        match error {
            ma_repair::Error::BadInput { subject: Some(subject), message, help } => {
                self.error_at(&subject, &message, help).into()
            }
            other => other.into(),
        }
    }

    /// As [`Self::plan`], but plan text may name objects that the problem no longer has.
    pub fn old_plan(&self, model: &Model, roster: &Roster) -> Result<Plan> {
        let Input::Text(text) = &self.input else { return self.plan(model, roster) };
        let is_gone = |it: &TextAction| {
            model.parse_action(&it.action, None).is_err() && ma_repair::lacks_only_objects(model, &it.action)
        };
        if !text.steps.iter().flatten().any(is_gone) {
            return self.plan(model, roster);
        }
        let (mut plan, mut part) = (Plan::default(), text.clone());
        for step in &text.steps {
            let (gone, known): (Vec<_>, Vec<_>) = step.iter().cloned().partition(is_gone);
            part.steps = vec![known];
            let mut steps = Validator::new(model, roster).joint_steps(&part).map_err(|error| self.bad_name(error))?;
            for it in gone {
                let mut words = it.action.trim_matches(['(', ')']).split(' ').skip(1);
                let agent = words.find(|word| roster.names().iter().any(|name| name == word)).unwrap_or(Roster::TEAM);
                match steps.iter_mut().find(|step| step.get(agent).is_none()) {
                    Some(step) => drop(step.insert(agent, &it.action)),
                    None => steps.push(Step::from_iter([(agent, &it.action)])),
                }
            }
            plan.steps.extend(steps);
        }
        team::record(roster, &mut plan);
        Ok(plan)
    }

    pub fn bad_name(&self, error: ma_validate::Error) -> Message {
        self.error_at(&error.subject, &error.message, error.help)
    }

    /// `FILE:LINE` of an action of plan text, whose steps are not numbered as a verdict numbers them.
    pub fn line_of(&self, step: usize, action: &str) -> Option<String> {
        let Input::Text(text) = &self.input else {
            return None;
        };
        let start = text.steps.get(step)?.iter().find(|it| it.action == action)?.span.start;
        Some(format!("{}:{}", self.name, self.text[..start].matches('\n').count() + 1))
    }
}

fn located(name: &str, text: &str, span: Option<Range<usize>>, message: &str, help: Option<String>) -> Message {
    let message = match span {
        Some(span) => Message::error(message).at(name, text, span),
        None => Message::error(format!("{name}: {message}")),
    };
    message.help_if(help)
}
