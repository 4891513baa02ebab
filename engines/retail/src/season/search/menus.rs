//! Spending a budget where styles are bought in large steps, from their [menus](crate::season::menu).

use prepack_race::{Decimal, Halt};
use rand::prelude::*;

use super::state::State;
use super::styles::race_style;
use crate::season::menu::{Menu, choose_orders, choosing_work};
use crate::season::order::{Allocated, Order, allocate};
use crate::season::priced::{Priced, within_budget};

/// The menus are left as they are once a plan is within this part of the cost with the budget relaxed.
const TOLERANCE: f64 = 1e-3;

/// The tries at new orders between two choices from the menus.
const TRIES: usize = 8;

/// A style gets tries if it would be bought at this part of the price.
const LEAST_PART_OF_PRICE: f64 = 0.9;

/// A try at an order of one style that spends no more than `money`.
struct Allowance {
    style: usize,
    money: Decimal,
}

impl State<'_> {
    /// Puts a valid order on the style's menu, if the season has menus.
    pub fn add_to_menu(&mut self, style: usize, allocated: &Allocated) {
        if let Some(order) = allocated.order().filter(|_| self.has_menus) {
            self.menus[style].add(order, self.price);
        }
    }

    /// Offers the best choice from the menus. While that falls short, it adds orders that would fit the budget better,
    /// for at most this many `passes`.
    pub fn offer_from_menus(&mut self, passes: usize) -> Result<(), Halt> {
        let Some(budget) = self.season.budget().filter(|_| self.has_menus).map(|budget| budget.to_f64()) else {
            return Ok(());
        };
        for style in self.all_styles() {
            let empty = Order::new(self.season, style, self.season.to_plan(style).chain.plan_without_units());
            self.add_to_menu(style, &empty.map_or(Allocated::NOTHING, Allocated::Valid));
        }
        for pass in 0..=passes {
            if self.is_near_relaxed_cost(budget) {
                break;
            }
            self.workers.context.spend(choosing_work(&self.menus))?;
            let Some(chosen) = choose_orders(&self.menus, budget, self.price) else { break };
            let chosen: Vec<Order> = chosen.into_iter().cloned().collect();
            let spending: Vec<f64> = chosen.iter().map(|order| order.spent).collect();
            let best_before = self.workers.context.best_objective();
            self.offer_orders(chosen)?;
            let has_helped = self.workers.context.best_objective() != best_before;
            // Without shared ratios each new order takes a race, so the passes go on only while they help.
            let is_worth_more = has_helped || pass == 0 || self.season.shared_packs().is_some();
            if pass == passes || !is_worth_more {
                break;
            }
            self.extend_menus(&spending, budget)?;
        }
        Ok(())
    }

    /// Whether the best plan costs about what the styles' orders would if money could be had or returned at the price.
    fn is_near_relaxed_cost(&self, budget: f64) -> bool {
        let least_value = |menu: &Menu| menu.orders.iter().map(|order| order.value(self.price)).reduce(f64::min);
        let values = self.menus.iter().map(least_value);
        let Some(value) = values.sum::<Option<f64>>() else { return false };
        let relaxed_cost = (value - self.price * budget) * self.season.scale as f64;
        self.workers.context.best_objective().is_some_and(|cost| cost as f64 <= relaxed_cost * (1.0 + TOLERANCE))
    }

    /// Plans some styles for other sums of money than their `spending` in the best choice.
    fn extend_menus(&mut self, spending: &[f64], budget: f64) -> Result<(), Halt> {
        let season = self.season;
        let allowances: Vec<Allowance> = (0..TRIES).filter_map(|_| self.draw_allowance(spending, budget)).collect();
        let results = self.workers.map(&allowances, |&Allowance { style, money }, worker| {
            let Some(limited) = within_budget(season.to_plan(style), money) else { return Ok(Allocated::NOTHING) };
            let limited = Priced::new(&limited, worker.random.random_range(0.0..=1.0) * self.price);
            if season.shares_ratios(style) {
                return allocate(season, style, &limited, &self.choices[style].packs, 1, worker);
            }
            let result = race_style(season, style, &limited, None, &["search"], 1, worker)?;
            Ok(result.choice.map_or(Allocated::NOTHING, |choice| choice.allocated))
        })?;
        for (allowance, allocated) in allowances.iter().zip(results) {
            self.add_to_menu(allowance.style, &allocated);
        }
        Ok(())
    }

    /// A style that is worth buying at about the present price. It may spend what is left of the budget as well, and
    /// perhaps what another style does. Or else it gives up a part of its money.
    fn draw_allowance(&mut self, spending: &[f64], budget: f64) -> Option<Allowance> {
        let random = &mut self.workers.random;
        let is_near_paying = |&style: &usize| self.fluid.prohibitive_price(style) > LEAST_PART_OF_PRICE * self.price;
        let style = (0..spending.len()).filter(is_near_paying).choose(random)?;
        let money_left = budget - spending.iter().sum::<f64>();
        let donor = (0..spending.len()).filter(|&donor| donor != style && spending[donor] > 0.0).choose(random);
        let money = match (random.random_range(0..3), donor) {
            (0, Some(donor)) => spending[style] + money_left + spending[donor],
            (1, _) if spending[style] > 0.0 => spending[style] * random.random_range(0.4..1.0),
            _ => spending[style] + money_left,
        };
        Some(Allowance { style, money: Decimal::try_from((money * 100.0).floor() / 100.0).ok()? })
    }
}
