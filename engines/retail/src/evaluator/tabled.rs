//! The search for a block of stores whose costs are tables, as they are for uncertain demand.
//!
//! All stores of a block try the same copies at once, so an item's cost is one vector from its table, with no gather.
//! Nested loops try the copies of every pack but the last. The cost is convex in the copies of that one, so a line
//! search from the previous best finds them in a few steps.
//!
//! Each element of a vector is one store, and a *step* is a pack type of the [`PackMatrix`], whose rows are here simply
//! the items. Costs are counted from each store's least, and cut off at a *cap*. What the search calls must be
//! `#[inline(always)]`, to be compiled for the instruction set that `dispatch!` picks.

use std::ops::Range;

use fearless_simd::{Level, Select, Simd, SimdBase, SimdMask, dispatch};

use super::element::{Element, Slot};
use super::operations::Operations;
use super::pack_matrix::{Entry, PackMatrix};
use crate::chain::Chain;

/// Vectors read in one unit of work.
const OPERATIONS_PER_WORK: u64 = 600;

/// A block in which some store wants more units of an item than this goes to branch and bound.
const MOST_UNITS: i64 = 400;

/// The most bytes of tables that are kept from one call to the next.
const MOST_BYTES: usize = 64 << 20;

/// A flag for each store of a block.
type Mask<T, S> = <<T as Element>::Vector<S> as SimdBase<S>>::Mask;

/// The costs of one item for the stores of one block.
#[derive(Clone, Default)]
struct Table<T: Element> {
    /// The cost of each number of units shipped. It grows as the search asks.
    costs: Vec<Slot<T>>,
    /// The units at which each store's cost is least.
    ideal: Slot<T>,
    largest_ideal: i64,
    /// What each store would save by getting its ideal units instead of none. Empty until the table is first used.
    savings: Vec<i64>,
}

/// One of the nested loops, which counts through the copies of one pack.
#[derive(Clone, Copy, Default)]
struct Loop<T: Element> {
    copies: i64,
    most_copies: i64,
    /// The cost at these copies, with none of the later packs. It is negative for a store that has left the loop.
    cost: Slot<T>,
}

/// What the current copies cost each store, with none of the packs in loops further in.
struct Costs<T: Element, S: Simd> {
    total: T::Vector<S>,
    /// The part of the total that the last pack cannot change.
    fixed: T::Vector<S>,
    /// The part that neither the loop that has just moved nor those inside it can lower.
    bound: T::Vector<S>,
    /// The part that the inner loops cannot lower while the loop that has just moved stays where it is.
    inner_bound: T::Vector<S>,
}

/// The scalar state of one search.
#[derive(Default)]
struct Progress {
    nodes: u64,
    /// The handling cost of the current copies of all packs but the last.
    handling: i64,
    /// How many of the packs but the last have any copies now.
    types: usize,
    /// The copies of the last pack at which the next line search starts.
    line_start: i64,
}

/// The search, with the tables that it has built so far.
pub(super) struct Tabled<'a, T: Element> {
    chain: &'a Chain,
    level: Level,
    /// Block by item.
    tables: Vec<Table<T>>,
    /// The memory that the tables' costs take.
    bytes: usize,
    /// The block that is being searched.
    block: usize,
    /// For each item, its units in the current copies of all packs but the last.
    units: Vec<i64>,
    /// For each item, the last step that holds it.
    last_step: Vec<usize>,
    /// One for each step.
    loops: Vec<Loop<T>>,
    /// Each store's least cost in the last run.
    best: Slot<T>,
    /// For each step, the copies that attain `best`.
    counts: Vec<Slot<T>>,
    /// For each store of the block, the sum of its tables' savings over the matrix's items.
    savings: Vec<i64>,
    operations: Operations<OPERATIONS_PER_WORK>,
}

impl<'a, T: Element> Tabled<'a, T> {
    pub fn new(chain: &'a Chain, level: Level) -> Self {
        Self {
            chain,
            level,
            tables: vec![Table::default(); chain.weights.len().div_ceil(T::COUNT) * chain.item_count()],
            bytes: 0,
            block: 0,
            units: vec![0; chain.item_count()],
            last_step: vec![0; chain.item_count()],
            loops: Vec::new(),
            best: Slot::default(),
            counts: Vec::new(),
            savings: vec![0; T::COUNT],
            operations: Operations::default(),
        }
    }

    /// The value at which costs are cut off, so that any two can be added.
    #[inline(always)]
    fn cap() -> i64 {
        T::MAX.into() / 2
    }

    /// A vector with `value`, cut off at the cap, in every element.
    #[inline(always)]
    fn splat<S: Simd>(simd: S, value: i64) -> T::Vector<S> {
        SimdBase::splat(simd, T::narrow(value.min(Self::cap())))
    }

    /// Finds each store's best copies, and says whether it finished within `budget` nodes.
    pub fn run(&mut self, block: usize, matrix: &PackMatrix<T>, budget: u64) -> bool {
        if self.bytes > MOST_BYTES {
            for table in &mut self.tables {
                table.costs = Vec::new();
            }
            self.bytes = 0;
        }
        self.block = block;
        self.savings.fill(0);
        for item in matrix.rows.iter().map(|&row| row as usize) {
            let index = self.table_index(item);
            if self.tables[index].savings.is_empty() {
                self.start_table(item);
            }
            if self.tables[index].largest_ideal > MOST_UNITS {
                return false;
            }
            self.savings.iter_mut().zip(&self.tables[index].savings).for_each(|(sum, saving)| *sum += saving);
            self.units[item] = 0;
        }
        self.loops.clear();
        for step in 0..matrix.steps.len() {
            let mut useful_copies = 0;
            for &Entry { row, units } in matrix.entries_of(step) {
                let ideal = self.tables[self.table_index(row as usize)].largest_ideal as u32;
                useful_copies = useful_copies.max(ideal.div_ceil(units.into() as u32).into());
                self.last_step[row as usize] = step;
            }
            self.loops.push(Loop { most_copies: matrix.most_copies.min(useful_copies), ..Loop::default() });
        }
        self.counts.clear();
        self.counts.resize(matrix.steps.len(), Slot::default());
        dispatch!(self.level, simd => self.search(simd, matrix, budget))
    }

    /// The change in cost from shipping nothing for the store at `offset` in the block, unless its cost is at the cap.
    #[inline]
    pub fn change(&self, offset: usize) -> Option<i64> {
        (self.best.get(offset) < Self::cap()).then(|| self.best.get(offset) - self.savings[offset])
    }

    /// For each step of the matrix, the copies that each store gets.
    pub fn counts(&self) -> &[Slot<T>] {
        &self.counts
    }

    pub fn take_work(&mut self) -> u64 {
        self.operations.take_work()
    }

    /// The stores of the current block.
    fn stores(&self) -> Range<usize> {
        self.block * T::COUNT..self.chain.weights.len().min((self.block + 1) * T::COUNT)
    }

    /// Where an item's table for the current block is.
    #[inline(always)]
    fn table_index(&self, item: usize) -> usize {
        self.block * self.units.len() + item
    }

    /// Fills in all of an item's table but its costs.
    #[cold]
    fn start_table(&mut self, item: usize) {
        let mut table = Table { savings: vec![0; T::COUNT], ..Table::default() };
        for (offset, store) in self.stores().enumerate() {
            let curve = self.chain.curve(store, item);
            let ideal = curve.ideal();
            table.savings[offset] = curve.at(ideal).map_or(0, |least| curve.at_zero - least);
            table.ideal.set(offset, ideal);
            table.largest_ideal = table.largest_ideal.max(ideal);
        }
        let index = self.table_index(item);
        self.tables[index] = table;
        self.operations.add(40 * T::COUNT as u64);
    }

    /// Extends the costs in an item's table past `units`.
    #[cold]
    fn extend_table(&mut self, item: usize, units: usize) {
        let stores = self.stores();
        let index = self.table_index(item);
        let table = &mut self.tables[index];
        let start = table.costs.len();
        let end = units.max(table.largest_ideal as usize) * 5 / 4 + 4;
        table.costs.resize(end, Slot::default());
        for (offset, store) in stores.enumerate() {
            let curve = self.chain.curve(store, item);
            let least = curve.at_zero - table.savings[offset];
            for (units, slot) in table.costs.iter_mut().enumerate().skip(start) {
                slot.set(offset, curve.at(units as i64).map_or(i64::MAX, |cost| cost - least).min(Self::cap()));
            }
        }
        self.bytes += (end - start) * size_of::<Slot<T>>();
        self.operations.add((3 * (end - start + 8) * T::COUNT) as u64);
    }

    /// Each store's cost for `units` of an item.
    #[inline(always)]
    fn cost_of<S: Simd>(&mut self, simd: S, item: usize, units: i64) -> T::Vector<S> {
        let index = self.table_index(item);
        if units as usize >= self.tables[index].costs.len() {
            self.extend_table(item, units as usize);
        }
        self.tables[index].costs[units as usize].load(simd)
    }

    #[inline(always)]
    fn add_copies(&mut self, matrix: &PackMatrix<T>, step: usize, copies: i64) {
        self.loops[step].copies += copies;
        for &Entry { row, units } in matrix.entries_of(step) {
            self.units[row as usize] += copies * units.into();
        }
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, matrix: &PackMatrix<T>, budget: u64) -> bool {
        let cap = Self::splat(simd, i64::MAX);
        let has_left = Self::splat(simd, -1);
        let last = matrix.steps.len() - 1;
        let mut best = cap;
        let mut progress = Progress::default();
        // The loop that has just moved on; those inside it are at 0.
        let mut moved: Option<usize> = None;
        while progress.nodes <= budget {
            let costs = self.current_costs(simd, matrix, progress.handling, moved);
            let mut alive = costs.bound.simd_lt(best);
            if let Some(step) = moved {
                // Costs are convex, so a pack that does not help now will not help beside more packs.
                let before = self.loops[step].cost.load(simd);
                alive &= costs.total.simd_lt(before) | before.simd_ge(cap);
            }
            let goes_inward = alive & costs.inner_bound.simd_lt(best);
            let inner_cost = Slot::of::<S>(goes_inward.select(costs.total, has_left));
            for inner in &mut self.loops[moved.unwrap_or(0)..] {
                inner.cost = inner_cost;
            }
            if let Some(step) = moved {
                self.loops[step].cost = Slot::of::<S>(alive.select(costs.total, has_left));
            }
            progress.nodes += 2;

            let may_improve = goes_inward & costs.fixed.simd_lt(best);
            if may_improve.any_true() {
                self.search_last_pack(simd, matrix, costs.fixed, may_improve, &mut best, &mut progress);
            }

            let loops_in_play = if goes_inward.any_true() { last } else { moved.map_or(0, |step| step + 1) };
            moved = self.advance(matrix, loops_in_play, !alive.any_true(), &mut progress);
            if moved.is_none() {
                break;
            }
        }
        self.best = Slot::of::<S>(best);
        self.operations.add(40 + progress.nodes * (4 + matrix.rows.len() as u64));
        progress.nodes <= budget
    }

    /// Adds up the items' costs at their current units, on top of `handling`. `moved` is the loop that has just moved.
    #[inline(always)]
    fn current_costs<S: Simd>(
        &mut self,
        simd: S,
        matrix: &PackMatrix<T>,
        handling: i64,
        moved: Option<usize>,
    ) -> Costs<T, S> {
        let zero = Self::splat(simd, 0);
        let cap = Self::splat(simd, i64::MAX);
        let last = matrix.steps.len() - 1;
        let handling = Self::splat(simd, handling);
        let mut costs = Costs::<T, S> { total: handling, fixed: handling, bound: handling, inner_bound: handling };
        for item in matrix.rows.iter().map(|&row| row as usize) {
            let cost = self.cost_of(simd, item, self.units[item]);
            let ideal = self.tables[self.table_index(item)].ideal.load(simd);
            // An item's cost cannot fall if only outer loops hold it, or if the store is past its ideal units.
            let is_closed = moved.is_some_and(|step| self.last_step[item] < step);
            let lasting =
                if is_closed { cost } else { ideal.simd_lt(Self::splat(simd, self.units[item])).select(cost, zero) };
            let lasting_inward = if moved == Some(self.last_step[item]) { cost } else { lasting };
            costs.total = (costs.total + cost).min(cap);
            costs.bound = (costs.bound + lasting).min(cap);
            costs.inner_bound = (costs.inner_bound + lasting_inward).min(cap);
            if self.last_step[item] < last {
                costs.fixed = (costs.fixed + cost).min(cap);
            }
        }
        costs
    }

    /// The line search over the last pack's copies. It goes up from its start, and then down from there, for as long
    /// as the cost falls for some store that `may_improve`. `fixed_cost` is what the last pack cannot change.
    #[inline(always)]
    fn search_last_pack<S: Simd>(
        &mut self,
        simd: S,
        matrix: &PackMatrix<T>,
        fixed_cost: T::Vector<S>,
        may_improve: Mask<T, S>,
        best: &mut T::Vector<S>,
        progress: &mut Progress,
    ) {
        let cap = Self::splat(simd, i64::MAX);
        let last = matrix.steps.len() - 1;
        let handling = self.chain.handling(matrix.steps[last].pack);
        let entries = matrix.entries_of(last);
        let most = if progress.types < matrix.most_types { self.loops[last].most_copies } else { 0 };
        let origin = progress.line_start.min(most);
        let mut copies = origin;
        let mut fewest_useful = origin;
        let mut direction = 1;
        let mut cost_at_origin = cap;
        let mut previous_cost = cap;
        loop {
            let mut cost = (fixed_cost + Self::splat(simd, handling.saturating_mul(copies))).min(cap);
            for &Entry { row, units } in entries {
                let units = self.units[row as usize] + copies * units.into();
                cost = (cost + self.cost_of(simd, row as usize, units)).min(cap);
            }
            let better = cost.simd_lt(*best);
            if better.any_true() {
                *best = (*best).min(cost);
                self.loops[last].copies = copies;
                for (counts, current) in self.counts.iter_mut().zip(&self.loops) {
                    *counts = Slot::of::<S>(better.select(Self::splat(simd, current.copies), counts.load(simd)));
                }
            }
            progress.nodes += 1;
            let is_falling = (may_improve & (cost.simd_lt(previous_cost) | previous_cost.simd_ge(cap))).any_true();
            if direction > 0 && copies == origin {
                cost_at_origin = cost;
            } else if direction < 0 && is_falling {
                fewest_useful = copies;
            }
            if direction > 0 && !(is_falling && copies < most) && origin > 0 {
                direction = -1;
                copies = origin - 1;
                previous_cost = cost_at_origin;
            } else if is_falling && (0..=most).contains(&(copies + direction)) {
                copies += direction;
                previous_cost = cost;
            } else {
                break;
            }
        }
        progress.line_start = fewest_useful.max(1).min(most);
    }

    /// Moves on like an odometer: of the first `loops_in_play` loops, the innermost that can take another copy does,
    /// and those inside it go back to 0. Returns that loop, or `None` when the search is over. `is_innermost_spent`
    /// says that no store is left in the innermost of them, which then cannot move.
    #[inline(always)]
    fn advance(
        &mut self,
        matrix: &PackMatrix<T>,
        loops_in_play: usize,
        is_innermost_spent: bool,
        progress: &mut Progress,
    ) -> Option<usize> {
        let mut is_spent = is_innermost_spent;
        for step in (0..loops_in_play).rev() {
            let Loop { copies, most_copies, .. } = self.loops[step];
            let handling = self.chain.handling(matrix.steps[step].pack);
            if !is_spent && copies < most_copies && (copies > 0 || progress.types < matrix.most_types) {
                progress.types += usize::from(copies == 0);
                progress.handling += handling;
                self.add_copies(matrix, step, 1);
                return Some(step);
            }
            progress.types -= usize::from(copies > 0);
            progress.handling -= handling * copies;
            self.add_copies(matrix, step, -copies);
            is_spent = false;
        }
        None
    }
}
