//! The evaluator as the built-in engines call it: given packs, it finds each store's cheapest copies of them.

use fearless_simd::Level;
use prepack_race::Halt;

use super::element::Width;
use super::kernel::{Kernel, Limits, VectorKernel};
use crate::chain::Chain;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::model::Plan;
use crate::packs::Pack;

/// Where a search is content with a very good allocation, it gives a store this many branch and bound nodes.
const HEURISTIC_NODES: u64 = 3_000;

/// Allocates packs to the stores of one chain. Its costs leave out the pack type cost, and it ignores the rows.
pub(crate) struct Evaluator<'a> {
    chain: &'a Chain,
    kernel: Box<dyn Kernel + Send + 'a>,
    allocation: Grid<u32>,
}

impl<'a> Evaluator<'a> {
    /// An evaluator that settles for the best allocation so far on the rare store that takes very long to prove.
    pub fn new(chain: &'a Chain) -> Self {
        let limits = Limits { branch_nodes: HEURISTIC_NODES, ..Limits::EXACT };
        Self::with(chain, Width::needed_by(chain), Level::new(), limits)
    }

    /// An evaluator that is exact however long it takes.
    pub fn exact(chain: &'a Chain) -> Self {
        Self::with(chain, Width::needed_by(chain), Level::new(), Limits::EXACT)
    }

    /// An evaluator whose vectors have elements of this `width`, and use the instruction set `level`.
    pub(super) fn with(chain: &'a Chain, width: Width, level: Level, limits: Limits) -> Self {
        let kernel: Box<dyn Kernel + Send> = match width {
            Width::Narrow => Box::new(VectorKernel::<i16>::new(chain, level, limits)),
            Width::Wide => Box::new(VectorKernel::<i32>::new(chain, level, limits)),
            Width::Full => Box::new(VectorKernel::<i64>::new(chain, level, limits)),
        };
        Self { chain, kernel, allocation: Grid::default() }
    }

    /// The least cost with these packs.
    pub fn cost(&mut self, packs: &[Pack], meter: &mut dyn Meter) -> Result<i64, Halt> {
        self.kernel.solve(packs, None, meter)
    }

    /// The least cost with these packs, keeping the [`allocation`](Self::allocation) that attains it.
    pub fn allocate(&mut self, packs: &[Pack], meter: &mut dyn Meter) -> Result<i64, Halt> {
        self.allocation.reset(self.chain.weights.len(), packs.len());
        self.kernel.solve(packs, Some(&mut self.allocation), meter)
    }

    /// The copies that the last call of [`allocate`](Self::allocate) found, store by pack.
    pub fn allocation(&self) -> &Grid<u32> {
        &self.allocation
    }

    /// The best plan with these packs.
    pub fn plan(&mut self, packs: &[Pack], meter: &mut dyn Meter) -> Result<Plan, Halt> {
        self.allocate(packs, meter)?;
        // Spelling the plan out and checking it are charged here.
        meter.spend((self.chain.merged_into.len() * self.chain.item_count()) as u64 / 50)?;
        Ok(self.chain.plan(packs, &self.allocation))
    }
}
