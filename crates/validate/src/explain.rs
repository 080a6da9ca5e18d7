//! Says what is wrong with a step or with the final state, and since when.

use std::collections::BinaryHeap;

use ma_pddl::Formula;
use ma_plan::{Fault, Unmet};

use crate::replay::Replay;
use crate::script::Action;
use crate::step::Obstacle;
use crate::world::Bindings;

/// How many items a message names before it only counts.
const LISTED: usize = 20;

/// A false part of a condition.
struct Part<'a> {
    formula: &'a Formula,
    bindings: Bindings,
}

impl<'a> Replay<'a> {
    pub fn explain(&mut self, step: usize, obstacle: Obstacle) -> Fault {
        let (model, script) = (self.world.model, self.script);
        let action_at = |position: usize| &script.actions[script.steps[step].done[position].action];
        let blame = |action: &Action, why: String| fault(step, Some(&action.text), format!("{} {why}", action.text));
        match obstacle {
            Obstacle::WrongType { action, parameter } => {
                let action = action_at(action);
                let object = &model[action.arguments[parameter]].name;
                let parameter = &model[action.schema].parameters[parameter];
                let (name, kind) = (&parameter.name, &model[parameter.kind].name);
                blame(
                    action,
                    format!("has an argument of the wrong type: {name} must be of type {kind}, and {object} is not"),
                )
            }
            Obstacle::NoCost { action, function, objects } => {
                let arguments: String = objects.iter().flat_map(|&object| [" ", &model[object].name]).collect();
                let function = &model[function].name;
                blame(action_at(action), format!("is not applicable: its cost ({function}{arguments}) has no value"))
            }
            Obstacle::Interference { writer, other, atom, value, other_reads } => {
                let verb = |value| if value { "adds" } else { "deletes" };
                let usage = if other_reads { "reads" } else { verb(!value) };
                let (other, atom) = (&action_at(other).text, self.world.text(atom));
                let why = format!("and {other} interfere: the first {} {atom}, which the second {usage}", verb(value));
                blame(action_at(writer), why)
            }
            Obstacle::Precondition { action } => {
                let action = action_at(action);
                let unmet = self.unmet(&model[action.schema].precondition, action.arguments.clone());
                let mut fault = blame(action, format!("is not applicable: {}", self.describe(&unmet)));
                fault.unmet = unmet;
                fault
            }
        }
    }

    pub fn explain_goal(&mut self) -> Fault {
        let unmet = self.unmet(&self.world.model.goal, Vec::new());
        let message = format!("the goal does not hold at the end: {}", self.describe(&unmet));
        let mut fault = fault(self.script.steps.len(), None, message);
        fault.unmet = unmet;
        fault
    }

    fn describe(&self, unmet: &[Unmet]) -> String {
        let unit = if self.script.end.is_some() { "tick" } else { "step" };
        listing(&unmet.iter().map(|it| format!("{} {}", it.condition, it.history(unit))).collect::<Vec<_>>())
    }

    /// The false parts of a condition, each with the change that last made it false.
    fn unmet(&mut self, condition: &'a Formula, mut bindings: Bindings) -> Vec<Unmet> {
        let mut parts = Vec::new();
        self.false_parts(condition, &mut bindings, &mut parts);

        // A part can only have changed when an atom under it did, so only those moments are revisited, latest first.
        self.world.span_disturbances();
        let timelines = self.history.timelines(&self.world);
        let mut suspects = BinaryHeap::new();
        let mut unmet = Vec::new();
        for (index, part) in parts.iter_mut().enumerate() {
            let mut atoms = Vec::new();
            self.world.ground(part.formula, true, &mut part.bindings).atoms(&mut atoms);
            self.world.unfold(&mut atoms);
            for atom in atoms {
                suspects.extend(timelines.get(atom).into_iter().flatten().map(|&moment| (moment, index, atom)));
            }
            unmet.push(Unmet::new(self.world.model.formula_text(part.formula, &part.bindings)));
        }
        while let Some((time, index, atom)) = suspects.pop() {
            let (part, unmet) = (&mut parts[index], &mut unmet[index]);
            if unmet.falsified_at.is_some() {
                continue;
            }
            self.history.seek(&mut self.world, time);
            if self.world.holds(part.formula, &mut part.bindings, &mut Vec::new()) {
                let moment = &self.history.moments()[time];
                let position = moment.flips.iter().find(|&&(flipped, _)| flipped == atom).and_then(|&(_, by)| by);
                let culprit = position.map(|position| self.script.steps[moment.step].done[position].action);
                unmet.falsified_at = Some(moment.step);
                unmet.falsified_by = culprit.map(|action| self.script.actions[action].text.clone());
            }
        }
        unmet
    }

    /// Splits a condition along its conjunctions and universal quantifiers.
    fn false_parts(&mut self, formula: &'a Formula, bindings: &mut Bindings, parts: &mut Vec<Part<'a>>) {
        match formula {
            Formula::And(conjuncts) => conjuncts.iter().for_each(|it| self.false_parts(it, bindings, parts)),
            Formula::Forall(variables, body) => {
                self.world.quantifiers().each(variables, bindings, |inner| self.false_parts(body, inner, parts));
            }
            _ if self.world.holds(formula, bindings, &mut Vec::new()) => {}
            _ => parts.push(Part { formula, bindings: bindings.clone() }),
        }
    }
}

pub(crate) fn fault(step: usize, action: Option<&str>, message: String) -> Fault {
    let mut fault = Fault::default();
    fault.step = step;
    fault.action = action.map(str::to_owned);
    fault.message = message;
    fault
}

pub(crate) fn listing(items: &[String]) -> String {
    match items.split_at_checked(LISTED) {
        Some((listed, rest)) if !rest.is_empty() => format!("{}; and {} more", listed.join("; "), rest.len()),
        _ => items.join("; "),
    }
}
