//! A store's least cost for some items, as a function of their units in all.

use std::ops::RangeInclusive;

use super::stores::Chain;

/// The cost of what a rule forbids. Sums of costs saturate at it.
pub(crate) const FORBIDDEN: i64 = i64::MAX;

#[derive(Clone, Copy, Debug)]
struct Point {
    units: i64,
    cost: i64,
    /// From here to the next point.
    slope: i64,
}

/// The units may be shared among the items at will, so for several items this is a lower bound. Unlike a
/// [`Curve`](super::Curve), it forbids a lack of required units outright.
#[derive(Clone, Debug)]
pub(crate) struct ConvexCost {
    points: Vec<Point>,
    /// The fewest units at which the cost is least.
    pub ideal: i64,
    pub least: i64,
}

impl ConvexCost {
    pub fn new(chain: &Chain, store: usize, items: impl IntoIterator<Item = usize>) -> Self {
        let (mut last, mut runs) = (Point { units: 0, cost: 0, slope: 0 }, Vec::new());
        for item in items {
            let (curve, cell) = (chain.curve(store, item), chain.cells[store][item]);
            let required = if chain.terms.loose.is_none() { cell.required.min(cell.ceiling) } else { 0 };
            last.units += required;
            last.cost = last.cost.saturating_add(curve.at(required).unwrap_or(FORBIDDEN));
            runs.extend(curve.runs().skip(usize::from(required > 0)));
        }
        runs.sort_unstable_by_key(|&(_, slope)| slope);
        let mut points = Vec::new();
        for equal in runs.chunk_by(|a, b| a.1 == b.1) {
            let (length, slope) = (equal.iter().map(|run| run.0).sum::<i64>(), equal[0].1);
            points.push(Point { slope, ..last });
            last.units += length;
            last.cost = last.cost.saturating_add(slope.saturating_mul(length));
        }
        points.push(last);
        let lowest = points.iter().find(|point| point.slope >= 0).unwrap_or(&last);
        Self { ideal: lowest.units, least: lowest.cost, points }
    }

    /// For each position in `order`, and for its end, the cost of the items from there on.
    pub fn of_each_tail(chain: &Chain, store: usize, order: &[usize]) -> Vec<Self> {
        (0..=order.len()).map(|first| Self::new(chain, store, order[first..].iter().copied())).collect()
    }

    #[inline]
    pub fn at(&self, units: i64) -> i64 {
        // Only an uncertain demand makes enough points for a bisection to pay.
        let first = if self.points.len() > 12 { self.points.partition_point(|point| point.units < units) } else { 0 };
        match self.points[first..].iter().position(|point| point.units >= units).map(|next| first + next) {
            Some(0) if self.points[0].units == units => self.points[0].cost,
            Some(0) | None => FORBIDDEN,
            Some(next) => {
                let point = self.points[next - 1];
                point.cost.saturating_add(point.slope.saturating_mul(units - point.units))
            }
        }
    }

    /// The least cost of at least these units.
    #[inline]
    pub fn at_or_above(&self, units: i64) -> i64 {
        if units <= self.ideal { self.least } else { self.at(units) }
    }

    /// The units that cost less than `limit`.
    pub fn below(&self, limit: i64) -> Option<RangeInclusive<i64>> {
        // From the ideal, which is within the limit, to one that is outside it.
        let furthest = |mut outside: i64| {
            let mut inside = self.ideal;
            while inside.abs_diff(outside) > 1 {
                let middle = inside.midpoint(outside);
                *if self.at(middle) < limit { &mut inside } else { &mut outside } = middle;
            }
            inside
        };
        (self.least < limit).then(|| furthest(-1)..=furthest(self.points[self.points.len() - 1].units + 1))
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::instance::Instance;
    use crate::packs::Random;
    use crate::testing::{STORE_RULES, add_rule, random_definition};

    #[test]
    fn it_is_the_cheapest_way_to_share_the_units() {
        for seed in 0..300 {
            let mut random = Random::seed_from_u64(seed);
            let mut definition = random_definition(&mut random, 1, 2, 1, 5);
            (0..STORE_RULES).sample(&mut random, 2).into_iter().for_each(|n| add_rule(&mut definition, n, &mut random));
            let chain = Instance::new(definition).unwrap().chain;
            let own = |item: usize, units: i64| {
                let cell = chain.cells[0][item];
                let is_enough = chain.terms.loose.is_some() || units >= cell.required.min(cell.ceiling);
                chain.curve(0, item).at(units).filter(|_| is_enough)
            };
            let shared = |units: i64| (0..=units).filter_map(|n| Some(own(0, n)? + own(1, units - n)?)).min();
            let pooled = ConvexCost::new(&chain, 0, 0..2);
            let cheap = pooled.below(pooled.least + 7).unwrap();
            for units in 0..40 {
                assert_eq!(pooled.at(units), shared(units).unwrap_or(FORBIDDEN), "seed {seed}");
                assert_eq!(cheap.contains(&units), pooled.at(units) < pooled.least + 7, "seed {seed}");
            }
        }
    }
}
