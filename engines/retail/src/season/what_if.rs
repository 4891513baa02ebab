//! What another budget would do to a plan.

use prepack_race::Problem;
use rayon::prelude::*;

use super::model::{Season, SeasonPlan};
use super::purchase::{Goal, Purchase};
use super::spending::{next_goal, take_best_moves};
use crate::meter::Unmetered;
use crate::model::{MILLION, Plan};

impl Season {
    /// The plan with the same packs, cut or filled to each of the `budgets` in turn. A search for that budget may do
    /// somewhat better. There is none where the styles' rules keep it from spending so little, or if it is invalid.
    pub fn with_other_budgets(&self, plan: &SeasonPlan, budgets: &[f64]) -> Vec<Option<SeasonPlan>> {
        if self.check(plan).is_err() {
            return vec![None; budgets.len()];
        }
        let purchase = |(style, style_plan): (usize, &Plan)| Purchase::new(self.to_plan(style), style_plan.clone());
        let mut purchases: Vec<Purchase<'_>> = plan.styles.par_iter().enumerate().map(purchase).collect();
        budgets.iter().map(|&money| adjust_to_budget(&mut purchases, money)).collect()
    }
}

/// Cuts or fills the purchases to this much money, and returns their plan if it then keeps to that.
fn adjust_to_budget(purchases: &mut [Purchase<'_>], money: f64) -> Option<SeasonPlan> {
    let budget = (money * MILLION as f64).round() as i128;
    let goal = next_goal(purchases, budget);
    let moves_of = |(style, purchase): (usize, &Purchase<'_>)| {
        purchase.best_moves(style, goal, &mut Unmetered).unwrap_or_default()
    };
    let moves = purchases.par_iter().enumerate().flat_map_iter(moves_of).collect();
    take_best_moves(purchases, moves, budget, &mut Unmetered).ok()?;
    match next_goal(purchases, budget) {
        Goal::SpendLess => None,
        Goal::CostLess { .. } => Some(SeasonPlan::new(purchases.iter().map(Purchase::plan).collect())),
    }
}
