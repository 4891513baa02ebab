//! The Gram matrix of a few packs, which holds the dot product of each two, and its inverse.

use crate::engines::search::surrogate::MOST_PACKS;
use crate::packs::Pack;

/// A number for each pack.
pub(crate) type PerPack = [f64; MOST_PACKS];

/// A number for each two packs.
pub(crate) type Square = [PerPack; MOST_PACKS];

/// A smaller pivot means that a pack is a mix of the others.
const LEAST_PIVOT: f64 = 0.01;

pub(crate) struct Inverse {
    pub matrix: Square,
    /// The determinant of the matrix that was inverted.
    pub determinant: f64,
}

#[inline(always)]
pub(crate) fn gram_of(packs: &[Pack]) -> Square {
    let mut gram = Square::default();
    for (row, pack) in gram.iter_mut().zip(packs) {
        for (product, other) in row.iter_mut().zip(packs) {
            *product = pack.iter().zip(other).map(|(units, other_units)| units * other_units).sum::<u32>().into();
        }
    }
    gram
}

/// Inverts the Gram matrix by Gauss-Jordan elimination in place. None if one pack is a mix of the others.
#[inline(always)]
pub(crate) fn invert(gram: &Square, pack_count: usize) -> Option<Inverse> {
    let mut matrix = *gram;
    let mut determinant = 1.0;
    for step in 0..pack_count {
        let pivot = matrix[step][step];
        if pivot < LEAST_PIVOT {
            return None;
        }
        // Adding the unit row makes the pivot's column end up as that of the inverse.
        let unit: PerPack = std::array::from_fn(|column| f64::from(column == step));
        let pivot_row: PerPack = std::array::from_fn(|column| (matrix[step][column] + unit[column]) * pivot.recip());
        for row in matrix.iter_mut().take(pack_count) {
            let factor = row[step];
            for column in 0..MOST_PACKS {
                row[column] -= factor * pivot_row[column];
            }
        }
        matrix[step] = std::array::from_fn(|column| pivot_row[column] - unit[column]);
        determinant *= pivot;
    }
    Some(Inverse { matrix, determinant })
}
