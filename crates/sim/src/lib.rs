//! Executes joint plans in a world that fails.
