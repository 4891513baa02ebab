//! Pricing an instance under several values of one setting.
//!
//! The family says which variants of its instance to race, and in what order. The driver shares out the limits and runs
//! the races.

use prepack_race::{Decimal, Outcome, Status};
use serde::{Deserialize, Serialize};

use super::racing::Racing;
use crate::error::Result;
use crate::io::numbers::Real;
use crate::io::summary::PlanStatus;

/// For `sweep`, and for the page's comparison of numbers of pack types.
pub(crate) trait Sweeping: Racing {
    fn sweep(&self, _range: &SweepRange<'_>, _driver: &mut impl SweepDriver) -> Result<Vec<SweepPoint>> {
        Err(Self::unsuited_to("a sweep"))
    }

    /// The numbers of pack types that are worth comparing with the instance's, which is among them.
    fn pack_types_to_compare(&self) -> Result<Vec<usize>> {
        Err(Self::unsuited_to("a comparison of pack types"))
    }

    fn with_pack_types(&self, _types: usize) -> Result<Self> {
        Err(Self::unsuited_to("a comparison of pack types"))
    }
}

/// The values to sweep over.
pub(crate) struct SweepRange<'a> {
    /// The fewest pack types, or a season's fewest shared ratios.
    pub from: Option<usize>,
    /// The most pack types, or a season's most shared ratios.
    pub to: Option<usize>,
    /// Totals of units to buy.
    pub totals: &'a [u64],
    pub budgets: &'a [Decimal],
}

/// Runs the races of a sweep within limits that hold for all of them together.
pub(crate) trait SweepDriver {
    /// Multiplies the usual time limit, if the user gave none. It is called before the first race.
    fn lengthen(&mut self, factor: f64);

    /// Whether the sweep has been stopped, or has run a race and has no time for another.
    fn is_over(&self) -> bool;

    fn race<F: Racing>(&mut self, race: SweepRace<F>) -> Result<Outcome<F::Plan>>;

    /// Tells the user what the best plan of the `point` costs so far.
    fn report(&self, point: &str, cost: Option<Real>);
}

/// One race of a sweep.
pub(crate) struct SweepRace<F: Racing> {
    pub instance: F,
    /// A valid plan to start from.
    pub start: Option<F::Plan>,
    /// The races that share the remaining time, this one included.
    pub races_left: usize,
    pub work: WorkShare,
    /// Added to the sweep's seed, so that a point that is raced twice is not searched in the same way.
    pub seed_offset: u64,
}

/// The part of a sweep's work limit that a race gets.
pub(crate) enum WorkShare {
    /// An equal part of what earlier races have left. It suits races that often end early, with a proof.
    OfTheRest,
    /// One of this many equal parts, so that the points compare like with like.
    OneOf(usize),
}

/// The best that a sweep found with some number of pack types.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SweepPoint {
    /// The number of pack types.
    pub max_pack_types: usize,
    /// Whether a pack may mix colours.
    pub mix_groups: bool,
    /// The total to buy, in a sweep over totals.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub total_units: Option<u64>,
    /// The budget, in a sweep of a season or over budgets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget: Option<f64>,
    /// A season's number of shared ratios.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shared_packs: Option<usize>,
    /// What the best plan spends, in a sweep of a season or over budgets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spending: Option<f64>,
    pub(crate) status: PlanStatus,
    pub(crate) objective: Option<Real>,
    pub(crate) bound: Option<Real>,
    /// For each pack type, the units of each item.
    pub packs: Vec<Vec<u32>>,
}

impl SweepPoint {
    /// Whether there is a plan, and whether it is proven optimal.
    pub fn status(&self) -> Status {
        self.status.into()
    }

    /// The best plan's cost.
    pub fn objective(&self) -> Option<f64> {
        self.objective.map(|objective| objective.0)
    }

    /// A cost that no plan beats.
    pub fn bound(&self) -> Option<f64> {
        self.bound.map(|bound| bound.0)
    }
}
