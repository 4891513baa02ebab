//! The search for a block of stores whose costs are tables, as they are for uncertain demand.
//!
//! All stores of a block try the same copies at once, so an item's cost is one vector from its table, with no gather.
//! Nested loops try the copies of every pack but the last. The cost is convex in the copies of that one, so a line
//! search from the previous best finds them in a few steps.

use fearless_simd::{Level, Select, Simd, SimdBase, SimdMask, dispatch};

use super::element::{Element, Slot};
use super::pack_matrix::{Entry, PackMatrix};
use crate::chain::Chain;

/// Vectors read in one unit of work.
const OPERATIONS_PER_WORK: u64 = 600;

/// A block in which some store wants more of an item goes to branch and bound.
const MOST_UNITS: i64 = 400;

/// Bytes of tables that are kept from one call to the next.
const MOST_BYTES: usize = 64 << 20;

/// One item in one block. Costs are above each store's least, and cut off at the cap.
#[derive(Clone, Default)]
struct Table<T: Element> {
    /// By units shipped. It grows as the search asks.
    costs: Vec<Slot<T>>,
    /// The units at which each store's cost is least, and the most of those.
    ideal: Slot<T>,
    most_ideal: i64,
    /// What each store would save by getting those.
    savings: Vec<i64>,
}

/// One of the nested loops.
#[derive(Clone, Copy, Default)]
struct Loop<T: Element> {
    copies: i64,
    most: i64,
    /// The cost at these copies, with none of the later packs. It is negative for a store that has left the loop.
    cost: Slot<T>,
}

pub(super) struct Tabled<'a, T: Element> {
    chain: &'a Chain,
    level: Level,
    /// Block by item.
    tables: Vec<Table<T>>,
    bytes: usize,
    block: usize,
    /// For each item, its units on the current branch and the last step that holds it.
    units: Vec<i64>,
    last_step: Vec<usize>,
    loops: Vec<Loop<T>>,
    best: Slot<T>,
    counts: Vec<Slot<T>>,
    savings: Vec<i64>,
    operations: u64,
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
            operations: 0,
        }
    }

    /// Two costs up to this can be added.
    #[inline(always)]
    fn cap() -> i64 {
        T::MAX.into() / 2
    }

    /// Finds each store's best copies, and says whether it finished within `budget` nodes.
    pub fn run(&mut self, block: usize, matrix: &PackMatrix<T>, budget: u64) -> bool {
        if self.bytes > MOST_BYTES {
            self.tables.iter_mut().for_each(|table| table.costs = Vec::new());
            self.bytes = 0;
        }
        self.block = block;
        self.savings.fill(0);
        for item in matrix.rows.iter().map(|&row| row as usize) {
            let place = block * self.units.len() + item;
            if self.tables[place].savings.is_empty() {
                self.survey(item);
            }
            if self.tables[place].most_ideal > MOST_UNITS {
                return false;
            }
            self.savings.iter_mut().zip(&self.tables[place].savings).for_each(|(sum, saving)| *sum += saving);
            self.units[item] = 0;
        }
        self.loops.clear();
        for (index, step) in matrix.steps.iter().enumerate() {
            let mut most = 0;
            for &Entry { row, units } in &matrix.entries[step.entries.clone()] {
                let ideal = self.tables[block * self.units.len() + row as usize].most_ideal as u32;
                most = most.max(ideal.div_ceil(units.into() as u32).into());
                self.last_step[row as usize] = index;
            }
            self.loops.push(Loop { most: matrix.most_copies.min(most), ..Loop::default() });
        }
        self.counts.clear();
        self.counts.resize(matrix.steps.len(), Slot::default());
        dispatch!(self.level, simd => self.search(simd, matrix, budget))
    }

    /// The change in a store's cost, unless that cost is beyond the tables' range.
    #[inline]
    pub fn change(&self, offset: usize) -> Option<i64> {
        (self.best.get(offset) < Self::cap()).then(|| self.best.get(offset) - self.savings[offset])
    }

    /// For each step of the matrix, the copies that each store gets.
    pub fn counts(&self) -> &[Slot<T>] {
        &self.counts
    }

    pub fn take_work(&mut self) -> u64 {
        let work = self.operations / OPERATIONS_PER_WORK;
        self.operations %= OPERATIONS_PER_WORK;
        work
    }

    fn stores(&self) -> impl Iterator<Item = (usize, usize)> + use<T> {
        (self.block * T::COUNT..self.chain.weights.len()).take(T::COUNT).enumerate()
    }

    #[cold]
    fn survey(&mut self, item: usize) {
        let mut table = Table { savings: vec![0; T::COUNT], ..Table::default() };
        for (offset, store) in self.stores() {
            let curve = self.chain.curve(store, item);
            table.savings[offset] = curve.at(curve.ideal()).map_or(0, |least| curve.at_zero - least);
            table.ideal.set(offset, curve.ideal());
            table.most_ideal = table.most_ideal.max(curve.ideal());
        }
        self.tables[self.block * self.units.len() + item] = table;
        self.operations += 40 * T::COUNT as u64;
    }

    /// Extends an item's table past `units`.
    #[cold]
    fn extend(&mut self, item: usize, units: usize) {
        let (stores, table) = (self.stores(), &mut self.tables[self.block * self.units.len() + item]);
        let (start, end) = (table.costs.len(), units.max(table.most_ideal as usize) * 5 / 4 + 4);
        table.costs.resize(end, Slot::default());
        for (offset, store) in stores {
            let curve = self.chain.curve(store, item);
            let least = curve.at_zero - table.savings[offset];
            for (units, slot) in table.costs.iter_mut().enumerate().skip(start) {
                slot.set(offset, curve.at(units as i64).map_or(i64::MAX, |cost| cost - least).min(Self::cap()));
            }
        }
        self.bytes += (end - start) * size_of::<Slot<T>>();
        self.operations += (3 * (end - start + 8) * T::COUNT) as u64;
    }

    #[inline(always)]
    fn cost_of<S: Simd>(&mut self, simd: S, item: usize, units: i64) -> T::Vector<S> {
        let place = self.block * self.units.len() + item;
        if units as usize >= self.tables[place].costs.len() {
            self.extend(item, units as usize);
        }
        self.tables[place].costs[units as usize].load(simd)
    }

    #[inline(always)]
    fn shift(&mut self, matrix: &PackMatrix<T>, step: usize, copies: i64) {
        self.loops[step].copies += copies;
        for &Entry { row, units } in &matrix.entries[matrix.steps[step].entries.clone()] {
            self.units[row as usize] += copies * units.into();
        }
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, matrix: &PackMatrix<T>, budget: u64) -> bool {
        let splat = |value: i64| -> T::Vector<S> { SimdBase::splat(simd, T::narrow(value.min(Self::cap()))) };
        let (zero, cap, last) = (splat(0), splat(i64::MAX), matrix.steps.len() - 1);
        let last_price = self.chain.handling(matrix.steps[last].pack);
        let last_entries = &matrix.entries[matrix.steps[last].entries.clone()];
        let (mut best, mut nodes, mut start, mut handling, mut types) = (cap, 0, 0, 0, 0);
        // The loop that has just moved on; those inside it are at 0.
        let mut moved: Option<usize> = None;
        while nodes <= budget {
            // The items' costs: in all, those that the last pack cannot change, and those that no pack can lower.
            let (mut cost, mut fixed, mut bound) = (splat(handling), splat(handling), splat(handling));
            // The last of those again, if the loop that has moved stays where it is.
            let mut inner_bound = bound;
            for item in matrix.rows.iter().map(|&row| row as usize) {
                let own = self.cost_of(simd, item, self.units[item]);
                let ideal = self.tables[self.block * self.units.len() + item].ideal.load(simd);
                let is_closed = moved.is_some_and(|step| self.last_step[item] < step);
                let lasting = if is_closed { own } else { ideal.simd_lt(splat(self.units[item])).select(own, zero) };
                (cost, bound) = ((cost + own).min(cap), (bound + lasting).min(cap));
                inner_bound = (inner_bound + if moved == Some(self.last_step[item]) { own } else { lasting }).min(cap);
                if self.last_step[item] < last {
                    fixed = (fixed + own).min(cap);
                }
            }
            let mut alive = bound.simd_lt(best);
            if let Some(step) = moved {
                // Costs are convex, so a pack that does not help now will not help beside more packs.
                let before = self.loops[step].cost.load(simd);
                alive &= cost.simd_lt(before) | before.simd_ge(cap);
            }
            let goes_inward = alive & inner_bound.simd_lt(best);
            let state = Slot::of::<S>(goes_inward.select(cost, splat(-1)));
            self.loops[moved.unwrap_or(0)..].iter_mut().for_each(|own| own.cost = state);
            if let Some(step) = moved {
                self.loops[step].cost = Slot::of::<S>(alive.select(cost, splat(-1)));
            }
            nodes += 2;

            let open = goes_inward & fixed.simd_lt(best);
            if open.any_true() {
                let most = if types < matrix.most_types { self.loops[last].most } else { 0 };
                let (mut copies, mut direction, mut first, mut before) = (start.min(most), 1, cap, cap);
                let (origin, mut lowest) = (copies, copies);
                loop {
                    let mut cost = (fixed + splat(last_price.saturating_mul(copies))).min(cap);
                    for &Entry { row, units } in last_entries {
                        let units = self.units[row as usize] + copies * units.into();
                        cost = (cost + self.cost_of(simd, row as usize, units)).min(cap);
                    }
                    let better = cost.simd_lt(best);
                    if better.any_true() {
                        best = best.min(cost);
                        self.loops[last].copies = copies;
                        for (counts, own) in self.counts.iter_mut().zip(&self.loops) {
                            *counts = Slot::of::<S>(better.select(splat(own.copies), counts.load(simd)));
                        }
                    }
                    nodes += 1;
                    let goes_on = (open & (cost.simd_lt(before) | before.simd_ge(cap))).any_true();
                    if direction > 0 && copies == origin {
                        first = cost;
                    } else if direction < 0 && goes_on {
                        lowest = copies;
                    }
                    if direction > 0 && !(goes_on && copies < most) && origin > 0 {
                        (copies, direction, before) = (origin - 1, -1, first);
                    } else if goes_on && (0..=most).contains(&(copies + direction)) {
                        (copies, before) = (copies + direction, cost);
                    } else {
                        break;
                    }
                }
                start = lowest.max(1).min(most);
            }

            // The innermost loop that can move on does. One that no store is left in cannot.
            let mut step = if goes_inward.any_true() { last } else { moved.map_or(0, |step| step + 1) };
            let mut is_spent = !alive.any_true();
            moved = loop {
                let Some(outer) = step.checked_sub(1) else { break None };
                let (own, price) = (self.loops[outer], self.chain.handling(matrix.steps[outer].pack));
                if !is_spent && own.copies < own.most && (own.copies > 0 || types < matrix.most_types) {
                    (types, handling) = (types + usize::from(own.copies == 0), handling + price);
                    self.shift(matrix, outer, 1);
                    break Some(outer);
                }
                (types, handling) = (types - usize::from(own.copies > 0), handling - price * own.copies);
                self.shift(matrix, outer, -own.copies);
                (step, is_spent) = (outer, false);
            };
            if moved.is_none() {
                break;
            }
        }
        self.best = Slot::of::<S>(best);
        self.operations += 40 + nodes * (4 + matrix.rows.len() as u64);
        nodes <= budget
    }
}
