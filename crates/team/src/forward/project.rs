//! Works out an agent's [`Projection`] from its view.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use ma_task::{Cost, Footprint, Lit, Rows, State, View};

use super::projection::{Price, Projection};

/// A choice among more ways than this says too little to be worth its bytes.
const MOST_WAYS: usize = 128;
/// What a private precondition counts as if the start state gives no way to it.
const UNKNOWN_ACTIONS: u32 = 8;

/// The agent's actions, and each of their conditional effects, split into public and private parts.
#[derive(Default)]
struct Operators {
    public_needs: Rows<Lit>,
    private_needs: Rows<Lit>,
    public_gives: Rows<Lit>,
    private_gives: Rows<Lit>,
    costs: Vec<Cost>,
    is_public: Vec<bool>,
}

impl Operators {
    fn new(view: &View) -> Self {
        let (task, mut this) = (view.task(), Self::default());
        for action in task.actions().iter() {
            let is_public = view.is_public_action(action.id());
            let conditionals = action.conditionals().map(|conditional| (conditional.condition, conditional.effects));
            for (condition, effects) in [(&[][..], action.effects())].into_iter().chain(conditionals) {
                let needs =
                    action.precondition().iter().chain(condition).copied().filter(|lit| !task.is_derived(lit.atom()));
                let gives = effects.iter().copied().filter(|&lit| action.can_change(lit));
                this.public_needs.push(needs.clone().filter(|lit| view.is_public(lit.atom())));
                this.private_needs.push(needs.filter(|lit| !view.is_public(lit.atom())));
                this.public_gives.push(gives.clone().filter(|lit| view.is_public(lit.atom())));
                this.private_gives.push(gives.filter(|lit| !view.is_public(lit.atom())));
                this.costs.push(action.cost());
                this.is_public.push(is_public);
            }
        }
        this
    }

    fn own_price(&self, operator: usize) -> Price {
        Price { cost: self.costs[operator], actions: 1 }
    }

    /// The additive price of each private literal, by the operators that pass a test, with public needs for free.
    fn prices(&self, start: &State, atoms: usize, may_use: impl Fn(usize) -> bool) -> Vec<Option<Price>> {
        let mut prices: Vec<_> = (0..2 * atoms).map(|lit| start.holds(Lit::at(lit)).then(Price::default)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for operator in (0..self.costs.len()).filter(|&operator| may_use(operator)) {
                let total = self.private_needs[operator]
                    .iter()
                    .try_fold(self.own_price(operator), |sum, lit| Some(sum + prices[lit.index()]?));
                for lit in self.private_gives[operator].iter().filter(|_| total.is_some()) {
                    if prices[lit.index()].is_none() || total < prices[lit.index()] {
                        (prices[lit.index()], changed) = (total, true);
                    }
                }
            }
        }
        prices
    }
}

type Ways<'a> = BTreeMap<&'a [Lit], Price>;

struct Projector<'a> {
    operators: &'a Operators,
    prices: Vec<Option<Price>>,
    /// For each private literal that takes public literals to get, the sets that will do; `None` for the others.
    ways: Vec<Option<Ways<'a>>>,
    unknown: Price,
}

impl<'a> Projector<'a> {
    fn price(&self, lit: Lit) -> Price {
        self.prices[lit.index()].unwrap_or(self.unknown)
    }

    fn price_without(&self, operator: usize, left_out: &[Lit]) -> Price {
        let needs = self.operators.private_needs[operator].iter().filter(|lit| !left_out.contains(lit));
        needs.fold(self.operators.own_price(operator), |sum, &lit| sum + self.price(lit))
    }

    /// Starts at the operators with public needs, and follows the others through their dearest precondition.
    fn find_ways(&mut self) {
        let operators = self.operators;
        let is_needed: ahash::AHashSet<Lit> = operators.private_needs.items().iter().copied().collect();
        for (_, ways) in self.ways.iter_mut().enumerate().filter(|(lit, _)| !is_needed.contains(&Lit::at(*lit))) {
            *ways = None;
        }
        let mut is_first_pass = true;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for operator in 0..operators.costs.len() {
                let gives = operators.private_gives[operator].iter().filter(|lit| self.ways[lit.index()].is_some());
                let is_source = !operators.public_needs[operator].is_empty();
                if gives.clone().next().is_none() || (is_source && !is_first_pass) {
                    continue;
                }
                let gives: Vec<Lit> = gives.copied().collect();
                let bought = operators.private_needs[operator].iter().filter(|lit| self.ways[lit.index()].is_some());
                let offers: Option<Vec<(&[Lit], Price)>> = if is_source {
                    Some(vec![(&operators.public_needs[operator], self.price_without(operator, &[]))])
                } else {
                    bought.max_by_key(|&&lit| self.price(lit)).map(|&through| {
                        let rest = self.price_without(operator, &[through]);
                        self.ways[through.index()]
                            .iter()
                            .flatten()
                            .map(|(&needs, &price)| (needs, price + rest))
                            .collect()
                    })
                };
                gives.into_iter().for_each(|lit| changed |= self.offer(lit, offers.as_deref()));
            }
            is_first_pass = false;
        }
    }

    /// Adds ways to a literal; `None` says that it needs nothing public, as far as is being tracked.
    fn offer(&mut self, lit: Lit, offers: Option<&[(&'a [Lit], Price)]>) -> bool {
        let Some(ways) = &mut self.ways[lit.index()] else { return false };
        let mut changed = false;
        for &(needs, price) in offers.unwrap_or(&[]) {
            if ways.get(needs).is_none_or(|&known| price < known) {
                ways.insert(needs, price);
                changed = true;
            }
        }
        if offers.is_none() || ways.len() > MOST_WAYS {
            self.ways[lit.index()] = None;
            return true;
        }
        changed
    }

    /// The private needs of an operator that become choices. One is left out if another's ways would serve it too.
    fn choices(&self, operator: usize) -> Vec<Lit> {
        let with_ways = self.operators.private_needs[operator]
            .iter()
            .filter_map(|&lit| Some((lit, self.ways[lit.index()].as_ref()?)));
        let mut all: Vec<_> = with_ways.filter(|(_, ways)| !ways.is_empty()).collect();
        all.sort_by_key(|(_, ways)| ways.len());
        let is_implied =
            |at: usize| all[..at].iter().any(|(_, narrow)| narrow.keys().all(|needs| all[at].1.contains_key(needs)));
        (0..all.len()).filter(|&at| !is_implied(at)).map(|at| all[at].0).collect()
    }
}

pub(crate) fn project(view: &View, start: &State) -> Projection {
    let (task, operators) = (view.task(), Operators::new(view));
    let positive_costs = operators.costs.iter().filter(|&&cost| cost > 0).map(|&cost| u128::from(cost));
    let typical_cost = (positive_costs.clone().sum::<u128>() / positive_costs.count().max(1) as u128) as Cost;
    let free = operators.prices(start, task.atom_count(), |operator| operators.public_needs[operator].is_empty());
    let mut projector = Projector {
        operators: &operators,
        prices: operators.prices(start, task.atom_count(), |_| true),
        ways: free.iter().map(|price| price.is_none().then(Ways::new)).collect(),
        unknown: Price { cost: typical_cost * Cost::from(UNKNOWN_ACTIONS), actions: UNKNOWN_ACTIONS },
    };
    projector.find_ways();

    // Of operators that look alike from outside, the cheapest stands for all.
    let mut cheapest: BTreeMap<(&[Lit], &[Lit]), (Price, usize)> = BTreeMap::new();
    for operator in (0..operators.costs.len()).filter(|&operator| operators.is_public[operator]) {
        let offer = (projector.price_without(operator, &[]), operator);
        let known =
            cheapest.entry((&operators.public_gives[operator], &operators.public_needs[operator])).or_insert(offer);
        *known = offer.min(*known);
    }
    let mut projection = Projection { typical_cost, ..Projection::default() };
    let mut listed: IndexSet<&Ways, ahash::RandomState> = IndexSet::default();
    for ((gives, needs), (_, operator)) in cheapest {
        let choices = if gives.is_empty() { Vec::new() } else { projector.choices(operator) };
        let covered = operators.private_needs[operator]
            .iter()
            .filter(|lit| projector.ways[lit.index()].as_ref().is_some_and(|ways| !ways.is_empty()));
        projection.prices.push(projector.price_without(operator, &covered.copied().collect::<Vec<_>>()));
        projection.choices.push(
            choices
                .iter()
                .filter_map(|lit| projector.ways[lit.index()].as_ref())
                .map(|ways| listed.insert_full(ways).0 as u32),
        );
        projection.needs.push(needs.iter().copied());
        projection.gives.push(gives.iter().copied());
    }
    for (ways, choice) in listed.iter().zip(0..) {
        for (needs, &price) in *ways {
            projection.way_needs.push(needs.iter().copied());
            projection.ways.push((choice, price));
        }
    }
    projection.choice_count = listed.len();
    let is_complex = |action: &ma_task::Action| {
        action.conditionals().len() > 0 || action.precondition().iter().any(|lit| task.is_derived(lit.atom()))
    };
    let reads = task.actions().iter().filter(is_complex).flat_map(|action| Footprint::of(task, action.id()).reads);
    let reads = State::new(task.atom_count(), reads.filter(|&atom| view.is_public(atom)));
    projection.reads = reads.atoms().flat_map(|atom| [atom.is(true), atom.is(false)]).collect();
    projection
}
