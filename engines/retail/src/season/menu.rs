//! Each style's menu of orders, and the choice of one from each that a budget pays for.
//!
//! Under a minimum order, or a budget of a few packs, a style is bought in large steps. A price on money may then
//! buy too much or nothing at all, and no single pack can be added or taken. A multiple-choice knapsack over whole
//! orders decides such cases.

use std::sync::Arc;

use super::model::Season;
use super::order::Order;
use super::priced::within_budget;
use crate::instance::Instance;

/// A season of more stores times items has no menus. They would take much memory, and its steps are small beside its
/// budget.
const MOST_CELLS: u64 = 1_000_000;

/// The most orders on a menu.
const MOST_ORDERS: usize = 16;

/// The knapsack keeps one partial choice for each of this many equal parts of the budget.
const BUDGET_PARTS: usize = 2_000;

/// Whether the season's budget is spent from menus as well as by single changes.
pub(super) fn needs_menus(season: &Season) -> bool {
    season.budget().is_some() && season.cell_count() <= MOST_CELLS
}

/// The style as the search plans it. If its demand is worth more than the season's whole budget, it gets that budget
/// as its own, since no price on money would rule out an order that is too large.
pub(super) fn limited_style(season: &Season, style: usize) -> Arc<Instance> {
    let instance = season.to_plan(style);
    let Some(budget) = season.budget().filter(|_| needs_menus(season)) else { return Arc::clone(instance) };
    let worth_of =
        |(item, demand): (usize, f64)| demand * instance.definition().unit_cost_of(item).unwrap_or_default().to_f64();
    let worth: f64 = instance.chain.total_demand().into_iter().enumerate().map(worth_of).sum();
    let limited = (worth > budget.to_f64()).then(|| within_budget(instance, budget));
    limited.flatten().unwrap_or_else(|| Arc::clone(instance))
}

/// Valid orders of one style, of which none both spends and costs more than another. They ascend by spending.
#[derive(Clone, Default)]
pub(super) struct Menu {
    pub orders: Vec<Order>,
}

impl Menu {
    /// Adds the order, unless another is as good. A full menu drops the order that is of least use at this `price`.
    pub fn add(&mut self, order: &Order, price: f64) {
        let beats = |one: &Order, other: &Order| one.spent <= other.spent && one.cost <= other.cost;
        if self.orders.iter().any(|known| beats(known, order)) {
            return;
        }
        self.orders.retain(|known| !beats(order, known));
        let place = self.orders.partition_point(|known| known.spent < order.spent);
        self.orders.insert(place, order.clone());
        if self.orders.len() > MOST_ORDERS {
            // The cheapest order stays, so that any budget that can be met still is.
            let value = |place: usize| self.orders[place].value(price);
            let worst = (1..self.orders.len()).max_by(|&a, &b| value(a).total_cmp(&value(b)));
            self.orders.remove(worst.unwrap_or(MOST_ORDERS));
        }
    }

    pub fn clear(&mut self) {
        self.orders.clear();
    }
}

/// A choice of orders for the styles so far.
#[derive(Clone, Copy)]
struct Partial {
    spent: f64,
    cost: f64,
    /// The place of the last style's order on its menu.
    order: usize,
    /// The place of the choice for the earlier styles in their list.
    previous: usize,
}

/// An order from each menu, at nearly the least cost that the budget allows. Of two partial choices that spend about
/// the same, the better one at this `price` on money is kept.
pub(super) fn choose_orders(menus: &[Menu], budget: f64, price: f64) -> Option<Vec<&Order>> {
    let value = |partial: &Partial| partial.cost + price * partial.spent;
    let mut partials_by_style = vec![vec![Partial { spent: 0.0, cost: 0.0, order: 0, previous: 0 }]];
    for menu in menus {
        let mut by_part: Vec<Option<Partial>> = vec![None; BUDGET_PARTS + 1];
        for (previous, earlier) in partials_by_style.last()?.iter().enumerate() {
            for (order, added) in menu.orders.iter().enumerate() {
                let partial =
                    Partial { spent: earlier.spent + added.spent, cost: earlier.cost + added.cost, order, previous };
                if partial.spent > budget {
                    break;
                }
                let rival = &mut by_part[(partial.spent / budget * BUDGET_PARTS as f64) as usize];
                if rival.is_none_or(|rival| value(&partial) < value(&rival)) {
                    *rival = Some(partial);
                }
            }
        }
        partials_by_style.push(by_part.into_iter().flatten().collect());
    }

    let complete = partials_by_style.last()?;
    let mut place = (0..complete.len()).min_by(|&a, &b| complete[a].cost.total_cmp(&complete[b].cost))?;
    let mut orders = Vec::new();
    for (menu, partials) in menus.iter().zip(&partials_by_style[1..]).rev() {
        orders.push(&menu.orders[partials[place].order]);
        place = partials[place].previous;
    }
    orders.reverse();
    Some(orders)
}

/// About the work units that [`choose_orders`] takes.
pub(super) fn choosing_work(menus: &[Menu]) -> u64 {
    let mut partials = 1;
    let mut work = 0;
    for menu in menus {
        work += 1 + (BUDGET_PARTS + 2 * partials * menu.orders.len()) / 1_000;
        partials = (partials * menu.orders.len()).min(BUDGET_PARTS);
    }
    work as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Plan;

    /// A menu of orders with this spending and cost.
    fn menu(orders: &[(f64, f64)]) -> Menu {
        let mut menu = Menu::default();
        for &(spent, cost) in orders {
            menu.add(&Order { plan: Plan::new(Vec::new(), Vec::new()).into(), cost, spent }, 1.0);
        }
        menu
    }

    #[test]
    fn two_small_orders_are_chosen_over_the_one_that_is_best_for_its_money() {
        let large = menu(&[(0.0, 200.0), (60.0, 70.0), (65.0, 75.0)]);
        let small = menu(&[(50.0, 0.0), (0.0, 100.0)]);
        assert_eq!(large.orders.len(), 2);
        let menus = [large, small.clone(), small];
        let spending =
            |budget: f64| Vec::from_iter(choose_orders(&menus, budget, 2.0).unwrap().iter().map(|order| order.spent));
        assert_eq!(spending(100.0), [0.0, 50.0, 50.0]);
        assert_eq!(spending(99.0), [60.0, 0.0, 0.0]);
        assert_eq!(spending(0.0), [0.0; 3]);
        assert!(choose_orders(&[menu(&[(50.0, 0.0)])], 49.0, 2.0).is_none());
    }
}
