//! Plans for a team and repairs its broken plans.
