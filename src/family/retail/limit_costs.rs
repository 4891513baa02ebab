//! What the limits that bind cost a plan, as a table.

use prepack_retail::{Instance, LimitCost, Plan, Rule};

use super::totals::pack_names;
use crate::io::numbers::Real;
use crate::report::table::{Cell, Table, row};

/// A limit on money is eased by a round sum of about this part of it, or by more if that buys no pack.
const MONEY_STEP: f64 = 0.01;

pub(super) fn table(instance: &Instance, plan: &Plan) -> Option<Table> {
    let (definition, mut costs) = (instance.definition(), instance.limit_costs(plan));
    let names = pack_names(definition, plan);
    let rank = |cost: &LimitCost| (cost.rule == Rule::Supply, -cost.saving.unwrap_or(f64::INFINITY));
    costs.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
    let mut table = Table::new("What the limits cost", ["limit", "set at", "plan", "eased by", "estimated saving"]);
    // Easing a limit by less than one pack adds to it would change nothing.
    let largest = |each: &dyn Fn(usize) -> f64| {
        let sum = |pack: &Vec<u32>| pack.iter().enumerate().map(|(item, &units)| each(item) * f64::from(units)).sum();
        plan.packs.iter().map(sum).fold(0.0, f64::max)
    };
    for cost in costs {
        let (item, pack) =
            (cost.item.map(|item| &definition.items[item]), cost.pack.map_or("a pack", |pack| &names[pack]));
        let limit = match cost.rule {
            Rule::Supply => format!("supply of {}", item.map_or("an item", |item| &item.name)),
            Rule::TotalUnits => format!("{} units in all", if cost.is_minimum { "least" } else { "most" }),
            Rule::Available => format!("cartons of {pack}"),
            Rule::Reserve => "units that the reserve lets out".to_owned(),
            Rule::MinOrder => format!("least order of {pack}"),
            Rule::MinGroupUnits => {
                format!("least units of {}", item.and_then(|item| item.group.as_deref()).unwrap_or("the order"))
            }
            other => other.to_string(),
        };
        let step = match cost.rule {
            Rule::Budget => {
                let dearest = largest(&|item| definition.unit_cost_of(item).unwrap_or_default().to_f64());
                10_f64.powf((MONEY_STEP * cost.limit).log10().floor().max(dearest.log10().ceil()).max(0.0))
            }
            Rule::Available | Rule::MinOrder => 1.0,
            Rule::Supply => largest(&|item| f64::from(Some(item) == cost.item)).max(1.0),
            _ => largest(&|_| 1.0).max(1.0),
        };
        let saving = cost
            .saving
            .map_or("no estimate".into(), |saving| Cell::cost(Real((saving * step * 100.0).round() / 100.0)));
        table.push(row![limit, cost.limit, cost.used, step, saving]);
    }
    Some(table).filter(|table| !table.rows.is_empty())
}
