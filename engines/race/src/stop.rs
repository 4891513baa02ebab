//! Stopping a race from outside.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Stops the races and jobs that were given it, from any thread. Clones share one switch, which stays on.
#[derive(Clone, Debug, Default)]
pub struct StopHandle(Arc<AtomicBool>);

impl StopHandle {
    /// A handle that has not been told to stop.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the races and jobs to stop. A race notices within about 20 ms.
    pub fn stop(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether this handle or a clone of it has been told to stop.
    pub fn is_stopped(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// The handle that stops once the flag is raised, as a signal handler may do.
impl From<Arc<AtomicBool>> for StopHandle {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
