//! Turns the small operations of a search into units of work.

/// A count of operations, of which `PER_WORK` make one unit of work.
#[derive(Default)]
pub(super) struct Operations<const PER_WORK: u64> {
    count: u64,
}

impl<const PER_WORK: u64> Operations<PER_WORK> {
    #[inline(always)]
    pub fn add(&mut self, operations: u64) {
        self.count += operations;
    }

    /// Returns the whole units of work done since the last call, and keeps the remainder.
    pub fn take_work(&mut self) -> u64 {
        let work = self.count / PER_WORK;
        self.count %= PER_WORK;
        work
    }
}
