//! What another budget would do to a plan.

use prepack_race::Problem;
use rayon::prelude::*;

use super::model::{Season, SeasonPlan};
use super::spending::{Goal, Purchase, goal, pursue};
use crate::meter::Unmetered;
use crate::model::MILLION;

impl Season {
    /// The plan with the same packs, cut or filled to each of the `budgets` in turn. A search for that budget may do
    /// somewhat better. There is none where the styles' rules keep it from spending so little, or if it is invalid.
    pub fn with_other_budgets(&self, plan: &SeasonPlan, budgets: &[f64]) -> Vec<Option<SeasonPlan>> {
        if self.check(plan).is_err() {
            return vec![None; budgets.len()];
        }
        let purchase = |(style, own): (usize, &_)| Purchase::new(self.open(style), Clone::clone(own));
        let mut purchases: Vec<Purchase<'_>> = plan.styles.par_iter().enumerate().map(purchase).collect();
        let mut meet = |&money: &f64| {
            let budget = (money * MILLION as f64).round() as i128;
            let (aim, all) = (goal(&purchases, budget), purchases.par_iter().enumerate());
            let offers = all.flat_map_iter(|(style, own)| own.offers(style, aim, &mut Unmetered).unwrap_or_default());
            let offers = offers.collect();
            pursue(&mut purchases, offers, budget, &mut Unmetered).ok()?;
            let is_met = matches!(goal(&purchases, budget), Goal::CostLess(_));
            is_met.then(|| SeasonPlan::new(purchases.iter().map(Purchase::plan).collect()))
        };
        budgets.iter().map(&mut meet).collect()
    }
}
