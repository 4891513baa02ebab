//! First plates: the items in the order of their demand, cut into runs of which each has a plate to itself.

use super::order::{Order, Printing};
use crate::grid::Grid;
use crate::packs::Random;

/// With more items than this, runs end only at about a third as many places.
const MOST_CUTS: usize = 200;

pub(super) struct Construction {
    /// By the number of plates and of items on them: the fewest sheets, and the items before the last plate.
    table: Vec<Vec<(i64, usize)>>,
}

impl Construction {
    pub fn new(order: &Order, most_plates: usize) -> Self {
        let count = order.demand.len();
        let mut table = vec![vec![(i64::MAX, 0); count + 1]; most_plates + 1];
        table[0][0].0 = 0;
        let stride = if count <= MOST_CUTS { 1 } else { (3 * count / MOST_CUTS).min(order.slots / 8).max(1) };
        let is_cut = |&place: &usize| place % stride == 0 || place % order.slots == 0 || place == count;
        for end in (1..=count).filter(is_cut) {
            for start in (end.saturating_sub(order.slots)..end).filter(is_cut) {
                let sheets = fewest_sheets(&order.demand[start..end], order.slots);
                for plates in 1..=most_plates {
                    table[plates][end] =
                        table[plates][end].min((table[plates - 1][start].0.saturating_add(sheets), start));
                }
            }
        }
        Self { table }
    }

    /// None if it has no way to fill just so many plates.
    pub fn sheets(&self, plates: usize) -> Option<i64> {
        self.table[plates].last().map(|own| own.0).filter(|&sheets| sheets < i64::MAX)
    }

    /// The plates with their sheets.
    pub fn printing(&self, order: &Order, plates: usize, random: &mut Random) -> Printing {
        let (mut sheets, mut end) = (vec![0.0; plates], order.demand.len());
        for plate in (0..plates).rev() {
            let (all, start) = self.table[plate + 1][end];
            (sheets[plate], end) = ((all - self.table[plate][start].0) as f64 - 0.5, start);
        }
        order.rounded(self.slots(order, plates), &sheets, random)
    }

    /// Item by plate.
    pub fn slots(&self, order: &Order, plates: usize) -> Grid<u32> {
        let (mut slots, mut end) = (Grid::new(order.demand.len(), plates), order.demand.len());
        for plate in (0..plates).rev() {
            let start = self.table[plate + 1][end].1;
            let (sheets, mut left) = (fewest_sheets(&order.demand[start..end], order.slots), order.slots as u32);
            for item in (start..end).rev() {
                slots[item][plate] = if item == start { left } else { slots_for(order.demand[item], sheets) as u32 };
                left -= slots[item][plate];
            }
            end = start;
        }
        slots
    }
}

fn slots_for(units: i64, sheets: i64) -> usize {
    ((units + sheets - 1) / sheets) as usize
}

/// Of one plate for these demands, of which the first is the largest.
fn fewest_sheets(demand: &[i64], slots: usize) -> i64 {
    let (mut too_few, mut enough) = (0, demand[0]);
    while too_few + 1 < enough {
        let sheets = i64::midpoint(too_few, enough);
        let fits = demand.iter().map(|&units| slots_for(units, sheets)).sum::<usize>() <= slots;
        *if fits { &mut enough } else { &mut too_few } = sheets;
    }
    enough
}
