//! The least that a style of a season costs to buy, by the minimums of its units.

use super::minimums::{CheapestUnits, obligations};
use super::quantities::Quantities;
use super::words::RuleNames;
use crate::instance::Instance;

/// A lower bound on what any plan of a style spends.
#[derive(Default)]
pub(crate) struct LeastSpending {
    /// In the unit of the costs that it was worked out from.
    pub money: i128,
    /// The rules that oblige a plan to spend it.
    pub rules: RuleNames,
}

/// The least spending of a style whose items have these `unit_costs`, in a season that may have `shared_packs`.
pub(crate) fn least_spending(style: &Instance, has_shared_packs: bool, unit_costs: &[i64]) -> LeastSpending {
    let Some(quantities) = Quantities::new(style, has_shared_packs) else { return LeastSpending::default() };
    let cheapest = CheapestUnits::new(&quantities, &obligations(&quantities), unit_costs);
    let costs = cheapest.of_item.iter().zip(unit_costs).map(|(&units, &cost)| i128::from(units) * i128::from(cost));
    let paid_items: Vec<usize> = quantities.items().filter(|&item| unit_costs[item] > 0).collect();
    let mut rules = quantities.requiring_rules(&paid_items);
    rules.extend(cheapest.minimum.rules());
    LeastSpending { money: costs.fold(0, i128::saturating_add), rules }
}
