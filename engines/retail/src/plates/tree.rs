//! Branch and bound for a cover-printing order. For each number of plates, it gives the items their slots one item at
//! a time.
//!
//! The bound is the linear programme of the sheets, in which the items that have no slots yet count as one demand on
//! all slots that are free.

use prepack_race::Halt;

use super::order::{Order, Printing};
use super::sheets::Sheets;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::Random;

/// The most plates times items. A deeper tree would never end, and might not fit on the stack.
const MOST_DEPTH: usize = 2_000;

/// More than floating point can add to a sum of sheets.
const SAFETY: f64 = 1e-3;

/// The tree reports its work, and looks at the incumbent again, after this much.
const WORK_PER_REPORT: u64 = 100;

/// What the tree needs of the race.
pub(crate) trait Incumbent: Meter {
    /// The cost to beat.
    fn cost(&self) -> i64;
    fn offer(&mut self, order: &Order, printing: &Printing) -> Result<(), Halt>;
    /// Reports a cost that no plan beats.
    fn prove(&mut self, bound: i64);
}

pub(crate) struct Tree<'a> {
    order: &'a Order,
    incumbent: &'a mut dyn Incumbent,
    random: &'a mut Random,
    /// Each item's slots on each plate.
    slots: Grid<u32>,
    /// Each plate's slots that hold no item yet.
    free: Vec<u32>,
    programme: Sheets,
    /// The least bound of any leaf.
    least_leaf_bound: i64,
    /// The incumbent's cost as it was last seen.
    best_cost: i64,
}

impl<'a> Tree<'a> {
    /// Goes through ever more plates, until the plates alone cost too much.
    pub fn search(order: &'a Order, incumbent: &'a mut dyn Incumbent, random: &'a mut Random) -> Result<(), Halt> {
        let mut tree = Self {
            order,
            best_cost: incumbent.cost(),
            incumbent,
            random,
            slots: Grid::default(),
            free: Vec::new(),
            programme: Sheets::default(),
            least_leaf_bound: i64::MAX,
        };
        // Where plates are free, a plan with fewer is among those with the most.
        let first = if order.plate_cost == 0 { order.most_plates } else { order.fewest_plates() };
        for plates in first..=order.most_plates {
            tree.incumbent.prove(order.least_cost(plates).min(tree.cutoff()));
            if order.least_cost(plates) >= tree.cutoff() {
                break;
            }
            if plates * order.demand.len() > MOST_DEPTH {
                return Ok(());
            }
            tree.slots = Grid::new(order.demand.len(), plates);
            tree.free = vec![order.slots as u32; plates];
            tree.branch(0, 0)?;
        }
        tree.incumbent.prove(tree.cutoff());
        Ok(())
    }

    /// A node that costs this much cannot lower the bound that the search proves.
    fn cutoff(&self) -> i64 {
        self.best_cost.min(self.least_leaf_bound)
    }

    /// Tries each number of the item's slots on the plate.
    fn branch(&mut self, item: usize, plate: usize) -> Result<(), Halt> {
        if plate == self.free.len() {
            return self.visit(item);
        }
        // Each later item needs a slot.
        let later_items = (self.order.demand.len() - item - 1) as u32;
        let mut most = self.free[plate].min(self.free.iter().sum::<u32>().saturating_sub(later_items));
        // Symmetry breaking: of two plates that are alike so far, the first gets no fewer.
        if plate > 0 && (0..item).all(|earlier| self.slots[earlier][plate - 1] == self.slots[earlier][plate]) {
            most = most.min(self.slots[item][plate - 1]);
        }
        // A further slot never does harm, so the last item takes all that are left.
        let fewest = if later_items == 0 { self.free[plate] } else { 0 };
        for slots in fewest..=most {
            self.slots[item][plate] = slots;
            self.free[plate] -= slots;
            self.branch(item, plate + 1)?;
            self.slots[item][plate] = 0;
            self.free[plate] += slots;
        }
        Ok(())
    }

    /// Bounds the node at which this item has got its slots, and goes on below it unless it is pruned.
    fn visit(&mut self, item: usize) -> Result<(), Halt> {
        let order = self.order;
        if self.programme.has_more_work_than(WORK_PER_REPORT) {
            self.incumbent.spend(self.programme.take_work())?;
            self.best_cost = self.incumbent.cost();
        }
        self.set_up_relaxation(item);
        let Some(sheets) = self.programme.solve(self.most_sheets() as f64 + SAFETY) else { return Ok(()) };
        if item + 1 < order.demand.len() {
            return self.branch(item + 1, 0);
        }
        let leaf_bound = order.cost(self.free.len(), (sheets - SAFETY).ceil() as i64);
        self.least_leaf_bound = self.least_leaf_bound.min(leaf_bound);
        let printing = order.rounded(self.slots.clone(), self.programme.sheets(), self.random);
        if printing.cost < self.best_cost {
            self.best_cost = printing.cost;
            self.incumbent.offer(order, &printing)?;
        }
        Ok(())
    }

    /// Makes the linear programme of the node at which the items up to `item` have their slots.
    fn set_up_relaxation(&mut self, item: usize) {
        let demand = &self.order.demand;
        self.programme.clear(self.free.len(), item + 3);
        for (placed, &units) in demand[..=item].iter().enumerate() {
            self.programme.require(placed, units, self.slots[placed].iter().copied());
        }
        self.programme.require(item + 1, demand[item + 1..].iter().sum(), self.free.iter().copied());
        // The next item can have no more slots than are left when each item after it has one.
        let items_after_next = (demand.len() - item).saturating_sub(2) as u32;
        let spare_slots = self.free.iter().sum::<u32>().saturating_sub(items_after_next);
        let next_demand = demand.get(item + 1).copied().unwrap_or(0);
        self.programme.require(item + 2, next_demand, self.free.iter().map(|&free| free.min(spare_slots)));
    }

    /// The most sheets with which the plates cost less than the cutoff; -1 if the plates alone cost too much.
    fn most_sheets(&self) -> i64 {
        let affordable = self.cutoff().saturating_sub(self.order.cost(self.free.len(), 0)).saturating_sub(1);
        if affordable < 0 { -1 } else { affordable.checked_div(self.order.sheet_cost).unwrap_or(i64::MAX) }
    }
}
