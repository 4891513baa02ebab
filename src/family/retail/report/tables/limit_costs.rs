//! What each limit that binds costs a style's plan, as a table.

use std::cmp::Ordering;

use prepack_retail::{LimitCost, Rule};

use super::totals::{row_of_style, table_of_styles};
use crate::family::retail::report::buy::{Buy, StyleBuy};
use crate::io::numbers::Real;
use crate::report::table::{Cell, Table, row};

/// A budget is eased by a round sum of about this part of it, or by more if that buys no pack.
const BUDGET_STEP: f64 = 0.01;

/// The estimate takes a moment for each style that has limits, so a season with more such styles gets no table.
const MOST_LIMITED_STYLES: usize = 50;

/// None if no limit binds. Each style's limits are priced as if it had no share in a season's budget.
pub(crate) fn limit_costs(buy: &Buy<'_>) -> Option<Table> {
    let limited: Vec<&StyleBuy<'_>> = buy.styles.iter().filter(|style| style.instance.ties_stores()).collect();
    if limited.len() > MOST_LIMITED_STYLES {
        return None;
    }
    let headers = vec!["limit", "set at", "plan", "eased by", "estimated saving"];
    let mut table = table_of_styles(buy, "What the limits cost", headers);
    for style in limited {
        for cost in dearest_first(style.instance.limit_costs(style.plan)) {
            let step = easing_step(style, &cost);
            let saving = match cost.saving {
                Some(saving) => Cell::cost(Real((saving * step * 100.0).round() / 100.0)),
                None => "no estimate".into(),
            };
            let mut cells = row_of_style(buy, style);
            cells.extend(row![describe(style, &cost), cost.limit, cost.used, step, saving]);
            table.push(cells);
        }
    }
    if table.rows.is_empty() { None } else { Some(table) }
}

/// Supplies come last, since there may be one for every item. A limit without an estimate counts as the dearest.
fn dearest_first(mut costs: Vec<LimitCost>) -> Vec<LimitCost> {
    let rank = |cost: &LimitCost| (cost.rule == Rule::Supply, -cost.saving.unwrap_or(f64::INFINITY));
    costs.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
    costs
}

/// The limit in a buyer's words.
fn describe(style: &StyleBuy<'_>, cost: &LimitCost) -> String {
    let item = cost.item.map(|item| &style.definition.items[item]);
    let pack = cost.pack.map_or("a pack", |pack| &style.pack_names[pack]);
    match cost.rule {
        Rule::Supply => format!("supply of {}", item.map_or("an item", |item| &item.name)),
        Rule::TotalUnits => format!("{} units in all", if cost.is_minimum { "least" } else { "most" }),
        Rule::Available => format!("cartons of {pack}"),
        Rule::Reserve => "units that the reserve lets out".to_owned(),
        Rule::MinOrder => format!("least order of {pack}"),
        Rule::MinGroupUnits => {
            format!("least units of {}", item.and_then(|item| item.group.as_deref()).unwrap_or("the order"))
        }
        other => other.to_string(),
    }
}

/// By how much the limit is eased for its estimate. Less than one pack adds to it would change nothing.
fn easing_step(style: &StyleBuy<'_>, cost: &LimitCost) -> f64 {
    match cost.rule {
        Rule::Budget => {
            let dearest_pack =
                heaviest_pack(style, |item| style.definition.unit_cost_of(item).unwrap_or_default().to_f64());
            let digits = (BUDGET_STEP * cost.limit).log10().floor().max(dearest_pack.log10().ceil());
            10_f64.powf(digits.max(0.0))
        }
        Rule::Available | Rule::MinOrder => 1.0,
        Rule::Supply => heaviest_pack(style, |item| f64::from(Some(item) == cost.item)).max(1.0),
        _ => heaviest_pack(style, |_| 1.0).max(1.0),
    }
}

/// The most that any of the plan's packs comes to, if a unit of each item counts for its `weight`.
fn heaviest_pack(style: &StyleBuy<'_>, weight: impl Fn(usize) -> f64) -> f64 {
    let sum_of = |pack: &Vec<u32>| pack.iter().enumerate().map(|(item, &units)| weight(item) * f64::from(units)).sum();
    style.plan.packs.iter().map(sum_of).fold(0.0, f64::max)
}
