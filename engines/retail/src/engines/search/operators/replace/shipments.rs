//! Everything that the current packs can ship to one store, kept up to date as packs are replaced.
//!
//! Quantities are bytes, so a shipment of up to 32 items is one vector.

use fearless_simd::{Simd, SimdBase, SimdInt, SimdMask, u8x32};
use prepack_race::audit::{Finding, ensure, same};

use super::parameters::ReplaceParameters;
use crate::chain::Cell;
use crate::engines::search::surrogate::Prices;

/// A quantity for each item, in `N` vectors.
pub(super) type Units<const N: usize> = [[u8; 32]; N];

#[derive(Clone, Copy)]
pub(super) struct Shipment<const N: usize> {
    /// What the store may still take.
    pub room: Units<N>,
    /// A bit for each pack that it uses.
    pub packs: u32,
    pub cost: i16,
    /// Units still short.
    pub short: i16,
}

pub(super) struct Shipments<const N: usize> {
    /// The overstock that the store allows.
    pub slack: Units<N>,
    /// The first is always the empty one.
    pub list: Vec<Shipment<N>>,
    /// The least cost in the list.
    pub cost: i16,
}

impl<const N: usize> Shipments<N> {
    pub fn new(cells: &[Cell], prices: Prices) -> Self {
        let (mut room, mut spare) = ([[0; 32]; N], [[0; 32]; N]);
        for (item, cell) in cells.iter().enumerate() {
            room.as_flattened_mut()[item] = cell.ceiling as u8;
            spare.as_flattened_mut()[item] = (cell.ceiling - cell.demand) as u8;
        }
        let short = cells.iter().map(|cell| cell.demand as i16).sum::<i16>();
        let cost = short * prices.under;

        Self { slack: spare, list: vec![Shipment { room, packs: 0, cost, short }], cost }
    }

    /// Drops the shipments that use a pack.
    #[inline(always)]
    pub fn remove(&mut self, pack: usize) {
        let (mut kept, mut cost) = (0, i16::MAX);
        for index in 0..self.list.len() {
            let shipment = self.list[index];
            let stays = shipment.packs >> pack & 1 == 0;
            self.list[kept] = shipment;
            kept += usize::from(stays);
            cost = cost.min(if stays { shipment.cost } else { i16::MAX });
        }
        self.list.truncate(kept);
        self.cost = cost;
    }

    /// Lists every shipment that copies of a new pack improve.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        pack: usize,
        contents: &Units<N>,
        size: i16,
        prices: Prices,
        parameters: &ReplaceParameters,
    ) {
        let load = |bytes: &[u8; 32]| u8x32::load_array_ref(simd, bytes);
        let mut index = 0;
        while index < self.list.len() && self.list.len() < parameters.longest_list {
            let from = &self.list[index];
            index += 1;
            if (0..N).any(|part| load(&contents[part]).simd_gt(load(&from.room[part])).any_true()) {
                continue;
            }
            let mut shipment = Shipment { packs: from.packs | 1 << pack, ..*from };
            let mut useful = 0;
            for ((room, units), slack) in shipment.room.iter_mut().zip(contents).zip(&self.slack) {
                useful += i16::from(load(room).saturating_sub(load(slack)).min(load(units)).reduce_sum());
                *room = (load(room) - load(units)).to_array();
            }
            shipment.short -= useful;
            shipment.cost += (size - useful) * prices.over - useful * prices.under;
            if shipment.cost < from.cost
                && shipment.cost - shipment.short * prices.under <= parameters.most_overstock * prices.over
            {
                self.cost = self.cost.min(shipment.cost);
                self.list.push(shipment);
            }
        }
    }

    /// Each shipment must be a sum of the packs that it names, at the cost that the store's `cells` give it.
    pub fn audit(&self, cells: &[Cell], packs: &[Units<N>], prices: Prices) -> Finding {
        for shipment in &self.list {
            let rooms = cells.iter().zip(shipment.room.as_flattened());
            let shipped: Vec<i64> = rooms.map(|(cell, &room)| cell.ceiling - i64::from(room)).collect();
            let beyond = |sign: i64| -> i64 {
                cells.iter().zip(&shipped).map(|(cell, units)| (sign * (units - cell.demand)).max(0)).sum()
            };
            let cost = beyond(-1) * i64::from(prices.under) + beyond(1) * i64::from(prices.over);
            same("a shipment's shortage and cost", [shipment.short, shipment.cost].map(i64::from), [beyond(-1), cost])?;
            ensure(is_sum(shipped, shipment.packs, packs), "a shipment is no sum of its packs")?;
        }
        same("the least cost of a shipment", Some(self.cost), self.list.iter().map(|shipment| shipment.cost).min())
    }
}

/// Whether one or more copies of each pack whose bit is set make up `units`.
fn is_sum<const N: usize>(mut units: Vec<i64>, bits: u32, packs: &[Units<N>]) -> bool {
    let Some(pack) = packs.get(bits.trailing_zeros() as usize) else { return units.iter().all(|&left| left == 0) };
    for _ in 0..=u8::MAX {
        units.iter_mut().zip(pack.as_flattened()).for_each(|(left, &each)| *left -= i64::from(each));
        if units.iter().any(|&left| left < 0) {
            break;
        } else if is_sum(units.clone(), bits & (bits - 1), packs) {
            return true;
        }
    }
    false
}
