//! Vectors that hold one number for each of 16 steps.

use fearless_simd::{Simd, SimdBase, f32x16};

pub(super) const LANES: usize = 16;

/// A vector as it is stored in memory, in a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f32; LANES]);

/// A vector for the steps as they are, and one for the steps taken backward.
pub(super) type BothWays = [Lanes; 2];

/// What a step is multiplied by in each place of [`BothWays`].
pub(super) const DIRECTIONS: [f32; 2] = [1.0, -1.0];

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn of<S: Simd>(vector: f32x16<S>) -> Self {
        Self(vector.to_array())
    }
}
