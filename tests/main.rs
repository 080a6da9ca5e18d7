//! The binaries, end to end. One test program, so that it is linked once.

mod io;
mod pddl;
mod support;
mod validate;
