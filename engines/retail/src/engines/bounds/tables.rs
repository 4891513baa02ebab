//! Stores' costs by units shipped, for each item and for the items after it taken as one.

use prepack_race::Halt;

use crate::chain::{Chain, ConvexCost, FORBIDDEN};
use crate::evaluator::{Element, Slot};
use crate::meter::Meter;

pub(super) const BLOCK_WIDTH: usize = <i16 as Element>::COUNT;

/// Costs are scaled down, rounding down, until the cap is no more than this.
const LARGEST_COST: i64 = 30_000;

/// A store's units in all must fit in 16 bits, with room for one more pack.
pub(super) const MOST_UNITS: i64 = 50_000;

/// A store seldom costs more than this many times the average, so cutting it off there loses little.
const CAP_FACTOR: i64 = 6;
const LEAST_CAP: i64 = 11;

/// Entry `z` is the cost of `z` units for each store of a block, above its least.
pub(super) type Table = Vec<Slot<i16>>;

pub(super) struct Block {
    pub weights: [i32; BLOCK_WIDTH],
    /// By depth.
    pub item: Vec<Table>,
    /// By depth: the items from that depth on, taken as one.
    pub rest: Vec<Table>,
    /// The most units that any of its stores may get.
    pub most_units: usize,
    /// The cost at which its stores' costs are cut off.
    pub cap: Slot<i16>,
}

pub(super) struct Tables {
    /// The item at each depth.
    pub order: Vec<usize>,
    /// The sum of the least costs, which the tables leave out.
    pub base: i64,
    /// What one unit of a table's cost is worth.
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
        let demand = chain.total_demand();
        let mut order: Vec<usize> = (0..chain.item_count()).collect();
        order.sort_by(|&a, &b| demand[a].total_cmp(&demand[b]));
        let mut pooled = Vec::new();
        for store in chain.stores() {
            pooled.push(ConvexCost::new(chain, store, order.iter().copied()));
            meter.spend(u64::from(store % 8 == 0) * order.len() as u64 / 4)?;
        }
        let base: i64 = pooled.iter().zip(&chain.weights).map(|(cost, weight)| cost.least * weight).sum();
        let (gap, stores) = (threshold.saturating_sub(base).max(1), chain.weights.iter().sum::<i64>());
        let cap = (gap / stores).saturating_mul(CAP_FACTOR).saturating_add(LEAST_CAP).min(gap);
        let unit = 1 + cap / LARGEST_COST;

        let most_units = |store: usize| {
            let copies = chain.most_copies_of_any(store);
            let affordable = pooled[store].below(pooled[store].least.saturating_add(cap)).map_or(0, |all| *all.end());
            affordable.min(copies * types as i64 * chain.terms.largest_pack)
        };
        let members: Vec<usize> = chain.stores().collect();
        let most: Vec<i64> =
            members.chunks(BLOCK_WIDTH).map(|stores| stores.iter().map(|&s| most_units(s)).fold(0, i64::max)).collect();
        let slots = most.iter().map(|&units| units as u64 + 1).sum::<u64>() * (2 * order.len() as u64 + 1);
        if most.iter().any(|&units| units > MOST_UNITS) || slots * size_of::<Slot<i16>>() as u64 > bytes {
            return Ok(None);
        }

        let mut blocks = Vec::new();
        for (stores, most_units) in members.chunks(BLOCK_WIDTH).zip(most.into_iter().map(|units| units as usize)) {
            let mut table = |items: &[usize]| {
                let mut table = vec![Slot::default(); most_units + 1];
                for (offset, &store) in stores.iter().enumerate() {
                    let own = ConvexCost::new(chain, store, items.iter().copied());
                    for (units, slot) in table.iter_mut().enumerate() {
                        let cost = Some(own.at(units as i64)).filter(|&cost| cost < FORBIDDEN);
                        slot.set(offset, cost.map_or(i64::MAX, |cost| (cost - own.least) / unit).min(i16::MAX.into()));
                    }
                }
                meter.spend(1 + (stores.len() * (most_units + 10 * items.len())) as u64 / 250).map(|()| table)
            };
            let item = order.chunks(1).map(&mut table).collect::<Result<_, _>>()?;
            let rest = (0..=order.len()).map(|depth| table(&order[depth..])).collect::<Result<_, _>>()?;
            let weights =
                std::array::from_fn(|offset| stores.get(offset).map_or(0, |&store| chain.weights[store] as i32));
            // Only a cap that no plan below the threshold reaches may be rounded up.
            let mut caps = Slot::default();
            (0..stores.len())
                .for_each(|offset| caps.set(offset, if cap == gap { (cap - 1) / unit + 1 } else { cap / unit }));
            blocks.push(Block { weights, item, rest, most_units, cap: caps });
        }
        Ok(Some(Self { order, base, unit, blocks }))
    }
}
