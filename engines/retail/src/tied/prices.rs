//! From the rows' multipliers to whole prices for units and packs, rounded so that a bound stays valid.

use super::problem::Entries;
use crate::chain::{Chain, Row};

/// The binary places of a multiplier.
const PLACES: u32 = 40;

/// The factors by which costs may be multiplied. Their many divisors keep simple fractions of a cost whole.
const SCALES: [i64; 12] = [27_720, 5_040, 2_520, 840, 360, 120, 60, 24, 12, 6, 2, 1];

/// Multipliers in fixed point, and in costs that are multiplied by a scale.
pub(super) struct Charges(Vec<i128>);

impl Charges {
    /// The `multipliers`, with the negative ones made smaller until `is_allowed` holds, as it must without them.
    pub fn new(rows: &[Row], multipliers: &[f64], scale: i64, is_allowed: impl Fn(&Self) -> bool) -> Self {
        let with = |part: f64| {
            let charge = |(row, &multiplier): (&Row, &f64)| {
                let charge = multiplier * scale as f64 * if multiplier < 0.0 { part } else { 1.0 };
                // Whole prices lose nothing to rounding.
                let is_plain = row.units.iter().chain(&row.copies).all(|term| term.1 == 1);
                (if is_plain { charge.round() } else { charge } * 2_f64.powi(PLACES as i32)) as i128
            };
            Self(rows.iter().zip(multipliers).map(charge).collect())
        };
        let (mut allowed, mut refused, all) = (0.0, 1.0, with(1.0));
        if is_allowed(&all) {
            return all;
        }
        for _ in 0..16 {
            let middle = f64::midpoint(allowed, refused);
            *if is_allowed(&with(middle)) { &mut allowed } else { &mut refused } = middle;
        }
        with(allowed)
    }

    pub fn multipliers(&self, scale: i64) -> Vec<f64> {
        self.0.iter().map(|&charge| charge as f64 / 2_f64.powi(PLACES as i32) / scale as f64).collect()
    }

    /// The price of something that adds these entries to the rows, rounded down.
    pub fn price(&self, entries: &Entries) -> i64 {
        (entries.iter().map(|&(row, each)| self.0[row] * i128::from(each)).sum::<i128>() >> PLACES) as i64
    }

    /// The most that the prices can add to the cost of an allocation whose sums are within these windows.
    pub fn credit(&self, windows: &[[i64; 2]]) -> i64 {
        let own = |(&charge, window): (&i128, &[i64; 2])| charge.saturating_mul(window[usize::from(charge > 0)].into());
        let sum = self.0.iter().zip(windows).map(own).fold(0, i128::saturating_add);
        (-(-sum >> PLACES)).clamp((i64::MIN / 2).into(), (i64::MAX / 2).into()) as i64
    }
}

/// What the chain's negative multipliers add to its curves, so that no cost is negative.
pub(super) fn offset(chain: &Chain) -> i64 {
    if chain.items.iter().all(|item| item.multiplier >= 0) {
        return 0;
    }
    chain.items.iter().zip(chain.offsets()).map(|(item, units)| (-item.multiplier).max(0) * units).sum()
}

/// The largest price of a unit at which the chain's costs can still be added up.
pub(super) fn largest_price(chain: &Chain) -> f64 {
    let units =
        chain.total_demand().iter().sum::<f64>() + chain.terms.forced_units.max(chain.terms.forced_copies) as f64;
    2_f64.powi(58) / (units * chain.terms.largest_pack as f64 + 200.0)
}

/// The factor that gives a unit's cost about so many steps, as far as the `largest_price` allows.
pub(super) fn scale(chain: &Chain, steps: i64, largest_price: f64) -> i64 {
    let (terms, unit) = (&chain.terms, chain.items.iter().map(|item| item.under + item.over).fold(1, i64::max));
    let handling = (0..=chain.fixed.len()).map(|pack| chain.handling(pack)).fold(0, i64::max);
    let others = [terms.penalty, handling, terms.pack_type, terms.loose.unwrap_or(0)].map(|cost| cost as f64);
    let dearest = others.iter().sum::<f64>() + unit as f64 * (8 + 2 * terms.largest_pack) as f64;
    let most = (steps / unit).min((largest_price / dearest) as i64);
    SCALES.into_iter().find(|&scale| scale <= most).unwrap_or(1)
}

/// The least true cost that a priced cost proves.
pub(super) fn unscaled(value: i64, scale: i64) -> i64 {
    value.saturating_add(scale - 1).div_euclid(scale)
}
