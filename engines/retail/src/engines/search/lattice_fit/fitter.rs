//! The part of the lattice fit that depends only on the packs, and so is done once for all blocks of stores.

use super::gram::Square;
use super::steps::Steps;
use crate::engines::search::parameters::parameters;
use crate::engines::search::surrogate::Prices;
use crate::packs::Pack;

parameters! {
    pub struct FitParameters {
        /// The units by which the fit aims above the demand, if only a shortage costs.
        bias: f32 = 0.8,
        /// The penalty on a unit above an overstock limit, in units of the dearer cost.
        limit_penalty: f64 = 6.0,
        /// The usual, quick descent from the rounded fit.
        descent: Descent = Descent { steps_per_pack: 6, passes: 2 },
    }
}

/// How hard the descent by lattice steps tries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Descent {
    /// The number of steps that it tries, for each pack.
    pub steps_per_pack: usize,
    /// The most times that it goes through the steps.
    pub passes: usize,
}

/// Packs as the basis of a lattice.
#[derive(Clone, Copy)]
pub(crate) struct Basis<'a> {
    pub packs: &'a [Pack],
    pub gram: &'a Square,
    pub inverse_gram: &'a Square,
}

/// All that a block needs to allocate the packs.
pub(crate) struct PreparedBasis<'a> {
    pub(super) basis: Basis<'a>,
    pub(super) steps: &'a Steps,
    pub(super) passes: usize,
    pub(super) prices: Prices,
    /// The price of a unit above an overstock limit.
    pub(super) penalty: i16,
}

/// Prepares one set of packs after another, each of the same number.
pub(crate) struct Fitter<'a> {
    steps: Steps,
    prices: Prices,
    parameters: &'a FitParameters,
}

impl<'a> Fitter<'a> {
    pub fn new(pack_count: usize, prices: Prices, parameters: &'a FitParameters) -> Self {
        Self { steps: Steps::new(pack_count), prices, parameters }
    }

    /// Chooses the lattice steps for the packs, and adds the vector operations that this took to `operations`.
    #[inline(always)]
    pub fn prepare<'b>(&'b mut self, basis: Basis<'b>, descent: Descent, operations: &mut u64) -> PreparedBasis<'b> {
        *operations += self.steps.choose(basis.packs, basis.gram, descent.steps_per_pack * basis.packs.len());
        let penalty = self.prices.times_dearer(self.parameters.limit_penalty);
        PreparedBasis { basis, steps: &self.steps, passes: descent.passes, prices: self.prices, penalty }
    }
}
