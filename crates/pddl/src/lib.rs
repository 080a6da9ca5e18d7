//! Reads PDDL and MA-PDDL into a checked, lifted [`Model`].

mod model;
mod roster;

pub use model::*;
pub use roster::{Basis, Roster};
