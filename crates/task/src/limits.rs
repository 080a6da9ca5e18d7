//! When long work must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// A deadline and a stop switch, both optional. Long loops call [`Self::check`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Work stops at this time.
    pub deadline: Option<Instant>,
    /// Work stops once this is set.
    pub stop: Option<Arc<AtomicBool>>,
}

/// Why work stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Interrupted {
    /// The deadline passed.
    #[error("no answer within the time limit")]
    Deadline,
    /// The stop switch was set.
    #[error("stopped before there was an answer")]
    Stopped,
}

impl Limits {
    /// Fails if work must stop.
    pub fn check(&self) -> Result<(), Interrupted> {
        if self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            Err(Interrupted::Stopped)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Interrupted::Deadline)
        } else {
            Ok(())
        }
    }

    /// These limits, ending no later than `deadline`.
    pub fn until(&self, deadline: Instant) -> Self {
        Self { deadline: Some(self.deadline.map_or(deadline, |own| own.min(deadline))), stop: self.stop.clone() }
    }
}
