//! Everything that the current packs can usefully ship to one store, kept up to date as packs are replaced.
//!
//! Quantities are bytes, so a shipment of up to 32 items is one vector.

use fearless_simd::{Simd, SimdBase, SimdInt, SimdMask, u8x32};
use prepack_race::audit::{Finding, ensure, same};

use super::parameters::ReplaceParameters;
use crate::chain::Cell;
use crate::engines::search::surrogate::Prices;
use crate::packs::Pack;

/// A quantity for each item, in `N` vectors.
pub(super) type Units<const N: usize> = [[u8; 32]; N];

/// A pack in bytes.
pub(super) fn narrow<const N: usize>(pack: &[u32]) -> Units<N> {
    let mut bytes = [[0; 32]; N];
    for (byte, &units) in bytes.as_flattened_mut().iter_mut().zip(pack) {
        *byte = units as u8;
    }
    bytes
}

/// A pack in the type that the rest of the search uses.
pub(super) fn widen<const N: usize>(pack: &Units<N>, item_count: usize) -> Pack {
    pack.as_flattened()[..item_count].iter().map(|&units| units.into()).collect()
}

#[inline(always)]
pub(super) fn size<const N: usize>(pack: &Units<N>) -> i16 {
    pack.as_flattened().iter().map(|&units| i16::from(units)).sum()
}

/// Some copies of some packs, sent to one store.
#[derive(Clone, Copy)]
pub(super) struct Shipment<const N: usize> {
    /// The units of each item that the store may still take.
    pub room: Units<N>,
    /// A bit for the place of each pack that it uses.
    pub packs_used: u32,
    pub cost: i16,
    /// The units still short, over all items.
    pub short: i16,
}

pub(super) struct Shipments<const N: usize> {
    /// The overstock that the store allows in each item.
    pub slack: Units<N>,
    /// The first is always the empty shipment.
    pub list: Vec<Shipment<N>>,
    pub least_cost: i16,
}

impl<const N: usize> Shipments<N> {
    /// Only the empty shipment, for a store with these `cells`.
    pub fn new(cells: &[Cell], prices: Prices) -> Self {
        let mut room = [[0; 32]; N];
        let mut slack = [[0; 32]; N];
        for (item, cell) in cells.iter().enumerate() {
            room.as_flattened_mut()[item] = cell.ceiling as u8;
            slack.as_flattened_mut()[item] = (cell.ceiling - cell.demand) as u8;
        }
        let short = cells.iter().map(|cell| cell.demand as i16).sum::<i16>();
        let cost = short * prices.under;
        Self { slack, list: vec![Shipment { room, packs_used: 0, cost, short }], least_cost: cost }
    }

    /// Drops the shipments that use the pack at `place`. The loop has no branch, since one would often be mispredicted.
    #[inline(always)]
    pub fn remove_pack(&mut self, place: usize) {
        let mut kept_count = 0;
        let mut least_cost = i16::MAX;
        for index in 0..self.list.len() {
            let shipment = self.list[index];
            let stays = shipment.packs_used >> place & 1 == 0;
            self.list[kept_count] = shipment;
            kept_count += usize::from(stays);
            least_cost = least_cost.min(if stays { shipment.cost } else { i16::MAX });
        }
        self.list.truncate(kept_count);
        self.least_cost = least_cost;
    }

    /// Adds a copy of a new pack to every shipment that it improves, including the shipments that this makes.
    #[inline(always)]
    pub fn add_pack<S: Simd>(
        &mut self,
        simd: S,
        place: usize,
        contents: &Units<N>,
        prices: Prices,
        parameters: &ReplaceParameters,
    ) {
        let load = |bytes: &[u8; 32]| u8x32::load_array_ref(simd, bytes);
        let pack_size = size(contents);
        let mut index = 0;
        while index < self.list.len() && self.list.len() < parameters.longest_list {
            let base = &self.list[index];
            index += 1;
            let exceeds_room =
                (0..N).any(|vector| load(&contents[vector]).simd_gt(load(&base.room[vector])).any_true());
            if exceeds_room {
                continue;
            }
            let mut shipment = Shipment { packs_used: base.packs_used | 1 << place, ..*base };
            let mut useful_units = 0;
            for ((room, units), slack) in shipment.room.iter_mut().zip(contents).zip(&self.slack) {
                let need = load(room).saturating_sub(load(slack));
                useful_units += i16::from(need.min(load(units)).reduce_sum());
                *room = (load(room) - load(units)).to_array();
            }
            shipment.short -= useful_units;
            shipment.cost += (pack_size - useful_units) * prices.over - useful_units * prices.under;
            let overstock_cost = shipment.cost - shipment.short * prices.under;
            if shipment.cost < base.cost && overstock_cost <= parameters.most_overstock * prices.over {
                self.least_cost = self.least_cost.min(shipment.cost);
                self.list.push(shipment);
            }
        }
    }

    /// Each shipment must be a sum of the packs that it names, at the cost that the store's `cells` give it.
    pub fn audit(&self, cells: &[Cell], packs: &[Units<N>], prices: Prices) -> Finding {
        for shipment in &self.list {
            let rooms = cells.iter().zip(shipment.room.as_flattened());
            let shipped: Vec<i64> = rooms.map(|(cell, &room)| cell.ceiling - i64::from(room)).collect();
            let needs = || cells.iter().zip(&shipped).map(|(cell, units)| cell.demand - units);
            let short: i64 = needs().map(|need| need.max(0)).sum();
            let over: i64 = needs().map(|need| (-need).max(0)).sum();
            let cost = short * i64::from(prices.under) + over * i64::from(prices.over);
            same("a shipment's shortage and cost", [shipment.short, shipment.cost].map(i64::from), [short, cost])?;
            ensure(is_sum(shipped, shipment.packs_used, packs), "a shipment is no sum of its packs")?;
        }
        let least_cost = self.list.iter().map(|shipment| shipment.cost).min();
        same("the least cost of a shipment", Some(self.least_cost), least_cost)
    }
}

/// Whether one or more copies of each pack whose bit is set in `packs_used` make up `units`.
fn is_sum<const N: usize>(mut units: Vec<i64>, packs_used: u32, packs: &[Units<N>]) -> bool {
    let Some(first_pack) = packs.get(packs_used.trailing_zeros() as usize) else {
        return units.iter().all(|&left| left == 0);
    };
    let other_packs = packs_used & (packs_used - 1);
    for _ in 0..=u8::MAX {
        for (left, &held) in units.iter_mut().zip(first_pack.as_flattened()) {
            *left -= i64::from(held);
        }
        if units.iter().any(|&left| left < 0) {
            return false;
        }
        if is_sum(units.clone(), other_packs, packs) {
            return true;
        }
    }
    false
}
