//! Knapsack tables that bound how much price the remaining items can add to a selection.
//!
//! There is a table for each dimension that can bind: weight, area, and areas under conservative scales. A selection's
//! *rooms* are the capacity that it leaves in each of them.

use crate::knapsack::{add_to_table, all_fit};
use crate::model::Instance;
use crate::relaxation::{Dimension, Measure, dimensions};

/// The most scaled areas that get a table.
const MOST_SCALED_AREAS: usize = 10;
/// About the most cells in the table for weight or area. A scaled area gets a tenth as many.
const MOST_CELLS: usize = 1_000_000;

/// The pieces of one item.
#[derive(Clone, Copy)]
pub(super) struct Lot {
    pub first_piece: usize,
    pub copies: u32,
}

struct Table {
    capacity: i64,
    /// The size of one piece of each lot.
    sizes: Vec<i64>,
    /// The table counts sizes in this unit, rounded down, which keeps every feasible choice feasible.
    unit: i64,
    /// `best_price[lot][room]` is the most that this lot and the later ones can add within that many units of room.
    best_price: Vec<Vec<i64>>,
}

impl Table {
    fn new(instance: &Instance, lots: &[Lot], dimension: &Dimension) -> Self {
        let cells = if dimension.measure == Measure::ScaledArea { MOST_CELLS / 10 } else { MOST_CELLS };
        let row_length = cells / instance.pieces.len().max(1);
        let unit = 1 + dimension.capacity / row_length as i64;
        let sizes: Vec<i64> = lots.iter().map(|lot| dimension.sizes[lot.first_piece]).collect();
        let mut row = vec![0; (dimension.capacity / unit) as usize + 1];
        let mut best_price = vec![row.clone()];
        for (lot, size) in lots.iter().zip(&sizes).rev() {
            for _ in 0..lot.copies {
                add_to_table(&mut row, (size / unit) as usize, instance.pieces[lot.first_piece].price);
            }
            best_price.push(row.clone());
        }
        best_price.reverse();
        Self { capacity: dimension.capacity, sizes, unit, best_price }
    }

    fn most_added(&self, room: i64, lot: usize, copies: u32, price_each: i64) -> i64 {
        let mut most = 0;
        for count in 0..=i64::from(copies) {
            let room_left = room - count * self.sizes[lot];
            if room_left < 0 {
                break;
            }
            most = most.max(count * price_each + self.best_price[lot + 1][(room_left / self.unit) as usize]);
        }
        most
    }
}

pub(super) struct BoundTables {
    tables: Vec<Table>,
}

impl BoundTables {
    /// Tables for selections that take the `lots` in this order.
    pub fn new(instance: &Instance, lots: &[Lot]) -> Self {
        // The area is kept even if everything fits, so that there is always a table.
        let is_needed = |dimension: &&Dimension| {
            dimension.measure == Measure::Area || !all_fit(dimension.sizes.iter().copied(), dimension.capacity)
        };
        let dimensions = dimensions(instance, MOST_SCALED_AREAS);
        Self {
            tables: dimensions
                .iter()
                .filter(is_needed)
                .map(|dimension| Table::new(instance, lots, dimension))
                .collect(),
        }
    }

    /// The rooms of the empty selection.
    pub fn capacities(&self) -> Vec<i64> {
        self.tables.iter().map(|table| table.capacity).collect()
    }

    /// The rooms after one more piece of the lot, if it fits in every dimension.
    pub fn rooms_after(&self, rooms: &[i64], lot: usize) -> Option<Vec<i64>> {
        self.tables
            .iter()
            .zip(rooms)
            .map(|(table, &room)| (room >= table.sizes[lot]).then(|| room - table.sizes[lot]))
            .collect()
    }

    /// An upper bound on the price that up to `copies` more pieces of the lot, and any of the later lots, can add.
    pub fn most_added(&self, rooms: &[i64], lot: usize, copies: u32, price_each: i64) -> i64 {
        let bounds =
            self.tables.iter().zip(rooms).map(|(table, &room)| table.most_added(room, lot, copies, price_each));
        bounds.min().unwrap_or(0)
    }
}
