//! A buy as its stores see it. A store is the same in every style that names it.

use prepack_retail::Store;
use rustc_hash::FxHashMap;

use super::buy::{Buy, StyleBuy};

/// A store, with the styles that it carries.
pub(super) struct Branch<'a> {
    pub name: &'a str,
    pub carried: Vec<Carried>,
}

#[derive(Clone, Copy)]
pub(super) struct Carried {
    /// The style's place in the buy.
    pub style: usize,
    /// The store's place among that style's stores.
    pub store: usize,
}

/// All stores of the buy, in order of first appearance.
pub(super) fn branches<'a>(buy: &Buy<'a>) -> Vec<Branch<'a>> {
    let mut branches: Vec<Branch<'a>> = Vec::new();
    let mut place_of_name = FxHashMap::default();
    for (style, style_buy) in buy.styles.iter().enumerate() {
        for (store, details) in style_buy.definition.stores.iter().enumerate() {
            let place = *place_of_name.entry(&details.name).or_insert(branches.len());
            if place == branches.len() {
                branches.push(Branch { name: &details.name, carried: Vec::new() });
            }
            branches[place].carried.push(Carried { style, store });
        }
    }
    branches
}

/// Whether the store's stock is known, be it on hand or netted off its demand.
pub(super) fn has_known_stock(store: &Store) -> bool {
    store.on_hand.is_some() || store.netted_stock.is_some()
}

/// The units that a buyer compares to judge a store's delivery. One that is unknown is 0.
#[derive(Clone, Copy, Default)]
pub(super) struct SideBySide {
    pub past_sales: f64,
    /// The demand before any stock was netted off.
    pub forecast: f64,
    pub stock: f64,
    pub delivery: f64,
}

impl SideBySide {
    /// The store's figures for each item of the style, in the order of reports.
    pub fn of_items(style: &StyleBuy<'_>, store_index: usize) -> Vec<Self> {
        let store = &style.definition.stores[store_index];
        let shipped = style.shipped_to(store_index);
        let of_item = |item: usize| Self {
            past_sales: store.past_sales.as_ref().map_or(0.0, |sales| sales[item].to_f64()),
            forecast: store.gross_demand.as_ref().unwrap_or(&store.demand)[item].to_f64(),
            stock: store.on_hand.as_ref().map_or(0.0, |stock| stock[item].into())
                + store.netted_stock.as_ref().map_or(0.0, |stock| stock[item].to_f64()),
            delivery: shipped[item] as f64,
        };
        style.items_in_order().map(of_item).collect()
    }

    /// The sums over the `items`, to one decimal place.
    pub fn total(items: &[Self]) -> Self {
        let sum = |figure: fn(&Self) -> f64| (10.0 * items.iter().map(figure).sum::<f64>()).round() / 10.0;
        Self {
            past_sales: sum(|item| item.past_sales),
            forecast: sum(|item| item.forecast),
            stock: sum(|item| item.stock),
            delivery: sum(|item| item.delivery),
        }
    }
}
