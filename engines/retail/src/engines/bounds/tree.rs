//! One pass of the branch and bound.

use fearless_simd::{Level, Simd, SimdBase, SimdInt, SimdMask, dispatch, i16x32};
use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};

use super::joint::{Joint, MOST_TYPES, PerPack};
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
const MOST_SELECTIONS: f64 = 100_000.0;

/// More memory than this would hardly buy a better bound.
pub(super) const MOST_BYTES: u64 = 256 << 20;

/// Allocations priced in one unit of work.
const ALLOCATIONS_PER_WORK: u64 = 500;

/// An allocation that some store of a block might take.
#[derive(Clone, Copy)]
struct Allocation {
    /// The cost of handling and of the items that are fixed.
    cost: Slot<i16>,
    copies: PerPack,
    /// Units of the items that are open.
    open_units: u16,
}

/// The allocations that could still be the best for a store of one block, at one depth.
#[derive(Clone, Default)]
struct Contenders {
    allocations: Vec<Allocation>,
    bound: i64,
}

struct Tree<'a, 'b, 'c> {
    chain: &'a Chain,
    tables: &'a Tables,
    leaves: &'a mut Leaves<'b>,
    prover: &'a mut Prover<'c>,
    level: Level,
    /// Depth by block.
    contenders: Vec<Vec<Contenders>>,
    /// The most allocations that memory has room for at the root.
    room: usize,
    /// The packs of the selection, of which so many are fixed, with their places in the chain's list.
    packs: Vec<Pack>,
    fixed: usize,
    places: Vec<usize>,
    threshold: i64,
    priced: u64,
    tally: Tally,
}

/// Whether a search of the chain with so many designed types could get anywhere.
pub(super) fn is_searchable(chain: &Chain, designed: usize) -> bool {
    let fillings =
        |&capacity: &u32| (1..chain.item_count()).map(|k| 1.0 + f64::from(capacity) / k as f64).product::<f64>();
    let packs: f64 = chain.rules.capacities.iter().map(fillings).sum();
    let units: i64 = (0..chain.item_count()).map(|item| chain.wanted(chain.weights.len() - 1, item)).sum();
    let (types, copies) = (designed + chain.fixed.len(), units as f64 / f64::from(chain.rules.smallest()));
    types <= MOST_TYPES
        && chain.item_count() <= MOST_ITEMS
        && units <= MOST_UNITS
        && (1..=designed).map(|k| (packs / k as f64).log10()).sum::<f64>() <= LARGEST_SPACE
        && (1..=types).map(|k| 1.0 + copies / k as f64).product::<f64>() <= MOST_ALLOCATIONS
        && Selection::count(chain, designed) <= MOST_SELECTIONS
}

/// The least cost with at most so many designed types, or `threshold` if none is lower; none if memory runs short.
pub(super) fn least_below(
    leaves: &mut Leaves<'_>,
    designed: usize,
    threshold: i64,
    prover: &mut Prover<'_>,
) -> Result<Option<i64>, Halt> {
    let (chain, bytes) = (&*leaves.relaxation.chain, prover.context.memory_limit().min(MOST_BYTES) / 2);
    let (types, priced) = (designed + chain.fixed.len(), leaves.relaxation.threshold(threshold));
    let Some(tables) = Tables::new(chain, types, priced, bytes, prover)? else { return Ok(None) };
    let exactly = chain.terms.pack_type > 0 || leaves.whole().is_some_and(Joint::suits);
    let mut tree = Tree::new(&tables, leaves, threshold, bytes, prover);
    for selection in Selection::all(chain, designed, exactly) {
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
            level: Level::new(),
            contenders: vec![vec![Contenders::default(); tables.blocks.len()]; chain.item_count()],
            room: bytes as usize / size_of::<Allocation>() / chain.item_count(),
            packs: Vec::new(),
            fixed: 0,
            places: Vec::new(),
            threshold,
            priced: 0,
            tally: Tally::per_work(ALLOCATIONS_PER_WORK),
        }
    }

    /// Says whether there was room to search the selection.
    fn search(&mut self, selection: &Selection) -> Result<bool, Halt> {
        let mut sizes = [0; MOST_TYPES];
        sizes.iter_mut().zip(selection.sizes(self.chain)).for_each(|(own, size)| *own = size as u16);
        (self.fixed, self.places) = (selection.fixed.len(), selection.places(self.chain).collect());
        self.packs = selection.fixed.iter().map(|&place| self.chain.fixed[place].0.clone()).collect();
        self.packs.resize(selection.len(), vec![0; self.chain.item_count()]);
        if self.leaves.whole().is_some() && self.prover.best() < self.threshold {
            self.threshold = if self.threshold == i64::MAX { FIRST_PLAN } else { self.prover.best() };
        }
        let mut room = self.room;
        for block in 0..self.tables.blocks.len() {
            self.contenders[0][block].allocations.clear();
            self.list(block, 0, sizes, [0; MOST_TYPES], room)?;
            let Some(left) = room.checked_sub(self.contenders[0][block].allocations.len()) else { return Ok(false) };
            self.contenders[0][block].bound =
                dispatch!(self.level, simd => self.price::<_, false>(simd, 0, block, None));
            room = left;
        }
        if self.contenders[0].iter().map(|own| own.bound).sum::<i64>() < self.limit() {
            let ties = std::array::from_fn(|pack| pack > self.fixed && sizes[pack] == sizes[pack - 1]);
            self.branch(0, sizes, ties)?;
        }
        Ok(true)
    }

    /// The threshold in the tables' terms.
    fn limit(&self) -> i64 {
        let type_cost = self.chain.terms.pack_type * self.packs.len() as i64;
        let above_base = self.leaves.relaxation.threshold(self.threshold).saturating_sub(self.tables.base + type_cost);
        (above_base - 1).div_euclid(self.tables.unit) + 1
    }

    fn handling(&self, copies: PerPack) -> i64 {
        let each =
            self.places.iter().zip(copies).map(|(&place, n)| self.chain.handling(place).saturating_mul(n.into()));
        (each.fold(0, i64::saturating_add) / self.tables.unit).min(i16::MAX.into())
    }

    /// Lists the block's allocations at the root, up to one more than there is `room` for.
    fn list(
        &mut self,
        block: usize,
        pack: usize,
        sizes: PerPack,
        mut copies: PerPack,
        room: usize,
    ) -> Result<(), Halt> {
        let tables = &self.tables.blocks[block];
        if pack < self.packs.len() {
            let has_room = self.chain.terms.types_per_store != Some(copies.iter().filter(|&&n| n > 0).count());
            let most = if has_room { self.chain.terms.most_copies() } else { 0 };
            while usize::from(dot(copies, sizes)) <= tables.most_units && i64::from(copies[pack]) <= most {
                self.list(block, pack + 1, sizes, copies, room)?;
                copies[pack] += 1;
            }
            return Ok(());
        }
        let (open_units, handling) = (dot(copies, sizes), self.handling(copies));
        let useful = |offset| handling + tables.rest[0][usize::from(open_units)].get(offset) < tables.cap.get(offset);
        let allocations = &mut self.contenders[0][block].allocations;
        if allocations.len() <= room && (0..BLOCK_WIDTH).any(useful) {
            let mut cost = Slot::default();
            cost.update(|_, _| handling);
            allocations.push(Allocation { cost, copies, open_units });
        }
        self.tally.add(15, self.prover)
    }

    /// Tries every column for the item at `depth`. Packs that are `tied` with the one before stay in order.
    fn branch(&mut self, depth: usize, open: PerPack, tied: [bool; MOST_TYPES]) -> Result<(), Halt> {
        audit!(self.audit(depth, open));
        if !self.may_keep_to_rows(depth, open)? {
            return Ok(());
        }
        let (order, rules) = (&self.tables.order, &self.chain.rules);
        let (item, is_last) = (order[depth], depth + 1 == order.len());
        let (mut fewest, mut most) = ([0; MOST_TYPES], [0; MOST_TYPES]);
        for (place, pack) in self.packs.iter().enumerate() {
            let may_hold = |units: &u16| rules.may_hold(pack, order[..depth].iter().copied(), item, (*units).into());
            // What the rules allow is a range, but for 0 below a minimum.
            let allowed = || (if is_last { open[place] } else { 0 }..=open[place]).filter(may_hold);
            let given = (place < self.fixed).then_some((pack[item] as u16, pack[item] as u16));
            let Some(range) = given.or_else(|| allowed().next().zip(allowed().next_back())) else { return Ok(()) };
            (fewest[place], most[place]) = range;
        }
        let (least, fixed, types) = (rules.least[item], self.fixed, self.packs.len());
        let mut column = fewest;
        loop {
            let is_ordered = (1..types).all(|pack| !tied[pack] || column[pack - 1] <= column[pack]);
            let is_allowed = is_ordered && column[fixed..].iter().all(|&units| units == 0 || u32::from(units) >= least);
            if is_allowed && (is_last || dispatch!(self.level, simd => self.descend(simd, depth, column))) {
                self.packs.iter_mut().zip(column).for_each(|(pack, units)| pack[item] = units.into());
                if is_last {
                    return self.visit_leaf();
                }
                let still_tied = std::array::from_fn(|pack| tied[pack] && column[pack - 1] == column[pack]);
                self.branch(depth + 1, std::array::from_fn(|pack| open[pack] - column[pack]), still_tied)?;
            }
            self.tally.add(2 + std::mem::take(&mut self.priced), self.prover)?;
            let Some(pack) = (fixed..types).find(|&pack| column[pack] < most[pack]) else { return Ok(()) };
            column[..pack].copy_from_slice(&fewest[..pack]);
            column[pack] += 1;
        }
    }

    /// Whether some choice among the contenders could be below the threshold and keep to the rows as well.
    fn may_keep_to_rows(&mut self, depth: usize, open: PerPack) -> Result<bool, Halt> {
        let Some(whole) = self.leaves.whole().filter(|whole| Joint::suits(whole)) else { return Ok(true) };
        let (block, limit) = (&self.tables.blocks[0], self.limit());
        // What costs a store more than the cap is not listed.
        if block.cap.get(0) < limit {
            return Ok(true);
        }
        let charges = self.leaves.relaxation.charges.iter().map(|charge| charge / self.tables.unit as f64);
        let mut joint = Joint::new(whole, charges, (&self.packs, &self.places), &self.tables.order[depth..], open);
        for store in whole.stores() {
            let cost =
                |own: &Allocation| own.cost.get(store) + block.rest[depth][usize::from(own.open_units)].get(store);
            joint.add_store(self.contenders[depth][0].allocations.iter().map(|own| (cost(own), own.copies)));
        }
        let is_possible = joint.is_possible_below(limit);
        self.tally.add(joint.operations, self.prover).map(|()| is_possible)
    }

    /// Says whether the column leaves the bound below the threshold, and if so fills the next depth's contenders.
    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, depth: usize, column: PerPack) -> bool {
        let mut bound: i64 = self.contenders[depth].iter().map(|own| own.bound).sum();
        let (blocks, limit) = (self.tables.blocks.len(), self.limit());
        for block in 0..blocks {
            let own = self.price::<S, false>(simd, depth, block, Some(column));
            bound += own - self.contenders[depth][block].bound;
            if bound >= limit {
                return false;
            }
        }
        for block in 0..blocks {
            self.contenders[depth + 1][block].bound = self.price::<S, true>(simd, depth, block, Some(column));
        }
        true
    }

    /// The block's bound with the item at `depth` fixed to `column`, or left open.
    #[inline(always)]
    fn price<S: Simd, const KEEP: bool>(
        &mut self,
        simd: S,
        depth: usize,
        block: usize,
        column: Option<PerPack>,
    ) -> i64 {
        let tables = &self.tables.blocks[block];
        let (item, rest) = (&tables.item[depth], &tables.rest[depth + usize::from(column.is_some())]);
        let (above, below) = self.contenders.split_at_mut(depth + 1);
        let (allocations, cap) = (&above[depth][block].allocations, tables.cap.load(simd));
        if KEEP {
            below[0][block].allocations.clear();
        }
        let mut least: i16x32<S> = cap;
        for allocation in allocations {
            let units = column.map_or(0, |column| dot(allocation.copies, column));
            let (mut cost, open_units) = (allocation.cost.load(simd), allocation.open_units - units);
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

    /// Each allocation at this depth must have the cost and the open units that the items above it leave.
    fn audit(&self, depth: usize, open: PerPack) -> Finding {
        for (tables, contenders) in self.tables.blocks.iter().zip(&self.contenders[depth]) {
            for &Allocation { cost, copies, open_units } in &contenders.allocations {
                same("an allocation's open units", open_units, dot(copies, open))?;
                let units =
                    |item: usize| self.packs.iter().zip(copies).map(|(pack, n)| pack[item] * u32::from(n)).sum::<u32>();
                for offset in 0..BLOCK_WIDTH {
                    let fixed = tables.item.iter().zip(&self.tables.order[..depth]);
                    let items: i64 = fixed.map(|(table, &item)| table[units(item) as usize].get(offset)).sum();
                    let expected = (self.handling(copies) + items).min(i16::MAX.into());
                    same("an allocation's cost so far", cost.get(offset), expected)?;
                }
            }
        }
        Ok(())
    }

    fn visit_leaf(&mut self) -> Result<(), Halt> {
        let mut packs = vec![vec![0; self.chain.item_count()]; self.chain.fixed.len() + self.packs.len() - self.fixed];
        self.places.iter().zip(&self.packs).for_each(|(&place, pack)| packs[place].clone_from(pack));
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
            let (mut prover, mut leaves) = (Prover::new(context), Leaves::of_part(&relaxation));
            let tables = Tables::new(&instance.chain, 1, 1_000, 1 << 20, &mut prover)?.unwrap();
            let mut tree = Tree::new(&tables, &mut leaves, 1_000, 1 << 20, &mut prover);
            let first = |units: u16| std::array::from_fn(|pack| if pack == 0 { units } else { 0 });
            (tree.packs, tree.places) = (vec![vec![1, 0, 0]], vec![0]);
            tree.list(0, 0, first(4), first(0), 100)?;
            assert!(dispatch!(tree.level, simd => tree.descend(simd, 0, first(1))));
            assert_eq!(tree.audit(1, first(3)), Ok(()));
            tree.contenders[1][0].allocations[1].cost.set(0, 0);
            assert!(tree.audit(1, first(3)).is_err());
            Ok(())
        });
    }
}
