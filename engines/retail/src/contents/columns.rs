//! One item's columns: its units in each pack type, and what they cost the stores.

use prepack_race::Halt;

use super::layout::{Layout, MOST_STORES, MOST_TYPES, PerType, UnitRange};
use crate::chain::{Chain, ConvexCost, FORBIDDEN};
use crate::meter::{Meter, Tally};

/// One way to put an item in the packs.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// The item's units in each pack type.
    pub units: PerType,
    /// What the item then costs all stores.
    pub cost: i64,
}

/// One store's cost for the item, and how many stores it stands for.
struct StoreCost {
    cost: ConvexCost,
    weight: i64,
}

/// One item's costs at each store, and its good columns for the last layout.
pub(super) struct ItemCosts {
    pub item: usize,
    stores: Vec<StoreCost>,
    /// The most units of the item for all stores together; `i64::MAX` if there is no limit.
    supply: i64,
    /// The units that each store gets from packs outside the layout.
    pub shipped: [i64; MOST_STORES],
    /// The cost of the best column, as [`least_below`](Self::least_below) last found it.
    pub least: i64,
    /// The columns that [`list_columns`](Self::list_columns) last found, cheapest first.
    pub columns: Vec<Column>,
    /// The fewest units in each pack type, over all `columns`.
    pub fewest: PerType,
    /// The most units in each pack type, over all `columns`.
    pub most: PerType,
}

impl ItemCosts {
    pub fn new(chain: &Chain, item: usize) -> Self {
        let store_cost =
            |store: usize| StoreCost { cost: ConvexCost::new(chain, store, [item]), weight: chain.weights[store] };
        Self {
            item,
            stores: chain.stores().map(store_cost).collect(),
            supply: chain.supply(item),
            shipped: [0; MOST_STORES],
            least: 0,
            columns: Vec::new(),
            fewest: PerType::default(),
            most: PerType::default(),
        }
    }

    /// The cost of the first `store_count` stores if each got just what it wants.
    pub fn ideal_cost(&self, store_count: usize) -> i64 {
        self.stores[..store_count].iter().map(|store| store.cost.least * store.weight).sum()
    }

    /// The cost of the best column, if that is below `limit`. It is also kept in `least`.
    pub fn least_below(
        &mut self,
        layout: &Layout,
        limit: i64,
        tally: &mut Tally,
        meter: &mut dyn Meter,
    ) -> Result<Option<i64>, Halt> {
        let mut least = None;
        let mut lower_limit = |column: Column| {
            least = Some(column.cost);
            column.cost
        };
        self.scan(layout, limit, &mut lower_limit, tally, meter)?;
        self.least = least.unwrap_or(FORBIDDEN);
        Ok(least)
    }

    /// Lists the columns that cost less than `slack` above the best, and says whether it kept them all. Whenever it has
    /// twice `width` of them, it drops the dearer half.
    pub fn list_columns(
        &mut self,
        layout: &Layout,
        slack: i64,
        width: usize,
        tally: &mut Tally,
        meter: &mut dyn Meter,
    ) -> Result<bool, Halt> {
        let first_limit = self.least.saturating_add(slack);
        let mut limit = first_limit;
        let mut columns = std::mem::take(&mut self.columns);
        columns.clear();
        let mut keep = |column: Column| {
            columns.push(column);
            if columns.len() >= 2 * width {
                let (_, cheapest_dropped, _) = columns.select_nth_unstable_by_key(width, |column| column.cost);
                limit = cheapest_dropped.cost;
                columns.truncate(width);
            }
            limit
        };
        self.scan(layout, first_limit, &mut keep, tally, meter)?;
        columns.sort_unstable_by_key(|column| column.cost);
        let units_in = |pack: usize| columns.iter().map(move |column| column.units[pack]);
        self.fewest = std::array::from_fn(|pack| units_in(pack).min().unwrap_or(0));
        self.most = std::array::from_fn(|pack| units_in(pack).max().unwrap_or(0));
        tally.add(3 * columns.len() as u64, meter)?;
        self.columns = columns;
        Ok(limit == first_limit)
    }

    /// Shows `visit` each column that costs less than `limit`. It returns the limit from then on.
    fn scan(
        &self,
        layout: &Layout,
        limit: i64,
        visit: &mut dyn FnMut(Column) -> i64,
        tally: &mut Tally,
        meter: &mut dyn Meter,
    ) -> Result<(), Halt> {
        let UnitRange { fewest, most } = layout.ranges[self.item];
        let mut scan = Scan {
            stores: &self.stores,
            supply: self.supply,
            copies: &layout.copies,
            fewest,
            most,
            last_pack: layout.types() - 1,
            limit,
            visit,
            tally,
            meter,
        };
        scan.branch(0, [0; MOST_TYPES], &self.shipped)
    }
}

/// A depth-first enumeration of an item's columns that cost less than a limit, one pack type at a time.
struct Scan<'a> {
    stores: &'a [StoreCost],
    supply: i64,
    /// Each store's copies of each pack type.
    copies: &'a [PerType],
    /// The fewest units that the item may have in each pack type.
    fewest: PerType,
    /// The most units that the item may have in each pack type.
    most: PerType,
    last_pack: usize,
    limit: i64,
    /// Is told of each column, and returns the limit from then on.
    visit: &'a mut dyn FnMut(Column) -> i64,
    tally: &'a mut Tally,
    meter: &'a mut dyn Meter,
}

/// What some units of the item cost all stores.
struct Price {
    cost: i64,
    /// A lower bound on the cost of these units or any more.
    bound: i64,
}

impl Scan<'_> {
    /// Tries the item's units in `pack` and in the later packs. `units` has those in the earlier packs, and `shipped`
    /// what each store gets so far.
    fn branch(&mut self, pack: usize, mut units: PerType, shipped: &[i64; MOST_STORES]) -> Result<(), Halt> {
        if pack == self.last_pack {
            return self.scan_last_pack(units, shipped);
        }
        for count in self.fewest[pack]..=self.most[pack] {
            units[pack] = count;
            let mut with_pack = *shipped;
            for (total, copies) in with_pack.iter_mut().zip(self.copies) {
                *total += copies[pack] * count;
            }
            if self.price(&with_pack, pack, 0).bound >= self.limit {
                break;
            }
            self.branch(pack + 1, units, &with_pack)?;
        }
        Ok(())
    }

    /// Completes the columns. The cost is convex in the last pack's units, so the scan goes up and then down from a
    /// start at which the cost is still falling.
    #[inline]
    fn scan_last_pack(&mut self, mut units: PerType, shipped: &[i64; MOST_STORES]) -> Result<(), Halt> {
        let pack = self.last_pack;
        let start = self.start_in(pack, shipped);
        let mut tried = 2;
        for count in start..=self.most[pack] {
            let Price { cost, bound } = self.price(shipped, pack, count);
            units[pack] = count;
            tried += 1;
            if cost < self.limit {
                self.limit = (self.visit)(Column { units, cost });
            } else if bound >= self.limit {
                break;
            }
        }
        for count in (self.fewest[pack]..start).rev() {
            let cost = self.price(shipped, pack, count).cost;
            units[pack] = count;
            tried += 1;
            if cost >= self.limit {
                break;
            }
            self.limit = (self.visit)(Column { units, cost });
        }
        self.tally.add(tried * (1 + self.copies.len() as u64) / 2, self.meter)
    }

    /// The most units in `pack` with which no store gets more than it wants, within the item's range. Under a supply,
    /// which those units might exceed, it is the fewest allowed.
    #[inline]
    fn start_in(&self, pack: usize, shipped: &[i64; MOST_STORES]) -> i64 {
        let fewest = self.fewest[pack];
        if self.supply < i64::MAX {
            return fewest;
        }
        let takers = self.stores.iter().zip(self.copies).zip(shipped).filter(|((_, copies), _)| copies[pack] > 0);
        let wanted = takers.map(|((store, copies), shipped)| (store.cost.ideal - shipped) / copies[pack]).min();
        wanted.unwrap_or(fewest).min(self.most[pack]).max(fewest)
    }

    /// The price of what is `shipped`, with `count` more units in `pack`.
    #[inline]
    fn price(&self, shipped: &[i64; MOST_STORES], pack: usize, count: i64) -> Price {
        let mut cost = 0_i64;
        let mut bound = 0_i64;
        let mut total_units = 0;
        for ((store, copies), shipped) in self.stores.iter().zip(self.copies).zip(shipped) {
            let units = shipped + copies[pack] * count;
            let store_cost = store.cost.at(units).saturating_mul(store.weight);
            let store_bound = if units < store.cost.ideal { store.cost.least * store.weight } else { store_cost };
            cost = cost.saturating_add(store_cost);
            bound = bound.saturating_add(store_bound);
            total_units += units * store.weight;
        }
        if total_units > self.supply { Price { cost: FORBIDDEN, bound: FORBIDDEN } } else { Price { cost, bound } }
    }
}
