//! The pre-pack sections of the HTML report.

use maud::{Markup, PreEscaped, html};
use prepack_retail::{Definition, Item, Plan};
use serde_json::json;

use super::tables::order_by_item;
use super::totals::{Balance, Totals, balances, pack_names};
use crate::io::numbers::Real;
use crate::report::page::{colour, embedded_json};

pub(super) fn sections(definition: &Definition, plan: &Plan) -> Markup {
    let (names, totals) = (pack_names(definition, plan), Totals::of(definition, plan));
    let tallest = plan.packs.iter().flatten().copied().max().unwrap_or(1).max(1);
    let surplus =
        |store| balances(definition, plan, store).iter().map(Balance::surplus).map(Real).collect::<Vec<Real>>();
    let data = json!({
        "items": definition.items.iter().map(|item| &item.name).collect::<Vec<_>>(),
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
                        div.curves { (size_curves(&definition.items, pack, tallest)) }
                    }
                }
            }
        }
        section {
            h2 { "Short and over, by store and item" }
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
fn size_curves(items: &[Item], pack: &[u32], tallest: u32) -> Markup {
    let mut groups: Vec<&Option<String>> = Vec::new();
    items.iter().for_each(|item| groups.extend((!groups.contains(&&item.group)).then_some(&item.group)));
    let members =
        |group: &'_ Option<String>| items.iter().zip(pack).filter(|(item, _)| item.group == *group).collect::<Vec<_>>();
    html! {
        @for (index, group) in groups.into_iter().enumerate() {
            @if members(group).iter().any(|&(_, &units)| units > 0) {
                div.curve {
                    div.bars {
                        @for (item, units) in members(group) {
                            @let size = group.as_ref().and_then(|group| item.name.strip_prefix(group.as_str()));
                            div.bar title=(item.name) {
                                span { (units) }
                                i style={ "height:" (56 * units / tallest) "px;background:" (colour(index)) } {}
                                small { (size.map_or(item.name.as_str(), |size| size.trim_start_matches(['-', '_', '/', ' ']))) }
                            }
                        }
                    }
                    @if let Some(group) = group { div.group { (group) } }
                }
            }
        }
    }
}
