//! The cost tables of the branch and bound: stores' costs by units shipped, for each item and for the items after it
//! taken as one.
//!
//! A *block* of stores is priced at once in the 16-bit lanes of a vector, so costs are scaled down and capped.

use prepack_race::Halt;

use crate::chain::{Chain, ConvexCost, FORBIDDEN};
use crate::evaluator::{Element, Slot};
use crate::meter::Meter;

/// The stores in a block.
pub(super) const BLOCK_WIDTH: usize = <i16 as Element>::COUNT;

/// Costs are scaled down, rounding down, until the cap is no more than this.
const LARGEST_COST: i64 = 30_000;

/// A store's units in all must fit in 16 bits, with room for one more pack.
pub(super) const MOST_UNITS: i64 = 50_000;

/// A store seldom costs more than this many times the average, so cutting it off there loses little.
const CAP_FACTOR: i64 = 6;
const LEAST_CAP: i64 = 11;

/// For each number of units, what they cost each store of a block above its least cost.
pub(super) type Table = Vec<Slot<i16>>;

pub(super) struct Block {
    /// How many stores each lane stands for; 0 for a lane that is not in use.
    pub weights: [i32; BLOCK_WIDTH],
    /// For each depth of the tree, the table of the item that is decided there.
    pub item: Vec<Table>,
    /// For each depth, the table of the items from that depth on, taken as one.
    pub rest: Vec<Table>,
    /// The most units that any of the block's stores may get.
    pub most_units: usize,
    /// The cost at which each store's costs are cut off.
    pub cap: Slot<i16>,
}

pub(super) struct Tables {
    /// The item at each depth.
    pub order: Vec<usize>,
    /// The sum of the stores' least costs, which the tables leave out.
    pub base: i64,
    /// What 1 in a table is worth in the chain's costs.
    pub unit: i64,
    pub blocks: Vec<Block>,
}

impl Tables {
    /// Tables for plans of `types` types that cost less than `threshold`; none if they would take more than `bytes`.
    pub fn new(
        chain: &Chain,
        types: usize,
        threshold: i64,
        bytes: u64,
        meter: &mut dyn Meter,
    ) -> Result<Option<Self>, Halt> {
        let order = items_by_rising_demand(chain);
        let pooled = pooled_costs(chain, &order, meter)?;
        let base: i64 = pooled.iter().zip(&chain.weights).map(|(cost, weight)| cost.least * weight).sum();
        let gap = threshold.saturating_sub(base).max(1);
        let mean_gap = gap / chain.weights.iter().sum::<i64>();
        let cap = mean_gap.saturating_mul(CAP_FACTOR).saturating_add(LEAST_CAP).min(gap);
        let unit = 1 + cap / LARGEST_COST;
        // Only a cap that no plan below the threshold reaches may be rounded up.
        let scaled_cap = if cap == gap { (cap - 1) / unit + 1 } else { cap / unit };

        let most_units_of = |&store: &usize| {
            let below_cap = pooled[store].below(pooled[store].least.saturating_add(cap));
            let shippable = chain.most_copies_of_any(store) * types as i64 * chain.terms.largest_pack;
            below_cap.map_or(0, |units| *units.end()).min(shippable)
        };
        let stores: Vec<usize> = chain.stores().collect();
        let most_units: Vec<i64> =
            stores.chunks(BLOCK_WIDTH).map(|block| block.iter().map(most_units_of).fold(0, i64::max)).collect();
        let slots = most_units.iter().map(|&units| units as u64 + 1).sum::<u64>() * (2 * order.len() as u64 + 1);
        if most_units.iter().any(|&units| units > MOST_UNITS) || slots * size_of::<Slot<i16>>() as u64 > bytes {
            return Ok(None);
        }

        let mut blocks = Vec::new();
        for (stores, most_units) in stores.chunks(BLOCK_WIDTH).zip(most_units) {
            let builder = BlockBuilder { chain, stores, most_units: most_units as usize, unit };
            blocks.push(builder.build(&order, scaled_cap, meter)?);
        }
        Ok(Some(Self { order, base, unit, blocks }))
    }
}

fn items_by_rising_demand(chain: &Chain) -> Vec<usize> {
    let demand = chain.total_demand();
    let mut items: Vec<usize> = (0..chain.item_count()).collect();
    items.sort_by(|&a, &b| demand[a].total_cmp(&demand[b]));
    items
}

/// Each store's cost by its units in all, if they could be of whichever `items` suit it best.
fn pooled_costs(chain: &Chain, items: &[usize], meter: &mut dyn Meter) -> Result<Vec<ConvexCost>, Halt> {
    let mut costs = Vec::new();
    for store in chain.stores() {
        costs.push(ConvexCost::new(chain, store, items.iter().copied()));
        meter.spend(if store % 8 == 0 { items.len() as u64 / 4 } else { 0 })?;
    }
    Ok(costs)
}

struct BlockBuilder<'a> {
    chain: &'a Chain,
    stores: &'a [usize],
    most_units: usize,
    /// What 1 in a table is worth.
    unit: i64,
}

impl BlockBuilder<'_> {
    /// The block for a tree that decides the items in this `order`.
    fn build(&self, order: &[usize], scaled_cap: i64, meter: &mut dyn Meter) -> Result<Block, Halt> {
        let item = order.iter().map(|&item| self.table(&[item], meter)).collect::<Result<_, _>>()?;
        let rest = (0..=order.len()).map(|depth| self.table(&order[depth..], meter)).collect::<Result<_, _>>()?;
        let mut weights = [0; BLOCK_WIDTH];
        let mut cap = Slot::default();
        for (lane, &store) in self.stores.iter().enumerate() {
            weights[lane] = self.chain.weights[store] as i32;
            cap.set(lane, scaled_cap);
        }
        Ok(Block { weights, item, rest, most_units: self.most_units, cap })
    }

    /// The table of these items, taken as one.
    fn table(&self, items: &[usize], meter: &mut dyn Meter) -> Result<Table, Halt> {
        let mut table: Table = vec![Slot::default(); self.most_units + 1];
        for (lane, &store) in self.stores.iter().enumerate() {
            let pooled = ConvexCost::new(self.chain, store, items.iter().copied());
            for (units, slot) in table.iter_mut().enumerate() {
                let cost = pooled.at(units as i64);
                let scaled = if cost < FORBIDDEN { (cost - pooled.least) / self.unit } else { i64::MAX };
                slot.set(lane, scaled.min(i16::MAX.into()));
            }
        }
        meter.spend(1 + (self.stores.len() * (self.most_units + 10 * items.len())) as u64 / 250)?;
        Ok(table)
    }
}
