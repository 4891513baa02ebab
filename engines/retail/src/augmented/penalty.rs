//! What one row adds to the augmented Lagrangian.

use fearless_simd::{Simd, SimdBase, f32x16};

use crate::chain::{Chain, Row};
use crate::packs::greatest_common_divisor;
use crate::tied;

/// A row's price rises by the row's worth when it is broken by this part of its limit, plus [`GIVE_IN_PACKS`].
const GIVE_IN_PARTS: f64 = 0.03;

/// The typical packs by which a row gives, however small its limit is. A stiffer row would block single steps.
const GIVE_IN_PACKS: f64 = 4.0;

/// Stands for no limit.
const FAR: f64 = 1e30;

/// The penalty is `stiffness / 2` times the square of how far `sum + multiplier / stiffness` lies outside the limits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Penalty {
    pub sum: f64,
    least: f64,
    most: f64,
    /// The multiplier divided by the stiffness.
    shift: f64,
    /// A constant for packs that can never bring the sum within the limits, and otherwise 0.
    surcharge: f64,
    largest_multiplier: f64,
    stiffness: f64,
    /// Whether the row is only a share, which may be exceeded at its largest multiplier.
    pub is_share: bool,
}

impl Penalty {
    /// The penalty of a row to which nothing is shipped yet.
    pub fn new(chain: &Chain, row: &Row) -> Self {
        let limit = if row.most < i64::MAX { row.most } else { row.least };
        let give = GIVE_IN_PARTS * limit as f64 + GIVE_IN_PACKS * typical_amount(chain, row);
        Self {
            sum: 0.0,
            least: -FAR,
            most: if row.most < i64::MAX { row.most as f64 } else { FAR },
            shift: 0.0,
            surcharge: 0.0,
            largest_multiplier: tied::penalty(chain, row),
            stiffness: tied::worth(chain, row) / give,
            is_share: row.is_share,
        }
    }

    /// Fits the penalty to packs whose copies add these `amounts` to the row.
    ///
    /// A row that allows a sum of 0 has its minimum only while some pack adds to it. So the packs decide such a row,
    /// and a search meets the other choice by emptying a pack.
    #[inline(always)]
    pub fn fit_to_packs(&mut self, row: &Row, amounts: &[i64]) {
        if row.least == 0 {
            return;
        }
        let is_waived = row.allows_zero && amounts.iter().all(|&amount| amount == 0);
        self.least = if is_waived { -FAR } else { row.least as f64 };
        if is_waived {
            self.shift = self.shift.max(0.0);
        }
        // No price can tell that packs of 4 never add up to 702.
        if row.most < i64::MAX {
            let divisor = amounts.iter().copied().fold(0, greatest_common_divisor);
            self.surcharge =
                if row.admits_multiple_of(divisor) { 0.0 } else { self.largest_multiplier * GIVE_IN_PARTS * self.most };
        }
    }

    /// What it costs to be as far outside the limits as the sum is.
    pub fn fine(&self) -> f64 {
        self.largest_multiplier * (self.least - self.sum).max(self.sum - self.most).max(0.0)
    }

    /// The sum, shifted so that a penalty on its violation also charges the multiplier.
    #[inline(always)]
    fn shifted_sum(&self) -> f64 {
        self.sum + self.shift
    }

    /// How far the shifted sum is above the limits, or below them if negative, once the sum has gained `added`.
    #[inline(always)]
    fn excess_after(&self, added: f64) -> f64 {
        let shifted = self.shifted_sum() + added;
        shifted - shifted.max(self.least).min(self.most)
    }

    /// The row's term of the augmented Lagrangian, once the sum has gained `added`.
    pub fn value_after(&self, added: f64) -> f64 {
        self.stiffness / 2.0 * (self.excess_after(added).powi(2) - self.shift.powi(2)) + self.surcharge
    }

    /// The part of the penalty that would go if the sum rose to its minimum.
    pub fn for_shortfall(&self) -> f64 {
        if self.sum < self.least { self.value_after(0.0) - self.value_after(self.least - self.sum) } else { 0.0 }
    }

    /// Adds to `costs` what the row charges for steps that add `amounts` to its sum, forward and backward.
    #[inline(always)]
    pub fn charge<S: Simd>(&self, simd: S, amounts: f32x16<S>, costs: &mut [f32x16<S>; 2]) {
        // Counting from the present sum keeps the numbers small enough for 32 bits.
        let room_below = f32x16::splat(simd, (self.least - self.shifted_sum()) as f32);
        let room_above = f32x16::splat(simd, (self.most - self.shifted_sum()) as f32);
        let excess_now = self.excess_after(0.0) as f32;
        let half_stiffness = self.stiffness as f32 / 2.0;
        for (cost, added) in costs.iter_mut().zip([amounts, -amounts]) {
            let excess = added - added.max(room_below).min(room_above);
            *cost += (excess - excess_now) * (excess + excess_now) * half_stiffness;
        }
    }

    /// The step of the method of multipliers: the multiplier becomes the row's present price. Returns about how much
    /// that raises the augmented Lagrangian.
    pub fn update_multiplier(&mut self) -> f64 {
        let largest_shift = self.largest_multiplier / self.stiffness;
        let shift = self.excess_after(0.0).clamp(-largest_shift, largest_shift);
        let rise = self.stiffness * (shift - self.shift).powi(2);
        self.shift = shift;
        rise
    }

    /// Makes the row `factor` times as stiff, at the same multiplier.
    pub fn stiffen(&mut self, factor: f64) {
        self.stiffness *= factor;
        self.shift /= factor;
    }

    /// Makes the row free within its limits, and makes any violation cost at least `wall`.
    pub fn harden(&mut self, wall: f32) {
        self.shift = 0.0;
        self.stiffness = 2.0 * f64::from(wall);
    }
}

/// About what one copy of a pack adds to the row's sum.
fn typical_amount(chain: &Chain, row: &Row) -> f64 {
    let coefficient_sum: f64 = row.units.iter().map(|term| term.coefficient as f64).sum();
    let of_even_pack = coefficient_sum * chain.terms.largest_pack as f64 / chain.item_count() as f64;
    let largest_coefficient = row.units.iter().chain(&row.copies).map(|term| term.coefficient).fold(1, i64::max);
    of_even_pack.max(largest_coefficient as f64)
}
