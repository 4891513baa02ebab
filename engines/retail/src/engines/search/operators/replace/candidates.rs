//! The packs that could take an empty place, stored by item so that all are priced against a residual at once.

use fearless_simd::{Select, Simd, SimdBase, i16x32};
use prepack_race::audit::{Finding, same};

use super::residuals::Residual;
use super::shipments::{Units, size};
use crate::engines::search::surrogate::Prices;

/// The most candidates. They fill one vector, and many quick steps do better than fewer with a wider choice.
pub(super) const CANDIDATES: usize = 32;

/// A value for each candidate.
type PerCandidate = [i16; CANDIDATES];

pub(super) struct Candidates<const N: usize> {
    pub packs: Vec<Units<N>>,
    /// The hash of each pack, to keep out duplicates.
    hashes: Vec<u64>,
    /// For each item, its units in each pack.
    units: Vec<PerCandidate>,
    sizes: PerCandidate,
}

impl<const N: usize> Candidates<N> {
    pub fn new(item_count: usize) -> Self {
        let units = vec![PerCandidate::default(); item_count];
        Self { packs: Vec::new(), hashes: Vec::new(), units, sizes: PerCandidate::default() }
    }

    pub fn clear(&mut self) {
        self.packs.clear();
        self.hashes.clear();
    }

    /// Adds a pack unless it is there already. There must be fewer than [`CANDIDATES`].
    #[inline(always)]
    pub fn push(&mut self, pack: Units<N>) {
        let hash = hash_of(&pack);
        if self.hashes.contains(&hash) {
            return;
        }
        let index = self.packs.len();
        for (row, &units) in self.units.iter_mut().zip(pack.as_flattened()) {
            row[index] = units.into();
        }
        self.sizes[index] = size(&pack);
        self.packs.push(pack);
        self.hashes.push(hash);
    }

    /// For each candidate, what the store would pay if that pack filled the `residual`. It is `i16::MAX` where the store
    /// has no room for it.
    #[inline(always)]
    pub fn costs<S: Simd>(&self, simd: S, residual: &Residual<N>, prices: Prices) -> i16x32<S> {
        let zero = i16x32::splat(simd, 0);
        let copies = i16::from(residual.copies);
        let mut useful_units = zero;
        // The sign bit is set if any item would exceed the store's room.
        let mut signs = zero;
        let quantities = residual.need.as_flattened().iter().zip(residual.shipment.room.as_flattened());
        for (row, (&need, &room)) in self.units.iter().zip(quantities) {
            let units = i16x32::load_array_ref(simd, row) * copies;
            useful_units += units.min(i16x32::splat(simd, need.into()));
            signs |= i16x32::splat(simd, room.into()) - units;
        }
        let all_as_overstock = i16x32::load_array_ref(simd, &self.sizes) * (copies * prices.over);
        let cost = all_as_overstock + residual.shipment.cost - useful_units * (prices.under + prices.over);
        signs.simd_ge(zero).select(cost, i16x32::splat(simd, i16::MAX))
    }

    /// The rows by item, and the sizes, must be those of the packs.
    pub fn audit(&self) -> Finding {
        for (index, pack) in self.packs.iter().enumerate() {
            let stored: Vec<i16> = self.units.iter().chain([&self.sizes]).map(|row| row[index]).collect();
            let mut expected: Vec<i16> =
                pack.as_flattened()[..self.units.len()].iter().map(|&units| units.into()).collect();
            expected.push(expected.iter().sum());
            same("a candidate's units", stored, expected)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn hash_of<const N: usize>(pack: &Units<N>) -> u64 {
    let (words, _) = pack.as_flattened().as_chunks();
    let mix = |hash: u64, &word: &[u8; 8]| {
        (hash.rotate_left(23) ^ u64::from_le_bytes(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    words.iter().fold(0, mix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_audit_catches_a_row_that_lags_behind() {
        let mut candidates = Candidates::<1>::new(2);
        candidates.push([std::array::from_fn(|item| u8::from(item < 2))]);
        assert_eq!(candidates.audit(), Ok(()));
        candidates.units[1][0] = 0;
        assert!(candidates.audit().is_err());
    }
}
