//! Work counted toward the race's limits, by code that knows no race.

use prepack_race::{Context, Halt, Problem};

/// Counts work, and says when to stop.
pub(crate) trait Meter {
    /// Charges `work` units, each about a microsecond. An error tells the caller to stop.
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
    /// The units of work that build up before the meter is charged.
    const BATCH_WORK: u64 = 50;

    /// A tally that charges one unit of work for every `per_work` operations.
    pub fn per_work(per_work: u64) -> Self {
        Self { operations: 0, per_work }
    }

    /// Counts `operations`, and charges `meter` once a batch of work has built up.
    #[inline]
    pub fn add(&mut self, operations: u64, meter: &mut dyn Meter) -> Result<(), Halt> {
        self.operations += operations;
        if self.operations < Self::BATCH_WORK * self.per_work {
            return Ok(());
        }
        meter.spend(std::mem::take(&mut self.operations) / self.per_work)
    }
}

/// A meter that passes work on to another, and adds it up in `work`.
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

/// A meter that passes work on to another, and also stops once its budget is spent.
pub(crate) struct Budgeted<'a> {
    meter: &'a mut dyn Meter,
    work_left: u64,
}

impl<'a> Budgeted<'a> {
    pub fn new(meter: &'a mut dyn Meter, budget: u64) -> Self {
        Self { meter, work_left: budget }
    }
}

impl Meter for Budgeted<'_> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.meter.spend(work)?;
        self.work_left = self.work_left.checked_sub(work).ok_or(Halt::Stopped)?;
        Ok(())
    }
}
