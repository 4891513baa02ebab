//! Vectors that hold one number for each of 32 stores, as the fast operators use them.

use fearless_simd::{Simd, SimdBase, i16x32};

use crate::chain::Chain;
use crate::evaluator::Slot;

/// The stores in one vector, which are called a block.
pub(super) const STORES: usize = 32;

pub(super) type Floats = [f32; STORES];

/// Adding this rounds a small `f32` to a whole number, and leaves that in the low bits.
pub(super) const ROUNDER: f32 = 12_582_912.0;

/// A larger weight counts as this, so that a block's total cost fits in 32 bits.
const LARGEST_WEIGHT: i64 = 1_000;

/// The number of stores for a sample, in whole blocks. It grows with the square root of the run's `work`.
pub(super) fn sample_size(work: u64, factor: f64) -> usize {
    ((work as f64).sqrt() * factor) as usize / STORES * STORES + STORES
}

/// The value of each of up to 32 stores.
pub(super) fn slot_of(stores: &[usize], value_of: impl Fn(usize) -> i64) -> Slot<i16> {
    let mut slot = Slot::default();
    for (offset, &store) in stores.iter().enumerate() {
        slot.set(offset, value_of(store));
    }
    slot
}

/// The weights of up to 32 stores. Places without a store weigh nothing.
pub(super) fn weights_of(chain: &Chain, stores: &[usize]) -> [i16; STORES] {
    std::array::from_fn(|offset| stores.get(offset).map_or(0, |&store| chain.weights[store].min(LARGEST_WEIGHT) as i16))
}

#[inline(always)]
pub(super) fn weighted_total<S: Simd>(costs: i16x32<S>, weights: &[i16; STORES]) -> i32 {
    costs.to_array().iter().zip(weights).map(|(&cost, &weight)| i32::from(cost) * i32::from(weight)).sum()
}

/// Adds `factor` times `values` to `sums`.
#[inline(always)]
pub(super) fn add_scaled(sums: &mut Floats, factor: f32, values: &Floats) {
    for offset in 0..STORES {
        sums[offset] += factor * values[offset];
    }
}

/// The nearest whole numbers to small values.
#[inline(always)]
pub(super) fn rounded<S: Simd>(simd: S, values: &Floats) -> i16x32<S> {
    i16x32::load_array_ref(simd, &std::array::from_fn(|offset| (values[offset] + ROUNDER).to_bits() as i16))
}
