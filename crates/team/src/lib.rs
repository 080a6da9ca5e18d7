//! Agents that plan together by counted messages.
//!
//! A [`Member`] is one agent: its own view of the task, what it has heard, and a [`Port`]. What it does is written as
//! `async` functions, which the compiler turns into state machines without I/O: each poll takes messages in, does a
//! bounded amount of work, and puts messages out. No protocol depends on timing, only on messages between two agents
//! keeping their order. A [`Team`] polls its members in rounds. A real network has no rounds, so there the same members
//! spend messages on keeping in step (`lockstep`) and on finding out that all are silent ([`Huddle`]).

mod agree;
mod discsp;
mod fault;
mod finish;
mod forward;
mod huddle;
mod lockstep;
mod mailbox;
mod member;
mod port;
mod rounds;
mod rows;
mod setup;
mod tally;
mod team;
mod timetable;
mod wire;

pub use agree::{agree, gather};
pub use discsp::DEFAULT_MAX_DELTA;
pub use fault::Fault;
pub use forward::Prospect;
pub use huddle::Huddle;
pub use mailbox::{Envelope, Mailbox};
pub use member::{Engine, Found, Member, Query, Wish};
pub use port::Port;
pub use rounds::{Network, Program};
pub use rows::{MOST_STEPS, share_rows, turns};
pub use setup::ground_factor;
pub use tally::{Chain, Kind, Tally, Traffic};
pub use team::Team;
pub use timetable::{Cell, Timetable};
pub use wire::{Lits, Message, Topic, WireFootprint};
