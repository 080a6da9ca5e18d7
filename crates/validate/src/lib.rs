//! Replays plans and runs on a lifted PDDL model.
