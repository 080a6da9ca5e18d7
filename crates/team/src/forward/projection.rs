//! What an agent publishes about its public actions: statements over public literals only.
//!
//! A *rule* says which public literals an action needs and gives. Where the action also needs something private that
//! only a public action of the agent can bring about (a package in the truck), the rule names a *choice*: the sets of
//! public literals, one of which must have been used earlier (the package at one of the stops).

use ma_task::{Cost, Lit, Rows};
use serde::{Deserialize, Serialize};

use crate::wire::Packed;
use crate::{Fault, Kind, Lits, Message, Topic};

/// A number of actions, private ones included, and their cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Price {
    pub cost: Cost,
    pub actions: u32,
}

impl Price {
    const HIGHEST: Self = Self { cost: 1 << 56, actions: 1 << 16 };
}

impl std::ops::Add for Price {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cost: (self.cost + other.cost).min(Self::HIGHEST.cost),
            actions: (self.actions + other.actions).min(Self::HIGHEST.actions),
        }
    }
}

/// An agent's rules and choices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Projection {
    pub needs: Rows<Lit>,
    pub gives: Rows<Lit>,
    /// For each rule, the choices that it names.
    pub choices: Rows<u32>,
    pub prices: Vec<Price>,
    /// The ways of all choices: what each needs, and which choice it belongs to at what price.
    pub way_needs: Rows<Lit>,
    pub ways: Vec<(u32, Price)>,
    pub choice_count: usize,
    /// Public literals that the agent reads under a disjunction, a derived predicate or a conditional effect.
    pub reads: Vec<Lit>,
    /// The mean cost of the agent's actions.
    pub typical_cost: Cost,
}

/// A projection by columns. Each number is relative to the one in the row above, so that rows repeat and deflate well.
#[derive(Serialize, Deserialize)]
pub(crate) struct WireProjection {
    needs: Vec<Vec<i64>>,
    gives: Vec<Vec<i64>>,
    choices: Vec<Vec<i64>>,
    prices: Vec<(u32, Cost)>,
    way_needs: Vec<Vec<i64>>,
    ways: Vec<(bool, u32, Cost)>,
    reads: Lits,
    typical_cost: Cost,
}

/// An agent's projection, and whether it has a private share in the task's goal.
#[derive(Serialize, Deserialize)]
pub(crate) struct Introduction {
    pub has_share: bool,
    /// Whether the agent knows that the goal can never hold.
    pub is_hopeless: bool,
    pub is_plain: bool,
    pub projection: Packed<WireProjection>,
}

impl Message for Introduction {
    const TOPIC: Topic = Topic::Projection;

    fn kind(&self) -> Kind {
        Kind::Heuristics
    }
}

fn to_differences<T: Copy>(rows: &Rows<T>, number: impl Fn(T) -> usize) -> Vec<Vec<i64>> {
    let mut above: Vec<i64> = Vec::new();
    let row = |row: &[T]| {
        above.resize(above.len().max(row.len()), 0);
        row.iter()
            .zip(&mut above)
            .map(|(&item, above)| number(item) as i64 - std::mem::replace(above, number(item) as i64))
            .collect()
    };
    rows.iter().map(row).collect()
}

fn from_differences<T>(differences: &[Vec<i64>], limit: usize, item: impl Fn(usize) -> T) -> Result<Rows<T>, Fault> {
    let (mut rows, mut above) = (Rows::default(), Vec::<i64>::new());
    for row in differences {
        above.resize(above.len().max(row.len()), 0);
        for (above, &difference) in above.iter_mut().zip(row) {
            *above = above
                .checked_add(difference)
                .filter(|number| (0..limit as i64).contains(number))
                .ok_or(Fault::Malformed)?;
        }
        rows.push(above[..row.len()].iter().map(|&number| item(number as usize)));
    }
    Ok(rows)
}

impl WireProjection {
    pub fn new(projection: &Projection, public_atoms: usize) -> Self {
        let mut previous = None;
        let way =
            |&(choice, price): &(u32, Price)| (previous.replace(choice) != Some(choice), price.actions, price.cost);
        Self {
            needs: to_differences(&projection.needs, Lit::index),
            gives: to_differences(&projection.gives, Lit::index),
            choices: to_differences(&projection.choices, |choice| choice as usize),
            prices: projection.prices.iter().map(|price| (price.actions, price.cost)).collect(),
            way_needs: to_differences(&projection.way_needs, Lit::index),
            ways: projection.ways.iter().map(way).collect(),
            reads: Lits::new(projection.reads.iter().copied(), public_atoms),
            typical_cost: projection.typical_cost,
        }
    }

    /// The projection, unless it speaks of anything but the public atoms.
    pub fn read(&self, public_atoms: usize) -> Result<Projection, Fault> {
        let price = |actions: u32, cost: Cost| Price {
            cost: cost.min(Price::HIGHEST.cost),
            actions: actions.min(Price::HIGHEST.actions),
        };
        let mut choice_count = 0;
        let way = |&(is_first, actions, cost): &(bool, u32, Cost)| {
            choice_count += usize::from(is_first || choice_count == 0);
            (choice_count as u32 - 1, price(actions, cost))
        };
        let ways: Vec<_> = self.ways.iter().map(way).collect();
        if [self.needs.len(), self.gives.len(), self.choices.len()] != [self.prices.len(); 3]
            || self.way_needs.len() != ways.len()
        {
            return Err(Fault::Malformed);
        }
        let lits = |rows| from_differences(rows, 2 * public_atoms, Lit::at);
        Ok(Projection {
            needs: lits(&self.needs)?,
            gives: lits(&self.gives)?,
            choices: from_differences(&self.choices, choice_count, |choice| choice as u32)?,
            prices: self.prices.iter().map(|&(actions, cost)| price(actions, cost)).collect(),
            way_needs: lits(&self.way_needs)?,
            ways,
            choice_count,
            reads: self.reads.read(public_atoms)?,
            typical_cost: self.typical_cost.min(Price::HIGHEST.cost),
        })
    }
}
