//! The most that the later items can add to a selection, by a knapsack in each dimension.

use crate::knapsack::dimensions;
use crate::model::Instance;

const SCALED_AREAS: usize = 10;
/// For the weight or the area. A scaled area gets a tenth as many.
const CELLS: usize = 1_000_000;

/// An item, with its copies.
#[derive(Clone, Copy)]
pub(super) struct Lot {
    pub first_piece: usize,
    pub copies: u32,
}

struct Table {
    /// By lot.
    sizes: Vec<i64>,
    /// Sizes are counted in this unit, rounded down, which keeps every feasible choice feasible.
    unit: i64,
    /// For each lot, the most from that one on, by the room that is left.
    most: Vec<Vec<i64>>,
}

pub(super) struct Tables {
    tables: Vec<Table>,
    /// The room in each dimension at the root.
    pub capacities: Vec<i64>,
}

impl Tables {
    pub fn new(instance: &Instance, lots: &[Lot]) -> Self {
        let (mut tables, mut capacities) = (Vec::new(), Vec::new());
        for (place, dimension) in dimensions(instance, SCALED_AREAS).into_iter().enumerate() {
            if dimension.sizes.iter().map(|&size| i128::from(size)).sum::<i128>() <= dimension.capacity.into()
                && place != 1
            {
                continue;
            }
            let cells = if place < 2 { CELLS } else { CELLS / 10 } / instance.pieces.len().max(1);
            let unit = 1 + dimension.capacity / cells as i64;
            let sizes: Vec<i64> = lots.iter().map(|lot| dimension.sizes[lot.first_piece]).collect();
            let mut most = vec![vec![0; (dimension.capacity / unit) as usize + 1]];
            for (lot, size) in lots.iter().zip(&sizes).rev() {
                let (mut row, size, price) =
                    (most[most.len() - 1].clone(), (size / unit) as usize, instance.pieces[lot.first_piece].price);
                for _ in 0..lot.copies {
                    (size..row.len()).rev().for_each(|room| row[room] = row[room].max(row[room - size] + price));
                }
                most.push(row);
            }
            most.reverse();
            tables.push(Table { sizes, unit, most });
            capacities.push(dimension.capacity);
        }
        Self { tables, capacities }
    }

    /// The room after one more piece of the lot, if there is enough.
    pub fn take(&self, rooms: &[i64], lot: usize) -> Option<Vec<i64>> {
        self.tables
            .iter()
            .zip(rooms)
            .map(|(table, room)| Some(room - table.sizes[lot]).filter(|&left| left >= 0))
            .collect()
    }

    /// With at most `copies` more of the lot at this `price`, and any of the later ones.
    pub fn most(&self, rooms: &[i64], lot: usize, copies: u32, price: i64) -> i64 {
        let most = |(table, &room): (&Table, &i64)| {
            let lefts = (0..=i64::from(copies))
                .map(|count| (count, room - count * table.sizes[lot]))
                .take_while(|own| own.1 >= 0);
            lefts
                .map(|(count, left)| count * price + table.most[lot + 1][(left / table.unit) as usize])
                .max()
                .unwrap_or(0)
        };
        self.tables.iter().zip(rooms).map(most).min().unwrap_or(0)
    }
}
