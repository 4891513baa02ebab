//! A store's least cost for some items, as a function of their units in all.

use std::ops::RangeInclusive;

use super::stores::Chain;
use super::tail::Run;

/// The cost of what a rule forbids. Sums of costs saturate at it.
pub(crate) const FORBIDDEN: i64 = i64::MAX;

/// Up to this many breakpoints, a linear search beats a bisection. Only an uncertain demand makes more.
const MOST_SCANNED_POINTS: usize = 12;

/// A breakpoint of the cost.
#[derive(Clone, Copy, Debug)]
struct Point {
    units: i64,
    cost: i64,
    /// The slope from this point to the next.
    slope: i64,
}

/// A store's convex cost for a total of units that may be shared among some items at will. For several items it is a
/// lower bound on what packs can do. Unlike a [`Curve`](super::Curve), it forbids a lack of required units outright.
#[derive(Clone, Debug)]
pub(crate) struct ConvexCost {
    points: Vec<Point>,
    /// The fewest units at which the cost is least.
    pub ideal: i64,
    /// The cost at `ideal` units.
    pub least: i64,
}

impl ConvexCost {
    /// Starts from the required units of all `items`, and merges the rest of their curves in order of slope.
    pub fn new(chain: &Chain, store: usize, items: impl IntoIterator<Item = usize>) -> Self {
        let mut last = Point { units: 0, cost: 0, slope: 0 };
        let mut runs = Vec::new();
        for item in items {
            let curve = chain.curve(store, item);
            let cell = chain.cells[store][item];
            let required = if chain.terms.loose.is_none() { cell.required.min(cell.ceiling) } else { 0 };
            last.units += required;
            last.cost = last.cost.saturating_add(curve.at(required).unwrap_or(FORBIDDEN));
            // The required units are the curve's first run.
            runs.extend(curve.runs().skip(usize::from(required > 0)));
        }
        runs.sort_unstable_by_key(|run| run.slope);
        let mut points: Vec<Point> = Vec::new();
        for Run { length, slope } in runs {
            if points.last().is_none_or(|point| point.slope != slope) {
                points.push(Point { slope, ..last });
            }
            let start = points[points.len() - 1];
            last.units += length;
            last.cost = start.cost.saturating_add(slope.saturating_mul(last.units - start.units));
        }
        points.push(last);
        let lowest = points.iter().find(|point| point.slope >= 0).unwrap_or(&last);
        Self { ideal: lowest.units, least: lowest.cost, points }
    }

    /// For each position in `order`, and for its end, the cost of the items from there on.
    pub fn of_each_tail(chain: &Chain, store: usize, order: &[usize]) -> Vec<Self> {
        (0..=order.len()).map(|first| Self::new(chain, store, order[first..].iter().copied())).collect()
    }

    /// The cost at `units`. It is [`FORBIDDEN`] below the required units and above the ceilings.
    #[inline]
    pub fn at(&self, units: i64) -> i64 {
        let is_long = self.points.len() > MOST_SCANNED_POINTS;
        let first = if is_long { self.points.partition_point(|point| point.units < units) } else { 0 };
        match self.points[first..].iter().position(|point| point.units >= units).map(|next| first + next) {
            Some(0) if self.points[0].units == units => self.points[0].cost,
            Some(0) | None => FORBIDDEN,
            Some(next) => {
                let point = self.points[next - 1];
                point.cost.saturating_add(point.slope.saturating_mul(units - point.units))
            }
        }
    }

    /// The least cost of `units` or more.
    #[inline]
    pub fn at_or_above(&self, units: i64) -> i64 {
        if units <= self.ideal { self.least } else { self.at(units) }
    }

    /// The numbers of units that cost less than `limit`, if there are any.
    pub fn below(&self, limit: i64) -> Option<RangeInclusive<i64>> {
        if self.least >= limit {
            return None;
        }
        let ceiling = self.points[self.points.len() - 1].units;
        Some(self.furthest_below(limit, -1)..=self.furthest_below(limit, ceiling + 1))
    }

    /// Bisects between the ideal and `outside`, which costs `limit` or more, for the last units that cost less.
    fn furthest_below(&self, limit: i64, mut outside: i64) -> i64 {
        let mut inside = self.ideal;
        while inside.abs_diff(outside) > 1 {
            let middle = inside.midpoint(outside);
            if self.at(middle) < limit {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        inside
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::instance::Instance;
    use crate::packs::Random;
    use crate::testing::{STORE_RULES, add_rule, random_definition, sample_rules};

    #[test]
    fn it_is_the_cheapest_way_to_share_the_units() {
        for seed in 0..300 {
            let mut random = Random::seed_from_u64(seed);
            let mut definition = random_definition(&mut random, 1, 2, 1, 5);
            for rule in sample_rules(STORE_RULES, 2, &mut random) {
                add_rule(&mut definition, rule, &mut random);
            }
            let chain = Instance::new(definition).unwrap().chain;
            let item_cost = |item: usize, units: i64| {
                let cell = chain.cells[0][item];
                let is_enough = chain.terms.loose.is_some() || units >= cell.required.min(cell.ceiling);
                if is_enough { chain.curve(0, item).at(units) } else { None }
            };
            let shared = |units: i64| {
                (0..=units).filter_map(|first| Some(item_cost(0, first)? + item_cost(1, units - first)?)).min()
            };
            let pooled = ConvexCost::new(&chain, 0, 0..2);
            let cheap = pooled.below(pooled.least + 7).unwrap();
            for units in 0..40 {
                assert_eq!(pooled.at(units), shared(units).unwrap_or(FORBIDDEN), "seed {seed}");
                assert_eq!(cheap.contains(&units), pooled.at(units) < pooled.least + 7, "seed {seed}");
            }
        }
    }
}
