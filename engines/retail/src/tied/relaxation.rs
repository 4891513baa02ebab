//! The rows priced before any packs are known: for bounds over all packs, and for designing them.

use std::borrow::Cow;

use prepack_race::Halt;

use super::pricer::{Effort, Pricer};
use super::prices::{Charges, largest_price, offset, scale, unscaled};
use super::problem::TiedProblem;
use crate::chain::{Chain, Row};
use crate::meter::Meter;
use crate::packs::size;

/// Any multipliers give a valid bound, so a sample of about so many cells is enough to choose them.
const SAMPLED_CELLS: u64 = 2_500;
const LEAST_STORES: usize = 24;

const FLUID_EFFORT: Effort = Effort { rounds: 30, tolerance: 2e-5, width: 0.25 };

/// A chain with multipliers in place of its rows.
pub(crate) struct Relaxation<'a> {
    /// Its costs are multiplied by the scale.
    pub chain: Cow<'a, Chain>,
    pub scale: i64,
    /// The multipliers as they were used, in those costs.
    pub charges: Vec<f64>,
    /// The most that the multipliers add to the cost of a valid plan.
    credit: i64,
}

impl<'a> Relaxation<'a> {
    /// A unit's cost gets about so many `steps`. A row that allows 0 has no multiplier that holds for all packs.
    pub fn new(chain: &'a Chain, multipliers: &[f64], steps: i64) -> Self {
        if !chain.ties_stores() {
            return Self::without_rows(chain);
        }
        let kept = |(row, &multiplier): (&Row, &f64)| if row.allows_zero { 0.0 } else { multiplier };
        let multipliers: Vec<f64> = chain.rows.iter().zip(multipliers).map(kept).collect();
        let scale =
            if multipliers.iter().all(|&own| own == 0.0) { 1 } else { scale(chain, steps, largest_price(chain)) };
        let problem = TiedProblem::new(chain, &chain.fixed_packs(), chain.rows.clone());
        let (mut priced, section) = (Chain { rows: Vec::new(), ..chain.clone() }.scaled(scale), &problem.sections[0]);
        let charges = Charges::new(&chain.rows, &multipliers, scale, |charges| {
            priced.items.iter().zip(&section.units).all(|(item, entries)| item.over + charges.price(entries) >= 0)
        });
        priced.items.iter_mut().zip(&section.units).for_each(|(item, own)| item.multiplier = charges.price(own));
        priced.fixed.iter_mut().zip(&section.copies).for_each(|(pack, own)| pack.1 += charges.price(own));
        let windows: Vec<[i64; 2]> = chain.rows.iter().map(|row| [row.least, row.most]).collect();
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

    /// A chain with all stores as one, which keeps to the supplies in place of paying for them. Its tables are coarse,
    /// so it proves nothing. [`Chain::pooled`] explains the `push`.
    pub fn pooled(chain: &Chain, multipliers: &[f64], steps: i64, push: f64) -> Relaxation<'static> {
        let kept = |(row, &multiplier): (&Row, &f64)| if row.supplied_item().is_some() { 0.0 } else { multiplier };
        let priced = Relaxation::new(chain, &chain.rows.iter().zip(multipliers).map(kept).collect::<Vec<_>>(), steps);
        let (pooled, Relaxation { scale, charges, credit, .. }) =
            (priced.chain.pooled(|item| chain.supply(item), push), priced);
        Relaxation { chain: Cow::Owned(pooled), scale, charges, credit }
    }

    /// The true cost that no plan beats, if none costs less than this here.
    pub fn bound(&self, cost: i64) -> i64 {
        unscaled(cost - self.credit, self.scale)
    }

    /// The same for a cost that need not be whole.
    pub fn real_bound(&self, cost: f64) -> f64 {
        (cost - self.credit as f64) / self.scale as f64
    }

    /// What costs less than `threshold` in truth costs less than this here.
    pub fn threshold(&self, threshold: i64) -> i64 {
        match threshold {
            i64::MAX => threshold,
            _ => (threshold - 1).saturating_mul(self.scale).max(i64::MIN / 2).saturating_add(self.credit + 1),
        }
    }
}

/// The multipliers if every unit could go singly to any store, at the least cost of handling that a pack gives it.
pub(crate) fn fluid_multipliers(chain: &Chain, meter: &mut dyn Meter) -> Result<Vec<f64>, Halt> {
    if chain.rows.iter().all(|row| row.allows_zero || row.units.is_empty()) {
        return Ok(vec![0.0; chain.rows.len()]);
    }
    let stride = (chain.cell_count().div_ceil(SAMPLED_CELLS) as usize).min(chain.weights.len() / LEAST_STORES).max(1);
    let mut sample = chain.with_stores(&chain.stores().skip(stride / 2).step_by(stride).collect::<Vec<_>>());
    let packed = chain.fixed.iter().map(|(pack, cost)| cost / i64::from(size(pack)));
    let designed = (chain.free_types > 0).then(|| chain.terms.handling / chain.terms.largest_pack);
    sample.terms.loose = packed.chain(designed).chain(chain.terms.loose).min().or(Some(0));
    meter.spend(1 + chain.cell_count() / 200)?;
    let problem = TiedProblem::new(&sample, &[], sample.rows.clone());
    let mut pricer = Pricer::new(&problem, &vec![0.0; chain.rows.len()]);
    pricer.fit(FLUID_EFFORT, i64::MAX, meter)?;
    Ok(pricer.multipliers)
}
