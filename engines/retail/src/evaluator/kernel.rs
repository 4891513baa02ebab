//! Sends each group of linked packs to the depth-first search or to branch and bound, and adds up the results.

use fearless_simd::Level;
use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};

use super::blocks::Blocks;
use super::branch::Branch;
use super::depth_first::DepthFirst;
use super::element::Element;
use super::pack_matrix::{PackMatrices, PackMatrix};
use super::quotas::{Quota, Quotas};
use super::tabled::Tabled;
use crate::chain::Chain;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::Pack;

/// For each pack, the nodes of the depth-first search that cost about as much as branch and bound does for one store.
const DEPTH_FIRST_NODES_PER_STORE: u64 = 150;

/// How long the searches may go on.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The nodes after which branch and bound settles for a store's best allocation so far.
    pub branch_nodes: u64,
    /// Overrides the point at which a block goes from the depth-first search to branch and bound.
    pub depth_first_nodes: Option<u64>,
}

impl Limits {
    /// Limits under which every allocation is optimal.
    pub const EXACT: Self = Self { branch_nodes: u64::MAX, depth_first_nodes: None };
}

/// A [`VectorKernel`] with its element type hidden.
pub(super) trait Kernel {
    /// The chain's least cost with these packs. If `out` is given, it must hold zeros, and gets the copies, store by
    /// pack.
    fn solve(&mut self, packs: &[Pack], out: Option<&mut Grid<u32>>, meter: &mut dyn Meter) -> Result<i64, Halt>;
}

/// Allocates packs to a chain, in vectors whose elements are of type `T`.
pub(super) struct VectorKernel<'a, T: Element> {
    matrices: PackMatrices<T>,
    solver: GroupSolver<'a, T>,
}

/// Allocates one group of linked packs at a time.
struct GroupSolver<'a, T: Element> {
    chain: &'a Chain,
    limits: Limits,
    blocks: Blocks<T>,
    depth_first: DepthFirst<T>,
    /// Takes the place of the depth-first search where demand is uncertain.
    tabled: Option<Tabled<'a, T>>,
    branch: Branch,
}

impl<'a, T: Element> VectorKernel<'a, T> {
    pub fn new(chain: &'a Chain, level: Level, limits: Limits) -> Self {
        let blocks = Blocks::new(chain);
        let depth_first = DepthFirst::new(&blocks, level);
        let tabled = chain.has_tables().then(|| Tabled::new(chain, level));
        let solver = GroupSolver { chain, limits, blocks, depth_first, tabled, branch: Branch::default() };
        Self { matrices: PackMatrices::default(), solver }
    }
}

impl<T: Element> Kernel for VectorKernel<'_, T> {
    fn solve(&mut self, packs: &[Pack], mut out: Option<&mut Grid<u32>>, meter: &mut dyn Meter) -> Result<i64, Halt> {
        let solver = &mut self.solver;
        let chain = solver.chain;
        let matrices = self.matrices.compile(chain, &solver.blocks, packs);
        let mut cost = solver.blocks.empty_cost;
        if let Some(limit) = chain.terms.types_per_store
            && matrices.len() > 1
        {
            cost += solver.share_types(matrices, limit, packs, out.as_deref_mut(), meter)?;
        } else {
            for matrix in matrices {
                solver.solve(matrix, packs, out.as_deref_mut(), meter, |store, change| {
                    cost += change * chain.weights[store];
                    true
                })?;
            }
        }
        if let Some(allocation) = out {
            audit!(audit_cost(chain, packs, allocation, cost));
        }
        meter.spend(1 + (packs.len() * chain.item_count()) as u64 / 200)?;
        Ok(cost)
    }
}

/// The searches add up changes to the cost, which must come to what the allocation costs.
fn audit_cost(chain: &Chain, packs: &[Pack], allocation: &Grid<u32>, cost: i64) -> Finding {
    let weighted_cost = |store: usize| Some(chain.weights[store] * chain.store_cost(store, packs, &allocation[store])?);
    same("an allocation's cost", Some(cost), chain.stores().map(weighted_cost).sum())
}

impl<T: Element> GroupSolver<'_, T> {
    /// Finds each store's best copies of the matrix's packs. `keep` is told the store and the change in its cost, and
    /// the copies are written to `out` if it returns true.
    fn solve(
        &mut self,
        matrix: &PackMatrix<T>,
        packs: &[Pack],
        mut out: Option<&mut Grid<u32>>,
        meter: &mut dyn Meter,
        mut keep: impl FnMut(usize, i64) -> bool,
    ) -> Result<(), Halt> {
        let mut is_too_deep = false;
        let mut has_branch_packs = false;
        for block in 0..self.blocks.count() {
            // Stores ascend in size, so after one block that is too deep for the vector search the rest are too.
            if !is_too_deep {
                is_too_deep = !self.search_block(block, matrix, out.is_some(), meter)?;
            }
            let vector_counts = self.tabled.as_ref().map_or(self.depth_first.counts(), Tabled::counts);
            for (offset, store) in self.blocks.stores(block).enumerate() {
                let vector_change = if is_too_deep { None } else { self.vector_change(offset) };
                let change = match vector_change {
                    Some(change) => change,
                    None => {
                        if !has_branch_packs {
                            self.branch.set_packs(self.chain, packs, matrix.steps.iter().map(|step| step.pack));
                            self.branch.most_types = matrix.most_types;
                            has_branch_packs = true;
                        }
                        self.branch.solve(self.chain, store, self.limits.branch_nodes, meter)?
                    }
                };
                if keep(store, change)
                    && let Some(allocation) = &mut out
                {
                    for (index, step) in matrix.steps.iter().enumerate() {
                        let copies = if vector_change.is_some() {
                            vector_counts[index].get(offset)
                        } else {
                            self.branch.best()[index]
                        };
                        allocation[store][step.pack] = copies as u32;
                    }
                }
            }
        }
        Ok(())
    }

    /// Searches a whole block in vectors. Returns false if it gave up, because branch and bound would be quicker.
    #[inline]
    fn search_block(
        &mut self,
        block: usize,
        matrix: &PackMatrix<T>,
        keeps_counts: bool,
        meter: &mut dyn Meter,
    ) -> Result<bool, Halt> {
        let packs = matrix.steps.len() as u64;
        let nodes_per_store = DEPTH_FIRST_NODES_PER_STORE * packs * (2 + packs / 4);
        let budget = self.limits.depth_first_nodes.unwrap_or(nodes_per_store * self.blocks.stores(block).len() as u64);
        let is_finished;
        if let Some(tabled) = &mut self.tabled {
            is_finished = tabled.run(block, matrix, budget);
            meter.spend(tabled.take_work())?;
        } else {
            self.depth_first.load(&self.blocks, block, matrix);
            is_finished = self.depth_first.run(&self.blocks, block, matrix, budget, keeps_counts);
            meter.spend(self.depth_first.take_work())?;
        }
        Ok(is_finished)
    }

    /// The change in cost that the last vector search found for the store at `offset` in its block, if it found one.
    #[inline]
    fn vector_change(&self, offset: usize) -> Option<i64> {
        match &self.tabled {
            Some(tabled) => tabled.change(offset),
            None => Some(self.depth_first.change().get(offset)),
        }
    }

    /// The change to the chain's cost when the groups must share `limit` types in each store. Each group is solved for
    /// each quota of types that it might get, and a knapsack then picks each store's quotas.
    fn share_types(
        &mut self,
        matrices: &mut [PackMatrix<T>],
        limit: usize,
        packs: &[Pack],
        out: Option<&mut Grid<u32>>,
        meter: &mut dyn Meter,
    ) -> Result<i64, Halt> {
        let chain = self.chain;
        let pack_counts: Vec<usize> = matrices.iter().map(|matrix| matrix.steps.len()).collect();
        let mut quotas = Quotas::new(&pack_counts, limit);
        let option_count = quotas.options.len();
        let mut changes = Grid::new(chain.weights.len(), option_count);
        for (option, &Quota { group, types }) in quotas.options.iter().enumerate() {
            matrices[group].most_types = types;
            self.solve(&matrices[group], packs, None, meter, |store, change| {
                changes[store][option] = change;
                false
            })?;
        }
        let mut is_chosen = Grid::new(chain.weights.len(), option_count);
        let mut change = 0;
        for store in chain.stores() {
            change += chain.weights[store] * quotas.choose(&changes[store], &mut is_chosen[store]);
        }
        meter.spend((chain.weights.len() * option_count * limit) as u64 / 300)?;
        // Solving again costs less than keeping every option's copies.
        let Some(allocation) = out else { return Ok(change) };
        for (option, &Quota { group, types }) in quotas.options.iter().enumerate() {
            matrices[group].most_types = types;
            self.solve(&matrices[group], packs, Some(allocation), meter, |store, _| is_chosen[store][option])?;
        }
        Ok(change)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::Unmetered;

    #[test]
    #[should_panic(expected = "audit failed: an allocation's cost")]
    fn the_audit_catches_a_wrong_row() {
        let chain = crate::testing::instance(1, &[3], &[&[8, 9]]).chain;
        let mut kernel = VectorKernel::<i16>::new(&chain, Level::new(), Limits::EXACT);
        kernel.solver.blocks.hinges[0][0].position.set(0, 7);
        let _ = kernel.solve(&[vec![2, 1]], Some(&mut Grid::new(1, 1)), &mut Unmetered);
    }
}
