//! Work counted toward the race's limits, by code that knows no race.

use prepack_race::{Context, Halt, Problem};

/// Takes account of work done, and says when to stop.
pub(crate) trait Meter {
    fn spend(&mut self, work: u64) -> Result<(), Halt>;
}

impl<P: Problem> Meter for Context<P> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        Context::spend(self, work)
    }
}

/// A meter that never stops.
pub(crate) struct Unmetered;

impl Meter for Unmetered {
    fn spend(&mut self, _: u64) -> Result<(), Halt> {
        Ok(())
    }
}

/// Counts operations that are too small to report one by one.
pub(crate) struct Tally {
    operations: u64,
    per_work: u64,
}

impl Tally {
    /// So many operations make one unit of work.
    pub fn per_work(per_work: u64) -> Self {
        Self { operations: 0, per_work }
    }

    #[inline]
    pub fn add(&mut self, operations: u64, meter: &mut dyn Meter) -> Result<(), Halt> {
        self.operations += operations;
        if self.operations < 50 * self.per_work {
            return Ok(());
        }
        meter.spend(std::mem::take(&mut self.operations) / self.per_work)
    }
}

/// A meter that also keeps its own count.
pub(crate) struct Counted<'a> {
    meter: &'a mut dyn Meter,
    pub work: u64,
}

impl<'a> Counted<'a> {
    pub fn new(meter: &'a mut dyn Meter) -> Self {
        Self { meter, work: 0 }
    }
}

impl Meter for Counted<'_> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.work += work;
        self.meter.spend(work)
    }
}

/// A meter that also stops after so much work.
pub(crate) struct Budgeted<'a> {
    meter: &'a mut dyn Meter,
    left: u64,
}

impl<'a> Budgeted<'a> {
    pub fn new(meter: &'a mut dyn Meter, left: u64) -> Self {
        Self { meter, left }
    }
}

impl Meter for Budgeted<'_> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.meter.spend(work)?;
        self.left = self.left.checked_sub(work).ok_or(Halt::Stopped)?;
        Ok(())
    }
}
