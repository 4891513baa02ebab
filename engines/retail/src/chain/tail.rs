//! The part of a curve that follows a table of expected shortage.

use super::terms::ItemTerms;

/// The cost of `u` units is `line × u + stake × short[u]`, but for a constant.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tail<'a> {
    short: &'a [i64],
    /// What one step of a unit is worth if it sells.
    stake: i64,
    /// The cost of a unit that does not sell.
    line: i64,
}

impl<'a> Tail<'a> {
    pub fn new(short: &'a [i64], item: ItemTerms, line: i64, scale: i64) -> Self {
        Self { short, stake: (item.under + item.over) / scale, line }
    }

    #[inline]
    fn short(&self, units: i64) -> i64 {
        self.short.get(units as usize).copied().unwrap_or(0)
    }

    #[inline]
    pub fn change(&self, from: i64, to: i64) -> i64 {
        self.line.saturating_mul(to - from).saturating_sub(self.stake * (self.short(from) - self.short(to)))
    }

    /// How many units each change the cost by less than `slope`.
    pub fn steeper_than(&self, slope: i64) -> i64 {
        let (mut low, mut high) = (0, self.short.len() as i64);
        while low < high {
            let middle = low.midpoint(high);
            if self.change(middle, middle + 1) < slope { low = middle + 1 } else { high = middle }
        }
        if self.line < slope { i64::MAX } else { low }
    }

    /// The length and slope of each straight stretch between two numbers of units.
    pub fn runs(self, mut from: i64, to: i64) -> impl Iterator<Item = (i64, i64)> {
        std::iter::from_fn(move || {
            let start = Some(from).filter(|&start| start < to)?;
            let slope = self.change(start, start + 1);
            // Slopes never fall, so the stretch's end is found by strides that double and then halve.
            let (listed, mut stride) = (to.min(self.short.len() as i64), 1);
            let is_straight = |units: i64| units < listed && self.change(units, units + 1) == slope;
            while is_straight(from + stride) {
                (from, stride) = (from + stride, 2 * stride);
            }
            while stride > 1 {
                stride /= 2;
                from += if is_straight(from + stride) { stride } else { 0 };
            }
            from = if from + 1 < listed { from + 1 } else { to };
            Some((from - start, slope))
        })
    }
}
