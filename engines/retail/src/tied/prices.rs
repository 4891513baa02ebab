//! From the rows' Lagrange multipliers to whole prices for units and packs, rounded so that a bound stays valid.
//!
//! The evaluator works in whole numbers, so all costs are first multiplied by a *scale* that makes room for fractions.

use super::problem::{Entry, Window, coefficients};
use crate::chain::{Chain, Row};

/// The binary places of a multiplier in fixed point.
const FRACTION_BITS: u32 = 40;

/// The factors by which costs may be multiplied. Their many divisors keep simple fractions of a cost whole.
const SCALES: [i64; 12] = [27_720, 5_040, 2_520, 840, 360, 120, 60, 24, 12, 6, 2, 1];

/// The steps of the bisection that shrinks negative multipliers.
const BISECTIONS: usize = 16;

/// Each row's multiplier in fixed point, and in scaled costs.
pub(super) struct Charges(Vec<i128>);

impl Charges {
    /// The `multipliers`, with the negative ones shrunk until `is_allowed` holds. It must hold when they are 0.
    pub fn new(rows: &[Row], multipliers: &[f64], scale: i64, is_allowed: impl Fn(&Self) -> bool) -> Self {
        let shrunk = |factor: f64| Self::with_negatives_shrunk(rows, multipliers, scale, factor);
        let in_full = shrunk(1.0);
        if is_allowed(&in_full) {
            return in_full;
        }
        let mut allowed = 0.0;
        let mut refused = 1.0;
        for _ in 0..BISECTIONS {
            let middle = f64::midpoint(allowed, refused);
            if is_allowed(&shrunk(middle)) {
                allowed = middle;
            } else {
                refused = middle;
            }
        }
        shrunk(allowed)
    }

    fn with_negatives_shrunk(rows: &[Row], multipliers: &[f64], scale: i64, factor: f64) -> Self {
        let fixed_point = |(row, &multiplier): (&Row, &f64)| {
            let mut charge = multiplier * scale as f64;
            if multiplier < 0.0 {
                charge *= factor;
            }
            // A whole charge then gives whole prices, which lose nothing to rounding.
            if coefficients(row).all(|coefficient| coefficient == 1) {
                charge = charge.round();
            }
            (charge * 2_f64.powi(FRACTION_BITS as i32)) as i128
        };
        Self(rows.iter().zip(multipliers).map(fixed_point).collect())
    }

    /// The charges in floating point, divided by `scale`.
    pub fn multipliers(&self, scale: i64) -> Vec<f64> {
        self.0.iter().map(|&charge| charge as f64 / 2_f64.powi(FRACTION_BITS as i32) / scale as f64).collect()
    }

    /// The price of something that adds these entries to the rows, rounded down.
    pub fn price(&self, entries: &[Entry]) -> i64 {
        let exact: i128 = entries.iter().map(|entry| self.0[entry.row] * i128::from(entry.amount)).sum();
        (exact >> FRACTION_BITS) as i64
    }

    /// The most that the prices can add to the cost of an allocation whose sums are within these windows. A
    /// Lagrangian bound is the least priced cost less this credit.
    pub fn credit(&self, windows: &[Window]) -> i64 {
        let mut credit = 0_i128;
        for (&charge, window) in self.0.iter().zip(windows) {
            let dearest_sum = if charge > 0 { window.most } else { window.least };
            credit = credit.saturating_add(charge.saturating_mul(dearest_sum.into()));
        }
        let rounded_up = -(-credit >> FRACTION_BITS);
        rounded_up.clamp((i64::MIN / 2).into(), (i64::MAX / 2).into()) as i64
    }
}

/// The constant that a chain's curves add for its negative multipliers, so that no cost is negative.
pub(super) fn offset(chain: &Chain) -> i64 {
    if chain.items.iter().all(|item| item.multiplier >= 0) {
        return 0;
    }
    chain.items.iter().zip(chain.offsets()).map(|(item, units)| (-item.multiplier).max(0) * units).sum()
}

/// The size of a unit's cost: the largest sum of an item's understock and overstock costs, and at least 1.
pub(super) fn unit_cost(chain: &Chain) -> i64 {
    chain.items.iter().map(|item| item.under + item.over).fold(1, i64::max)
}

/// The largest price of a unit at which the chain's costs can still be added up without overflow.
pub(super) fn largest_price(chain: &Chain) -> f64 {
    let forced = chain.terms.forced_units.max(chain.terms.forced_copies);
    let units = chain.total_demand().iter().sum::<f64>() + forced as f64;
    2_f64.powi(58) / (units * chain.terms.largest_pack as f64 + 200.0)
}

/// The scale that brings a unit's cost to about `resolution`, as far as the `largest_price` allows.
pub(super) fn choose_scale(chain: &Chain, resolution: i64, largest_price: f64) -> i64 {
    let terms = &chain.terms;
    let unit_cost = unit_cost(chain);
    let handling = (0..=chain.fixed.len()).map(|pack| chain.handling(pack)).fold(0, i64::max);
    let other_costs = [terms.penalty, handling, terms.pack_type, terms.loose.unwrap_or(0)].map(|cost| cost as f64);
    let dearest = other_costs.iter().sum::<f64>() + unit_cost as f64 * (8 + 2 * terms.largest_pack) as f64;
    let largest_scale = (resolution / unit_cost).min((largest_price / dearest) as i64);
    SCALES.into_iter().find(|&scale| scale <= largest_scale).unwrap_or(1)
}

/// A bound on scaled costs as a bound on true costs. These are whole, so it is rounded up.
pub(super) fn unscaled(scaled_bound: i64, scale: i64) -> i64 {
    scaled_bound.saturating_add(scale - 1).div_euclid(scale)
}
