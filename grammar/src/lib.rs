//! The PDDL grammar of ma-tools.
