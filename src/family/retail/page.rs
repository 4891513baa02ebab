//! The pre-pack sections of the HTML report.

use maud::{Markup, PreEscaped, html};
use prepack_retail::{Instance, Plan};
use serde_json::json;

use super::tables::order_by_item;
use super::totals::{Totals, balances, cartons_left, pack_names, packs_ordered};
use crate::io::numbers::Real;
use crate::reader::colours::swatch;
use crate::reader::sizes::{size_of, wearing_order};
use crate::report::page::{colour, embedded_json};
use crate::report::picture::{ColourBars, PackPicture, card};

pub(super) fn sections(instance: &Instance, plan: &Plan) -> Markup {
    let definition = instance.definition();
    let (names, totals) = (pack_names(definition, plan), Totals::of(instance, plan));

    let (groups, by_item) = (wearing_order(&definition.items), order_by_item(definition, &totals));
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
                @for pack in pictures(instance, plan) { (card(&pack)) }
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
        section { h2 { (by_item.title) } (by_item.to_html()) }
    }
}

pub(crate) fn pictures(instance: &Instance, plan: &Plan) -> Vec<PackPicture> {
    let (items, groups) = (&instance.definition().items, wearing_order(&instance.definition().items));
    let tallest = f64::from(plan.packs.iter().flatten().copied().max().unwrap_or(1).max(1));
    let mut left = cartons_left(instance.definition(), plan).into_iter().flatten();
    let picture = |((name, pack), ordered): ((String, &Vec<u32>), u64)| {
        let bars = |(index, members): (usize, &Vec<usize>)| {
            let name = items[members[0]].group.clone();
            let bar = |&item: &usize| (size_of(&items[item]).to_owned(), pack[item], f64::from(pack[item]) / tallest);
            let fill = name.as_deref().and_then(swatch).map_or_else(|| colour(index), str::to_owned);
            ColourBars { name, fill, bars: members.iter().map(bar).collect() }
        };
        let held = groups.iter().enumerate().filter(|(_, members)| members.iter().any(|&item| pack[item] > 0));
        PackPicture {
            name,
            units: pack.iter().sum(),
            ordered,
            left: left.next().flatten(),
            colours: held.map(bars).collect(),
        }
    };
    pack_names(instance.definition(), plan).into_iter().zip(&plan.packs).zip(packs_ordered(plan)).map(picture).collect()
}
