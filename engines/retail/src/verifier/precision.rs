//! The whole numbers in which the verifier counts. A *tick* is a fraction of the objective's step, which leaves room
//! for multipliers that are not whole.

use prepack_race::Decimal;

use crate::model::{Definition, Scales};

/// The millionths in 1. Every decimal is whole in them.
pub(super) const MILLION: i128 = 1_000_000;

/// Multipliers are read to twelve decimal places.
pub(super) const TRILLION: i128 = MILLION * MILLION;

/// No cost or multiplier counts for more ticks than this, since lowering either keeps a bound valid. A cell has fewer
/// than 2^33 units and an instance fewer than 2^25 cells, so no sum can overflow.
pub(super) const MOST_TICKS: i128 = 1 << 62;

/// Ticks are made no finer once the dearest cost would be more than this many.
const AMPLE_TICKS: f64 = (1_u64 << 56) as f64;

/// Converts one instance's costs and multipliers to ticks.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    scales: Scales,
    /// The ticks in a step of the objective. It is a power of ten.
    pub per_step: i128,
}

impl Precision {
    pub fn new(definition: &Definition, scales: Scales) -> Self {
        let dearer_cost = |item| definition.understock_cost_of(item).max(definition.overstock_cost_of(item));
        let dearest = (0..definition.items.len()).map(dearer_cost).max().unwrap_or_default().to_f64();
        let mut precision = Self { scales, per_step: 1 };
        while precision.in_one() < TRILLION && 10.0 * dearest * precision.in_one() as f64 <= AMPLE_TICKS {
            precision.per_step *= 10;
        }
        precision
    }

    /// The ticks in a cost of 1.
    pub fn in_one(self) -> i128 {
        i128::from(self.scales.objective()) * self.per_step
    }

    /// The steps in one unit of an item.
    pub fn unit(self) -> i64 {
        self.scales.quantity as i64
    }

    /// The cost of a whole unit, a pack or a pack type, in ticks.
    pub fn cost(self, cost: Decimal) -> i128 {
        self.cost_of_a_step(cost) * i128::from(self.unit())
    }

    /// The ticks that one step of a unit costs, if a whole unit has this `cost`.
    pub fn cost_of_a_step(self, cost: Decimal) -> i128 {
        (i128::from(cost.scaled(self.scales.cost)) * self.per_step).min(MOST_TICKS / i128::from(self.unit()))
    }

    /// A multiplier in ticks, rounded down. It is 0 unless the multiplier is positive.
    pub fn charge(self, multiplier: f64) -> i128 {
        rescaled(trillionths(multiplier), TRILLION, self.in_one()).map_or(MOST_TICKS, |ticks| ticks.min(MOST_TICKS))
    }
}

/// The multiplier as the verifier takes it: a whole number of trillionths, from 0 to a trillion.
pub(super) fn trillionths(multiplier: f64) -> i128 {
    if multiplier > 0.0 { (multiplier.min(1e12) * 1e12).round() as i128 } else { 0 }
}

pub(super) fn millionths(number: Decimal) -> i128 {
    number.scaled(MILLION as u64).into()
}

/// `value` times `to` over `from`, rounded down. Both are powers of ten. None if the result overflows.
pub(super) fn rescaled(value: i128, from: i128, to: i128) -> Option<i128> {
    if to >= from { value.checked_mul(to / from) } else { Some(value.div_euclid(from / to)) }
}

/// The quotient, rounded up. The `divisor` is positive.
pub(super) fn divided_up(value: i128, divisor: i128) -> i128 {
    -(-value).div_euclid(divisor)
}
