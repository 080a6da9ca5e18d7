//! Going through the bindings of quantified variables, as long as there are not absurdly many.

use std::cell::{Cell, OnceCell};
use std::ptr;
use std::rc::Rc;

use ma_pddl::{Effect, Formula, Model, Variable};

use crate::error::Error;
use crate::world::Bindings;

/// The most bindings that one quantifier may take, with those inside it.
pub(crate) const MOST_BINDINGS: u64 = 100_000_000;

/// An atom met for the first time is stored, which costs far more than a binding.
const BINDINGS_PER_NEW_ATOM: u64 = 10;

/// Counts the bindings of all the worlds of one script.
///
/// Past the limit every enumeration ends at once, so whatever is worked out afterwards is void: ask [`Self::check`].
pub(crate) struct Meter {
    limit: u64,
    depth: Cell<usize>,
    taken: Cell<u64>,
    new_atoms: Cell<u64>,
    refusal: OnceCell<Error>,
}

impl Meter {
    pub fn new(limit: u64) -> Rc<Self> {
        Rc::new(Self {
            limit,
            depth: Cell::new(0),
            taken: Cell::new(0),
            new_atoms: Cell::new(0),
            refusal: OnceCell::new(),
        })
    }

    pub fn check(&self) -> Result<(), Error> {
        self.refusal.get().cloned().map_or(Ok(()), Err)
    }

    pub fn count_new_atom(&self) {
        self.new_atoms.update(|count| count + u64::from(self.depth.get() > 0));
    }

    /// Counts `bindings` more, and says whether all is within the limits.
    fn take(&self, bindings: u64) -> bool {
        self.taken.set(self.taken.get().saturating_add(bindings));
        self.excess().is_none()
    }

    /// The limit that is passed, and its unit.
    fn excess(&self) -> Option<(u64, &str)> {
        let counts =
            [(&self.taken, self.limit, "bindings"), (&self.new_atoms, self.limit / BINDINGS_PER_NEW_ATOM, "new atoms")];
        counts.into_iter().find(|(count, limit, _)| count.get() > *limit).map(|(_, limit, unit)| (limit, unit))
    }
}

#[derive(Clone)]
pub(crate) struct Quantifiers<'a> {
    pub model: &'a Model,
    pub meter: Rc<Meter>,
}

impl Quantifiers<'_> {
    /// Whether `test` passes for every way to extend `bindings` by `variables`; stops at the first that fails.
    pub fn all(
        self,
        variables: &[Variable],
        bindings: &mut Bindings,
        mut test: impl FnMut(&mut Bindings) -> bool,
    ) -> bool {
        self.metered(variables, || self.extend(variables, bindings, &mut |inner| self.meter.take(1) && test(inner)))
    }

    /// Visits every way to extend `bindings` by `variables`. They can be counted ahead, so a refusal is quick.
    pub fn each(self, variables: &[Variable], bindings: &mut Bindings, mut visit: impl FnMut(&mut Bindings)) {
        let sizes = variables.iter().map(|variable| self.model[variable.kind].members.len() as u64);
        let count = sizes.fold(1, u64::saturating_mul);
        let mut visit = |inner: &mut Bindings| {
            visit(inner);
            self.meter.take(0)
        };
        self.metered(variables, || self.meter.take(count) && self.extend(variables, bindings, &mut visit));
    }

    /// Whether a rule may have this many instances for one atom.
    pub fn allows(&self, parameters: &[Variable], instances: u64) -> bool {
        self.metered(parameters, || self.meter.take(instances))
    }

    fn metered(&self, variables: &[Variable], enumerate: impl FnOnce() -> bool) -> bool {
        let Meter { depth, taken, new_atoms, refusal, .. } = &*self.meter;
        // Without this, the variables before one that has no values would be gone through uncounted.
        if variables.iter().any(|variable| self.model[variable.kind].members.is_empty()) {
            return true;
        }
        depth.update(|depth| depth + 1);
        let passed = enumerate();
        depth.update(|depth| depth - 1);
        if depth.get() > 0 {
            return passed;
        }
        if let Some((limit, unit)) = self.meter.excess() {
            refusal.get_or_init(|| {
                let names = Vec::from_iter(variables.iter().map(|variable| variable.name.as_str())).join(" ");
                let owner = self.owner(variables);
                let message = format!("{owner} is too large to check: {names} pass the limit of {limit} {unit}");
                Error::too_large(owner, message)
            });
        } else {
            taken.set(0);
            new_atoms.set(0);
        }
        passed
    }

    fn extend(
        &self,
        variables: &[Variable],
        bindings: &mut Bindings,
        test: &mut dyn FnMut(&mut Bindings) -> bool,
    ) -> bool {
        let Some((first, rest)) = variables.split_first() else {
            return test(bindings);
        };
        self.model[first.kind].members.iter().all(|&member| {
            bindings.push(member);
            let passed = self.extend(rest, bindings, test);
            bindings.pop();
            passed
        })
    }

    /// The part of the task that declares these very variables.
    fn owner(&self, variables: &[Variable]) -> String {
        let Model { schemas, axioms, .. } = self.model;
        let schema =
            schemas.iter().find(|it| binds(&it.precondition, variables) || effect_binds(&it.effect, variables));
        let axiom = axioms.iter().find(|it| ptr::eq(&it.parameters[..], variables) || binds(&it.body, variables));
        match (schema, axiom) {
            (Some(schema), _) => format!("the action `{}`", schema.name),
            (None, Some(axiom)) => format!("the derived predicate `{}`", self.model[axiom.head.predicate].name),
            (None, None) => "the goal".to_owned(),
        }
    }
}

fn binds(formula: &Formula, variables: &[Variable]) -> bool {
    match formula {
        Formula::Atom(_) | Formula::Equal(..) => false,
        Formula::Not(inner) => binds(inner, variables),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().any(|part| binds(part, variables)),
        Formula::Imply(premise, conclusion) => binds(premise, variables) || binds(conclusion, variables),
        Formula::Forall(own, body) | Formula::Exists(own, body) => {
            ptr::eq(&own[..], variables) || binds(body, variables)
        }
    }
}

fn effect_binds(effect: &Effect, variables: &[Variable]) -> bool {
    match effect {
        Effect::Add(_) | Effect::Delete(_) | Effect::Increase(_) => false,
        Effect::And(parts) => parts.iter().any(|part| effect_binds(part, variables)),
        Effect::When(condition, inner) => binds(condition, variables) || effect_binds(inner, variables),
        Effect::Forall(own, inner) => ptr::eq(&own[..], variables) || effect_binds(inner, variables),
    }
}
