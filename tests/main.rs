//! The binaries, end to end. One test program, so that it is linked once.

mod auto;
mod discsp;
mod forward;
mod inspect;
mod io;
mod language;
mod library;
mod pddl;
mod plan;
mod repair;
mod sim;
mod support;
mod validate;
