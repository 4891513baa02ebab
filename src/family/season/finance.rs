//! The season in money: by style, and with more or less budget.

use maud::{Markup, html};
use prepack_retail::season::{Season, SeasonPlan};

use super::orders::money;
use super::outlook::Outlook;
use crate::error::{Form, Note};
use crate::family::retail::totals::is_picked;
use crate::report::table::{Cell, Table, row};
use crate::report::words::{counted, first_few};

/// The other budgets, in percent more or less. Each is reached from the one before it on its side.
const CHANGES: [[i32; 2]; 2] = [[-10, -20], [10, 20]];

/// The styles that the page for finance has room for.
const SHOWN_STYLES: usize = 10;

/// A plan that meets less of the demand, in percent, though it has money left, gets a warning.
const LOW_FILL_RATE: f64 = 25.0;

const METHOD: &str = "The other budgets keep this plan's packs, and add or take away the cartons that matter least. \
Planning afresh for one of them may do a little better. Only what is bought now is counted, not the stock in the stores.";

fn whole(amount: impl Into<Option<f64>>) -> Cell {
    amount.into().map(|own| own.round() + 0.0).into()
}

/// A row for each figure, and a column for each budget. Without a budget, the others go by the plan's spending.
pub(super) fn table(season: &Season, plan: &SeasonPlan) -> Table {
    let own = Outlook::of(season, plan);
    let base = season.budget().map_or(own.spending, |budget| budget.to_f64());
    let side = |changes: [i32; 2]| {
        let budgets = changes.map(|change| (base * f64::from(100 + change)).round() / 100.0);
        let plans = season.with_other_budgets(plan, &budgets).into_iter().zip(changes).zip(budgets);
        let column = |((plan, change), budget): ((Option<SeasonPlan>, i32), f64)| {
            let header = format!("{}% {}", change.abs(), if change < 0 { "less" } else { "more" });
            Some((header, Some(budget), Outlook::of(season, &plan?)))
        };
        plans.filter_map(column).collect::<Vec<_>>()
    };
    let [less, more] = CHANGES;
    let buys = !is_delivery(season);
    let (less, more) = if buys && base > 0.0 && own.uncosted == 0 {
        rayon::join(|| side(less), || season.budget().map(|_| side(more)))
    } else {
        Default::default()
    };
    let this = ("this plan".to_owned(), season.budget().map(|_| base), own);
    let columns: Vec<_> = less.into_iter().rev().chain([this]).chain(more.into_iter().flatten()).collect();
    let mut table = Table::new("Finance", ["figure"].into_iter().chain(columns.iter().map(|own| own.0.as_str())));
    let mut add = |label: &str, figure: &dyn Fn(Option<f64>, &Outlook) -> Cell| {
        let cells: Vec<Cell> = columns.iter().map(|own| figure(own.1, &own.2)).collect();
        if cells.iter().any(|cell| *cell != Cell::Empty) {
            table.push([row![label], cells].concat());
        }
    };
    add("budget", &|budget, _| whole(budget));
    add(if buys { "spending" } else { "value at cost" }, &|_, all| whole(all.at_cost(all.spending)));
    add(if buys { "units bought" } else { "units sent" }, &|_, all| all.units.into());
    add("expected sales, units", &|_, all| whole(all.sold()));
    add("expected sales, money", &|_, all| whole(all.at_prices(all.revenue)));
    add("expected leftover, units", &|_, all| whole(all.leftover));
    add("expected leftover, at cost", &|_, all| whole(all.at_cost(all.leftover_cost)));
    add("expected salvage", &|_, all| whole(all.at_prices(all.salvage).filter(|_| own.salvage > 0.0)));
    add("expected margin", &|_, all| whole(all.margin()));
    add("margin against this plan", &|_, all| {
        whole(all.margin().zip(own.margin()).map(|(a, b)| a.round() - b.round()))
    });
    add("expected fill rate, %", &|_, all| Cell::Rounded(all.fill_rate(), 1));
    Table { groups_digits: true, ..table }
}

/// A row for each style, and the totals.
pub(super) fn by_style(season: &Season, plan: &SeasonPlan) -> Table {
    let outlooks = Outlook::of_styles(season, plan);
    let all = Outlook::sum(&outlooks);
    let (has_costs, has_margins) =
        (outlooks.iter().any(|own| own.uncosted == 0), outlooks.iter().any(|own| own.margin().is_some()));
    let headers =
        ["style", "stores", "forecast", "cartons", "units", "expected sales", "expected leftover", "fill rate, %"];
    let mut table = Table::new(
        "Styles",
        headers.into_iter().chain(has_costs.then_some("spending")).chain(has_margins.then_some("expected margin")),
    );
    let named = season.styles().map(|style| (style.definition().name.as_str(), Some(style.definition().stores.len())));
    for ((name, stores), own) in named.chain([("Total", None)]).zip(outlooks.iter().chain([&all])) {
        let mut cells = row![
            name,
            stores,
            whole(own.demand),
            own.cartons,
            own.units,
            whole(own.sold()),
            whole(own.leftover),
            Cell::Rounded(own.fill_rate(), 1)
        ];
        cells.extend(has_costs.then(|| own.at_cost(own.spending).map(money).into()));
        cells.extend(has_margins.then(|| whole(own.margin())));
        table.push(cells);
    }
    Table { totals: 1, groups_digits: true, ..table }
}

/// Of styles that get nothing or have no cost, and of a plan that buys very little.
pub(super) fn warnings(season: &Season, plan: &SeasonPlan) -> Vec<Note> {
    let outlooks = Outlook::of_styles(season, plan);
    let all = Outlook::sum(&outlooks);
    let empty = season.styles().zip(&outlooks).filter(|(_, outlook)| outlook.units == 0 && outlook.short > 0.0);
    let names: Vec<String> = empty.map(|(style, _)| format!("{:?}", style.definition().name)).collect();
    // It binds if it is nearly spent, or buys nothing at all.
    let binding = season.budget().filter(|budget| all.spending == 0.0 || all.spending > 0.98 * budget.to_f64());
    let mut notes = Vec::new();
    if !names.is_empty() {
        let note = Note::warning(format!(
            "nothing is shipped of {} ({}); ",
            counted(names.len(), "styles"),
            first_few(&names)
        ));
        let note =
            note.text("the search drops a style that cannot reach its minimum order, or whose packs are not worth ");
        notes.push(match binding {
            Some(budget) => note.naming(Form::FieldAndFlag, "a share of the {budget}").text(format!(" of {budget}")),
            None => note.text("their leftovers"),
        });
    }
    let uncosted = season.styles().zip(&outlooks).filter(|(_, outlook)| outlook.uncosted > 0);
    let names = Vec::from_iter(uncosted.map(|(style, _)| format!("{:?}", style.definition().name)));
    if (1..outlooks.len()).contains(&names.len()) {
        notes
            .push(Note::warning(format!("there are no totals in money, for want of a cost for {}", first_few(&names))));
    }
    if binding.is_none() && all.units > 0 && all.fill_rate() < LOW_FILL_RATE && !is_delivery(season) {
        notes.push(Note::warning(format!(
            "the plan meets only {:.1}% of the expected demand; where a store's demand is small or very uncertain, a pack would mostly be left over",
            all.fill_rate()
        )));
    }
    notes
}

/// Whether it only ships cartons that exist.
fn is_delivery(season: &Season) -> bool {
    season.styles().all(|style| is_picked(style.definition()))
}

pub(super) fn page(season: &Season, plan: &SeasonPlan, finance: &Table) -> Markup {
    let mut styles = by_style(season, plan);
    let units = |row: &Vec<Cell>| if let Cell::Number(units) = row[4] { units } else { 0.0 };
    styles.rows[..plan.styles.len()].sort_by(|a, b| units(b).total_cmp(&units(a)));
    styles.title = "The largest buys".to_owned();
    let mut styles = styles.first_rows(SHOWN_STYLES);
    // The stores, the forecast and the cartons make way, so that no name wraps and all fits on the page.
    styles.headers.drain(1..4);
    styles.rows.iter_mut().for_each(|row| _ = row.drain(1..4));
    html! {
        h2 { "For finance" }
        (finance.to_html())
        @if finance.headers.len() > 2 { p.note { (METHOD) } }
        h2 { (styles.title) }
        div.brief { (styles.to_html()) }
    }
}
