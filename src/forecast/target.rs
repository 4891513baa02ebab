//! What is forecast: one style, or several that stand in together for a new one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::history::Item;
use super::periods::{Periods, Sale};

/// An item to forecast. Columns sort by colour, and then by size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column {
    /// None if the target is forecast by size alone.
    pub colour: Option<usize>,
    pub size: usize,
}

pub(crate) struct Target {
    pub styles: Vec<usize>,
    /// The items to forecast, in order. Styles that differ in their colours are forecast by size alone.
    pub columns: Vec<Column>,
    index_of_column: FxHashMap<Column, usize>,
    /// The pool of similar styles: the styles' size run, or the whole chain if they are of several runs.
    pub(super) pool: usize,
}

impl Target {
    /// A target whose items are those that the `styles` sold in the periods before `cut`.
    pub(super) fn new(periods: &Periods, styles: Vec<usize>, cut: usize) -> Self {
        let items_sold = |style: usize| {
            periods.sales_by_style[style].iter().filter(move |sale| sale.period < cut).map(|sale| sale.item)
        };
        let colours_sold = |style: usize| items_sold(style).map(|item| item.colour).collect::<BTreeSet<_>>();
        let first_colours = colours_sold(styles[0]);
        let is_by_colour = styles[1..].iter().all(|&style| colours_sold(style) == first_colours);

        let items = styles.iter().flat_map(|&style| items_sold(style));
        let column_of = |item: Item| Column { colour: is_by_colour.then_some(item.colour), size: item.size };
        let columns: BTreeSet<Column> = items.map(column_of).collect();
        let columns = Vec::from_iter(columns);
        let index_of_column = columns.iter().copied().zip(0..).collect();

        let run = periods.run_of[styles[0]];
        let is_one_run = styles.iter().all(|&style| periods.run_of[style] == run);
        let pool = if is_one_run { run } else { periods.chain_pool() };
        Self { styles, columns, index_of_column, pool }
    }

    /// Whether the forecast tells colours apart, and not only sizes.
    pub fn is_by_colour(&self) -> bool {
        self.columns.first().is_some_and(|column| column.colour.is_some())
    }

    /// The index of the column that an item's sales count toward, if there is one.
    pub fn column(&self, item: Item) -> Option<usize> {
        let colour = if self.is_by_colour() { Some(item.colour) } else { None };
        self.index_of_column.get(&Column { colour, size: item.size }).copied()
    }

    /// The units of the target's sales that are counted, as `[store][column]`.
    pub(super) fn units_by_store(&self, periods: &Periods, is_counted: impl Fn(&Sale) -> bool) -> Vec<Vec<f64>> {
        let mut units = vec![vec![0.0; self.columns.len()]; periods.stores];
        for sale in periods.sales(&self.styles).filter(|sale| is_counted(sale)) {
            if let Some(column) = self.column(sale.item) {
                units[sale.store][column] += sale.units;
            }
        }
        units
    }
}
