//! A near-best allocation at any depth of demand, in a fraction of a microsecond for each store and pack.
//!
//! It fits the copies by least squares, drops the packs whose copies come out negative, and rounds the others one at a
//! time, fitting the rest again after each. That is Babai's rounding.

use rustc_hash::FxHashMap;

use super::surrogate::MOST_PACKS;
use crate::packs::Pack;

/// Added to the Gram matrix's diagonal, so that packs that depend on each other still have one fit.
const RIDGE: f32 = 0.02;

/// A number for each pack.
type Row = [f32; MOST_PACKS];
type Matrix = [Row; MOST_PACKS];

/// A bit for each pack.
type PackSet = u32;

pub(super) struct LeastSquares {
    /// Item by pack: the units of the item in the pack.
    units: Vec<Row>,
    /// The dot product of each two packs.
    gram: Matrix,
    /// The packs that are not empty.
    used: PackSet,
    /// For a set of packs, the inverse of their part of the Gram matrix.
    inverses: FxHashMap<PackSet, Matrix>,
}

impl LeastSquares {
    /// There must be from one to [`MOST_PACKS`] packs.
    pub fn new(packs: &[Pack]) -> Self {
        let units_of =
            |item: usize| std::array::from_fn(|place| packs.get(place).map_or(0.0, |pack| pack[item] as f32));
        let units: Vec<Row> = (0..packs[0].len()).map(units_of).collect();
        let product = |pack: usize, other: usize| units.iter().map(|row| row[pack] * row[other]).sum::<f32>();
        let gram: Matrix = std::array::from_fn(|pack| std::array::from_fn(|other| product(pack, other)));
        let used = (0..MOST_PACKS).filter(|&pack| gram[pack][pack] > 0.0).map(|pack| 1 << pack).sum();
        Self { units, gram, used, inverses: FxHashMap::default() }
    }

    /// The copies of each pack for a store with this demand for each item.
    pub fn copies(&mut self, demand: impl Iterator<Item = f32>) -> [u32; MOST_PACKS] {
        // The right-hand side of the normal equations: each pack's dot product with the demand that is left.
        let mut projections = [0.0; MOST_PACKS];
        for (row, wanted) in self.units.iter().zip(demand) {
            add_scaled(&mut projections, wanted, row);
        }
        let mut copies = [0; MOST_PACKS];
        let mut unrounded = self.used;
        while unrounded != 0 {
            let inverse = self.inverses.entry(unrounded).or_insert_with(|| inverted(&self.gram, unrounded));
            let mut fit = [0.0; MOST_PACKS];
            for (row, projection) in inverse.iter().zip(projections) {
                add_scaled(&mut fit, projection, row);
            }
            // The pack with the fewest copies is rounded first, so that the rest can make up for it.
            let candidates = (0..MOST_PACKS).filter(|&pack| contains(unrounded, pack));
            let Some(pack) = candidates.min_by(|&a, &b| fit[a].total_cmp(&fit[b])) else { break };
            copies[pack] = (fit[pack] + 0.5) as u32;
            add_scaled(&mut projections, -(copies[pack] as f32), &self.gram[pack]);
            unrounded &= !(1 << pack);
        }
        copies
    }
}

fn contains(packs: PackSet, pack: usize) -> bool {
    packs >> pack & 1 == 1
}

fn add_scaled(sums: &mut Row, factor: f32, values: &Row) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value * factor;
    }
}

/// The inverse of the rows and columns of `packs`, with 0 elsewhere. It uses Gauss-Jordan elimination in place, which
/// needs no pivoting on a positive definite matrix.
fn inverted(gram: &Matrix, packs: PackSet) -> Matrix {
    let ridged = |row: usize, column: usize| {
        let is_kept = contains(packs, row) && contains(packs, column);
        if is_kept { gram[row][column] + f32::from(row == column) * RIDGE } else { 0.0 }
    };
    let mut matrix: Matrix = std::array::from_fn(|row| std::array::from_fn(|column| ridged(row, column)));
    for pivot in (0..MOST_PACKS).filter(|&pack| contains(packs, pack)) {
        let scale = 1.0 / matrix[pivot][pivot].max(RIDGE / 2.0);
        matrix[pivot][pivot] = 1.0;
        let pivot_row = matrix[pivot].map(|value| value * scale);
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[pivot]);
            add_scaled(row, -factor, &pivot_row);
        }
        matrix[pivot] = pivot_row;
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_recovers_deep_copies_and_uses_no_pack_that_would_go_negative() {
        let mut fit = LeastSquares::new(&[vec![2, 1, 0, 1], vec![1, 2, 1, 0], vec![0, 0, 0, 0], vec![0, 1, 3, 1]]);
        assert_eq!(fit.copies([131.0, 165.0, 155.0, 83.0].into_iter())[..4], [45, 41, 0, 38]);
        assert_eq!(fit.copies([200.0, 60.0, 0.0, 100.0].into_iter())[..4], [93, 0, 0, 0]);
    }
}
