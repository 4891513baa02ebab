//! The Lagrangian relaxation of a chain's rows before any packs are known: for bounds over all packs, and for
//! designing them.

use std::borrow::Cow;

use prepack_race::Halt;

use super::pricer::{Effort, Pricer};
use super::prices::{Charges, choose_scale, largest_price, offset, unscaled};
use super::problem::{TiedProblem, Window};
use crate::chain::{Chain, Row};
use crate::meter::Meter;
use crate::packs::size;

/// The stores times items of the sample on which fluid multipliers are fitted. Any multipliers give a valid bound, so a
/// sample is enough.
const SAMPLED_CELLS: u64 = 2_500;
const LEAST_SAMPLED_STORES: usize = 24;

const FLUID_EFFORT: Effort = Effort { rounds: 30, tolerance: 2e-5, width: 0.25 };

/// A chain with Lagrange multipliers in place of its rows.
pub(crate) struct Relaxation<'a> {
    /// The relaxed chain, whose costs are multiplied by `scale`.
    pub chain: Cow<'a, Chain>,
    pub scale: i64,
    /// Each row's multiplier as it was used, in scaled costs.
    pub charges: Vec<f64>,
    /// The most that the multipliers add to the cost of a valid plan.
    credit: i64,
}

impl<'a> Relaxation<'a> {
    /// Scales the costs so that a unit's cost is about `resolution`, and charges the multipliers.
    pub fn new(chain: &'a Chain, multipliers: &[f64], resolution: i64) -> Self {
        if !chain.ties_stores() {
            return Self::without_rows(chain);
        }
        // A row that allows a sum of 0 has no multiplier that holds for all packs.
        let multipliers = zeroed_where(chain, multipliers, |row| row.allows_zero);
        let is_unpriced = multipliers.iter().all(|&multiplier| multiplier == 0.0);
        let scale = if is_unpriced { 1 } else { choose_scale(chain, resolution, largest_price(chain)) };
        let problem = TiedProblem::new(chain, &chain.fixed_packs(), chain.rows.clone());
        // A chain's rows are over all its stores, so there is only one section.
        let section = &problem.sections[0];
        let mut priced = Chain { rows: Vec::new(), ..chain.clone() }.scaled(scale);
        let excess_never_pays = |charges: &Charges| {
            priced.items.iter().zip(&section.units).all(|(item, entries)| item.over + charges.price(entries) >= 0)
        };
        let charges = Charges::new(&chain.rows, &multipliers, scale, excess_never_pays);
        for (item, entries) in priced.items.iter_mut().zip(&section.units) {
            item.multiplier = charges.price(entries);
        }
        for (fixed, entries) in priced.fixed.iter_mut().zip(&section.copies) {
            fixed.handling += charges.price(entries);
        }
        let windows: Vec<Window> = chain.rows.iter().map(|row| Window { least: row.least, most: row.most }).collect();
        Self {
            credit: charges.credit(&windows) + offset(&priced),
            chain: Cow::Owned(priced),
            scale,
            charges: charges.multipliers(1),
        }
    }

    /// The chain as it is, for a user that ignores its rows.
    pub fn without_rows(chain: &'a Chain) -> Self {
        Self { chain: Cow::Borrowed(chain), scale: 1, charges: Vec::new(), credit: 0 }
    }

    /// For an allocator whose rows cannot count loose units. The multipliers are charged on all units, and the rows
    /// stay as upper limits on the packed ones. It proves nothing.
    pub fn of_loose_units(chain: &Chain, multipliers: &[f64], resolution: i64) -> Relaxation<'static> {
        let multipliers = zeroed_where(chain, multipliers, |row| row.units.is_empty());
        let Relaxation { chain: priced, scale, charges, credit } = Relaxation::new(chain, &multipliers, resolution);
        let mut priced = priced.into_owned();
        // At this price no loose unit pays any more, and the rows can raise it further for the packed ones.
        let loose_cost = priced.terms.loose.unwrap_or(0);
        for item in &mut priced.items {
            item.multiplier = item.multiplier.min((item.under - loose_cost).max(0));
        }
        priced.rows = chain.rows.clone();
        for row in priced.rows.iter_mut().filter(|row| !row.units.is_empty()) {
            row.least = 0;
        }
        Relaxation { chain: Cow::Owned(priced), scale, charges, credit }
    }

    /// A chain with all stores as one, which keeps to the supplies in place of paying for them. Its tables are coarse,
    /// so it proves nothing. [`Chain::pooled`] explains the `push`.
    pub fn pooled(chain: &Chain, multipliers: &[f64], resolution: i64, push: f64) -> Relaxation<'static> {
        let multipliers = zeroed_where(chain, multipliers, |row| row.supplied_item().is_some());
        let Relaxation { chain: priced, scale, charges, credit } = Relaxation::new(chain, &multipliers, resolution);
        let pooled = priced.pooled(|item| chain.supply(item), push);
        Relaxation { chain: Cow::Owned(pooled), scale, charges, credit }
    }

    /// The true cost that no plan beats, if no plan of the relaxed chain costs less than `relaxed_cost`.
    pub fn bound(&self, relaxed_cost: i64) -> i64 {
        unscaled(relaxed_cost - self.credit, self.scale)
    }

    /// [`Self::bound`] without rounding, for a cost that need not be whole.
    pub fn real_bound(&self, relaxed_cost: f64) -> f64 {
        (relaxed_cost - self.credit as f64) / self.scale as f64
    }

    /// A valid plan whose true cost is below `threshold` costs less than the result in the relaxed chain.
    pub fn threshold(&self, threshold: i64) -> i64 {
        if threshold == i64::MAX {
            return threshold;
        }
        (threshold - 1).saturating_mul(self.scale).max(i64::MIN / 2).saturating_add(self.credit + 1)
    }
}

/// The multipliers, with 0 for each row of the chain that `is_left_out`.
fn zeroed_where(chain: &Chain, multipliers: &[f64], is_left_out: impl Fn(&Row) -> bool) -> Vec<f64> {
    let rows = chain.rows.iter().zip(multipliers);
    rows.map(|(row, &multiplier)| if is_left_out(row) { 0.0 } else { multiplier }).collect()
}

/// The multipliers if every unit could go singly to any store, at the least cost of handling that a pack gives it.
pub(crate) fn fluid_multipliers(chain: &Chain, meter: &mut dyn Meter) -> Result<Vec<f64>, Halt> {
    let zeros = vec![0.0; chain.rows.len()];
    if chain.rows.iter().all(|row| row.allows_zero || row.units.is_empty()) {
        return Ok(zeros);
    }
    let longest_stride = chain.weights.len() / LEAST_SAMPLED_STORES;
    let stride = (chain.cell_count().div_ceil(SAMPLED_CELLS) as usize).min(longest_stride).max(1);
    let sampled_stores: Vec<usize> = chain.stores().skip(stride / 2).step_by(stride).collect();
    let mut sample = chain.with_stores(&sampled_stores);
    sample.terms.loose = Some(least_handling_per_unit(chain));
    meter.spend(1 + chain.cell_count() / 200)?;
    let problem = TiedProblem::new(&sample, &[], sample.rows.clone());
    let mut pricer = Pricer::new(&problem, &zeros);
    pricer.fit(FLUID_EFFORT, i64::MAX, meter)?;
    Ok(pricer.multipliers)
}

fn least_handling_per_unit(chain: &Chain) -> i64 {
    let in_fixed_packs = chain.fixed.iter().map(|fixed| fixed.handling / i64::from(size(&fixed.units)));
    let in_designed_packs = (chain.free_types > 0).then(|| chain.terms.handling / chain.terms.largest_pack);
    in_fixed_packs.chain(in_designed_packs).chain(chain.terms.loose).min().unwrap_or(0)
}
