//! The part of a cost curve that follows a table of expected shortage, for an uncertain demand.

use super::terms::ItemTerms;

/// A straight stretch of a curve: `length` units that each change the cost by `slope`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub length: i64,
    pub slope: i64,
}

/// Up to a constant, the cost of `u` units is `unsold_cost × u + sale_worth × shortages[u]`. It is convex in `u`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tail<'a> {
    /// The expected shortage with each number of units, times the quantity scale. Past its end the shortage is 0.
    shortages: &'a [i64],
    /// The understock and overstock costs that are saved when the scaled shortage falls by 1.
    sale_worth: i64,
    /// The cost of a unit that does not sell.
    unsold_cost: i64,
}

impl<'a> Tail<'a> {
    pub fn new(shortages: &'a [i64], item: ItemTerms, unsold_cost: i64, quantity_scale: i64) -> Self {
        Self { shortages, sale_worth: (item.under + item.over) / quantity_scale, unsold_cost }
    }

    #[inline]
    fn shortage(&self, units: i64) -> i64 {
        self.shortages.get(units as usize).copied().unwrap_or(0)
    }

    /// The cost at `to` units, less the cost at `from` units.
    #[inline]
    pub fn change(&self, from: i64, to: i64) -> i64 {
        let saved = self.sale_worth * (self.shortage(from) - self.shortage(to));
        self.unsold_cost.saturating_mul(to - from).saturating_sub(saved)
    }

    /// What one more unit adds to the cost of `units`.
    #[inline]
    fn slope_after(&self, units: i64) -> i64 {
        self.change(units, units + 1)
    }

    /// How many units each change the cost by less than `slope`; `i64::MAX` if all do.
    pub fn steeper_than(&self, slope: i64) -> i64 {
        if self.unsold_cost < slope {
            return i64::MAX;
        }
        let mut low = 0;
        let mut high = self.shortages.len() as i64;
        while low < high {
            let middle = low.midpoint(high);
            if self.slope_after(middle) < slope {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// The straight stretches between `from` and `to` units.
    pub fn runs(self, mut from: i64, to: i64) -> impl Iterator<Item = Run> {
        std::iter::from_fn(move || {
            if from >= to {
                return None;
            }
            let start = from;
            let slope = self.slope_after(start);
            from = self.end_of_run(start, slope, to);
            Some(Run { length: from - start, slope })
        })
    }

    /// Where the straight stretch that leaves `start` with this `slope` ends, at `limit` at the latest. Slopes never
    /// fall, so a galloping search finds it: strides double, and then halve.
    #[inline]
    fn end_of_run(&self, start: i64, slope: i64, limit: i64) -> i64 {
        let table_end = limit.min(self.shortages.len() as i64);
        let is_straight = |units: i64| units < table_end && self.slope_after(units) == slope;
        let mut last = start;
        let mut stride = 1;
        while is_straight(last + stride) {
            last += stride;
            stride *= 2;
        }
        while stride > 1 {
            stride /= 2;
            if is_straight(last + stride) {
                last += stride;
            }
        }
        if last + 1 < table_end { last + 1 } else { limit }
    }
}
