//! Matches a sheet of stock to an instance's stores and items, and takes it off their demand or puts it on hand.

use rustc_hash::FxHashMap;

use super::matching::Matcher;
use crate::error::{Note, Notes};
use crate::io::numbers::Count;
use crate::reader::adding::counts::{Counts, UNIT, amount};
use crate::reader::words::lookup::Finder;
use crate::reader::words::terms::names_stock;
use crate::schema::WireStore;

/// For each store of the stock, its place among those of the demand. "Leeds/Stock" is Leeds, and the stock of a single
/// place is that of a single order.
pub(super) fn match_stores(stock_stores: &[String], demand_stores: &[&str]) -> Vec<Option<usize>> {
    if matches!(demand_stores, ["" | "order"]) && stock_stores.len() == 1 {
        return vec![Some(0)];
    }
    let finder = Finder::new(demand_stores.iter().copied());
    let find_owner = |name: &str| {
        let (owner, location) = name.rsplit_once('/')?;
        if names_stock(location) { finder.find(owner) } else { None }
    };
    stock_stores.iter().map(|name| finder.find(name).or_else(|| find_owner(name))).collect()
}

/// A sheet of stock, with the place in the instance of each of its stores and items that the instance has.
pub(super) struct MatchedStock<'a> {
    stock: &'a Counts,
    store_places: Vec<Option<usize>>,
    item_places: Vec<Option<usize>>,
}

impl<'a> MatchedStock<'a> {
    /// Notes the stores and items that the instance lacks. Fails with the cause if it lacks all of either.
    pub fn new(
        stock: &'a Counts,
        stores: &[WireStore],
        matcher: &Matcher<'_>,
        notes: &mut Notes,
    ) -> Result<Self, Note> {
        let item_places: Vec<Option<usize>> = stock.items.iter().map(|item| matcher.find(item.as_strs())).collect();
        refuse_two_styles_for_one_item(stock, &item_places)?;
        let store_places = match &stock.stores {
            Some(names) => match_stores(names, &Vec::from_iter(stores.iter().map(|store| store.name.as_str()))),
            None if stores.len() == 1 => vec![Some(0)],
            None => return Err("it has no column of stores".into()),
        };
        let named_stores = stock.stores.iter().flatten().zip(&store_places);
        let unknown_stores: Vec<String> =
            named_stores.filter(|(_, place)| place.is_none()).map(|(name, _)| name.clone()).collect();
        note_unknown("store", &unknown_stores, &store_places, notes).map_err(|fault| {
            if stores.len() == 1 { fault.advise("{stock.one_order=true} adds up all its stores") } else { fault }
        })?;
        let unknown_items: Vec<String> = stock
            .items
            .iter()
            .zip(&item_places)
            .filter(|(item, place)| place.is_none() && !matcher.is_of_other_style(item.as_strs()))
            .map(|(item, _)| item.name())
            .collect();
        note_unknown("item", &unknown_items, &item_places, notes)?;
        Ok(Self { stock, store_places, item_places })
    }

    /// Subtracts each store's stock from its demand, down to 0.
    pub fn net_off(&self, stores: &mut [WireStore], notes: &mut Notes) {
        let mut netted = 0;
        for (store, stock_units) in self.matched_stores() {
            for (item, units) in self.matched_items(stock_units) {
                netted += i128::from(take_off_demand(&mut stores[store], item, units));
            }
        }
        let units = netted as f64 / UNIT as f64;
        notes.push(format!(
            "netted {units} units of stock off the demand, so the fill rate and the excess are of what remains"
        ));
        self.note_stores_without_stock(stores, notes);
    }

    /// Makes the stock each store's `on_hand`, in whole units. Uncertain demand needs that, since it cannot be netted.
    pub fn put_on_hand(&self, stores: &mut [WireStore], notes: &mut Notes) {
        for (store, _) in self.matched_stores() {
            stores[store].on_hand = Some(vec![Count(0); stores[store].demand.len()]);
        }
        let mut taken = 0;
        for (store, stock_units) in self.matched_stores() {
            for (item, units) in self.matched_items(stock_units) {
                if let Some(Count(held)) = stores[store].on_hand.as_mut().and_then(|on_hand| on_hand.get_mut(item)) {
                    *held += (units / UNIT) as u32;
                    taken += i128::from(units / UNIT * UNIT);
                }
            }
        }
        notes.push(format!("took {} units of stock as on hand", taken as f64 / UNIT as f64));
        self.note_stores_without_stock(stores, notes);
    }

    /// For each store of the stock that the instance has, its place there and its units of each item of the stock.
    fn matched_stores(&self) -> impl Iterator<Item = (usize, &[i64])> {
        self.store_places.iter().zip(&self.stock.units).filter_map(|(&place, units)| Some((place?, units.as_slice())))
    }

    /// For each item of the stock that the instance has, its place there and one store's units of it.
    fn matched_items(&self, stock_units: &[i64]) -> impl Iterator<Item = (usize, i64)> {
        self.item_places.iter().zip(stock_units).filter_map(|(&place, &units)| Some((place?, units)))
    }

    fn note_stores_without_stock(&self, stores: &[WireStore], notes: &mut Notes) {
        let mut has_stock = vec![false; stores.len()];
        for (store, _) in self.matched_stores() {
            has_stock[store] = true;
        }
        let without: Vec<usize> = (0..stores.len()).filter(|&store| !has_stock[store]).collect();
        if let Some(&first) = without.first() {
            notes.push(format!("found no stock for {} stores, such as {:?}", without.len(), stores[first].name));
        }
    }
}

/// Returns how much of the `stock` met a demand. Both are in millionths.
fn take_off_demand(store: &mut WireStore, item: usize, stock: i64) -> i64 {
    let Some(demand) = store.demand.get_mut(item) else { return 0 };
    let wanted = demand.0.scaled(UNIT as u64);
    *demand = amount((wanted - stock).max(0));
    stock.min(wanted)
}

/// Fails if items of two styles in the stock match the same item of the instance.
fn refuse_two_styles_for_one_item(stock: &Counts, item_places: &[Option<usize>]) -> Result<(), Note> {
    let mut item_by_place = FxHashMap::default();
    for (item, place) in stock.items.iter().zip(item_places) {
        if let Some(place) = place
            && let Some(earlier) = item_by_place.insert(place, item)
            && earlier.style != item.style
        {
            let note = Note::fault(format!("both {:?} and {:?} could be meant", earlier.name(), item.name()));
            return Err(note.advise("keep one style's rows, or choose them with {stock.style}"));
        }
    }
    Ok(())
}

/// Notes the `unknown` names of stores or items, as `noun` says. Fails if there are some, and none has a place.
fn note_unknown(noun: &str, unknown: &[String], places: &[Option<usize>], notes: &mut Notes) -> Result<(), Note> {
    let Some(first) = unknown.first() else { return Ok(()) };
    if places.iter().all(Option::is_none) {
        return Err(Note::fault(format!("none of its {noun}s, such as {first:?}, is in the demand")));
    }
    notes.push(format!("left out the stock of {} {noun}s that the demand lacks, such as {first:?}", unknown.len()));
    Ok(())
}
