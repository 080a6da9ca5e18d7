//! PDDL's semantics, as plainly as possible: every binding of every schema, evaluated on the lifted model.

use std::collections::HashMap;

use ma_pddl::{Amount, Atom, Effect, Fact, Formula, Model, ObjectId, PredicateId, SchemaId, Term, Variable};
use ma_plan::{Change, Step};

/// The true basic facts, a bit for each of [`Twin::facts`].
pub type World = u128;

pub struct Twin {
    pub model: Model,
    pub facts: Vec<Fact>,
    pub actions: Vec<(SchemaId, Vec<ObjectId>)>,
    pub init: World,
    /// The bit of each fact, at its [`Self::code`].
    bits: Vec<World>,
    pub(super) by_text: HashMap<String, usize>,
}

/// The states that can be reached, breadth first, and the action, target and cost of each one's transitions.
pub struct Graph {
    pub worlds: Vec<World>,
    pub edges: Vec<Vec<(usize, usize, f64)>>,
}

pub(super) fn bindings(model: &Model, outer: &[ObjectId], variables: &[Variable]) -> Vec<Vec<ObjectId>> {
    variables.iter().fold(vec![outer.to_vec()], |partial, variable| {
        let members = &model[variable.kind].members;
        partial.iter().flat_map(|start| members.iter().map(move |&last| [start, &[last][..]].concat())).collect()
    })
}

fn value(term: Term, binding: &[ObjectId]) -> ObjectId {
    match term {
        Term::Variable(at) => binding[at],
        Term::Object(object) => object,
    }
}

impl Twin {
    pub fn new(model: Model) -> Self {
        let (mut facts, mut actions) = (Vec::new(), Vec::new());
        for (predicate, declared) in (0..).map(PredicateId).zip(&model.predicates) {
            let all = bindings(&model, &[], &declared.parameters);
            facts.extend(all.into_iter().map(|objects| Fact { predicate, objects }));
        }
        for (schema, declared) in (0..).map(SchemaId).zip(&model.schemas) {
            actions.extend(bindings(&model, &[], &declared.parameters).into_iter().map(|objects| (schema, objects)));
        }
        let by_text = actions.iter().map(|(schema, objects)| model.action_text(*schema, objects)).zip(0..).collect();
        let bits = vec![0; model.predicates.len() * (model.objects.len() + 1).pow(2)];
        let mut twin = Self { model, facts, actions, init: 0, bits, by_text };
        for (at, fact) in twin.facts.iter().enumerate() {
            let code = twin.code(fact.predicate, fact.objects.iter().copied());
            twin.bits[code] = 1 << at;
        }
        twin.init = twin.model.init.iter().fold(0, |world, fact| world | twin.bit(fact));
        twin
    }

    /// Distinct for all facts of at most two arguments.
    fn code(&self, predicate: PredicateId, objects: impl Iterator<Item = ObjectId>) -> usize {
        let base = self.model.objects.len() + 1;
        predicate.index() * base * base + objects.fold(0, |code, object| code * base + object.index())
    }

    pub fn bit(&self, fact: &Fact) -> World {
        self.bits[self.code(fact.predicate, fact.objects.iter().copied())]
    }

    pub(super) fn bit_of(&self, atom: &Atom, binding: &[ObjectId]) -> World {
        self.bits[self.code(atom.predicate, atom.terms.iter().map(|&term| value(term, binding)))]
    }

    pub(super) fn holds(&self, formula: &Formula, binding: &[ObjectId], closed: World) -> bool {
        let holds = |part: &Formula| self.holds(part, binding, closed);
        match formula {
            Formula::Atom(atom) => closed & self.bit_of(atom, binding) != 0,
            Formula::Equal(left, right) => value(*left, binding) == value(*right, binding),
            Formula::Not(inner) => !holds(inner),
            Formula::And(parts) => parts.iter().all(holds),
            Formula::Or(parts) => parts.iter().any(holds),
            Formula::Imply(premise, conclusion) => !holds(premise) || holds(conclusion),
            Formula::Forall(variables, body) => {
                bindings(&self.model, binding, variables).iter().all(|inner| self.holds(body, inner, closed))
            }
            Formula::Exists(variables, body) => {
                bindings(&self.model, binding, variables).iter().any(|inner| self.holds(body, inner, closed))
            }
        }
    }

    /// A world with its derived facts.
    pub(super) fn close(&self, mut world: World) -> World {
        let highest = self.model.predicates.iter().filter_map(|predicate| predicate.stratum).max();
        for stratum in highest.into_iter().flat_map(|highest| 0..=highest) {
            let mut before = !world;
            while std::mem::replace(&mut before, world) != world {
                for axiom in
                    self.model.axioms.iter().filter(|it| self.model[it.head.predicate].stratum == Some(stratum))
                {
                    for binding in bindings(&self.model, &[], &axiom.parameters) {
                        if self.holds(&axiom.body, &binding, world) {
                            world |= self.bit_of(&axiom.head, &binding);
                        }
                    }
                }
            }
        }
        world
    }

    /// Gathers deletes, adds and cost; `None` if a cost has no value.
    fn fire(&self, effect: &Effect, binding: &[ObjectId], closed: World, into: &mut (World, World, f64)) -> Option<()> {
        match effect {
            Effect::Delete(atom) => into.0 |= self.bit_of(atom, binding),
            Effect::Add(atom) => into.1 |= self.bit_of(atom, binding),
            Effect::Increase(Amount::Constant(amount)) => into.2 += amount,
            Effect::Increase(Amount::Function(function, terms)) => {
                let objects: Vec<_> = terms.iter().map(|&term| value(term, binding)).collect();
                into.2 += self.model[*function].values.get(&objects)?;
            }
            Effect::And(parts) => parts.iter().try_for_each(|part| self.fire(part, binding, closed, into))?,
            Effect::When(condition, _) if !self.holds(condition, binding, closed) => {}
            Effect::When(_, inner) => self.fire(inner, binding, closed, into)?,
            Effect::Forall(variables, inner) => bindings(&self.model, binding, variables)
                .iter()
                .try_for_each(|binding| self.fire(inner, binding, closed, into))?,
        }
        Some(())
    }

    pub(super) fn effects(&self, action: usize, closed: World) -> Option<(World, World, f64)> {
        let ((schema, arguments), mut all) = (&self.actions[action], (0, 0, 0.0));
        self.holds(&self.model[*schema].precondition, arguments, closed).then_some(())?;
        self.fire(&self.model[*schema].effect, arguments, closed, &mut all)?;
        Some((all.0, all.1, if self.model.has_metric { all.2 } else { 1.0 }))
    }

    pub fn is_goal(&self, world: World) -> bool {
        self.holds(&self.model.goal, &[], self.close(world))
    }

    /// `None` if there are more than `most` states.
    pub fn explore(&self, start: World, most: usize) -> Option<Graph> {
        let (mut graph, mut seen) = (Graph { worlds: vec![start], edges: Vec::new() }, HashMap::from([(start, 0)]));
        while let Some(&world) = graph.worlds.get(graph.edges.len()) {
            let closed = self.close(world);
            let edge = |action| {
                let (deletes, adds, cost) = self.effects(action, closed)?;
                let target = *seen.entry(world & !deletes | adds).or_insert_with_key(|&next| {
                    graph.worlds.push(next);
                    graph.worlds.len() - 1
                });
                Some((action, target, cost))
            };
            let edges = (0..self.actions.len()).filter_map(edge).collect();
            graph.edges.push(edges);
            (graph.worlds.len() <= most).then_some(())?;
        }
        Some(graph)
    }

    /// The least cost from each state of a graph to the goal.
    pub fn distances(&self, graph: &Graph) -> Vec<Option<f64>> {
        let mut distances: Vec<_> = graph.worlds.iter().map(|&world| self.is_goal(world).then_some(0.0)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (from, edges) in graph.edges.iter().enumerate().rev() {
                for &(_, to, cost) in edges {
                    if let Some(rest) = distances[to]
                        && distances[from].is_none_or(|known| rest + cost < known)
                    {
                        (distances[from], changed) = (Some(rest + cost), true);
                    }
                }
            }
        }
        distances
    }

    /// Whether there is a plan from a world, unless there are too many states to tell.
    pub fn is_solvable(&self, world: World) -> Option<bool> {
        Some(self.explore(world, 600)?.worlds.iter().any(|&world| self.is_goal(world)))
    }

    /// The steps without the actions that are inapplicable when their turn comes, and the world that they end in.
    ///
    /// An action that interferes with one before it in its step starts a new step. That can happen to a valid plan: a
    /// changed static atom makes a derived one depend on more.
    pub fn remainder(&self, steps: &[Step], mut world: World) -> (Vec<Step>, World) {
        let mut kept = Vec::new();
        for step in steps {
            let (mut closed, mut together) = (self.close(world), Step::default());
            for (agent, text) in step.iter() {
                let action = self.by_text[text];
                if together.actions().any(|other| self.interfere(action, self.by_text[other], closed)) {
                    kept.push(std::mem::take(&mut together));
                    closed = self.close(world);
                }
                if let Some((deletes, adds, _)) = self.effects(action, closed) {
                    world = world & !deletes | adds;
                    together.insert(agent, text);
                }
            }
            kept.push(together);
        }
        kept.retain(|step| !step.is_empty());
        (kept, world)
    }

    /// A world as a change from `:init`.
    pub fn change_to(&self, world: World) -> Change {
        let texts = |those: World| {
            self.facts
                .iter()
                .filter(|fact| those & self.bit(fact) != 0)
                .map(|fact| self.model.fact_text(fact))
                .collect()
        };
        Change { add: texts(world & !self.init), delete: texts(self.init & !world) }
    }

    pub fn world_of(&self, change: &Change) -> World {
        let bits = |texts: &[String]| {
            texts.iter().fold(0, |bits, text| bits | self.bit(&self.model.parse_fact(text).unwrap()))
        };
        self.init & !bits(&change.delete) | bits(&change.add)
    }
}
