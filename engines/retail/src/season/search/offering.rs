//! Turns the styles' orders into a season's plan that keeps to the budget, and offers it to the race.

use prepack_race::{Halt, Problem};

use super::state::State;
use crate::model::{MILLION, Plan};
use crate::season::model::SeasonPlan;
use crate::season::order::Order;
use crate::season::purchase::{Goal, Purchase};
use crate::season::spending::{next_goal, take_best_moves};

impl State<'_> {
    /// Cuts the orders to the budget, fills what is left of it, and offers the plan. It does nothing unless every style
    /// has an order, and some have changed since the last offer.
    pub fn offer(&mut self) -> Result<(), Halt> {
        if !self.has_new_choices {
            return Ok(());
        }
        let orders: Option<Vec<Order>> = self.choices.iter().map(|choice| choice.allocated.order().cloned()).collect();
        let Some(orders) = orders else { return Ok(()) };
        self.has_new_choices = false;
        self.offer_orders(orders)
    }

    /// Does the same with these orders, one for each style.
    pub fn offer_orders(&mut self, orders: Vec<Order>) -> Result<(), Halt> {
        let season = self.season;
        let styles = self.all_styles();
        let purchase_of = |style: usize| Purchase::new(season.to_plan(style), Plan::clone(&orders[style].plan));
        let mut purchases = self.workers.map(&styles, |&style, _| Ok(purchase_of(style)))?;
        let budget = season.budget().map_or(i128::MAX / 2, |budget| budget.scaled(MILLION as u64).into());
        if let Goal::SpendLess = next_goal(&purchases, budget) {
            self.move_toward_budget(&mut purchases, budget)?;
        }
        if let Goal::SpendLess = next_goal(&purchases, budget) {
            // The styles' rules allow no further cut.
            return Ok(());
        }
        self.move_toward_budget(&mut purchases, budget)?;
        self.workers.context.offer(SeasonPlan::new(purchases.iter().map(Purchase::plan).collect()))?;
        self.workers.context.spend(1 + season.cell_count() / 15)
    }

    /// Cuts the purchases if they exceed the budget, which is in millionths, and otherwise fills it.
    fn move_toward_budget(&mut self, purchases: &mut [Purchase<'_>], budget: i128) -> Result<(), Halt> {
        let goal = next_goal(purchases, budget);
        let styles = self.all_styles();
        let moves = self.workers.map(&styles, |&style, worker| purchases[style].best_moves(style, goal, worker))?;
        take_best_moves(purchases, moves.concat(), budget, self.workers.context)
    }

    /// Offers to ship nothing, if that is valid. It does so only if there is no other plan, since the race may well
    /// stop at a plan that stands for a while.
    pub fn offer_empty_plan(&mut self) -> Result<(), Halt> {
        if self.workers.context.best_objective().is_some() {
            return Ok(());
        }
        let season = self.season;
        let empty_plans = (0..season.styles.len()).map(|style| season.to_plan(style).chain.empty_plan());
        let plan = SeasonPlan::new(empty_plans.collect());
        if season.check(&plan).is_ok() {
            self.workers.context.offer(plan)?;
        }
        Ok(())
    }
}
