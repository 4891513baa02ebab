//! The rows in the instance's own words and numbers.

use prepack_race::Fault;

use crate::chain::{Limit, Row, money_unit};
use crate::model::{Definition, MILLION};

/// What 1 in a row's sum is in the user's terms: money for a budget, and otherwise a unit or a pack.
pub(crate) fn step(definition: &Definition, row: &Row) -> f64 {
    if row.limit == Limit::Budget { money_unit(definition) as f64 / MILLION as f64 } else { 1.0 }
}

/// A row's sum in the user's terms.
pub(crate) fn amount(definition: &Definition, row: &Row, sum: i64) -> f64 {
    (sum as f64 * step(definition, row) * MILLION as f64).round() / MILLION as f64
}

/// Goes on with a clause that states the row's limit. Of the total it states the max, and a supply's item has been named.
pub(crate) fn stated(text: Fault, definition: &Definition, row: &Row) -> Fault {
    let (least, most) = (row.least.to_string(), row.most.to_string());
    match row.limit {
        Limit::Supply(_) => text.text(format!("its supply is {most}")),
        Limit::TotalUnits => text.naming("the max of {total_units} is ").text(most),
        Limit::Budget => text.naming("the {budget} is ").text(definition.budget.unwrap_or_default().to_string()),
        Limit::Available(pack) => text.text(format!("{most} of {:?} are available", definition.fixed_packs[pack].name)),
        Limit::Reserve => text.naming("the {reserve} lets out only ").text(most),
        Limit::MinOrder(_) => text.naming("{min_order} is ").text(least),
        Limit::MinGroupUnits(_) => text.naming("{min_group_units} is ").text(least),
    }
}
