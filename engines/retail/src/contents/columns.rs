//! One item's columns: its units in each pack type, and what they cost the stores.

use prepack_race::Halt;

use super::layout::{Layout, MOST_STORES, MOST_TYPES, PerType};
use crate::chain::{Chain, ConvexCost, FORBIDDEN};
use crate::meter::{Meter, Tally};

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub units: PerType,
    pub cost: i64,
}

pub(super) struct ItemCosts {
    pub item: usize,
    /// Each store's cost, with its weight.
    stores: Vec<(ConvexCost, i64)>,
    supply: i64,
    /// What each store gets from other packs.
    pub shipped: [i64; MOST_STORES],
    /// The cost of the best column, from the last call of `least_below`.
    pub least: i64,
    /// From the last call of `list`: the columns in order of cost, and their fewest and most units.
    pub columns: Vec<Column>,
    pub span: [PerType; 2],
}

/// An enumeration of the columns that cost less than a limit.
struct Scan<'a> {
    stores: &'a [(ConvexCost, i64)],
    supply: i64,
    copies: &'a [PerType],
    range: [PerType; 2],
    last: usize,
    limit: i64,
    /// Told of each column, and returns the limit from then on.
    visit: &'a mut dyn FnMut(Column) -> i64,
    tally: &'a mut Tally,
    meter: &'a mut dyn Meter,
}

impl ItemCosts {
    pub fn new(chain: &Chain, item: usize) -> Self {
        Self {
            item,
            stores: chain.stores().map(|store| (ConvexCost::new(chain, store, [item]), chain.weights[store])).collect(),
            supply: chain.supply(item),
            shipped: [0; MOST_STORES],
            least: 0,
            columns: Vec::new(),
            span: Default::default(),
        }
    }

    /// The cost of the first stores if each got just what it wants.
    pub fn ideal_cost(&self, stores: usize) -> i64 {
        self.stores[..stores].iter().map(|(cost, weight)| cost.least * weight).sum()
    }

    pub fn least_below(
        &mut self,
        layout: &Layout,
        limit: i64,
        tally: &mut Tally,
        meter: &mut dyn Meter,
    ) -> Result<Option<i64>, Halt> {
        let mut least = None;
        self.scan(layout, limit, &mut |column| *least.insert(column.cost), tally, meter)?;
        self.least = least.unwrap_or(FORBIDDEN);
        Ok(least)
    }

    /// Lists the columns that cost less than `slack` above the best, and says whether `width` held them all.
    pub fn list(
        &mut self,
        layout: &Layout,
        slack: i64,
        width: usize,
        tally: &mut Tally,
        meter: &mut dyn Meter,
    ) -> Result<bool, Halt> {
        let (mut columns, first_limit) = (std::mem::take(&mut self.columns), self.least.saturating_add(slack));
        let mut limit = first_limit;
        columns.clear();
        let mut keep = |column| {
            columns.push(column);
            if columns.len() >= 2 * width {
                limit = columns.select_nth_unstable_by_key(width, |column: &Column| column.cost).1.cost;
                columns.truncate(width);
            }
            limit
        };
        self.scan(layout, first_limit, &mut keep, tally, meter)?;
        columns.sort_unstable_by_key(|column| column.cost);
        let units = |t: usize| columns.iter().map(move |column| column.units[t]);
        self.span = [
            std::array::from_fn(|t| units(t).min().unwrap_or(0)),
            std::array::from_fn(|t| units(t).max().unwrap_or(0)),
        ];
        tally.add(3 * columns.len() as u64, meter)?;
        self.columns = columns;
        Ok(limit == first_limit)
    }

    fn scan(
        &self,
        layout: &Layout,
        limit: i64,
        visit: &mut dyn FnMut(Column) -> i64,
        tally: &mut Tally,
        meter: &mut dyn Meter,
    ) -> Result<(), Halt> {
        let (stores, supply, copies) = (&self.stores[..], self.supply, &layout.copies[..]);
        let (range, last) = (layout.ranges[self.item], layout.types() - 1);
        Scan { stores, supply, copies, range, last, limit, visit, tally, meter }.branch(
            0,
            [0; MOST_TYPES],
            &self.shipped,
        )
    }
}

impl Scan<'_> {
    fn branch(&mut self, place: usize, mut units: PerType, shipped: &[i64; MOST_STORES]) -> Result<(), Halt> {
        let (fewest, most) = (self.range[0][place], self.range[1][place]);
        if place < self.last {
            for count in fewest..=most {
                units[place] = count;
                let mut more = *shipped;
                more.iter_mut().zip(self.copies).for_each(|(total, copies)| *total += copies[place] * count);
                if self.price(&more, place, 0).1 >= self.limit {
                    break;
                }
                self.branch(place + 1, units, &more)?;
            }
            return Ok(());
        }
        // The cost is convex in the last pack's units, and falls until some store has what it wants.
        let taking = self.stores.iter().zip(self.copies).zip(shipped).filter(|((_, copies), _)| copies[place] > 0);
        let wanted = taking.map(|(((cost, _), copies), shipped)| (cost.ideal - shipped) / copies[place]).min();
        let start = if self.supply < i64::MAX { fewest } else { wanted.unwrap_or(fewest).min(most).max(fewest) };
        let mut tried = 2;
        for count in start..=most {
            let (cost, cost_from_here) = self.price(shipped, place, count);
            (units[place], tried) = (count, tried + 1);
            if cost < self.limit {
                self.limit = (self.visit)(Column { units, cost });
            } else if cost_from_here >= self.limit {
                break;
            }
        }
        for count in (fewest..start).rev() {
            let cost = self.price(shipped, place, count).0;
            (units[place], tried) = (count, tried + 1);
            if cost >= self.limit {
                break;
            }
            self.limit = (self.visit)(Column { units, cost });
        }
        self.tally.add(tried * (1 + self.copies.len() as u64) / 2, self.meter)
    }

    /// The cost with `count` more units in one pack, and a bound on it with any more.
    #[inline]
    fn price(&self, shipped: &[i64; MOST_STORES], place: usize, count: i64) -> (i64, i64) {
        let (mut cost, mut bound, mut total) = (0_i64, 0_i64, 0);
        for (((own, weight), copies), shipped) in self.stores.iter().zip(self.copies).zip(shipped) {
            let units = shipped + copies[place] * count;
            let here = own.at(units).saturating_mul(*weight);
            cost = cost.saturating_add(here);
            bound = bound.saturating_add(if units < own.ideal { own.least * weight } else { here });
            total += units * weight;
        }
        if total > self.supply { (FORBIDDEN, FORBIDDEN) } else { (cost, bound) }
    }
}
