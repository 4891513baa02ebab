//! Packs that could fill what shipments leave missing, and their scores against those shipments.

use fearless_simd::{Select, Simd, SimdBase, i16x32};
use prepack_race::audit::{Finding, same};
use rand::prelude::*;

use super::shipments::{Shipment, Units};
use crate::engines::search::surrogate::Prices;
use crate::packs::{PackRules, Random};

const BLOCK_WIDTH: usize = 32;
const VECTORS: usize = 4;
pub(super) const CANDIDATES: usize = BLOCK_WIDTH * VECTORS;

/// A value for each candidate.
pub(super) type Row = [[i16; BLOCK_WIDTH]; VECTORS];

/// What a shipment leaves for some copies of one more pack.
#[derive(Clone, Copy)]
pub(super) struct Residual<const N: usize> {
    pub shipment: Shipment<N>,
    pub need: Units<N>,
    pub copies: u8,
}

pub(super) struct Candidates<const N: usize> {
    pub packs: Vec<Units<N>>,
    hashes: Vec<u64>,
    /// Item by candidate.
    units: Vec<Row>,
    sizes: Row,
}

impl<const N: usize> Candidates<N> {
    pub fn new(items: usize) -> Self {
        Self { packs: Vec::new(), hashes: Vec::new(), units: vec![Row::default(); items], sizes: Row::default() }
    }

    pub fn clear(&mut self) {
        self.packs.clear();
        self.hashes.clear();
    }

    /// Adds a pack unless it is there already.
    #[inline(always)]
    pub fn push(&mut self, pack: Units<N>) {
        let words = pack.as_flattened().as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes));
        let hash = words.fold(0, |hash: u64, word| (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        if self.hashes.contains(&hash) {
            return;
        }
        let index = self.packs.len();
        for (row, &units) in self.units.iter_mut().zip(pack.as_flattened()) {
            row.as_flattened_mut()[index] = units.into();
        }
        self.sizes.as_flattened_mut()[index] = size(&pack);
        self.packs.push(pack);
        self.hashes.push(hash);
    }

    /// The rows by item must hold the packs.
    pub fn audit(&self) -> Finding {
        self.packs.iter().enumerate().try_for_each(|(index, pack)| {
            let kept: Vec<i16> = self.units.iter().chain([&self.sizes]).map(|row| row.as_flattened()[index]).collect();
            let units = pack.as_flattened()[..self.units.len()].iter().map(|&units| i16::from(units));
            same("a candidate's units", kept, units.clone().chain([units.sum()]).collect())
        })
    }

    /// Lowers each candidate's entry of `costs` to its cost in filling `residual`.
    #[inline(always)]
    pub fn price<S: Simd>(&self, simd: S, residual: &Residual<N>, prices: Prices, costs: &mut Row) {
        let (zero, copies) = (i16x32::splat(simd, 0), i16::from(residual.copies));
        let (mut useful, mut slack) = ([zero; VECTORS], [zero; VECTORS]);
        let quantities = residual.need.as_flattened().iter().zip(residual.shipment.room.as_flattened());
        for (row, (&need, &room)) in self.units.iter().zip(quantities) {
            let (need, room) = (i16x32::splat(simd, need.into()), i16x32::splat(simd, room.into()));
            for vector in 0..VECTORS {
                let units = i16x32::load_array_ref(simd, &row[vector]) * copies;
                useful[vector] += units.min(need);
                slack[vector] |= room - units;
            }
        }
        for vector in 0..VECTORS {
            let as_overstock = i16x32::load_array_ref(simd, &self.sizes[vector]) * (copies * prices.over);
            let cost = as_overstock + residual.shipment.cost - useful[vector] * (prices.under + prices.over);
            let known = i16x32::load_array_ref(simd, &costs[vector]);
            costs[vector] = slack[vector].simd_ge(zero).select(cost.min(known), known).to_array();
        }
    }
}

#[inline(always)]
pub(super) fn size<const N: usize>(pack: &Units<N>) -> i16 {
    pack.as_flattened().iter().map(|&units| i16::from(units)).sum()
}

impl<const N: usize> Residual<N> {
    /// What is missing, divided among the copies and brought to an allowed capacity at random.
    #[inline(always)]
    pub fn filler(&self, items: usize, rules: &PackRules, round_up_rate: f64, random: &mut Random) -> Units<N> {
        let (mut pack, mut room) = (self.need, self.shipment.room);
        if self.copies > 1 {
            for (units, room) in pack.as_flattened_mut()[..items].iter_mut().zip(room.as_flattened_mut()) {
                *room /= self.copies;
                *units = ((*units + random.random_range(0..self.copies)) / self.copies).min(*room);
            }
        }
        let current = size(&pack) as u32;
        let capacity = match rules.capacities.iter().find(|&&capacity| capacity >= current) {
            Some(&next) if random.random_bool(round_up_rate) => next,
            _ if random.random_bool(0.5) => rules.random_capacity(random).min(rules.nearest_capacity(current, random)),
            _ => rules.nearest_capacity(current, random),
        };
        let (units, room) = (&mut pack.as_flattened_mut()[..items], room.as_flattened());
        for left in (capacity + 1..=current).rev() {
            let mut skip = random.random_range(0..left);
            let item = units.iter().position(|&held| skip.checked_sub(held.into()).map(|rest| skip = rest).is_none());
            units[item.unwrap_or(0)] -= 1;
        }
        for _ in current..capacity {
            let spare = (0..items).fold(0_u64, |spare, item| spare | u64::from(units[item] < room[item]) << item);
            let skip = random.random_range(0..if spare == 0 { items as u32 } else { spare.count_ones() });
            let item =
                if spare == 0 { skip } else { (0..skip).fold(spare, |rest, _| rest & (rest - 1)).trailing_zeros() };
            units[item as usize] += 1;
        }
        pack
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_audit_catches_a_row_that_lags_behind() {
        let mut candidates = Candidates::<1>::new(2);
        candidates.push([std::array::from_fn(|item| u8::from(item < 2))]);
        assert_eq!(candidates.audit(), Ok(()));
        candidates.units[1][0][0] = 0;
        assert!(candidates.audit().is_err());
    }
}
