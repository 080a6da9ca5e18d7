//! What an agent publishes about its public actions.
//!
//! A *rule* says which public literals an action needs and gives, and its price with the private actions before it.
//! An action may also have to follow another public action of the same agent, as unloading follows loading. Then the
//! rule names a *choice*: the rules, its *ways*, of which one must come first.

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

/// A choice that a rule needs to have been made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Choice {
    pub number: u32,
    /// Whether it must then be made again.
    pub is_used_up: bool,
}

/// A rule that makes a choice, and the price of the private actions that must follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Way {
    pub rule: u32,
    pub price: Price,
}

/// What a rule does to its agent's capacity for more of the same.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Room {
    Keeps,
    Takes,
    Frees,
}

/// An agent's rules and choices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Projection {
    pub needs: Rows<Lit>,
    pub gives: Rows<Lit>,
    pub choices: Rows<Choice>,
    pub prices: Vec<Price>,
    pub rooms: Vec<Room>,
    /// For each choice, its ways and whether it counts as made at the start.
    pub ways: Rows<Way>,
    pub is_made: Vec<bool>,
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
    rooms: Vec<Room>,
    ways: Vec<Vec<i64>>,
    way_prices: Vec<(u32, Cost)>,
    is_made: Vec<bool>,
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

fn from_differences<T>(
    differences: &[Vec<i64>],
    limit: usize,
    mut item: impl FnMut(usize) -> T,
) -> Result<Rows<T>, Fault> {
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
        let pair = |price: &Price| (price.actions, price.cost);
        Self {
            needs: to_differences(&projection.needs, Lit::index),
            gives: to_differences(&projection.gives, Lit::index),
            choices: to_differences(&projection.choices, |choice| {
                2 * choice.number as usize + usize::from(choice.is_used_up)
            }),
            prices: projection.prices.iter().map(pair).collect(),
            rooms: projection.rooms.clone(),
            ways: to_differences(&projection.ways, |way| way.rule as usize),
            way_prices: projection.ways.items().iter().map(|way| pair(&way.price)).collect(),
            is_made: projection.is_made.clone(),
            reads: Lits::new(projection.reads.iter().copied(), public_atoms),
            typical_cost: projection.typical_cost,
        }
    }

    /// The projection, unless it speaks of anything but the public atoms.
    pub fn read(&self, public_atoms: usize) -> Result<Projection, Fault> {
        let price = |&(actions, cost): &(u32, Cost)| Price {
            cost: cost.min(Price::HIGHEST.cost),
            actions: actions.min(Price::HIGHEST.actions),
        };
        let (rules, choices) = (self.prices.len(), self.ways.len());
        if [self.needs.len(), self.gives.len(), self.choices.len(), self.rooms.len()] != [rules; 4]
            || self.is_made.len() != choices
        {
            return Err(Fault::Malformed);
        }
        let lits = |rows| from_differences(rows, 2 * public_atoms, Lit::at);
        let mut way_prices = self.way_prices.iter().map(price);
        Ok(Projection {
            needs: lits(&self.needs)?,
            gives: lits(&self.gives)?,
            choices: from_differences(&self.choices, 2 * choices, |code| Choice {
                number: code as u32 / 2,
                is_used_up: code % 2 == 1,
            })?,
            prices: self.prices.iter().map(price).collect(),
            rooms: self.rooms.clone(),
            ways: from_differences(&self.ways, rules, |rule| Way {
                rule: rule as u32,
                price: way_prices.next().unwrap_or_default(),
            })?,
            is_made: self.is_made.clone(),
            reads: self.reads.read(public_atoms)?,
            typical_cost: self.typical_cost.min(Price::HIGHEST.cost),
        })
    }
}
