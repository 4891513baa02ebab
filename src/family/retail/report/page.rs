//! A buy's sections of the HTML report.

use maud::{Markup, PreEscaped, html};
use serde::Serialize;
use serde_json::json;

use super::buy::{Buy, StyleBuy};
use super::pictures::{pack_pictures, ratio_pictures};
use super::stores::{Carried, SideBySide, branches, has_known_stock};
use super::tables;
use crate::family::retail::dimensions::cell_count;
use crate::io::numbers::Real;
use crate::report::page::embedded_json;
use crate::report::picture::{PackPicture, card};
use crate::report::table::Table;

/// A buy of more stores times items than this shows each store's styles, but not their items.
const MOST_DETAILED_CELLS: usize = 300_000;

/// The most rows of the purchase order that the report has. The workbook has all.
const MOST_ORDER_ROWS: usize = 2_000;

const HOW_OTHER_BUDGETS_ARE_PRICED: &str = "The other budgets keep this plan's packs, and add or take away the cartons \
that matter least. Planning afresh for one of them may do a little better. Only what is bought now is counted, not the \
stock in the stores.";

pub(crate) fn sections(buy: &Buy<'_>) -> Markup {
    let is_season = buy.season.is_some();
    let has_money =
        buy.any(|style| (0..style.definition.items.len()).any(|item| style.definition.unit_cost_of(item).is_some()));
    let has_history = buy
        .any(|style| style.definition.stores.iter().any(|store| store.past_sales.is_some() || has_known_stock(store)));
    html! {
        @if is_season { (cards("Size ratios, over all styles and colours", &ratio_pictures(buy))) }
        @if let Some(style) = buy.only_style() {
            (cards("Packs", &pack_pictures(style)))
            (shortage_map(style))
            (table_section(&tables::order_by_item(buy)))
        }
        // For a style alone without these, the sections above have said it all.
        @if is_season || has_history { (store_by_store(buy)) }
        @if is_season || has_money {
            @let order = tables::purchase_order(buy);
            @if tables::orders_anything(&order) { (table_section(&order.first_rows(MOST_ORDER_ROWS))) }
        }
        // A season's figures for finance are on its first page.
        @if !is_season && has_money { section { (for_finance(&tables::finance(buy))) } }
    }
}

/// A season's first printed page, with its table for `finance`.
pub(crate) fn finance_page(buy: &Buy<'_>, finance: &Table) -> Markup {
    let largest = tables::largest_buys(buy);
    html! {
        (for_finance(finance))
        h2 { (largest.title) }
        div.brief { (largest.to_html()) }
    }
}

fn for_finance(finance: &Table) -> Markup {
    let has_other_budgets = finance.headers.len() > 2;
    html! {
        h2 { "For finance" }
        (finance.to_html())
        @if has_other_budgets { p.note { (HOW_OTHER_BUDGETS_ARE_PRICED) } }
    }
}

fn table_section(table: &Table) -> Markup {
    html! { section { h2 { (table.title) } (table.to_html()) } }
}

fn cards(title: &str, packs: &[PackPicture]) -> Markup {
    html! {
        @if !packs.is_empty() { section { h2 { (title) } div.cards { @for pack in packs { (card(pack)) } } } }
    }
}

/// Each store's shortage and excess by item, which `map.js` draws as a map and lists.
fn shortage_map(style: &StyleBuy<'_>) -> Markup {
    let definition = style.definition;
    let surplus_of = |store: usize| {
        let balances = style.store_balances(store);
        style.items_in_order().map(|item| Real(balances[item].surplus())).collect::<Vec<_>>()
    };
    let data = json!({
        "items": item_names(style),
        "stores": definition.stores.iter().map(|store| &store.name).collect::<Vec<_>>(),
        "packs": style.pack_names,
        "allocation": style.plan.allocation,
        "surplus": (0..definition.stores.len()).map(surplus_of).collect::<Vec<_>>(),
    });
    let subject = if definition.is_uncertain() { "Against the expected demand" } else { "Short and over" };
    html! {
        section {
            h2 { (subject) ", by store and item" }
            p.note {
                span.key.short {} "short " span.key.over {} "over. "
                "Stores run from the worst served, on the left, to the best."
            }
            div #map {}
            p.controls {
                input #filter type="search" placeholder="Find a store" aria-label="Find a store";
                " " span #count {} " " button #more type="button" { "Show more" }
            }
            div.scroll { table #stores {} }
            noscript { p { "The map needs scripts. The XLSX and CSV reports hold the same figures." } }
            (embedded_json("data", &data))
            script { (PreEscaped(include_str!("map.js"))) }
        }
    }
}

fn item_names<'a>(style: &StyleBuy<'a>) -> Vec<&'a str> {
    style.items_in_order().map(|item| style.definition.items[item].name.as_str()).collect()
}

/// One style in one store, as `store.js` reads it: the style's place, its sums, and the figures of each item.
/// It is an array and not an object, since a large season has very many.
#[derive(Serialize)]
struct StoreRow(usize, [Real; 4], Vec<[Real; 4]>);

/// A choice of store, whose figures `store.js` lists by style.
fn store_by_store(buy: &Buy<'_>) -> Markup {
    let branches = branches(buy);
    let cells: usize = buy.styles.iter().map(|style| cell_count(style.definition)).sum();
    let is_detailed = cells <= MOST_DETAILED_CELLS;
    let as_array = |units: &SideBySide| [units.past_sales, units.forecast, units.stock, units.delivery].map(Real);
    let row_of = |&Carried { style, store }: &Carried| {
        let items = SideBySide::of_items(&buy.styles[style], store);
        let details = if is_detailed { items.iter().map(as_array).collect() } else { Vec::new() };
        StoreRow(style, as_array(&SideBySide::total(&items)), details)
    };
    let rows: Vec<Vec<StoreRow>> = branches.iter().map(|branch| branch.carried.iter().map(row_of).collect()).collect();
    let names: Vec<_> = buy.styles.iter().map(|style| (style.name(), item_names(style))).collect();
    html! {
        section {
            h2 { "A store's past sales, forecast, stock and delivery" }
            p.controls {
                select #store aria-label="Store" { @for branch in &branches { option { (branch.name) } } }
                @if is_detailed { " " label { input #detailed type="checkbox"; " by colour and size" } }
            }
            div.scroll { table #figures {} }
            noscript { p { "This table needs scripts. The workbook's sheet By store has the same figures." } }
            (embedded_json("store-data", &(names, rows)))
            script { (PreEscaped(include_str!("store.js"))) }
        }
    }
}
