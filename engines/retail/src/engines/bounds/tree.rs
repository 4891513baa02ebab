//! One pass of the branch and bound over pack contents: a depth-first search for packs that cost less than a threshold.
//!
//! Each depth decides one item's *column*, which is its units in every pack. The undecided items count as a single
//! item. A node's bound is the sum over the stores of their cheapest allocation, which is found for a block of stores
//! at once with vector instructions.

use fearless_simd::{Level, Simd, SimdBase, SimdInt, SimdMask, dispatch, i16x32};
use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};

use super::joint::{Choice, Joint, MOST_TYPES, PartialPacks, PerPack};
use super::leaf::{FIRST_PLAN, Leaves};
use super::tables::{BLOCK_WIDTH, MOST_UNITS, Tables};
use crate::chain::Chain;
use crate::engines::proving::Prover;
use crate::engines::selection::Selection;
use crate::evaluator::Slot;
use crate::meter::Tally;
use crate::packs::Pack;

pub(super) const MOST_ITEMS: usize = 32;

/// With more than 10 to this power of pack sets, no pass gets far beyond the per-store bound.
const LARGEST_SPACE: f64 = 19.0;

/// The most allocations of the largest store, which are listed for every set of capacities.
const MOST_ALLOCATIONS: f64 = 3e6;

/// The most choices of fixed packs and capacities, each of which is the root of a tree.
const MOST_SELECTIONS: f64 = 100_000.0;

/// More memory than this would hardly buy a better bound.
pub(super) const MOST_BYTES: u64 = 256 << 20;

/// Allocations priced in one unit of work.
const ALLOCATIONS_PER_WORK: u64 = 500;

/// An allocation that some store of a block might take.
#[derive(Clone, Copy)]
struct Allocation {
    /// Each store's cost of handling and of the items that are decided.
    cost: Slot<i16>,
    copies: PerPack,
    /// The units that the copies bring of the undecided items.
    open_units: u16,
}

/// The allocations that could still be the best for a store of one block, at one depth.
#[derive(Clone, Default)]
struct Contenders {
    allocations: Vec<Allocation>,
    /// The sum of the stores' least costs, in the tables' terms.
    bound: i64,
}

/// The fewest and the most units of one item that each pack may hold.
struct ColumnRange {
    fewest: PerPack,
    most: PerPack,
}

struct Tree<'a, 'b, 'c> {
    chain: &'a Chain,
    tables: &'a Tables,
    leaves: &'a mut Leaves<'b>,
    prover: &'a mut Prover<'c>,
    simd_level: Level,
    /// For each depth, each block's contenders.
    contenders: Vec<Vec<Contenders>>,
    /// The most allocations that memory has room for at the root.
    most_allocations: usize,
    /// The packs of the present selection, with the fixed ones first.
    packs: Vec<Pack>,
    fixed_count: usize,
    /// Each pack's place in the chain's list of packs.
    places: Vec<usize>,
    /// Only packs that cost less than this are sought. It falls as they are found.
    threshold: i64,
    /// The allocations that have been priced but not yet charged as work.
    priced: u64,
    tally: Tally,
}

/// Whether a search of the chain with this many `designed` types could get anywhere.
pub(super) fn is_searchable(chain: &Chain, designed: usize) -> bool {
    let types = designed + chain.fixed.len();
    let possible_packs: f64 =
        chain.rules.capacities.iter().map(|&capacity| ways_to_share(capacity.into(), chain.item_count())).sum();
    let log_pack_sets: f64 = (1..=designed).map(|nth| (possible_packs / nth as f64).log10()).sum();
    // Stores are in ascending order of demand.
    let largest_store = chain.weights.len() - 1;
    let units: i64 = (0..chain.item_count()).map(|item| chain.wanted(largest_store, item)).sum();
    let most_copies = units as f64 / f64::from(chain.rules.smallest());
    types <= MOST_TYPES
        && chain.item_count() <= MOST_ITEMS
        && units <= MOST_UNITS
        && log_pack_sets <= LARGEST_SPACE
        && ways_to_share(most_copies, types + 1) <= MOST_ALLOCATIONS
        && Selection::count(chain, designed) <= MOST_SELECTIONS
}

/// The number of ways to write `total` as a sum of this many whole `parts`, in order: a binomial coefficient.
fn ways_to_share(total: f64, parts: usize) -> f64 {
    (1..parts).map(|nth| 1.0 + total / nth as f64).product()
}

/// The least cost with at most this many `designed` types, or `threshold` if none is lower. It is [`FIRST_PLAN`] if
/// there was no threshold and a plan has turned up, and none if memory runs short.
pub(super) fn least_below(
    leaves: &mut Leaves<'_>,
    designed: usize,
    threshold: i64,
    prover: &mut Prover<'_>,
) -> Result<Option<i64>, Halt> {
    let chain = &*leaves.relaxation.chain;
    // The tables get half of the memory, and the allocations the other half.
    let bytes = prover.context.memory_limit().min(MOST_BYTES) / 2;
    let types = designed + chain.fixed.len();
    let relaxed_threshold = leaves.relaxation.threshold(threshold);
    let Some(tables) = Tables::new(chain, types, relaxed_threshold, bytes, prover)? else { return Ok(None) };
    // A selection cannot stand for those within it if a type costs something, or if every pack must be shipped.
    let needs_every_selection = chain.terms.pack_type > 0 || leaves.whole_chain().is_some_and(Joint::suits);
    let mut tree = Tree::new(&tables, leaves, threshold, bytes, prover);
    for selection in Selection::all(chain, designed, needs_every_selection) {
        if !tree.search(&selection)? {
            return Ok(None);
        }
    }
    Ok(Some(tree.threshold))
}

impl<'a, 'b: 'a, 'c> Tree<'a, 'b, 'c> {
    fn new(
        tables: &'a Tables,
        leaves: &'a mut Leaves<'b>,
        threshold: i64,
        bytes: u64,
        prover: &'a mut Prover<'c>,
    ) -> Self {
        let chain = &*leaves.relaxation.chain;
        Self {
            chain,
            tables,
            leaves,
            prover,
            simd_level: Level::new(),
            contenders: vec![vec![Contenders::default(); tables.blocks.len()]; chain.item_count()],
            most_allocations: bytes as usize / size_of::<Allocation>() / chain.item_count(),
            packs: Vec::new(),
            fixed_count: 0,
            places: Vec::new(),
            threshold,
            priced: 0,
            tally: Tally::per_work(ALLOCATIONS_PER_WORK),
        }
    }

    /// Searches the contents of one selection of pack types. It returns false if memory has no room for that.
    fn search(&mut self, selection: &Selection) -> Result<bool, Halt> {
        let mut sizes = [0; MOST_TYPES];
        for (pack, size) in selection.sizes(self.chain).enumerate() {
            sizes[pack] = size as u16;
        }
        self.fixed_count = selection.fixed.len();
        self.places = selection.places(self.chain).collect();
        self.packs = selection.fixed.iter().map(|&place| self.chain.fixed[place].units.clone()).collect();
        self.packs.resize(selection.len(), vec![0; self.chain.item_count()]);
        if self.leaves.whole_chain().is_some() && self.prover.best() < self.threshold {
            self.threshold = if self.threshold == i64::MAX { FIRST_PLAN } else { self.prover.best() };
        }
        let mut room = self.most_allocations;
        for block in 0..self.tables.blocks.len() {
            self.contenders[0][block].allocations.clear();
            self.list_allocations(block, 0, sizes, [0; MOST_TYPES], room)?;
            let Some(left) = room.checked_sub(self.contenders[0][block].allocations.len()) else { return Ok(false) };
            self.contenders[0][block].bound =
                dispatch!(self.simd_level, simd => self.price::<_, false>(simd, 0, block, None));
            room = left;
        }
        if self.bound_at(0) < self.limit() {
            let is_twin = std::array::from_fn(|pack| pack > self.fixed_count && sizes[pack] == sizes[pack - 1]);
            self.branch(0, sizes, is_twin)?;
        }
        Ok(true)
    }

    /// The bound of the present node at this depth, in the tables' terms.
    #[inline(always)]
    fn bound_at(&self, depth: usize) -> i64 {
        self.contenders[depth].iter().map(|contenders| contenders.bound).sum()
    }

    /// The threshold in the tables' terms.
    fn limit(&self) -> i64 {
        let type_cost = self.chain.terms.pack_type * self.packs.len() as i64;
        let above_base = self.leaves.relaxation.threshold(self.threshold).saturating_sub(self.tables.base + type_cost);
        (above_base - 1).div_euclid(self.tables.unit) + 1
    }

    /// The cost of handling these copies, in the tables' terms.
    fn handling(&self, copies: PerPack) -> i64 {
        let by_pack = self.places.iter().zip(copies);
        let costs = by_pack.map(|(&place, count)| self.chain.handling(place).saturating_mul(count.into()));
        (costs.fold(0, i64::saturating_add) / self.tables.unit).min(i16::MAX.into())
    }

    /// Lists the block's allocations at the root that have the `copies` of the packs before `pack`. It stops adding
    /// at one more than there is `room` for.
    fn list_allocations(
        &mut self,
        block: usize,
        pack: usize,
        sizes: PerPack,
        mut copies: PerPack,
        room: usize,
    ) -> Result<(), Halt> {
        let tables = &self.tables.blocks[block];
        if pack < self.packs.len() {
            let types_used = copies.iter().filter(|&&count| count > 0).count();
            let may_add_type = self.chain.terms.types_per_store != Some(types_used);
            let most = if may_add_type { self.chain.terms.most_copies() } else { 0 };
            while usize::from(dot(copies, sizes)) <= tables.most_units && i64::from(copies[pack]) <= most {
                self.list_allocations(block, pack + 1, sizes, copies, room)?;
                copies[pack] += 1;
            }
            return Ok(());
        }
        let open_units = dot(copies, sizes);
        let handling = self.handling(copies);
        let is_below_cap = |lane| handling + tables.rest[0][usize::from(open_units)].get(lane) < tables.cap.get(lane);
        let allocations = &mut self.contenders[0][block].allocations;
        if allocations.len() <= room && (0..BLOCK_WIDTH).any(is_below_cap) {
            let mut cost = Slot::default();
            cost.update(|_, _| handling);
            allocations.push(Allocation { cost, copies, open_units });
        }
        self.tally.add(15, self.prover)
    }

    /// Tries every column for the item at `depth`, in packs that have these `open` units left. A pack `is_twin` if it
    /// is so far the same as the one before. Twins stay in ascending order, which breaks their symmetry.
    fn branch(&mut self, depth: usize, open: PerPack, is_twin: [bool; MOST_TYPES]) -> Result<(), Halt> {
        audit!(self.audit(depth, open));
        if !self.may_keep_to_rows(depth, open)? {
            return Ok(());
        }
        let Some(ColumnRange { fewest, most }) = self.column_range(depth, open) else { return Ok(()) };
        let item = self.tables.order[depth];
        let is_last = depth + 1 == self.tables.order.len();
        let least_if_held = self.chain.rules.least[item];
        let fixed_count = self.fixed_count;
        let types = self.packs.len();
        let mut column = fewest;
        loop {
            let is_allowed = (1..types).all(|pack| !is_twin[pack] || column[pack - 1] <= column[pack])
                && column[fixed_count..].iter().all(|&units| units == 0 || u32::from(units) >= least_if_held);
            if is_allowed && (is_last || dispatch!(self.simd_level, simd => self.descend(simd, depth, column))) {
                for (pack, units) in self.packs.iter_mut().zip(column) {
                    pack[item] = units.into();
                }
                if is_last {
                    return self.visit_leaf();
                }
                let stays_twin = std::array::from_fn(|pack| is_twin[pack] && column[pack - 1] == column[pack]);
                self.branch(depth + 1, std::array::from_fn(|pack| open[pack] - column[pack]), stays_twin)?;
            }
            self.tally.add(2 + std::mem::take(&mut self.priced), self.prover)?;
            // The columns are counted through like an odometer.
            let Some(pack) = (fixed_count..types).find(|&pack| column[pack] < most[pack]) else { return Ok(()) };
            column[..pack].copy_from_slice(&fewest[..pack]);
            column[pack] += 1;
        }
    }

    /// The columns that the rules allow for the item at `depth`, but for a gap between 0 and the item's minimum in a
    /// pack. None if some pack can take no number of units.
    fn column_range(&self, depth: usize, open: PerPack) -> Option<ColumnRange> {
        let order = &self.tables.order;
        let item = order[depth];
        let mut range = ColumnRange { fewest: [0; MOST_TYPES], most: [0; MOST_TYPES] };
        for (place, pack) in self.packs.iter().enumerate() {
            if place < self.fixed_count {
                range.fewest[place] = pack[item] as u16;
                range.most[place] = pack[item] as u16;
                continue;
            }
            // The last item must fill the pack.
            let needed = if depth + 1 == order.len() { open[place] } else { 0 };
            let may_hold =
                |&units: &u16| self.chain.rules.may_hold(pack, order[..depth].iter().copied(), item, units.into());
            range.fewest[place] = (needed..=open[place]).find(may_hold)?;
            range.most[place] = (needed..=open[place]).rfind(may_hold)?;
        }
        Some(range)
    }

    /// Whether some choice among the contenders could be below the threshold and keep to the rows as well.
    fn may_keep_to_rows(&mut self, depth: usize, open_units: PerPack) -> Result<bool, Halt> {
        let Some(whole) = self.leaves.whole_chain().filter(|whole| Joint::suits(whole)) else { return Ok(true) };
        // The few stores that suit the joint test are all in one block.
        let block = &self.tables.blocks[0];
        let limit = self.limit();
        // What costs a store more than the cap is not listed, so nothing can be ruled out above it.
        if block.cap.get(0) < limit {
            return Ok(true);
        }
        let multipliers = self.leaves.relaxation.charges.iter().map(|charge| charge / self.tables.unit as f64);
        let undecided_items = &self.tables.order[depth..];
        let node = PartialPacks { packs: &self.packs, places: &self.places, undecided_items, open_units };
        let mut joint = Joint::new(whole, multipliers, &node);
        for store in whole.stores() {
            let choice = |allocation: &Allocation| Choice {
                cost: allocation.cost.get(store) + block.rest[depth][usize::from(allocation.open_units)].get(store),
                copies: allocation.copies,
            };
            joint.add_store(self.contenders[depth][0].allocations.iter().map(choice));
        }
        let is_possible = joint.is_possible_below(limit);
        self.tally.add(joint.operations, self.prover)?;
        Ok(is_possible)
    }

    /// Says whether the column leaves the bound below the threshold, and if so fills the next depth's contenders.
    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, depth: usize, column: PerPack) -> bool {
        let mut bound = self.bound_at(depth);
        let blocks = self.tables.blocks.len();
        let limit = self.limit();
        for block in 0..blocks {
            let block_bound = self.price::<S, false>(simd, depth, block, Some(column));
            bound += block_bound - self.contenders[depth][block].bound;
            if bound >= limit {
                return false;
            }
        }
        for block in 0..blocks {
            self.contenders[depth + 1][block].bound = self.price::<S, true>(simd, depth, block, Some(column));
        }
        true
    }

    /// The block's bound with the item at `depth` decided as `column`, or left undecided. With `KEEP`, the
    /// allocations that stay below some store's cap become the next depth's contenders.
    #[inline(always)]
    fn price<S: Simd, const KEEP: bool>(
        &mut self,
        simd: S,
        depth: usize,
        block: usize,
        column: Option<PerPack>,
    ) -> i64 {
        let tables = &self.tables.blocks[block];
        let item = &tables.item[depth];
        let rest = &tables.rest[depth + usize::from(column.is_some())];
        let (above, below) = self.contenders.split_at_mut(depth + 1);
        let allocations = &above[depth][block].allocations;
        let cap = tables.cap.load(simd);
        if KEEP {
            below[0][block].allocations.clear();
        }
        let mut least: i16x32<S> = cap;
        for allocation in allocations {
            let units = column.map_or(0, |column| dot(allocation.copies, column));
            let mut cost = allocation.cost.load(simd);
            let open_units = allocation.open_units - units;
            if column.is_some() {
                cost = cost.saturating_add(item[units as usize].load(simd));
            }
            let total = cost.saturating_add(rest[open_units as usize].load(simd));
            least = least.min(total);
            if KEEP && total.simd_lt(cap).any_true() {
                below[0][block].allocations.push(Allocation { cost: Slot::of::<S>(cost), open_units, ..*allocation });
            }
        }
        self.priced += 8 + allocations.len() as u64;
        least.to_array().iter().zip(&tables.weights).map(|(&cost, &weight)| i64::from(cost) * i64::from(weight)).sum()
    }

    /// Each allocation at this depth must have the cost and the open units that the decided items leave.
    fn audit(&self, depth: usize, open: PerPack) -> Finding {
        for (tables, contenders) in self.tables.blocks.iter().zip(&self.contenders[depth]) {
            for &Allocation { cost, copies, open_units } in &contenders.allocations {
                same("an allocation's open units", open_units, dot(copies, open))?;
                let units = |item: usize| -> u32 {
                    self.packs.iter().zip(copies).map(|(pack, count)| pack[item] * u32::from(count)).sum()
                };
                for lane in 0..BLOCK_WIDTH {
                    let decided = tables.item.iter().zip(&self.tables.order[..depth]);
                    let item_costs: i64 = decided.map(|(table, &item)| table[units(item) as usize].get(lane)).sum();
                    let expected = (self.handling(copies) + item_costs).min(i16::MAX.into());
                    same("an allocation's cost so far", cost.get(lane), expected)?;
                }
            }
        }
        Ok(())
    }

    /// Evaluates the complete packs, each at its place in the chain's list. An unselected fixed pack is empty.
    fn visit_leaf(&mut self) -> Result<(), Halt> {
        let designed = self.packs.len() - self.fixed_count;
        let mut packs = vec![vec![0; self.chain.item_count()]; self.chain.fixed.len() + designed];
        for (&place, pack) in self.places.iter().zip(&self.packs) {
            packs[place].clone_from(pack);
        }
        self.threshold = self.leaves.visit(&packs, self.packs.len() as i64, self.threshold, self.prover)?;
        Ok(())
    }
}

#[inline(always)]
fn dot(a: PerPack, b: PerPack) -> u16 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_audit_catches_costs_of_another_column() {
        crate::testing::in_a_lane(&crate::testing::definition(1, &[4], &[&[2, 4, 6]]), |instance, context| {
            let relaxation = crate::tied::Relaxation::new(&instance.chain, &[], 1);
            let mut prover = Prover::new(context);
            let mut leaves = Leaves::of_part(&relaxation);
            let tables = Tables::new(&instance.chain, 1, 1_000, 1 << 20, &mut prover)?.unwrap();
            let mut tree = Tree::new(&tables, &mut leaves, 1_000, 1 << 20, &mut prover);
            let in_first_pack = |units: u16| std::array::from_fn(|pack| if pack == 0 { units } else { 0 });
            tree.packs = vec![vec![1, 0, 0]];
            tree.places = vec![0];
            tree.list_allocations(0, 0, in_first_pack(4), in_first_pack(0), 100)?;
            assert!(dispatch!(tree.simd_level, simd => tree.descend(simd, 0, in_first_pack(1))));
            assert_eq!(tree.audit(1, in_first_pack(3)), Ok(()));
            tree.contenders[1][0].allocations[1].cost.set(0, 0);
            assert!(tree.audit(1, in_first_pack(3)).is_err());
            Ok(())
        });
    }
}
