//! Branch and bound over a number of plates, which gives the items their slots one item at a time.
//!
//! The items that have no slots yet count as one demand on all slots that are free.

use prepack_race::Halt;

use super::order::{Order, Printing};
use super::sheets::{OPERATIONS_PER_WORK, Sheets};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::Random;

/// The most plates times items. A deeper tree would never end, and might not fit on the stack.
const MOST_DEPTH: usize = 2_000;

/// More than floating point can add to a sum of sheets.
const SAFETY: f64 = 1e-3;

/// What the tree needs of the race.
pub(crate) trait Incumbent: Meter {
    /// The cost to beat.
    fn cost(&self) -> i64;
    fn offer(&mut self, order: &Order, printing: &Printing) -> Result<(), Halt>;
    fn prove(&mut self, bound: i64);
}

pub(crate) struct Tree<'a> {
    order: &'a Order,
    incumbent: &'a mut dyn Incumbent,
    random: &'a mut Random,
    /// Item by plate.
    slots: Grid<u32>,
    free: Vec<u32>,
    programme: Sheets,
    /// The least bound of any leaf.
    least: i64,
    /// The incumbent's cost as it was last seen.
    best: i64,
}

impl<'a> Tree<'a> {
    /// Goes through ever more plates, until the plates alone cost too much.
    pub fn search(order: &'a Order, incumbent: &'a mut dyn Incumbent, random: &'a mut Random) -> Result<(), Halt> {
        let (slots, free, programme) = Default::default();
        let mut tree =
            Self { order, best: incumbent.cost(), incumbent, random, slots, free, programme, least: i64::MAX };
        // Where plates are free, a plan with fewer is among those with the most.
        let first = if order.plate_cost == 0 { order.most_plates } else { order.fewest_plates() };
        for plates in first..=order.most_plates {
            tree.incumbent.prove(order.least_cost(plates).min(tree.least).min(tree.best));
            if order.least_cost(plates) >= tree.best.min(tree.least) {
                break;
            } else if plates * order.demand.len() > MOST_DEPTH {
                return Ok(());
            }
            (tree.slots, tree.free) = (Grid::new(order.demand.len(), plates), vec![order.slots as u32; plates]);
            tree.branch(0, 0)?;
        }
        tree.incumbent.prove(tree.least.min(tree.best));
        Ok(())
    }

    /// Tries each number of the item's slots on the plate.
    fn branch(&mut self, item: usize, plate: usize) -> Result<(), Halt> {
        if plate == self.free.len() {
            return self.visit(item);
        }
        let later = (self.order.demand.len() - item - 1) as u32;
        let mut most = self.free[plate].min(self.free.iter().sum::<u32>().saturating_sub(later));
        // Of two plates that are alike so far, the first gets no fewer.
        if plate > 0 && (0..item).all(|own| self.slots[own][plate - 1] == self.slots[own][plate]) {
            most = most.min(self.slots[item][plate - 1]);
        }
        // A further slot never does harm, so the last item takes all that are left.
        for slots in if later == 0 { self.free[plate] } else { 0 }..=most {
            (self.slots[item][plate], self.free[plate]) = (slots, self.free[plate] - slots);
            self.branch(item, plate + 1)?;
            (self.slots[item][plate], self.free[plate]) = (0, self.free[plate] + slots);
        }
        Ok(())
    }

    /// Bounds the plates once this item has its slots.
    fn visit(&mut self, item: usize) -> Result<(), Halt> {
        let (order, plates) = (self.order, self.free.len());
        if self.programme.operations > 100 * OPERATIONS_PER_WORK {
            self.incumbent.spend(std::mem::take(&mut self.programme.operations) / OPERATIONS_PER_WORK)?;
            self.best = self.incumbent.cost();
        }
        self.programme.clear(plates, item + 3);
        (0..=item).for_each(|own| self.programme.require(own, order.demand[own], self.slots[own].iter().copied()));
        self.programme.require(item + 1, order.demand[item + 1..].iter().sum(), self.free.iter().copied());
        // Nor can the next item have more than the slots that the others leave.
        let spare = self.free.iter().sum::<u32>().saturating_sub((order.demand.len() - item).saturating_sub(2) as u32);
        let next = order.demand.get(item + 1).copied().unwrap_or(0);
        self.programme.require(item + 2, next, self.free.iter().map(|&free| free.min(spare)));
        let room = self.best.min(self.least).saturating_sub(order.cost(plates, 0)).saturating_sub(1);
        let most = if room < 0 { -1 } else { room.checked_div(order.sheet_cost).unwrap_or(i64::MAX) };
        let Some(sheets) = self.programme.solve(most as f64 + SAFETY) else { return Ok(()) };
        if item + 1 < order.demand.len() {
            return self.branch(item + 1, 0);
        }
        self.least = self.least.min(order.cost(plates, (sheets - SAFETY).ceil() as i64));
        let printing = order.rounded(self.slots.clone(), self.programme.sheets(), self.random);
        if printing.cost < self.best {
            self.best = printing.cost;
            self.incumbent.offer(order, &printing)?;
        }
        Ok(())
    }
}
