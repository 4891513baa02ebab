//! What the jobs need from a problem family, beyond what the race does. There is a trait for each kind of user.

mod exchanging;
mod identity;
mod instance_files;
mod plan_files;
mod previewing;
mod racing;
mod reporting;
mod sweeping;

pub(crate) use exchanging::Exchanging;
pub(crate) use identity::Identity;
pub(crate) use instance_files::{InstanceFiles, ReadingProgress, Rule, Watcher, read_plain};
pub(crate) use plan_files::PlanFiles;
pub(crate) use previewing::{Inspected, Previewed, Previewing, ReadFiles, read_each_time};
pub(crate) use racing::{Allocation, Feature, Racing};
pub(crate) use reporting::{Figure, Headlines, Reporting, Unit};
pub use sweeping::SweepPoint;
pub(crate) use sweeping::{SweepDriver, SweepRace, SweepRange, Sweeping, WorkShare};

/// A family's instance type, with all that any job needs from it. A function that needs less names a smaller trait.
pub(crate) trait Family:
    Exchanging + InstanceFiles + PlanFiles + Previewing + Racing + Reporting + Sweeping
{
}

impl<F: Exchanging + InstanceFiles + PlanFiles + Previewing + Racing + Reporting + Sweeping> Family for F {}
