//! The pre-pack sections of the HTML report.

use maud::{Markup, PreEscaped, html};
use prepack_retail::{Instance, Item, Plan};
use serde_json::json;

use super::colours::swatch;
use super::sizes::{size_of, wearing_order};
use super::tables::order_by_item;
use super::totals::{Totals, balances, pack_names};
use crate::io::numbers::Real;
use crate::report::page::{colour, embedded_json};

pub(super) fn sections(instance: &Instance, plan: &Plan) -> Markup {
    let definition = instance.definition();
    let (names, totals) = (pack_names(definition, plan), Totals::of(instance, plan));
    let tallest = plan.packs.iter().flatten().copied().max().unwrap_or(1).max(1);
    let groups = wearing_order(&definition.items);
    let surplus = |store| {
        let cells = balances(instance, plan, store);
        groups.iter().flatten().map(|&item| Real(cells[item].surplus())).collect::<Vec<Real>>()
    };
    let data = json!({
        "items": groups.iter().flatten().map(|&item| &definition.items[item].name).collect::<Vec<_>>(),
        "stores": definition.stores.iter().map(|store| &store.name).collect::<Vec<_>>(),
        "packs": names,
        "allocation": plan.allocation,
        "surplus": (0..definition.stores.len()).map(surplus).collect::<Vec<_>>(),
    });
    html! {
        section {
            h2 { "Packs" }
            div.cards {
                @for ((name, pack), count) in names.iter().zip(&plan.packs).zip(&totals.packs) {
                    figure.card {
                        figcaption { b { (name) } " " (pack.iter().sum::<u32>()) " units, order " b { (count) } }
                        div.curves { (size_curves(&definition.items, &groups, pack, tallest)) }
                    }
                }
            }
        }
        section {
            h2 { @if definition.is_uncertain() { "Against the expected demand, by store and item" } @else { "Short and over, by store and item" } }
            p.note { span.key.short {} "short " span.key.over {} "over. Stores run from the worst served, on the left, to the best." }
            div #map {}
            p.controls { input #filter type="search" placeholder="Find a store" aria-label="Find a store"; " " span #count {} " "
                button #more type="button" { "Show more" } }
            div.scroll { table #stores {} }
            noscript { p { "The map needs scripts. The XLSX and CSV reports hold the same figures." } }
            (embedded_json("data", &data))
            script { (PreEscaped(include_str!("map.js"))) }
        }
        section { h2 { "Order by item" } (order_by_item(definition, &totals).to_html()) }
    }
}

/// A bar for each size of each group that the pack holds.
fn size_curves(items: &[Item], groups: &[Vec<usize>], pack: &[u32], tallest: u32) -> Markup {
    html! {
        @for (index, members) in groups.iter().enumerate() {
            @let group = items[members[0]].group.as_deref();
            @let fill = group.and_then(swatch).map_or_else(|| colour(index), str::to_owned);
            @if members.iter().any(|&item| pack[item] > 0) {
                div.curve {
                    div.bars {
                        @for &item in members {
                            div.bar title=(items[item].name) {
                                span { (pack[item]) }
                                i style={ "height:" (56 * pack[item] / tallest) "px;background:" (fill) } {}
                                small { (size_of(&items[item])) }
                            }
                        }
                    }
                    @if let Some(group) = group { div.group { (group) } }
                }
            }
        }
    }
}
