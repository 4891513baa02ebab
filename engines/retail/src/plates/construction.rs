//! The first plates of an order: its items in the order of their demand, cut into runs of which each has a plate to
//! itself. A dynamic programme finds the best cuts for every number of plates.

use super::order::{Order, Printing};
use crate::grid::Grid;
use crate::packs::Random;

/// With more items than this, runs end only at about a third as many places.
const MOST_CUTS: usize = 200;

/// The best way to put the first few items on some number of plates. Fewer sheets come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Partition {
    /// The sheets of all its plates; `i64::MAX` if there is no way.
    sheets: i64,
    /// The first item on its last plate.
    last_run_start: usize,
}

pub(super) struct Construction {
    /// By the number of plates, and then by the number of items on them.
    table: Vec<Vec<Partition>>,
}

impl Construction {
    pub fn new(order: &Order) -> Self {
        let item_count = order.demand.len();
        let impossible = Partition { sheets: i64::MAX, last_run_start: 0 };
        let mut table = vec![vec![impossible; item_count + 1]; order.most_plates + 1];
        table[0][0].sheets = 0;
        let stride = if item_count <= MOST_CUTS { 1 } else { (3 * item_count / MOST_CUTS).min(order.slots / 8).max(1) };
        let is_cut = |&place: &usize| place % stride == 0 || place % order.slots == 0 || place == item_count;
        for end in (1..=item_count).filter(is_cut) {
            for start in (end.saturating_sub(order.slots)..end).filter(is_cut) {
                let run_sheets = fewest_sheets(&order.demand[start..end], order.slots);
                for plates in 1..=order.most_plates {
                    let sheets = table[plates - 1][start].sheets.saturating_add(run_sheets);
                    table[plates][end] = table[plates][end].min(Partition { sheets, last_run_start: start });
                }
            }
        }
        Self { table }
    }

    /// The sheets that cover the order with exactly this many plates. None if the construction has no way to.
    pub fn sheets(&self, plates: usize) -> Option<i64> {
        self.table[plates].last().map(|partition| partition.sheets).filter(|&sheets| sheets < i64::MAX)
    }

    /// This many plates, with their sheets.
    pub fn printing(&self, order: &Order, plates: usize, random: &mut Random) -> Printing {
        let mut sheets = vec![0.0; plates];
        let mut end = order.demand.len();
        for plate in (0..plates).rev() {
            let partition = self.table[plate + 1][end];
            let start = partition.last_run_start;
            // Half a sheet less is rounded up to the whole number again.
            sheets[plate] = (partition.sheets - self.table[plate][start].sheets) as f64 - 0.5;
            end = start;
        }
        order.rounded(self.slots(order, plates), &sheets, random)
    }

    /// Each item's slots on each of this many plates. A run's first item gets the slots that the others leave.
    pub fn slots(&self, order: &Order, plates: usize) -> Grid<u32> {
        let mut slots = Grid::new(order.demand.len(), plates);
        let mut end = order.demand.len();
        for plate in (0..plates).rev() {
            let start = self.table[plate + 1][end].last_run_start;
            let sheets = fewest_sheets(&order.demand[start..end], order.slots);
            let mut free = order.slots as u32;
            for item in (start..end).rev() {
                slots[item][plate] = if item == start { free } else { slots_for(order.demand[item], sheets) as u32 };
                free -= slots[item][plate];
            }
            end = start;
        }
        slots
    }
}

/// The slots that print these units on this many sheets.
fn slots_for(units: i64, sheets: i64) -> usize {
    ((units + sheets - 1) / sheets) as usize
}

/// The fewest sheets with which one plate covers these demands, by bisection. The first demand is the largest.
fn fewest_sheets(demand: &[i64], slots: usize) -> i64 {
    let mut too_few = 0;
    let mut enough = demand[0];
    while too_few + 1 < enough {
        let sheets = i64::midpoint(too_few, enough);
        if demand.iter().map(|&units| slots_for(units, sheets)).sum::<usize>() <= slots {
            enough = sheets;
        } else {
            too_few = sheets;
        }
    }
    enough
}
