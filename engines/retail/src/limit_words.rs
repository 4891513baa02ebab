//! States a [`Row`], a limit on all stores together, in the words and numbers that the user gave it in.

use prepack_race::Fault;

use crate::chain::{Limit, Row, money_unit};
use crate::model::{Definition, MILLION};

/// What 1 in a row's sum is in the user's terms: money for a budget, and otherwise a unit or a pack.
pub(crate) fn user_amount_of_one(definition: &Definition, row: &Row) -> f64 {
    if row.limit == Limit::Budget { money_unit(definition) as f64 / MILLION as f64 } else { 1.0 }
}

/// A row's sum in the user's terms.
pub(crate) fn user_amount(definition: &Definition, row: &Row, sum: i64) -> f64 {
    (sum as f64 * user_amount_of_one(definition, row) * MILLION as f64).round() / MILLION as f64
}

/// Appends a clause that states the row's limit, such as "the budget is 500". For `total_units` it states the max. For
/// a supply it says "its supply", so `fault` must have named the item.
pub(crate) fn append_limit(fault: Fault, definition: &Definition, row: &Row) -> Fault {
    let least = row.least.to_string();
    let most = row.most.to_string();
    match row.limit {
        Limit::Supply(_) => fault.text(format!("its supply is {most}")),
        Limit::TotalUnits => fault.naming("the max of {total_units} is ").text(most),
        Limit::Budget => fault.naming("the {budget} is ").text(definition.budget.unwrap_or_default().to_string()),
        Limit::Available(pack) => {
            fault.text(format!("{most} of {:?} are available", definition.fixed_packs[pack].name))
        }
        Limit::Reserve => fault.naming("the {reserve} lets out only ").text(most),
        Limit::MinOrder(_) => fault.naming("{min_order} is ").text(least),
        Limit::MinGroupUnits(_) => fault.naming("{min_group_units} is ").text(least),
    }
}
