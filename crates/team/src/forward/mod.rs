//! The `forward` engine: decentralised heuristic search.
//!
//! 1. Once, the agents exchange *projections* of their public actions, so that each has a heuristic for the whole
//!    team (`projection`, `acquaintance`).
//! 2. In the *relay*, one state goes from hand to hand. Each holder gets as far as it can alone, then passes it to
//!    the agent that its relaxed plan needs next (`relay`, `turn`). Most tasks end here, after a few messages an agent.
//! 3. If the relay stalls, the leader solves the task that the projections describe, and asks the others to fill in
//!    their private actions (`sketch`, `fill`).
//! 4. If that fails, all agents search at once and trade states, holding the dull ones back (`flood`). That is
//!    complete, and finds out when nothing is left.
//! 5. The plan is traced back, collected, shortened and scheduled (`conclude`).

mod acquaintance;
mod conclude;
mod exchange;
mod fill;
mod flood;
mod goal_split;
mod introduction;
mod messages;
mod operators;
mod outbox;
mod project;
mod projection;
mod prospect;
mod reach;
mod relay;
mod sketch;
mod termination;
mod turn;

use ma_search::{Effort, Settings};
use ma_task::{Goal, State, View};

pub(crate) use self::acquaintance::Acquaintance;
use self::exchange::Exchange;
use self::messages::Forward;
use self::projection::Projection;
pub use self::prospect::Prospect;
use self::relay::Relayed;
use crate::{Fault, Found, Member, Port, Query, Wish};

/// One agent's part in one search.
struct Session<'a> {
    view: &'a View,
    settings: &'a Settings,
    port: &'a mut Port,
    acquaintance: &'a Acquaintance,
    /// Whether the projections were made for this start.
    is_first: bool,
    start: &'a State,
    wishes: &'a [Wish],
    exchange: Exchange<'a>,
    /// The stretches of own actions that a plan may turn out to be made of.
    legs: Vec<conclude::Leg>,
    effort: Effort,
}

/// How a phase of the search ended for one agent.
enum Ending {
    /// The agent knows where the plan ends, and must see to the rest. `movers`, if known, act in it.
    Reached { goal: usize, origin: Option<messages::Origin>, movers: Option<Vec<u32>> },
    /// Another agent is seeing to it, and this is the first word of that.
    Told(usize, Forward),
    /// There is no plan.
    Unsolvable,
}

pub(crate) async fn plan(
    member: &mut Member,
    port: &mut Port,
    query: Query,
    is_first: bool,
) -> Result<Option<Found>, Fault> {
    let mut wishes = member.wishes(&query);
    if wishes.len() > 1 {
        reach::rule_out(&member.view, &query.start, &mut wishes);
    }
    let acquaintance = member.acquaintance.as_ref().expect("a member is introduced before it plans");
    if acquaintance.is_hopeless {
        return Ok(None);
    }
    let has_shares = query.wishes.is_some() || acquaintance.has_shares;
    let exchange = Exchange::open(&member.view, &query.start, &wishes, has_shares, port).await?;
    let (view, settings, start) = (&member.view, &member.settings, &query.start);
    let mut session = Session {
        view,
        settings,
        port,
        acquaintance,
        is_first,
        start,
        wishes: &wishes,
        exchange,
        legs: Vec::new(),
        effort: Effort::default(),
    };
    let found = session.run(query.favourite).await;
    member.expanded += session.effort.expanded;
    found
}

impl Session<'_> {
    async fn run(&mut self, favourite: Option<usize>) -> Result<Option<Found>, Fault> {
        let ending = match self.relay(favourite).await? {
            Relayed::Ended(ending) => ending,
            Relayed::Widened(stalled) => self.flood(stalled).await?,
        };
        self.conclude(ending).await
    }

    fn goals(&self) -> Vec<Goal> {
        self.wishes.iter().map(|wish| wish.lits.clone()).collect()
    }

    /// Takes all legs out of the plan, since another is about to be made.
    fn unplace_legs(&mut self) {
        self.legs.iter_mut().for_each(|leg| leg.place = None);
    }

    fn projections(&self) -> Result<Vec<Projection>, Fault> {
        self.acquaintance.projections(self.port.me(), self.view.public_count())
    }
}
