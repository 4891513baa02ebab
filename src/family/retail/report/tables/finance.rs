//! A buy in money: by style, and with more or less budget.

use std::cmp::Reverse;

use prepack_retail::season::{Season, SeasonPlan};

use crate::family::retail::report::buy::{Buy, season_of_one};
use crate::family::retail::report::figures::{Figures, ledger_money, whole};
use crate::family::retail::report::headlines::Labels;
use crate::io::threads::with_threads;
use crate::report::table::{Cell, Table, row};

/// The other budgets, in percent more or less. The plan for each is reached from the plan for the one before it.
const LOWER_BUDGETS: [i32; 2] = [-10, -20];
const HIGHER_BUDGETS: [i32; 2] = [10, 20];

/// The styles that the printed page for finance has room for.
const MOST_LARGEST_BUYS: usize = 10;

/// A column of the table for finance.
struct Scenario {
    header: String,
    budget: Option<f64>,
    figures: Figures,
}

/// A row for each figure, and a column for each budget.
pub(crate) fn finance(buy: &Buy<'_>) -> Table {
    let planned = buy.figures();
    let scenarios = scenarios(buy, planned);
    let headers = scenarios.iter().map(|scenario| scenario.header.as_str());
    let mut table = Table::new("Finance", ["figure"].into_iter().chain(headers));
    table.groups_digits = true;
    // A figure that no scenario has gets no row.
    let mut add = |label: &str, figure: &dyn Fn(&Scenario) -> Cell| {
        let cells: Vec<Cell> = scenarios.iter().map(figure).collect();
        if cells.iter().any(|cell| *cell != Cell::Empty) {
            table.push([row![label], cells].concat());
        }
    };
    let (spending_label, units_label) =
        if buy.is_delivery() { ("value at cost", "units sent") } else { ("spending", "units bought") };
    add("budget", &|scenario| whole(scenario.budget));
    add(spending_label, &|scenario| whole(scenario.figures.spending()));
    add(units_label, &|scenario| scenario.figures.units.shipped.into());
    add("expected sales, units", &|scenario| whole(scenario.figures.units.sold()));
    add("expected sales, money", &|scenario| whole(scenario.figures.revenue()));
    let unsold = Labels::of(buy).unsold;
    add(&format!("{unsold}, units"), &|scenario| whole(scenario.figures.units.unsold()));
    add(&format!("{unsold}, at cost"), &|scenario| whole(scenario.figures.unsold_cost()));
    if planned.salvage().is_some_and(|salvage| salvage > 0.0) {
        add("expected salvage", &|scenario| whole(scenario.figures.salvage()));
    }
    add("expected margin", &|scenario| whole(scenario.figures.margin()));
    if let Some(planned_margin) = planned.margin() {
        let gain = |margin: f64| margin.round() - planned_margin.round();
        add("margin against this plan", &|scenario| whole(scenario.figures.margin().map(gain)));
    }
    add("expected fill rate, %", &|scenario| Cell::Rounded(scenario.figures.units.fill_rate(), 1));
    table
}

/// The plan itself between the other budgets, from the lowest up. Without a budget, only less spending is tried.
fn scenarios(buy: &Buy<'_>, planned: Figures) -> Vec<Scenario> {
    let budget = buy.budget().map(|budget| budget.to_f64());
    let this_plan = Scenario { header: "this plan".to_owned(), budget, figures: planned };
    let base = budget.unwrap_or(planned.known_spending);
    if buy.is_delivery() || base <= 0.0 || planned.spending().is_none() {
        return vec![this_plan];
    }
    let season = match buy.season {
        Some(season) => Ok(season.clone()),
        None => season_of_one(buy.styles[0].instance),
    };
    let Ok(season) = season else { return vec![this_plan] };
    let plan = SeasonPlan::new(buy.styles.iter().map(|style| style.plan.clone()).collect());
    let higher_budgets: &[i32] = if budget.is_some() { &HIGHER_BUDGETS } else { &[] };
    let (lower, higher) = with_threads(|| {
        rayon::join(
            || with_other_budgets(&season, &plan, base, &LOWER_BUDGETS),
            || with_other_budgets(&season, &plan, base, higher_budgets),
        )
    });
    lower.into_iter().rev().chain([this_plan]).chain(higher).collect()
}

/// The plan cut or filled to the `base` budget changed by each percentage. A budget that no plan keeps is left out.
fn with_other_budgets(season: &Season, plan: &SeasonPlan, base: f64, percentages: &[i32]) -> Vec<Scenario> {
    if percentages.is_empty() {
        return Vec::new();
    }
    let budgets: Vec<f64> = percentages.iter().map(|change| (base * f64::from(100 + change)).round() / 100.0).collect();
    let mut scenarios = Vec::new();
    for (place, changed_plan) in season.with_other_budgets(plan, &budgets).into_iter().enumerate() {
        let Some(changed_plan) = changed_plan else { continue };
        let change = percentages[place];
        scenarios.push(Scenario {
            header: format!("{}% {}", change.abs(), if change < 0 { "less" } else { "more" }),
            budget: Some(budgets[place]),
            figures: Buy::of_season(season, &changed_plan).figures(),
        });
    }
    scenarios
}

/// A row of the table of styles: one style, or the total.
struct StyleRow<'a> {
    name: &'a str,
    stores: Option<usize>,
    figures: Figures,
}

/// A row for each style, and the totals.
pub(crate) fn by_style(buy: &Buy<'_>) -> Table {
    styles_table("Styles", style_rows(buy), buy)
}

/// The styles of most units, with few enough columns and rows to share a printed page with the table for finance.
pub(crate) fn largest_buys(buy: &Buy<'_>) -> Table {
    let mut rows = style_rows(buy);
    rows.sort_by_key(|row| Reverse(row.figures.units.shipped));
    let mut table = styles_table("The largest buys", rows, buy).first_rows(MOST_LARGEST_BUYS);
    let stores_forecast_and_cartons = 1..4;
    table.headers.drain(stores_forecast_and_cartons.clone());
    for cells in &mut table.rows {
        cells.drain(stores_forecast_and_cartons.clone());
    }
    table
}

fn style_rows<'a>(buy: &Buy<'a>) -> Vec<StyleRow<'a>> {
    let mut rows = Vec::new();
    for (style, figures) in buy.styles.iter().zip(buy.figures_by_style()) {
        rows.push(StyleRow { name: style.name(), stores: Some(style.definition.stores.len()), figures });
    }
    rows
}

fn styles_table(title: &str, mut rows: Vec<StyleRow<'_>>, buy: &Buy<'_>) -> Table {
    let has_spending = rows.iter().any(|row| row.figures.spending().is_some());
    let has_margin = rows.iter().any(|row| row.figures.margin().is_some());
    let unsold = Labels::of(buy).unsold;
    let mut headers = vec!["style", "stores", "forecast", "cartons", "units", "expected sales", unsold, "fill rate, %"];
    if has_spending {
        headers.push("spending");
    }
    if has_margin {
        headers.push("expected margin");
    }
    let mut table = Table::new(title, headers);
    rows.push(StyleRow { name: "Total", stores: None, figures: buy.figures() });
    for StyleRow { name, stores, figures } in rows {
        let units = figures.units;
        let mut cells = row![name, stores, whole(figures.forecast), figures.cartons, units.shipped];
        cells.extend([whole(units.sold()), whole(units.unsold()), Cell::Rounded(units.fill_rate(), 1)]);
        if has_spending {
            cells.push(figures.spending().map(ledger_money).into());
        }
        if has_margin {
            cells.push(whole(figures.margin()));
        }
        table.push(cells);
    }
    Table { totals: 1, groups_digits: true, ..table }
}
