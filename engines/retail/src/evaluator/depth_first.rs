//! A depth-first search over multisets of packs, for a whole block of stores at once.
//!
//! Costs are convex, so a pack that does not lower a store's cost now never will after more are added: it drops out.
//! A store also leaves a branch when its lower bound, the cost that no further pack can undo, reaches its best cost.
//! All costs here are changes from the state that the search starts in.

use fearless_simd::{Level, Select, Simd, SimdBase, SimdInt, SimdMask, dispatch};

use super::blocks::{Blocks, Worth};
use super::element::{Element, Slot};
use super::pack_matrix::{Entry, PackMatrix};

/// Row operations in one unit of work.
const OPERATIONS_PER_WORK: u64 = 400;

/// What each store still wants, and may still take, in one row.
#[derive(Clone, Copy, Default)]
struct Row<T: Element> {
    need: Slot<T>,
    room: Slot<T>,
}

/// The result of adding one pack, which is also a candidate for adding later.
#[derive(Clone, Copy, Default)]
struct Child<T: Element> {
    cost: Slot<T>,
    /// The largest value for a store that has left the branch.
    bound: Slot<T>,
}

/// A node whose children are being visited.
#[derive(Clone, Copy, Default)]
struct Frame<T: Element> {
    /// Savings that are lost because no remaining candidate reaches their rows.
    lost: Slot<T>,
    /// The rows that are not yet counted in `lost`.
    open: u64,
    next: usize,
    end: usize,
    /// The step that led here.
    step: usize,
}

pub(crate) struct DepthFirst<T: Element> {
    level: Level,
    rows: Vec<Row<T>>,
    children: Vec<Child<T>>,
    /// For each child, its step and the rows that it and its later siblings reach.
    labels: Vec<(usize, u64)>,
    frames: Vec<Frame<T>>,
    /// Copies of each step on the current branch.
    path: Vec<T>,
    best: Slot<T>,
    best_counts: Vec<Slot<T>>,
    operations: u64,
}

impl<T: Element> DepthFirst<T> {
    pub fn new(blocks: &Blocks<T>, level: Level) -> Self {
        Self {
            level,
            rows: vec![Row::default(); blocks.hinges[0].len()],
            children: Vec::new(),
            labels: Vec::new(),
            frames: Vec::new(),
            path: Vec::new(),
            best: Slot::default(),
            best_counts: Vec::new(),
            operations: 0,
        }
    }

    /// Starts the matrix's rows from nothing shipped.
    pub fn load(&mut self, blocks: &Blocks<T>, block: usize, matrix: &PackMatrix<T>) {
        let hinges = &blocks.hinges[block];
        for row in matrix.rows.iter().map(|&row| row as usize) {
            self.rows[row] = Row { need: hinges[row].position, room: hinges[row].ceiling };
        }
        self.operations += 30 + matrix.rows.len() as u64;
    }

    /// Starts the matrix's rows from `counts` copies of each pack. Returns the change in cost from shipping nothing,
    /// and a bit for each store that cannot take so much.
    pub fn load_shipped(
        &mut self,
        blocks: &Blocks<T>,
        block: usize,
        matrix: &PackMatrix<T>,
        counts: &[Slot<T>],
    ) -> (Slot<T>, u64) {
        self.load(blocks, block, matrix);
        self.operations += 60 + (matrix.entries.len() + matrix.rows.len() + 4 * counts.len()) as u64;
        dispatch!(self.level, simd => self.ship(simd, blocks, block, matrix, counts))
    }

    #[inline(always)]
    fn ship<S: Simd>(
        &mut self,
        simd: S,
        blocks: &Blocks<T>,
        block: usize,
        matrix: &PackMatrix<T>,
        counts: &[Slot<T>],
    ) -> (Slot<T>, u64) {
        let zero = splat::<T, S>(simd, T::default());
        let (mut cost, mut slack) = (zero, zero);
        for step in &matrix.steps {
            let copies = counts[step.pack].load(simd);
            cost += copies * step.price;
            for &Entry { row, units } in &matrix.entries[step.entries.clone()] {
                let Row { need, room } = &mut self.rows[row as usize];
                for slot in [need, room] {
                    *slot = Slot::of::<S>(slot.load(simd) - copies * units);
                }
            }
        }
        for row in matrix.rows.iter().map(|&row| row as usize) {
            let covered = blocks.hinges[block][row].position.load(simd) - self.rows[row].need.load(simd).max(zero);
            cost -= if T::UNIFORM {
                covered * blocks.uniform_worth.weight
            } else {
                covered * blocks.worths[block][row].weight.load(simd)
            };
            slack |= self.rows[row].room.load(simd);
        }
        (Slot::of::<S>(cost), slack.simd_lt(zero).to_bitmask())
    }

    /// Finds each store's best packs to add, and says whether it finished within `budget` nodes.
    pub fn run(&mut self, blocks: &Blocks<T>, block: usize, matrix: &PackMatrix<T>, budget: u64, track: bool) -> bool {
        let task = Task { matrix, worths: &blocks.worths[block], uniform: blocks.uniform_worth, track };
        dispatch!(self.level, simd => self.search(simd, task, budget))
    }

    /// The change in each store's cost, which is never positive.
    pub fn change(&self) -> &Slot<T> {
        &self.best
    }

    /// For each step of the matrix, the copies that each store gets. Only a tracked run sets this.
    pub fn counts(&self) -> &[Slot<T>] {
        &self.best_counts
    }

    pub fn take_work(&mut self) -> u64 {
        let work = self.operations / OPERATIONS_PER_WORK;
        self.operations %= OPERATIONS_PER_WORK;
        work
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, task: Task<'_, T>, budget: u64) -> bool {
        let (steps, zero) = (task.matrix.steps.len(), splat::<T, S>(simd, T::default()));
        self.path.clear();
        self.path.resize(steps, T::default());
        if task.track {
            self.best_counts.clear();
            self.best_counts.resize(steps, Slot::default());
        }
        // The root's candidates sit at the bottom of the stack of children.
        self.make_room(2 * steps);
        (0..steps).for_each(|step| self.labels[step].0 = step);
        let mut bound = zero;
        for &row in &task.matrix.rows {
            bound -= self.saving_left(simd, task, row as usize);
        }
        let mut best = zero;
        let open = task.matrix.steps.iter().fold(0, |rows, step| rows | step.reach);
        let end = self.expand(simd, task, (0..steps, steps), (zero, bound), &mut best);
        let mut frame = Frame::<T> { lost: Slot::of::<S>(zero), open, next: steps, end, step: usize::MAX };
        let (mut nodes, mut types) = (0, 0);
        self.frames.clear();

        while nodes <= budget {
            if frame.next == frame.end {
                let Some(parent) = self.frames.pop() else { break };
                types -= self.shift::<S, false>(simd, task, frame.step);
                frame = parent;
                continue;
            }
            let (index, (step, reach)) = (frame.next, self.labels[frame.next]);
            frame.next += 1;
            let (mut closing, mut lost) = (frame.open & !reach, frame.lost.load(simd));
            while closing != 0 {
                lost += self.saving_left(simd, task, task.matrix.rows[closing.trailing_zeros() as usize] as usize);
                closing &= closing - 1;
            }
            (frame.open, frame.lost) = (reach, Slot::of::<S>(lost));
            let Child { cost, bound } = &self.children[index];
            let (cost, bound) = (cost.load(simd), bound.load(simd).saturating_add(lost));
            if !bound.simd_lt(best).any_true() {
                continue;
            }

            types += self.shift::<S, true>(simd, task, step);
            let first = index + usize::from(self.path[step].into() == task.matrix.most_copies);
            let candidates = first..if types < task.matrix.most_types { frame.end } else { index + 1 };
            nodes += candidates.len() as u64;
            self.make_room(frame.end + candidates.len());
            let end = self.expand(simd, task, (candidates, frame.end), (cost, bound), &mut best);
            if end == frame.end {
                types -= self.shift::<S, false>(simd, task, step);
            } else {
                self.frames.push(frame);
                frame = Frame { lost: Slot::of::<S>(zero), open: reach, next: frame.end, end, step };
            }
        }
        self.best = Slot::of::<S>(best);
        self.operations += (nodes + steps as u64) * (6 + (task.matrix.entries.len() / steps.max(1)) as u64);
        nodes <= budget
    }

    #[inline(always)]
    fn make_room(&mut self, children: usize) {
        if self.children.len() < children {
            self.children.resize(2 * children, Child::default());
            self.labels.resize(2 * children, (0, 0));
        }
    }

    /// Tries each candidate, writes from `start` the children that are worth a visit, and returns their end.
    #[inline(always)]
    fn expand<S: Simd>(
        &mut self,
        simd: S,
        task: Task<'_, T>,
        (candidates, start): (std::ops::Range<usize>, usize),
        (cost, bound): (T::Vector<S>, T::Vector<S>),
        best: &mut T::Vector<S>,
    ) -> usize {
        let zero = splat::<T, S>(simd, T::default());
        let alive = bound.simd_lt(*best);
        let mut end = start;
        for candidate in candidates {
            let index = self.labels[candidate].0;
            let step = &task.matrix.steps[index];
            let (mut gain, mut saving, mut slack) = (zero, zero, zero);
            for &Entry { row, units } in &task.matrix.entries[step.entries.clone()] {
                let (Row { need, room }, units) = (&self.rows[row as usize], splat::<T, S>(simd, units));
                let useful = need.load(simd).max(zero).min(units);
                slack |= room.load(simd) - units;
                if T::UNIFORM {
                    gain += useful;
                } else {
                    gain += useful * task.worths[row as usize].weight.load(simd);
                    saving += useful * task.worths[row as usize].saving.load(simd);
                }
            }
            if T::UNIFORM {
                (gain, saving) = (gain * task.uniform.weight, gain * task.uniform.saving);
            }
            let change = splat::<T, S>(simd, step.price) - gain;
            let taken = alive & slack.simd_ge(zero) & change.simd_lt(zero);
            let new_cost = cost + change;
            let better = taken & new_cost.simd_lt(*best);
            *best = better.select(new_cost, *best);
            if task.track && better.any_true() {
                for (other, (counts, &copies)) in self.best_counts.iter_mut().zip(&self.path).enumerate() {
                    let copies = splat::<T, S>(simd, copies + T::from(other == index));
                    *counts = Slot::of::<S>(better.select(copies, counts.load(simd)));
                }
            }
            let new_bound = taken.select(bound + change + saving, splat::<T, S>(simd, T::MAX));
            self.children[end] = Child { cost: Slot::of::<S>(new_cost), bound: Slot::of::<S>(new_bound) };
            self.labels[end] = (index, step.reach);
            end += usize::from(new_bound.simd_lt(*best).any_true());
        }
        let mut reach = 0;
        for label in self.labels[start..end].iter_mut().rev() {
            reach |= label.1;
            label.1 = reach;
        }
        end
    }

    /// Adds one copy of a step or takes it back, and returns 1 if that changed the number of types on the branch.
    #[inline(always)]
    fn shift<S: Simd, const ADD: bool>(&mut self, simd: S, task: Task<'_, T>, step: usize) -> usize {
        for &Entry { row, units } in &task.matrix.entries[task.matrix.steps[step].entries.clone()] {
            let Row { need, room } = &mut self.rows[row as usize];
            for slot in [need, room] {
                *slot = Slot::of::<S>(if ADD { slot.load(simd) - units } else { slot.load(simd) + units });
            }
        }
        self.path[step] += T::narrow(if ADD { 1 } else { -1 });
        usize::from(self.path[step] == T::from(ADD))
    }

    /// The most that more units could save in a row.
    #[inline(always)]
    fn saving_left<S: Simd>(&self, simd: S, task: Task<'_, T>, row: usize) -> T::Vector<S> {
        let need = self.rows[row].need.load(simd).max(splat::<T, S>(simd, T::default()));
        if T::UNIFORM { need * task.uniform.saving } else { need * task.worths[row].saving.load(simd) }
    }
}

/// What stays the same throughout one search.
#[derive(Clone, Copy)]
struct Task<'a, T: Element> {
    matrix: &'a PackMatrix<T>,
    worths: &'a [Worth<Slot<T>>],
    uniform: Worth<T>,
    track: bool,
}

#[inline(always)]
fn splat<T: Element, S: Simd>(simd: S, value: T) -> T::Vector<S> {
    SimdBase::splat(simd, value)
}
