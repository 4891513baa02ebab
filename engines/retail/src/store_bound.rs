//! A lower bound on one store's cost that holds whatever the packs contain.
//!
//! The store's total of units must be a sum of pack sizes. The bound is the least cost of such a total, if its units
//! could be shared among the items at will.

use crate::chain::{Chain, Curve, Run};
use crate::packs::{greatest_common_divisor, size};

/// Totals are listed up to this many units. Above it every multiple of the sizes' divisor is taken to be reachable.
const LISTED_TOTALS: usize = 4_096;

/// All that the bound needs to know of a kind of pack.
#[derive(Clone, Copy)]
pub(crate) struct PackKind {
    /// The units in one pack.
    pub size: u32,
    /// The cost of shipping one pack.
    pub handling: i64,
}

/// The kinds of pack that a chain can ship: one for each capacity, if any pack may be designed, and its fixed packs.
pub(crate) fn pack_kinds(chain: &Chain) -> impl Iterator<Item = PackKind> {
    let capacities = if chain.free_types > 0 { &chain.rules.capacities[..] } else { &[] };
    let designed = capacities.iter().map(|&capacity| PackKind { size: capacity, handling: chain.terms.handling });
    let fixed = chain.fixed.iter().map(|fixed| PackKind { size: size(&fixed.units), handling: fixed.handling });
    designed.chain(fixed)
}

/// Each store's bound, whatever packs are designed.
pub(crate) fn store_bounds(chain: &Chain) -> Vec<i64> {
    let mut bound = StoreBound::default();
    bound.set_sizes(pack_kinds(chain), LISTED_TOTALS);
    chain.stores().map(|store| bound.of((0..chain.item_count()).map(|item| chain.curve(store, item)))).collect()
}

/// The sum of a cost for each merged store, counted once for every store that it stands for.
pub(crate) fn weighted_sum(chain: &Chain, per_store: &[i64]) -> i64 {
    per_store.iter().zip(&chain.weights).map(|(cost, weight)| cost * weight).sum()
}

/// Works out stores' bounds for one set of pack sizes.
#[derive(Default)]
pub(crate) struct StoreBound {
    /// For each small total, whether it is a sum of the sizes.
    reachable: Vec<bool>,
    /// The greatest common divisor of the sizes; 0 if there are none.
    divisor: i64,
    /// The pack with the least handling cost per unit.
    cheapest: HandlingRate,
    smallest_size: i64,
    /// Scratch: the units that could be taken from a store's ideal total.
    removable: Vec<Stretch>,
    /// Scratch: the units that could be added to a store's ideal total.
    addable: Vec<Stretch>,
}

/// A handling cost per unit, as an exact fraction.
#[derive(Clone, Copy, Default)]
struct HandlingRate {
    cost: i64,
    units: i64,
}

impl HandlingRate {
    fn is_below(self, other: Self) -> bool {
        i128::from(self.cost) * i128::from(other.units) < i128::from(other.cost) * i128::from(self.units)
    }

    /// The handling cost of `total` units, rounded up.
    fn cost_of(self, total: i64) -> i128 {
        (i128::from(total) * i128::from(self.cost) + i128::from(self.units) - 1) / i128::from(self.units)
    }
}

/// Some units that each add the same to a store's cost.
struct Stretch {
    length: i64,
    unit_cost: i64,
}

impl StoreBound {
    /// Takes the kinds of pack that stores may get, and lists the totals below `listed` that their sizes reach.
    pub fn set_sizes(&mut self, kinds: impl Iterator<Item = PackKind>, listed: usize) {
        self.reachable.clear();
        self.reachable.resize(listed.max(1), false);
        self.reachable[0] = true;
        self.divisor = 0;
        self.cheapest = HandlingRate { cost: 0, units: 1 };
        self.smallest_size = i64::MAX;
        for PackKind { size, handling } in kinds {
            let rate = HandlingRate { cost: handling, units: size.into() };
            if self.divisor == 0 || rate.is_below(self.cheapest) {
                self.cheapest = rate;
            }
            self.divisor = greatest_common_divisor(self.divisor, size.into());
            if size > 0 {
                self.smallest_size = self.smallest_size.min(size.into());
            }
            for total in size as usize..self.reachable.len() {
                self.reachable[total] |= self.reachable[total - size as usize];
            }
        }
    }

    /// The least handling cost per unit.
    pub fn rate(&self) -> f64 {
        self.cheapest.cost as f64 / self.cheapest.units as f64
    }

    /// Whether `total` is a sum of the sizes. Past the listed totals, any multiple of their divisor passes.
    pub fn reaches(&self, total: i64) -> bool {
        self.reachable.get(total as usize).copied().unwrap_or_else(|| self.divisor > 0 && total % self.divisor == 0)
    }

    /// The bound for a store with these cost curves, one for each item. The least cost is convex in the total shipped,
    /// so the best reachable total is the nearest one below the ideal total, or the nearest above it.
    pub fn of<'a>(&mut self, curves: impl Iterator<Item = Curve<'a>>) -> i64 {
        if self.divisor == 0 {
            return curves.map(|curve| curve.at_zero).sum();
        }
        let unit_handling = self.cheapest.cost / self.cheapest.units;
        let mut cost_of_nothing = 0;
        let mut ideal_total = 0;
        let mut change_at_ideal = 0;
        let mut room_above = 0;
        self.removable.clear();
        self.addable.clear();
        for curve in curves {
            cost_of_nothing += curve.at_zero;
            let mut past_ideal = 0;
            for Run { length, slope } in curve.runs() {
                if slope < -unit_handling {
                    ideal_total += length;
                    change_at_ideal += i128::from(length) * i128::from(slope);
                    self.removable.push(Stretch { length, unit_cost: -slope });
                } else if past_ideal < self.smallest_size {
                    past_ideal += length;
                    room_above += length;
                    self.addable.push(Stretch { length, unit_cost: slope });
                } else {
                    // A reachable total is less than the smallest size away, so the rest of a long table is of no use.
                    break;
                }
            }
        }

        let cost_at_ideal = i128::from(cost_of_nothing) + change_at_ideal;
        let mut bound = i128::from(cost_of_nothing);
        if let Some(total) = (0..=ideal_total).rev().find(|&total| self.reaches(total)) {
            let removal = cost_of_cheapest(ideal_total - total, &mut self.removable);
            bound = bound.min(cost_at_ideal + removal + self.cheapest.cost_of(total));
        }
        if let Some(total) = (ideal_total..=ideal_total + room_above).find(|&total| self.reaches(total)) {
            let addition = cost_of_cheapest(total - ideal_total, &mut self.addable);
            bound = bound.min(cost_at_ideal + addition + self.cheapest.cost_of(total));
        }
        bound as i64
    }
}

/// The cost of the cheapest `units` in the stretches, which it reorders and may shorten.
fn cost_of_cheapest(mut units: i64, stretches: &mut Vec<Stretch>) -> i128 {
    // Every stretch has at least one unit, so no more than `units` of them are needed.
    if (units as usize) < stretches.len() {
        stretches.select_nth_unstable_by_key(units as usize, |stretch| stretch.unit_cost);
        stretches.truncate(units as usize);
    }
    stretches.sort_unstable_by_key(|stretch| stretch.unit_cost);
    let mut cost = 0;
    for stretch in stretches {
        let taken = stretch.length.min(units);
        units -= taken;
        cost += i128::from(taken) * i128::from(stretch.unit_cost);
    }
    cost
}
