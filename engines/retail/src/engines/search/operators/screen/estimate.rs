//! An estimate of the packs' cost from the demand's second moments. It takes no longer with more stores.
//!
//! With deep demand, whole numbers of packs form a lattice in the space of the items. A store's misfit then has three
//! causes: its distance from the packs' span, the copies that a least-squares fit would make negative, and rounding.

use super::parameters::ScreenParameters;
use crate::chain::Chain;
use crate::engines::search::lattice_fit::{Basis, Inverse, PerPack, Square, invert};
use crate::engines::search::moves::Changed;
use crate::engines::search::surrogate::MOST_PACKS;
use crate::packs::Pack;

/// All that the estimate needs to know of the demand.
pub(super) struct Moments {
    /// Item by item: the weighted sum over the stores of the product of their demands.
    second: Vec<Vec<f64>>,
    /// The mix of items that all stores have in common, scaled so that its outer product is a part of `second`.
    common: Vec<f64>,
    /// The sum of the diagonal of `second`.
    trace: f64,
    cone_weight: f64,
    rounding_weight: f64,
    /// Scratch: `second` times one pack.
    second_times_pack: Vec<f64>,
}

/// Packs with their estimate.
#[derive(Clone)]
pub(super) struct EstimatedPacks {
    pub packs: Vec<Pack>,
    /// About in proportion to the cost. It is infinite if one pack is a mix of the others.
    pub estimate: f64,
    products: Products,
    inverse_gram: Square,
}

/// All that the estimate needs to know of the packs.
#[derive(Clone, Copy, Default)]
struct Products {
    /// The dot product of each two packs.
    gram: Square,
    /// The product of each two packs through the second moments.
    second: Square,
    /// The dot product of each pack with the common mix.
    common: PerPack,
}

impl EstimatedPacks {
    #[inline(always)]
    pub fn basis(&self) -> Basis<'_> {
        Basis { packs: &self.packs, gram: &self.products.gram, inverse_gram: &self.inverse_gram }
    }
}

impl Moments {
    pub fn new(chain: &Chain, parameters: &ScreenParameters) -> Self {
        let item_count = chain.item_count();
        let mut second = vec![vec![0.0; item_count]; item_count];
        let mut common = vec![0.0; item_count];
        let mut total_weight = 0.0;
        let mut squared_totals = 1e-9;
        for store in chain.stores() {
            let demand: Vec<f64> = chain.cells[store].iter().map(|cell| cell.demand as f64).collect();
            let total: f64 = demand.iter().sum();
            // A cost grows as the misfit and not as its square, so a large store counts for less.
            let weight =
                chain.weights[store] as f64 * (total + parameters.small_store).powf(-parameters.store_exponent);
            total_weight += weight;
            squared_totals += weight * total * total;
            for ((row, common), &units) in second.iter_mut().zip(&mut common).zip(&demand) {
                *common += weight * total * units;
                for (moment, other_units) in row.iter_mut().zip(&demand) {
                    *moment += weight * units * other_units;
                }
            }
        }
        for sum in &mut common {
            *sum /= squared_totals.sqrt();
        }
        Self {
            trace: (0..item_count).map(|item| second[item][item]).sum(),
            second,
            common,
            cone_weight: parameters.cone_weight,
            // A uniform rounding error has a variance of one twelfth.
            rounding_weight: parameters.rounding_weight * total_weight / 12.0,
            second_times_pack: vec![0.0; item_count],
        }
    }

    /// Estimates the packs from scratch.
    #[inline(always)]
    pub fn estimated(&mut self, packs: Vec<Pack>) -> EstimatedPacks {
        let mut products = Products::default();
        for place in 0..packs.len() {
            self.update_products(&mut products, &packs, place);
        }
        let mut estimated =
            EstimatedPacks { packs, estimate: f64::INFINITY, products, inverse_gram: Square::default() };
        self.update_estimate(&mut estimated);
        estimated
    }

    /// Estimates `neighbour`, whose packs are the parent's except for those `changed`. If one pack is a mix of the
    /// others, it returns false and leaves the estimate stale.
    #[inline(always)]
    pub fn estimate_neighbour(
        &mut self,
        neighbour: &mut EstimatedPacks,
        parent: &EstimatedPacks,
        changed: Changed,
    ) -> bool {
        neighbour.products = parent.products;
        self.update_products(&mut neighbour.products, &neighbour.packs, changed.first);
        if changed.second != changed.first {
            self.update_products(&mut neighbour.products, &neighbour.packs, changed.second);
        }
        self.update_estimate(neighbour)
    }

    /// Brings the products up to date with the pack at `place`.
    #[inline(always)]
    fn update_products(&mut self, products: &mut Products, packs: &[Pack], place: usize) {
        let second_times_pack = &mut self.second_times_pack[..];
        second_times_pack.fill(0.0);
        products.common[place] = 0.0;
        for ((&units, row), common) in packs[place].iter().zip(&self.second).zip(&self.common) {
            for (sum, moment) in second_times_pack.iter_mut().zip(row) {
                *sum += f64::from(units) * moment;
            }
            products.common[place] += f64::from(units) * common;
        }
        for (other, other_pack) in packs.iter().enumerate() {
            let mut gram = 0;
            let mut second = 0.0;
            for ((&other_units, &units), moment) in other_pack.iter().zip(&packs[place]).zip(&*second_times_pack) {
                gram += other_units * units;
                second += f64::from(other_units) * moment;
            }
            products.gram[place][other] = gram.into();
            products.gram[other][place] = gram.into();
            products.second[place][other] = second;
            products.second[other][place] = second;
        }
    }

    /// Works out the estimate from the products, and says whether there is one.
    #[inline(always)]
    fn update_estimate(&self, estimated: &mut EstimatedPacks) -> bool {
        let pack_count = estimated.packs.len();
        let Some(inverse) = invert(&estimated.products.gram, pack_count) else { return false };
        estimated.estimate = self.misfit(&estimated.products, &inverse, pack_count);
        estimated.inverse_gram = inverse.matrix;
        true
    }

    /// The root of the weighted sum of the three squared misfits.
    #[inline(always)]
    fn misfit(&self, products: &Products, inverse: &Inverse, pack_count: usize) -> f64 {
        let matrix = &inverse.matrix;
        // For each pack: the common part of its least-squares copies, the sum of their squares, and what it explains.
        let mut common_copies = [0.0; MOST_PACKS];
        let mut squared_copies = [0.0; MOST_PACKS];
        let mut explained = [0.0; MOST_PACKS];
        for ((row, second), common) in matrix.iter().zip(&products.second).zip(products.common).take(pack_count) {
            let mut second_times_inverse = [0.0; MOST_PACKS];
            for (other_row, &product) in matrix.iter().zip(second).take(pack_count) {
                for pack in 0..MOST_PACKS {
                    second_times_inverse[pack] += product * other_row[pack];
                }
            }
            for pack in 0..MOST_PACKS {
                common_copies[pack] += common * row[pack];
                squared_copies[pack] += second_times_inverse[pack] * row[pack];
                explained[pack] += second[pack] * row[pack];
            }
        }
        let negative_misfits: PerPack = std::array::from_fn(|pack| {
            let variance = (squared_copies[pack] - common_copies[pack] * common_copies[pack]).max(1e-6);
            variance * negative_square(common_copies[pack] / variance.sqrt()) / matrix[pack][pack].max(1e-9)
        });
        let off_span = self.trace - explained.iter().sum::<f64>();
        let off_cone: f64 = negative_misfits[..pack_count].iter().sum();
        let rounding = pack_count as f64 * f64::from((inverse.determinant as f32).powf(1.0 / pack_count as f32));
        (off_span + self.cone_weight * off_cone + self.rounding_weight * rounding).sqrt()
    }
}

/// About the mean square of the negative part of a variable with this mean and a variance of 1. Demand has heavier
/// tails than a normal variable.
#[inline(always)]
fn negative_square(mean: f64) -> f64 {
    let above = 1.5 * mean.max(0.0);
    let below = mean.min(0.0);
    0.5 / (1.0 + above / 8.0 * (1.0 + above / 16.0)).powi(8) + below * (below - 0.8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::instance;

    fn estimated(packs: &[Pack]) -> EstimatedPacks {
        // Each store wants a mix of (2, 1, 0, 1) and (0, 1, 2, 1).
        let chain = instance(2, &[4], &[&[40, 25, 10, 25], &[10, 35, 60, 35], &[44, 44, 44, 44]]).chain;
        Moments::new(&chain, &ScreenParameters::default()).estimated(packs.to_vec())
    }

    #[test]
    fn it_is_least_for_the_packs_that_the_demand_is_made_of() {
        let planted = estimated(&[vec![2, 1, 0, 1], vec![0, 1, 2, 1]]);
        let inverse = planted.inverse_gram;
        assert!((inverse[0][0] - 6.0 / 32.0).abs() < 1e-12 && (inverse[0][1] + 2.0 / 32.0).abs() < 1e-12);
        for others in [[vec![2, 1, 0, 1], vec![0, 2, 2, 0]], [vec![2, 1, 0, 1], vec![1, 1, 1, 1]]] {
            let estimate = estimated(&others).estimate;
            assert!(estimate.is_finite() && estimate > 2.0 * planted.estimate, "{others:?}");
        }
        assert_eq!(estimated(&[vec![1, 1, 1, 1], vec![2, 2, 2, 2]]).estimate, f64::INFINITY);
    }
}
