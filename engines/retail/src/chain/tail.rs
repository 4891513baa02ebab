//! The part of a curve that follows a table of expected shortage.

use super::terms::ItemTerms;
use crate::model::CERTAIN;

/// The cost of `u` units is `line × u + stake × short[u]`, but for a constant.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tail<'a> {
    short: &'a [i64],
    /// What a millionth of a unit is worth if it sells.
    stake: i64,
    /// The cost of a unit that does not sell.
    line: i64,
}

impl<'a> Tail<'a> {
    pub fn new(short: &'a [i64], item: ItemTerms, line: i64) -> Self {
        Self { short, stake: item.under / CERTAIN + item.over / CERTAIN, line }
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
            let mut listed = start + 1..to.min(self.short.len() as i64);
            from = listed.find(|&units| self.change(units, units + 1) != slope).unwrap_or(to);
            Some((from - start, slope))
        })
    }
}
