//! Nets stock off demand.

use rustc_hash::FxHashMap;

use super::matching::Matcher;
use crate::error::{Note, Notes};
use crate::io::numbers::Count;
use crate::reader::adding::counts::{Counts, UNIT, amount};
use crate::reader::adding::read::names_stock;
use crate::reader::words::names::Finder;
use crate::schema::WireStore;

/// For each store that the stock `names`, its place among those of the `demand`. "Leeds/Stock" is Leeds, and the stock
/// of a single place is that of a single order.
pub(crate) fn stores_of_stock(names: &[String], demand: &[&str]) -> Vec<Option<usize>> {
    let (finder, is_one_order) = (Finder::new(demand.iter().copied()), matches!(demand, ["" | "order"]));
    let find = |name: &String| {
        let owner =
            || name.rsplit_once('/').filter(|parts| names_stock(parts.1)).and_then(|parts| finder.find(parts.0));
        finder.find(name).or_else(owner).or((is_one_order && names.len() == 1).then_some(0))
    };
    names.iter().map(find).collect()
}

/// Uncertain demand cannot be netted, so there the stock `is_on_hand`. Fails with the cause if it is not of these stores
/// and items at all.
pub(crate) fn net_off(
    stock: &Counts,
    stores: &mut [WireStore],
    is_on_hand: bool,
    matcher: &Matcher<'_>,
    notes: &mut Notes,
) -> Result<(), Note> {
    let items: Vec<Option<usize>> = stock.items.iter().map(|parts| matcher.find(parts.borrow())).collect();
    let (mut taken, own) = (FxHashMap::default(), |item: &usize| !matcher.is_foreign(stock.items[*item].borrow()));
    for (item, place) in items.iter().enumerate() {
        if let Some(other) = place
            .and_then(|place| taken.insert(place, item))
            .filter(|&other| stock.items[other].style != stock.items[item].style)
        {
            let [one, another] = [other, item].map(|item| stock.items[item].name());
            let note = Note::fault(format!("both {one:?} and {another:?} could be meant"));
            return Err(note.advise("keep one style's rows, or choose them with {stock.style}"));
        }
    }
    let places: Vec<Option<usize>> = match &stock.stores {
        Some(names) => stores_of_stock(names, &Vec::from_iter(stores.iter().map(|store| store.name.as_str()))),
        None if stores.len() == 1 => vec![Some(0)],
        None => return Err("it has no column of stores".into()),
    };
    let unknown_stores: Vec<String> =
        stock.stores.iter().flatten().zip(&places).filter(|own| own.1.is_none()).map(|own| own.0.clone()).collect();
    let unknown_items: Vec<String> = (0..items.len())
        .filter(own)
        .filter(|&item| items[item].is_none())
        .map(|item| stock.items[item].name())
        .collect();
    for (what, unknown, is_all) in
        [("store", unknown_stores, places.iter().all(Option::is_none)), ("item", unknown_items, taken.is_empty())]
    {
        match unknown.first() {
            Some(first) if is_all => {
                let note = Note::fault(format!("none of its {what}s, such as {first:?}, is in the demand"));
                let is_one_order = what == "store" && stores.len() == 1;
                return Err(if is_one_order {
                    note.advise("{stock.one_order=true} adds up all its stores")
                } else {
                    note
                });
            }
            Some(first) => notes.push(format!(
                "left out the stock of {} {what}s that the demand lacks, such as {first:?}",
                unknown.len()
            )),
            None => {}
        }
    }
    let (mut netted, mut has_stock) = (0, vec![false; stores.len()]);
    for (store, row) in places.iter().zip(&stock.units).filter_map(|(place, row)| Some(((*place)?, row))) {
        let has_some = std::mem::replace(&mut has_stock[store], true);
        let store = &mut stores[store];
        if is_on_hand {
            store.on_hand = store.on_hand.take().filter(|_| has_some).or(Some(vec![Count(0); store.demand.len()]));
        }
        for (item, units) in items.iter().zip(row).filter_map(|(place, units)| Some(((*place)?, *units))) {
            if let Some(held) = store.on_hand.as_mut().filter(|_| is_on_hand).and_then(|row| row.get_mut(item)) {
                held.0 += (units / UNIT) as u32;
                netted += i128::from(units / UNIT * UNIT);
                continue;
            }
            let Some(demand) = store.demand.get_mut(item) else { continue };
            let wanted = demand.0.scaled(UNIT as u64);
            netted += i128::from(units.min(wanted));
            *demand = amount((wanted - units).max(0));
        }
    }
    let units = netted as f64 / UNIT as f64;
    notes.push(if is_on_hand {
        format!("took {units} units of stock as on hand")
    } else {
        format!("netted {units} units of stock off the demand, so the fill rate and the excess are of what remains")
    });
    if let Some(first) = has_stock.iter().position(|&has| !has) {
        let count = has_stock.iter().filter(|&&has| !has).count();
        notes.push(format!("found no stock for {count} stores, such as {:?}", stores[first].name));
    }
    Ok(())
}
