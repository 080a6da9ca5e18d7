//! Heuristic search over a ground planning task.
