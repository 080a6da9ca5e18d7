//! Grounds a lifted PDDL model by relaxed reachability.
