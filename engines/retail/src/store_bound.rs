//! A store's own bound: the cheapest way to reach a total that sums of pack sizes can make.

use crate::chain::{Chain, Curve};
use crate::packs::{greatest_common_divisor, size};

/// Totals are listed up to this many units. Above it every multiple of the sizes' divisor is taken to be reachable.
const LISTED_TOTALS: usize = 4_096;

/// Each store's bound, whatever packs are designed.
pub(crate) fn store_bounds(chain: &Chain) -> Vec<i64> {
    let designed = chain.rules.capacities.iter().filter(|_| chain.free_types > 0);
    let fixed = chain.fixed.iter().map(|(pack, cost)| (size(pack), *cost));
    let mut bound = StoreBound::default();
    bound.set_sizes(designed.map(|&capacity| (capacity, chain.terms.handling)).chain(fixed), LISTED_TOTALS);
    chain.stores().map(|store| bound.of((0..chain.item_count()).map(|item| chain.curve(store, item)))).collect()
}

pub(crate) fn weighted_sum(chain: &Chain, per_store: &[i64]) -> i64 {
    per_store.iter().zip(&chain.weights).map(|(cost, weight)| cost * weight).sum()
}

#[derive(Default)]
pub(crate) struct StoreBound {
    reachable: Vec<bool>,
    /// The greatest common divisor of the sizes; 0 if there are none.
    divisor: i64,
    /// The least handling cost per unit, as a fraction.
    rate: (i64, i64),
    /// Scratch: the length and slope of every segment of the store's curves.
    runs: Vec<(i64, i64)>,
}

impl StoreBound {
    /// Takes the size and handling cost of each kind of pack, and lists the totals below `listed` that they reach.
    pub fn set_sizes(&mut self, packs: impl Iterator<Item = (u32, i64)>, listed: usize) {
        self.reachable.clear();
        self.reachable.resize(listed.max(1), false);
        self.reachable[0] = true;
        (self.divisor, self.rate) = (0, (0, 1));
        for (size, cost) in packs {
            let cheaper = i128::from(cost) * i128::from(self.rate.1) < i128::from(self.rate.0) * i128::from(size);
            if self.divisor == 0 || cheaper {
                self.rate = (cost, size.into());
            }
            self.divisor = greatest_common_divisor(self.divisor, size.into());
            for total in size as usize..self.reachable.len() {
                self.reachable[total] |= self.reachable[total - size as usize];
            }
        }
    }

    /// The least handling cost per unit.
    pub fn rate(&self) -> f64 {
        self.rate.0 as f64 / self.rate.1 as f64
    }

    pub fn reaches(&self, total: i64) -> bool {
        self.reachable.get(total as usize).copied().unwrap_or_else(|| self.divisor > 0 && total % self.divisor == 0)
    }

    /// The least cost is convex in the total shipped, so the best reachable total is a neighbour of the ideal one.
    pub fn of<'a>(&mut self, curves: impl Iterator<Item = Curve<'a>>) -> i64 {
        let mut at_zero = 0;
        self.runs.clear();
        for curve in curves {
            at_zero += curve.at_zero;
            curve.runs().for_each(|run| self.runs.push(run));
        }
        if self.divisor == 0 {
            return at_zero;
        }
        self.runs.sort_unstable_by_key(|&(_, slope)| slope);
        let (handling, per_units) = (i128::from(self.rate.0), i128::from(self.rate.1));
        let paying = self.runs.iter().filter(|&&(_, slope)| i128::from(slope) * per_units + handling < 0);
        let ideal: i64 = paying.map(|&(length, _)| length).sum();
        let room: i64 = self.runs.iter().map(|&(length, _)| length).sum();
        let below = (0..=ideal).rev().find(|&total| self.reaches(total));
        let above = (ideal..=room).find(|&total| self.reaches(total));
        let cost = |total: i64| {
            let mut left = total;
            let mut cost = i128::from(at_zero) + (i128::from(total) * handling + per_units - 1) / per_units;
            for &(length, slope) in &self.runs {
                cost += i128::from(length.min(left)) * i128::from(slope);
                left -= length.min(left);
            }
            cost
        };
        below.into_iter().chain(above).map(cost).fold(at_zero.into(), i128::min) as i64
    }
}
