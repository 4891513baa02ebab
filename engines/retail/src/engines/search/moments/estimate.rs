//! An estimate of the packs' cost from the demand's second moments. It takes no longer with more stores.
//!
//! With deep demand, whole numbers of packs form a lattice in the space of the items. A store's misfit then has three
//! causes: its distance from the packs' span, the copies that a least-squares fit would make negative, and rounding.

use crate::chain::Chain;
use crate::engines::search::parameters::ScreenParameters;
use crate::engines::search::surrogate::MOST_PACKS;
use crate::packs::Pack;

/// A number for each pack.
pub(super) type PerPack = [f64; MOST_PACKS];
pub(super) type Square = [PerPack; MOST_PACKS];

/// A smaller pivot means that a pack is a mix of the others.
const LEAST_PIVOT: f64 = 0.01;

pub(super) struct Moments {
    /// Item by item: the weighted sum of the products of the stores' demands.
    second: Vec<Vec<f64>>,
    /// The part of those that all stores have in common, as a vector of the same scale.
    common: Vec<f64>,
    trace: f64,
    cone_weight: f64,
    rounding_weight: f64,
}

/// All that the estimate needs of the packs.
#[derive(Clone, Copy, Default)]
pub(super) struct Products {
    /// Of each two packs.
    pub gram: Square,
    /// The same through the second moments.
    second: Square,
    /// Of each pack with the common demand.
    common: PerPack,
}

impl Moments {
    pub fn new(chain: &Chain, parameters: &ScreenParameters) -> Self {
        let items = chain.item_count();
        let (mut second, mut common) = (vec![vec![0.0; items]; items], vec![0.0; items]);
        let (mut all_weight, mut norm) = (0.0, 1e-9);
        for store in chain.stores() {
            let demand: Vec<f64> = chain.cells[store].iter().map(|cell| cell.demand as f64).collect();
            let total: f64 = demand.iter().sum();
            // A cost grows as the misfit and not as its square, so a large store counts for less.
            let weight =
                chain.weights[store] as f64 * (total + parameters.small_store).powf(-parameters.store_exponent);
            (all_weight, norm) = (all_weight + weight, norm + weight * total * total);
            for ((row, common), &units) in second.iter_mut().zip(&mut common).zip(&demand) {
                *common += weight * total * units;
                row.iter_mut().zip(&demand).for_each(|(sum, other)| *sum += weight * units * other);
            }
        }
        common.iter_mut().for_each(|sum| *sum /= norm.sqrt());
        let trace = (0..items).map(|item| second[item][item]).sum();
        let rounding_weight = parameters.rounding_weight * all_weight / 12.0;
        Self { second, common, trace, cone_weight: parameters.cone_weight, rounding_weight }
    }

    /// Brings the products up to date with the pack at `place`. `scratch` has an entry for each item.
    #[inline(always)]
    pub fn update(&self, products: &mut Products, packs: &[Pack], place: usize, scratch: &mut [f64]) {
        scratch.fill(0.0);
        products.common[place] = 0.0;
        for ((&units, row), common) in packs[place].iter().zip(&self.second).zip(&self.common) {
            scratch.iter_mut().zip(row).for_each(|(sum, moment)| *sum += f64::from(units) * moment);
            products.common[place] += f64::from(units) * common;
        }
        for (other, pack) in packs.iter().enumerate() {
            let (mut gram, mut second) = (0, 0.0);
            for ((&theirs, &units), moment) in pack.iter().zip(&packs[place]).zip(&*scratch) {
                (gram, second) = (gram + theirs * units, second + f64::from(theirs) * moment);
            }
            (products.gram[place][other], products.gram[other][place]) = (gram.into(), gram.into());
            (products.second[place][other], products.second[other][place]) = (second, second);
        }
    }

    /// About in proportion to the cost of so many packs, with the inverse of their Gram matrix. None if one is a mix of
    /// the others.
    #[inline(always)]
    pub fn estimate(&self, products: &Products, count: usize) -> Option<(f64, Square)> {
        let (inverse, determinant) = inverted(&products.gram, count)?;
        // For each pack: the common part of its least-squares copies, the sum of their squares, and what it explains.
        let [mut copies, mut squares, mut explained] = [[0.0; MOST_PACKS]; 3];
        for ((row, second), common) in inverse.iter().zip(&products.second).zip(products.common).take(count) {
            let mut mapped = [0.0; MOST_PACKS];
            for (other, &product) in inverse.iter().zip(second).take(count) {
                (0..MOST_PACKS).for_each(|pack| mapped[pack] += product * other[pack]);
            }
            for pack in 0..MOST_PACKS {
                copies[pack] += common * row[pack];
                squares[pack] += mapped[pack] * row[pack];
                explained[pack] += second[pack] * row[pack];
            }
        }
        let negative: PerPack = std::array::from_fn(|pack| {
            let variance = (squares[pack] - copies[pack] * copies[pack]).max(1e-6);
            variance * negative_square(copies[pack] / variance.sqrt()) / inverse[pack][pack].max(1e-9)
        });
        let off_span = self.trace - explained.iter().sum::<f64>();
        let off_cone: f64 = negative[..count].iter().sum();
        let rounding = count as f64 * f64::from((determinant as f32).powf(1.0 / count as f32));
        Some(((off_span + self.cone_weight * off_cone + self.rounding_weight * rounding).sqrt(), inverse))
    }
}

/// About the mean square of the negative part of a variable with this mean and a variance of 1. Demand has heavier
/// tails than a normal variable.
#[inline(always)]
fn negative_square(mean: f64) -> f64 {
    let (above, below) = (1.5 * mean.max(0.0), mean.min(0.0));
    0.5 / (1.0 + above / 8.0 * (1.0 + above / 16.0)).powi(8) + below * (below - 0.8)
}

/// The products of each two packs.
#[inline(always)]
pub(super) fn gram_of(packs: &[Pack]) -> Square {
    let mut gram = Square::default();
    for (row, a) in gram.iter_mut().zip(packs) {
        row.iter_mut()
            .zip(packs)
            .for_each(|(entry, b)| *entry = a.iter().zip(b).map(|(a, b)| a * b).sum::<u32>().into());
    }
    gram
}

/// By Gauss-Jordan elimination, with the determinant.
#[inline(always)]
pub(super) fn inverted(gram: &Square, count: usize) -> Option<(Square, f64)> {
    let (mut matrix, mut determinant) = (*gram, 1.0);
    for step in 0..count {
        let pivot = Some(matrix[step][step]).filter(|&pivot| pivot >= LEAST_PIVOT)?;
        let unit: PerPack = std::array::from_fn(|column| f64::from(column == step));
        let row: PerPack = std::array::from_fn(|column| (matrix[step][column] + unit[column]) * pivot.recip());
        for other in matrix.iter_mut().take(count) {
            let factor = other[step];
            (0..MOST_PACKS).for_each(|column| other[column] -= factor * row[column]);
        }
        matrix[step] = std::array::from_fn(|column| row[column] - unit[column]);
        determinant *= pivot;
    }
    Some((matrix, determinant))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::instance;

    fn estimate(packs: &[Pack]) -> Option<(f64, Square)> {
        // Each store wants a mix of (2, 1, 0, 1) and (0, 1, 2, 1).
        let chain = instance(2, &[4], &[&[40, 25, 10, 25], &[10, 35, 60, 35], &[44, 44, 44, 44]]).chain;
        let (moments, mut products) = (Moments::new(&chain, &ScreenParameters::default()), Products::default());
        (0..packs.len()).for_each(|place| moments.update(&mut products, packs, place, &mut [0.0; 4]));
        moments.estimate(&products, packs.len())
    }

    #[test]
    fn it_is_least_for_the_packs_that_the_demand_is_made_of() {
        let (planted, inverse) = estimate(&[vec![2, 1, 0, 1], vec![0, 1, 2, 1]]).unwrap();
        assert!((inverse[0][0] - 6.0 / 32.0).abs() < 1e-12 && (inverse[0][1] + 2.0 / 32.0).abs() < 1e-12);
        for others in [[vec![2, 1, 0, 1], vec![0, 2, 2, 0]], [vec![2, 1, 0, 1], vec![1, 1, 1, 1]]] {
            assert!(estimate(&others).unwrap().0 > 2.0 * planted, "{others:?}");
        }
        assert!(estimate(&[vec![1, 1, 1, 1], vec![2, 2, 2, 2]]).is_none());
    }
}
