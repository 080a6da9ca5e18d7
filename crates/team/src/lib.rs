//! Agents that plan together by counted messages.
//!
//! A [`Member`] is one agent: its own view of the task, what it has heard, and a [`Port`]. What it does is written as
//! `async` functions, which the compiler turns into state machines without I/O: each poll takes messages in, does a
//! bounded amount of work, and puts messages out. No protocol depends on timing, only on messages between two agents
//! keeping their order. A [`Team`] polls its members in rounds; a network can poll the very same ones.

mod agree;
mod discsp;
mod finish;
mod forward;
mod member;
mod port;
mod rounds;
mod setup;
mod tally;
mod team;
mod timetable;
mod wire;

pub use agree::{agree, gather};
pub use discsp::DEFAULT_MAX_DELTA;
pub use forward::Prospect;
pub use member::{Engine, Found, Member, Query, Wish};
pub use port::{Envelope, Fault, Mailbox, Port};
pub use rounds::{Network, Program};
pub use setup::ground_factor;
pub use tally::{Chain, Kind, Tally, Traffic};
pub use team::Team;
pub use timetable::{Cell, Timetable};
pub use wire::{Lits, Message, Topic, WireFootprint};
