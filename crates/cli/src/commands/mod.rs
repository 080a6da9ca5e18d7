//! One module for each binary.

pub mod pddl;
pub mod plan;
pub mod repair;
pub mod sim;
pub mod validate;
pub mod view;
