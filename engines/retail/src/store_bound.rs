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
    smallest: i64,
    /// Scratch: the length of each stretch below a store's ideal total and above it, and what a unit there adds.
    sides: [Vec<(i64, i64)>; 2],
}

impl StoreBound {
    /// Takes the size and handling cost of each kind of pack, and lists the totals below `listed` that they reach.
    pub fn set_sizes(&mut self, packs: impl Iterator<Item = (u32, i64)>, listed: usize) {
        self.reachable.clear();
        self.reachable.resize(listed.max(1), false);
        self.reachable[0] = true;
        (self.divisor, self.rate, self.smallest) = (0, (0, 1), i64::MAX);
        for (size, cost) in packs {
            let cheaper = i128::from(cost) * i128::from(self.rate.1) < i128::from(self.rate.0) * i128::from(size);
            if self.divisor == 0 || cheaper {
                self.rate = (cost, size.into());
            }
            self.divisor = greatest_common_divisor(self.divisor, size.into());
            self.smallest = if size > 0 { self.smallest.min(size.into()) } else { self.smallest };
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
        if self.divisor == 0 {
            return curves.map(|curve| curve.at_zero).sum();
        }
        let (handling, per_units) = self.rate;
        let (mut at_zero, mut ideal, mut gained, mut room) = (0, 0, 0, 0);
        self.sides.iter_mut().for_each(Vec::clear);
        for curve in curves {
            at_zero += curve.at_zero;
            // A reachable total is less than the smallest size away, so the rest of a long table is of no use.
            let mut beyond = 0;
            for (length, slope) in curve.runs() {
                if slope < -(handling / per_units) {
                    (ideal, gained) = (ideal + length, gained + i128::from(length) * i128::from(slope));
                    self.sides[0].push((length, -slope));
                } else if beyond < self.smallest {
                    (beyond, room) = (beyond + length, room + length);
                    self.sides[1].push((length, slope));
                } else {
                    break;
                }
            }
        }
        let below = (0..=ideal).rev().find(|&total| self.reaches(total));
        let above = (ideal..=ideal + room).find(|&total| self.reaches(total));
        let cost = |(total, runs): (Option<i64>, &mut Vec<(i64, i64)>)| {
            let handled =
                (i128::from(total?) * i128::from(handling) + i128::from(per_units) - 1) / i128::from(per_units);
            Some(i128::from(at_zero) + gained + handled + cheapest((total? - ideal).abs(), runs))
        };
        [below, above].into_iter().zip(&mut self.sides).filter_map(cost).fold(at_zero.into(), i128::min) as i64
    }
}

/// The least that so many units cost, from stretches of a length and a cost for each unit.
fn cheapest(mut units: i64, runs: &mut Vec<(i64, i64)>) -> i128 {
    if (units as usize) < runs.len() {
        runs.select_nth_unstable_by_key(units as usize, |run| run.1);
        runs.truncate(units as usize);
    }
    runs.sort_unstable_by_key(|run| run.1);
    let taken = |&(length, cost): &(i64, i64)| {
        let own = length.min(units);
        units -= own;
        i128::from(own) * i128::from(cost)
    };
    runs.iter().map(taken).sum()
}
