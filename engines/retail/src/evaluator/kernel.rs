//! Sends each group of linked packs to the depth-first search or to branch and bound, and adds up the results.

use fearless_simd::Level;
use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};

use super::blocks::Blocks;
use super::branch::Branch;
use super::depth_first::DepthFirst;
use super::element::Element;
use super::pack_matrix::{PackMatrices, PackMatrix};
use super::quotas::Quotas;
use super::tabled::Tabled;
use crate::chain::Chain;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::Pack;

/// Nodes of the depth-first search that cost about as much as branch and bound does for one store, per item and pack.
const DEPTH_FIRST_NODES_PER_STORE: u64 = 150;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub branch_nodes: u64,
    /// Overrides the point at which a block goes from the depth-first search to branch and bound.
    pub depth_first_nodes: Option<u64>,
}

/// Hides the element type.
pub(super) trait Kernel {
    fn solve(&mut self, packs: &[Pack], allocation: Option<&mut Grid<u32>>, meter: &mut dyn Meter)
    -> Result<i64, Halt>;
}

pub(super) struct VectorKernel<'a, T: Element> {
    matrices: PackMatrices<T>,
    solver: GroupSolver<'a, T>,
}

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
        let (chain, solver) = (self.solver.chain, &mut self.solver);
        let matrices = self.matrices.compile(chain, &solver.blocks, packs);
        let mut cost = solver.blocks.empty_cost;
        if let Some(limit) = chain.terms.types_per_store.filter(|_| matrices.len() > 1) {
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
    let own = |store: usize| Some(chain.weights[store] * chain.store_cost(store, packs, &allocation[store])?);
    same("an allocation's cost", Some(cost), chain.stores().map(own).sum())
}

impl<T: Element> GroupSolver<'_, T> {
    /// Tells `keep` how much the group can change each store's cost, and writes out the copies where it says so.
    fn solve(
        &mut self,
        matrix: &PackMatrix<T>,
        packs: &[Pack],
        mut out: Option<&mut Grid<u32>>,
        meter: &mut dyn Meter,
        mut keep: impl FnMut(usize, i64) -> bool,
    ) -> Result<(), Halt> {
        let Self { chain, limits, blocks, depth_first, tabled, branch } = self;
        let per_store = DEPTH_FIRST_NODES_PER_STORE * matrix.steps.len() as u64 * (2 + matrix.steps.len() as u64 / 4);
        // Stores ascend in size, so after one block that is too deep for the depth-first search the rest are too.
        let (mut too_deep, mut is_branch_set) = (false, false);
        for block in 0..blocks.count() {
            let stores = blocks.stores(block);
            let budget = limits.depth_first_nodes.unwrap_or(per_store * stores.len() as u64);
            if let Some(tabled) = tabled.as_mut().filter(|_| !too_deep) {
                too_deep = !tabled.run(block, matrix, budget);
                meter.spend(tabled.take_work())?;
            } else if !too_deep {
                depth_first.load(blocks, block, matrix);
                too_deep = !depth_first.run(blocks, block, matrix, budget, out.is_some());
                meter.spend(depth_first.take_work())?;
            }
            let counts = tabled.as_ref().map_or(depth_first.counts(), Tabled::counts);
            for (offset, store) in stores.enumerate() {
                let found = match &*tabled {
                    _ if too_deep => None,
                    Some(tabled) => tabled.change(offset),
                    None => Some(depth_first.change().get(offset)),
                };
                if found.is_none() && !std::mem::replace(&mut is_branch_set, true) {
                    branch.set_packs(chain, packs, matrix.steps.iter().map(|step| step.pack));
                    branch.most_types = matrix.most_types;
                }
                let change = found.map_or_else(|| branch.solve(chain, store, limits.branch_nodes, meter), Ok)?;
                let (true, Some(allocation)) = (keep(store, change), &mut out) else { continue };
                for (index, step) in matrix.steps.iter().enumerate() {
                    let count = if found.is_none() { branch.best()[index] } else { counts[index].get(offset) };
                    allocation[store][step.pack] = count as u32;
                }
            }
        }
        Ok(())
    }

    /// The change to the chain's cost when the groups must share `limit` types in each store.
    fn share_types(
        &mut self,
        matrices: &mut [PackMatrix<T>],
        limit: usize,
        packs: &[Pack],
        out: Option<&mut Grid<u32>>,
        meter: &mut dyn Meter,
    ) -> Result<i64, Halt> {
        let mut quotas = Quotas::new(&matrices.iter().map(|matrix| matrix.steps.len()).collect::<Vec<_>>(), limit);
        let (chain, options) = (self.chain, quotas.options.len());
        let (mut changes, mut chosen) =
            (Grid::new(chain.weights.len(), options), Grid::new(chain.weights.len(), options));
        for (option, &(group, types)) in quotas.options.iter().enumerate() {
            matrices[group].most_types = types;
            self.solve(&matrices[group], packs, None, meter, |store, change| {
                changes[store][option] = change;
                false
            })?;
        }
        let mut change = 0;
        for store in chain.stores() {
            change += chain.weights[store] * quotas.choose(&changes[store], &mut chosen[store]);
        }
        meter.spend((chain.weights.len() * options * limit) as u64 / 300)?;
        // Solving again costs less than keeping every option's copies.
        let Some(allocation) = out else { return Ok(change) };
        for (option, &(group, types)) in quotas.options.iter().enumerate() {
            matrices[group].most_types = types;
            self.solve(&matrices[group], packs, Some(allocation), meter, |store, _| chosen[store][option])?;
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
        let limits = Limits { branch_nodes: u64::MAX, depth_first_nodes: None };
        let mut kernel = VectorKernel::<i16>::new(&chain, Level::new(), limits);
        kernel.solver.blocks.hinges[0][0].position.set(0, 7);
        let _ = kernel.solve(&[vec![2, 1]], Some(&mut Grid::new(1, 1)), &mut Unmetered);
    }
}
