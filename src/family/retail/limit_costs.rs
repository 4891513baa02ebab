//! What the limits that bind cost a plan, as a table.

use prepack_retail::{Instance, LimitCost, Plan, Rule};

use super::totals::pack_names;
use crate::io::numbers::Real;
use crate::report::table::{Cell, Table, row};

/// A limit on money is eased by a round sum of about this part of it, since a change of 1 would say nothing.
const MONEY_STEP: f64 = 0.01;

pub(super) fn table(instance: &Instance, plan: &Plan) -> Option<Table> {
    let (definition, mut costs) = (instance.definition(), instance.limit_costs(plan));
    let names = pack_names(definition, plan);
    let rank = |cost: &LimitCost| (cost.rule == Rule::Supply, -cost.saving.unwrap_or(f64::INFINITY));
    costs.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
    let mut table = Table::new("What the limits cost", ["limit", "set at", "plan", "eased by", "estimated saving"]);
    for cost in costs {
        let (item, pack) =
            (cost.item.map(|item| &definition.items[item]), cost.pack.map_or("a pack", |pack| &names[pack]));
        let limit = match cost.rule {
            Rule::Supply => format!("supply of {}", item.map_or("an item", |item| &item.name)),
            Rule::TotalUnits => format!("{} units in all", if cost.is_minimum { "least" } else { "most" }),
            Rule::Available => format!("cartons of {pack}"),
            Rule::Reserve => "units beyond the reserve".to_owned(),
            Rule::MinOrder => format!("least order of {pack}"),
            Rule::MinGroupUnits => {
                format!("least order of {}", item.and_then(|item| item.group.as_deref()).unwrap_or("all items"))
            }
            other => other.to_string(),
        };
        let step = if cost.rule == Rule::Budget {
            10_f64.powf((MONEY_STEP * cost.limit).max(1.0).log10().floor())
        } else {
            1.0
        };
        let saving =
            cost.saving.map_or("no estimate".into(), |saving| Cell::cost(Real((saving * step * 1e4).round() / 1e4)));
        table.push(row![limit, cost.limit, cost.used, step, saving]);
    }
    Some(table).filter(|table| !table.rows.is_empty())
}
