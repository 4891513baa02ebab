//! A depth-first search over multisets of packs, for a whole block of stores at once.
//!
//! Costs are convex, so a pack that does not lower a store's cost now never will after more are added: it drops out.
//! A store also leaves a branch when its lower bound, the cost that no further pack can undo, reaches its best cost.
//! All costs here are changes from the state that the search starts in.
//!
//! Each element of a vector is one store. A *step* is a pack type of the [`PackMatrix`], and a *row* is a hinge of an
//! item's cost, as in [`Blocks`]. What the search calls must be `#[inline(always)]`, to be compiled for the instruction
//! set that `dispatch!` picks.

use std::ops::Range;

use fearless_simd::{Level, Select, Simd, SimdBase, SimdInt, SimdMask, dispatch};

use super::blocks::{Blocks, Worth};
use super::element::{Element, Slot};
use super::operations::Operations;
use super::pack_matrix::{Entry, PackMatrix, Step};

/// Row operations in one unit of work.
const OPERATIONS_PER_WORK: u64 = 400;

/// What each store still wants, and may still take, in one row. Both can fall below 0.
#[derive(Clone, Copy, Default)]
struct Row<T: Element> {
    need: Slot<T>,
    room: Slot<T>,
}

/// The result of adding one pack to a node. Its pack is also a candidate for adding again further down.
#[derive(Clone, Copy, Default)]
struct Child<T: Element> {
    cost: Slot<T>,
    /// A lower bound on each store's cost in the subtree. It is `T::MAX` for a store that has left the branch.
    bound: Slot<T>,
}

/// The scalar part of a [`Child`], kept apart so that the vectors fill whole cache lines.
#[derive(Clone, Copy, Default)]
struct Label {
    step: usize,
    /// A bit for each row that this child's pack or a later sibling's brings something to.
    reach: u64,
}

/// A node whose children are being visited.
#[derive(Clone, Copy, Default)]
struct Frame<T: Element> {
    /// Savings that are lost because no remaining candidate reaches their rows.
    lost: Slot<T>,
    /// A bit for each row that is not yet counted in `lost`.
    open_rows: u64,
    /// The children that are still to be visited are `next..end`.
    next: usize,
    end: usize,
    /// The step that led to this node.
    step: usize,
}

/// A node's cost and lower bound, as a [`Child`] holds them, loaded into vectors.
struct Node<T: Element, S: Simd> {
    cost: T::Vector<S>,
    bound: T::Vector<S>,
}

/// What one more copy of a pack would do to each store.
struct Effect<T: Element, S: Simd> {
    /// The change in cost.
    change: T::Vector<S>,
    /// How much of the savings that were left it uses up.
    saving: T::Vector<S>,
    /// Negative for a store that has no room for the pack.
    slack: T::Vector<S>,
}

/// What stays the same throughout one search.
#[derive(Clone, Copy)]
struct Task<'a, T: Element> {
    matrix: &'a PackMatrix<T>,
    worths: &'a [Worth<Slot<T>>],
    uniform_worth: Worth<T>,
    /// Whether the best copies are wanted, and not only their cost.
    keeps_counts: bool,
}

/// The state of a block once some packs have been shipped.
pub(crate) struct Shipped<T: Element> {
    /// The change in each store's cost from shipping nothing.
    pub change: Slot<T>,
    /// A bit for each store that cannot take so much.
    pub overfull: u64,
}

/// The search, with memory that is reused from one block to the next.
pub(crate) struct DepthFirst<T: Element> {
    level: Level,
    rows: Vec<Row<T>>,
    /// A stack with the children of every node on the current branch.
    children: Vec<Child<T>>,
    /// One for each child.
    labels: Vec<Label>,
    /// The ancestors of the current node.
    frames: Vec<Frame<T>>,
    /// Copies of each step on the current branch.
    path: Vec<T>,
    best: Slot<T>,
    best_counts: Vec<Slot<T>>,
    operations: Operations<OPERATIONS_PER_WORK>,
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
            operations: Operations::default(),
        }
    }

    /// Starts the matrix's rows from nothing shipped.
    pub fn load(&mut self, blocks: &Blocks<T>, block: usize, matrix: &PackMatrix<T>) {
        let hinges = &blocks.hinges[block];
        for row in matrix.rows.iter().map(|&row| row as usize) {
            self.rows[row] = Row { need: hinges[row].position, room: hinges[row].ceiling };
        }
        self.operations.add(30 + matrix.rows.len() as u64);
    }

    /// Starts the matrix's rows from `counts` copies of each pack.
    pub fn load_shipped(
        &mut self,
        blocks: &Blocks<T>,
        block: usize,
        matrix: &PackMatrix<T>,
        counts: &[Slot<T>],
    ) -> Shipped<T> {
        self.load(blocks, block, matrix);
        self.operations.add(60 + (matrix.entries.len() + matrix.rows.len() + 4 * counts.len()) as u64);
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
    ) -> Shipped<T> {
        let zero = splat::<T, S>(simd, T::default());
        let mut change = zero;
        for step in &matrix.steps {
            let copies = counts[step.pack].load(simd);
            change += copies * step.price;
            for &Entry { row, units } in &matrix.entries[step.entries.clone()] {
                let Row { need, room } = &mut self.rows[row as usize];
                for slot in [need, room] {
                    *slot = Slot::of::<S>(slot.load(simd) - copies * units);
                }
            }
        }
        // The OR of all rooms is negative if any of them is.
        let mut slack = zero;
        for row in matrix.rows.iter().map(|&row| row as usize) {
            let covered = blocks.hinges[block][row].position.load(simd) - self.rows[row].need.load(simd).max(zero);
            change -= if T::UNIFORM {
                covered * blocks.uniform_worth.weight
            } else {
                covered * blocks.worths[block][row].weight.load(simd)
            };
            slack |= self.rows[row].room.load(simd);
        }
        Shipped { change: Slot::of::<S>(change), overfull: slack.simd_lt(zero).to_bitmask() }
    }

    /// Finds each store's best packs to add to what was loaded, and says whether it finished within `budget` nodes.
    pub fn run(
        &mut self,
        blocks: &Blocks<T>,
        block: usize,
        matrix: &PackMatrix<T>,
        budget: u64,
        keeps_counts: bool,
    ) -> bool {
        let task = Task { matrix, worths: &blocks.worths[block], uniform_worth: blocks.uniform_worth, keeps_counts };
        dispatch!(self.level, simd => self.search(simd, task, budget))
    }

    /// The change in each store's cost that the last run found, which is never positive.
    pub fn change(&self) -> &Slot<T> {
        &self.best
    }

    /// For each step of the matrix, the copies that each store gets. Only a run that keeps counts sets this.
    pub fn counts(&self) -> &[Slot<T>] {
        &self.best_counts
    }

    pub fn take_work(&mut self) -> u64 {
        self.operations.take_work()
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, task: Task<'_, T>, budget: u64) -> bool {
        let zero = splat::<T, S>(simd, T::default());
        let mut best = zero;
        let mut frame = self.expand_root(simd, task, &mut best);
        let mut nodes = 0;
        let mut types = 0;
        while nodes <= budget {
            if frame.next == frame.end {
                let Some(parent) = self.frames.pop() else { break };
                types -= self.shift::<S, false>(simd, task, frame.step);
                frame = parent;
                continue;
            }
            let index = frame.next;
            let Label { step, reach } = self.labels[index];
            frame.next += 1;
            let lost = self.close_rows(simd, task, &mut frame, reach);
            let child = &self.children[index];
            let node = Node::<T, S> { cost: child.cost.load(simd), bound: child.bound.load(simd).saturating_add(lost) };
            if !node.bound.simd_lt(best).any_true() {
                continue;
            }

            // The child may add its own pack again, or a later sibling's, within the limits on copies and types.
            types += self.shift::<S, true>(simd, task, step);
            let first = index + usize::from(self.path[step].into() == task.matrix.most_copies);
            let candidates = first..if types < task.matrix.most_types { frame.end } else { index + 1 };
            nodes += candidates.len() as u64;
            self.make_room(frame.end + candidates.len());
            let end = self.expand(simd, task, node, candidates, frame.end, &mut best);
            if end == frame.end {
                types -= self.shift::<S, false>(simd, task, step);
            } else {
                self.frames.push(frame);
                frame = Frame { lost: Slot::of::<S>(zero), open_rows: reach, next: frame.end, end, step };
            }
        }
        self.best = Slot::of::<S>(best);
        let steps = task.matrix.steps.len();
        self.operations.add((nodes + steps as u64) * (6 + (task.matrix.entries.len() / steps.max(1)) as u64));
        nodes <= budget
    }

    /// Clears the last search, tries one copy of every step, and returns the root's frame.
    #[inline(always)]
    fn expand_root<S: Simd>(&mut self, simd: S, task: Task<'_, T>, best: &mut T::Vector<S>) -> Frame<T> {
        let steps = task.matrix.steps.len();
        let zero = splat::<T, S>(simd, T::default());
        self.frames.clear();
        self.path.clear();
        self.path.resize(steps, T::default());
        if task.keeps_counts {
            self.best_counts.clear();
            self.best_counts.resize(steps, Slot::default());
        }
        // The root's candidates sit at the bottom of the stack of children.
        self.make_room(2 * steps);
        for step in 0..steps {
            self.labels[step].step = step;
        }
        let mut bound = zero;
        for &row in &task.matrix.rows {
            bound -= self.saving_left(simd, task, row as usize);
        }
        let open_rows = task.matrix.steps.iter().fold(0, |rows, step| rows | step.reach);
        let end = self.expand(simd, task, Node { cost: zero, bound }, 0..steps, steps, best);
        Frame { lost: Slot::of::<S>(zero), open_rows, next: steps, end, step: usize::MAX }
    }

    /// Counts as lost the savings in the frame's open rows that are not in `reach`. Returns the frame's total loss.
    #[inline(always)]
    fn close_rows<S: Simd>(&self, simd: S, task: Task<'_, T>, frame: &mut Frame<T>, reach: u64) -> T::Vector<S> {
        let mut closing = frame.open_rows & !reach;
        let mut lost = frame.lost.load(simd);
        while closing != 0 {
            lost += self.saving_left(simd, task, task.matrix.rows[closing.trailing_zeros() as usize] as usize);
            closing &= closing - 1;
        }
        frame.open_rows = reach;
        frame.lost = Slot::of::<S>(lost);
        lost
    }

    /// Makes sure that the stack can hold this many children.
    #[inline(always)]
    fn make_room(&mut self, children: usize) {
        if self.children.len() < children {
            self.children.resize(2 * children, Child::default());
            self.labels.resize(2 * children, Label::default());
        }
    }

    /// Tries adding each candidate's pack to `node`, and lowers `best` where that helps. Writes the children that are
    /// worth a visit from `start` on, and returns their end.
    #[inline(always)]
    fn expand<S: Simd>(
        &mut self,
        simd: S,
        task: Task<'_, T>,
        node: Node<T, S>,
        candidates: Range<usize>,
        start: usize,
        best: &mut T::Vector<S>,
    ) -> usize {
        let zero = splat::<T, S>(simd, T::default());
        let alive = node.bound.simd_lt(*best);
        let mut end = start;
        for candidate in candidates {
            let index = self.labels[candidate].step;
            let step = &task.matrix.steps[index];
            let Effect { change, saving, slack } = self.effect_of(simd, task, step);
            let taken = alive & slack.simd_ge(zero) & change.simd_lt(zero);
            let new_cost = node.cost + change;
            let better = taken & new_cost.simd_lt(*best);
            *best = better.select(new_cost, *best);
            if task.keeps_counts && better.any_true() {
                for (other, (counts, &copies)) in self.best_counts.iter_mut().zip(&self.path).enumerate() {
                    let copies = splat::<T, S>(simd, copies + T::from(other == index));
                    *counts = Slot::of::<S>(better.select(copies, counts.load(simd)));
                }
            }
            let new_bound = taken.select(node.bound + change + saving, splat::<T, S>(simd, T::MAX));
            // The child is always written, and kept only if `end` moves past it, which saves a branch.
            self.children[end] = Child { cost: Slot::of::<S>(new_cost), bound: Slot::of::<S>(new_bound) };
            self.labels[end] = Label { step: index, reach: step.reach };
            end += usize::from(new_bound.simd_lt(*best).any_true());
        }
        let mut reach = 0;
        for label in self.labels[start..end].iter_mut().rev() {
            reach |= label.reach;
            label.reach = reach;
        }
        end
    }

    #[inline(always)]
    fn effect_of<S: Simd>(&self, simd: S, task: Task<'_, T>, step: &Step<T>) -> Effect<T, S> {
        let zero = splat::<T, S>(simd, T::default());
        let mut gain = zero;
        let mut saving = zero;
        let mut slack = zero;
        for &Entry { row, units } in &task.matrix.entries[step.entries.clone()] {
            let Row { need, room } = &self.rows[row as usize];
            let units = splat::<T, S>(simd, units);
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
            // Every unit is worth the same, so the loop has only counted the useful ones.
            let useful = gain;
            gain = useful * task.uniform_worth.weight;
            saving = useful * task.uniform_worth.saving;
        }
        Effect { change: splat::<T, S>(simd, step.price) - gain, saving, slack }
    }

    /// Adds one copy of a step or takes it back, and returns 1 if that changed the number of types on the branch.
    #[inline(always)]
    fn shift<S: Simd, const ADD: bool>(&mut self, simd: S, task: Task<'_, T>, step: usize) -> usize {
        for &Entry { row, units } in task.matrix.entries_of(step) {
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
        if T::UNIFORM { need * task.uniform_worth.saving } else { need * task.worths[row].saving.load(simd) }
    }
}

/// A vector with `value` in every element.
#[inline(always)]
fn splat<T: Element, S: Simd>(simd: S, value: T) -> T::Vector<S> {
    SimdBase::splat(simd, value)
}
