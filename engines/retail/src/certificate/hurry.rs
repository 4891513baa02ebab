//! Cuts a fit short once its race has run out of time.

use std::sync::atomic::{AtomicBool, Ordering};

use prepack_race::Halt;

use crate::meter::Meter;

/// A flag that another thread sets when the fit is to end with what it has.
#[derive(Clone, Copy)]
pub(crate) struct Hurry<'a>(pub &'a AtomicBool);

impl Hurry<'_> {
    pub fn is_set(self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl Meter for Hurry<'_> {
    fn spend(&mut self, _: u64) -> Result<(), Halt> {
        if self.is_set() { Err(Halt::Stopped) } else { Ok(()) }
    }
}
