//! Properties of everything from grounding to simulation, on small random tasks.
//!
//! A property loops over [`support::samples`] and compares the product with the naive [`support::Twin`]. A failure
//! prints the task. The tests live in this crate as it depends on all the others, and in one program to link once.

mod agents;
mod engines;
mod grounding;
mod minimal;
mod privacy;
mod repair;
mod search;
mod simulation;
mod strategies;
mod support;
