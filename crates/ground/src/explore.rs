//! Semi-naive evaluation of the rules: each new fact is joined with the facts before it.

use ma_pddl::{Amount, Model, ObjectId, Roster, SchemaId};

use crate::facts::{Facts, TupleId, Tuples};
use crate::join::{Halt, Join, Relations};
use crate::normal::{Program, values};
use crate::rules::{self, Rule, instance_predicate, operator_name};
use crate::{Error, Options};

/// What can be reached when deletes are ignored.
#[derive(Default)]
pub(crate) struct Reached {
    /// The initial facts come first.
    pub facts: Facts,
    pub initial_facts: usize,
    /// Actions and axioms, as an operator and its parameters.
    pub instances: Tuples,
    /// Conditional effects, as a consequence and the values of its variables.
    pub firings: Tuples,
    /// The instance that each firing belongs to.
    pub firing_owners: Vec<TupleId>,
}

impl Reached {
    pub fn has_several_owners(&self, model: &Model, roster: &Roster) -> bool {
        let actions = self.instances.iter().filter(|&(operator, _)| (operator as usize) < model.schemas.len());
        let mut owners = actions.map(|(schema, arguments)| roster.owner(model, SchemaId(schema), arguments));
        !roster.names().is_empty() && owners.next().is_some_and(|first| owners.any(|owner| owner != first))
    }
}

pub(crate) struct Explorer {
    pub reached: Reached,
    rules: Vec<Rule>,
    /// For each predicate, the rules and positions where it occurs.
    triggers: Vec<Vec<(usize, usize)>>,
    relations: Relations,
    /// The facts before this one have been joined.
    next: TupleId,
    started: bool,
    /// The results so far of rules that may repeat them.
    seen: Facts,
    /// The instance that a fact of an [`instance_predicate`] stands for.
    instance_of_fact: ahash::AHashMap<TupleId, TupleId>,
    /// The roster, and those of its agents whose actions are left out.
    excluded: Option<(Roster, Vec<usize>)>,
    sizes: Vec<usize>,
    binding: Vec<ObjectId>,
    results: Vec<ObjectId>,
}

impl Explorer {
    pub fn new(model: &Model, program: &Program) -> Result<Self, Error> {
        let rules = rules::compile(model, program)?;
        let predicates = model.predicates.len() + program.operators.len();
        let mut triggers = vec![Vec::new(); predicates];
        for (index, rule) in rules.iter().enumerate() {
            for (position, atom) in rule.atoms.iter().enumerate() {
                triggers[atom.predicate.index()].push((index, position));
            }
        }
        let mut reached = Reached::default();
        // With the static facts first, they set off no joins: the fluent relations are still empty.
        for fluent in [false, true] {
            for fact in model.init.iter().filter(|fact| program.is_fluent[fact.predicate.index()] == fluent) {
                reached.facts.intern(fact.predicate.0, &fact.objects);
            }
        }
        reached.initial_facts = reached.facts.len();
        let slots = program.operators.iter().map(|operator| operator.slots.len()).max().unwrap_or(0);
        Ok(Self {
            reached,
            rules,
            triggers,
            relations: Relations::new(model, predicates),
            next: 0,
            started: false,
            seen: Facts::default(),
            instance_of_fact: ahash::AHashMap::new(),
            excluded: None,
            sizes: vec![0; program.operators.len()],
            binding: vec![ObjectId(0); slots],
            results: Vec::new(),
        })
    }

    pub fn exclude(&mut self, roster: &Roster, agents: &[usize]) {
        self.excluded = (!agents.is_empty()).then(|| (roster.clone(), agents.to_vec()));
    }

    pub fn into_reached(self) -> Reached {
        self.reached
    }

    /// Runs to the fixed point. More facts may be added afterwards, and this called again.
    pub fn run(&mut self, model: &Model, program: &Program, options: &Options) -> Result<(), Error> {
        if !std::mem::replace(&mut self.started, true) {
            for rule in 0..self.rules.len() {
                if self.rules[rule].atoms.is_empty() {
                    self.fire(model, program, options, rule, (0, 0))?;
                }
            }
        }
        while (self.next as usize) < self.reached.facts.len() {
            let fact = self.next;
            self.next += 1;
            let predicate = self.reached.facts.get(fact).0 as usize;
            self.relations.insert(&self.reached.facts, fact);
            for at in 0..self.triggers[predicate].len() {
                let (rule, position) = self.triggers[predicate][at];
                if self.rules[rule].atoms.iter().all(|atom| self.relations.has_facts(atom)) {
                    self.fire(model, program, options, rule, (fact, position))?;
                }
            }
        }
        Ok(())
    }

    fn fire(
        &mut self,
        model: &Model,
        program: &Program,
        options: &Options,
        rule: usize,
        trigger: (TupleId, usize),
    ) -> Result<(), Error> {
        let mut results = std::mem::take(&mut self.results);
        results.clear();
        let mut join = Join {
            model,
            program,
            facts: &self.reached.facts,
            relations: &mut self.relations,
            options,
            rule: &self.rules[rule],
            binding: &mut self.binding,
            results: &mut results,
            matches: 0,
            room: options.most_actions.saturating_sub(self.reached.instances.len() + self.reached.firings.len()),
            trigger,
        };
        let (outcome, matches) = (join.run(), join.matches);
        self.sizes[self.rules[rule].operator] += matches;
        match outcome {
            Ok(()) => {}
            Err(Halt::Interrupted(reason)) => return Err(reason.into()),
            Err(Halt::Full) => {
                let largest = (0..self.sizes.len()).max_by_key(|&operator| self.sizes[operator]).unwrap_or(0);
                return Err(Error::TooLarge {
                    limit: options.most_actions,
                    culprit: operator_name(model, largest).to_owned(),
                });
            }
        }
        let width = self.rules[rule].output.len();
        (0..matches).for_each(|at| self.record(model, program, rule, &results[at * width..][..width]));
        self.results = results;
        Ok(())
    }

    fn record(&mut self, model: &Model, program: &Program, rule: usize, result: &[ObjectId]) {
        let Rule { operator: index, consequence, may_repeat, ref output, .. } = self.rules[rule];
        let operator = &program.operators[index];
        if may_repeat {
            let first_sibling =
                self.rules.partition_point(|rule| (rule.operator, rule.consequence) < (index, consequence));
            if !self.seen.intern(first_sibling as u32, result).1 {
                return;
            }
        }
        output.iter().zip(result).for_each(|(&slot, &object)| self.binding[slot] = object);
        let (parameters, variables) = result.split_at(operator.parameters);
        let stands_for = instance_predicate(model, index).0;
        let is_excluded = |(roster, absent): &(Roster, Vec<usize>)| {
            absent.contains(&roster.owner(model, SchemaId(index as u32), parameters))
        };
        if index < model.schemas.len() && self.excluded.as_ref().is_some_and(is_excluded) {
            return;
        } else if consequence > 0 {
            let fact = self.reached.facts.find(stands_for, parameters).expect("the rule joined this fact");
            self.reached.firings.push(consequence as u32, variables);
            self.reached.firing_owners.push(self.instance_of_fact[&fact]);
        } else if operator.consequences[0].costs.iter().all(|cost| amount(model, cost, &self.binding).is_some()) {
            let instance = self.reached.instances.push(index as u32, parameters);
            if operator.consequences.len() > 1 {
                self.instance_of_fact.insert(self.reached.facts.intern(stands_for, parameters).0, instance);
            }
        } else {
            return;
        }
        for (atom, _) in operator.consequences[consequence].effects.iter().filter(|(_, adds)| *adds) {
            self.reached.facts.intern(atom.predicate.0, &values(&atom.terms, &self.binding));
        }
    }
}

/// The value of a cost, if it has one.
pub(crate) fn amount(model: &Model, cost: &Amount, binding: &[ObjectId]) -> Option<f64> {
    match cost {
        Amount::Constant(value) => Some(*value),
        Amount::Function(function, terms) => model[*function].values.get(&values(terms, binding)[..]).copied(),
    }
}
