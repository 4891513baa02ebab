//! What is forecast: one style, or several that stand in together for a new one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::history::Item;
use super::periods::{Periods, Sale};

pub(crate) struct Target {
    pub styles: Vec<usize>,
    /// The colour and size of each item to forecast. Styles that differ in their colours are forecast by size alone.
    pub columns: Vec<(Option<usize>, usize)>,
    places: FxHashMap<(Option<usize>, usize), usize>,
    /// Their size run, or the chain if they have several.
    pub(super) pool: usize,
}

impl Target {
    /// Its items are those that were sold in the periods before `cut`.
    pub(super) fn new(periods: &Periods, styles: Vec<usize>, cut: usize) -> Self {
        let sold =
            |style: usize| periods.by_style[style].iter().filter(move |sale| sale.period < cut).map(|sale| sale.item);
        let colours = |style: usize| sold(style).map(|item| item.colour).collect::<BTreeSet<_>>();
        let first = colours(styles[0]);
        let by_colour = styles[1..].iter().all(|&style| colours(style) == first);
        let columns =
            styles.iter().flat_map(|&style| sold(style)).map(|item| (by_colour.then_some(item.colour), item.size));
        let columns: Vec<_> = columns.collect::<BTreeSet<_>>().into_iter().collect();
        let run = periods.run_of[styles[0]];
        let pool = if styles.iter().all(|&style| periods.run_of[style] == run) { run } else { periods.chain() };
        Self { styles, places: columns.iter().copied().zip(0..).collect(), columns, pool }
    }

    pub fn column(&self, item: Item) -> Option<usize> {
        let colour = self.columns.first()?.0.map(|_| item.colour);
        self.places.get(&(colour, item.size)).copied()
    }

    /// Its units store by column, over the sales that pass.
    pub(super) fn cells(&self, periods: &Periods, is_counted: impl Fn(&Sale) -> bool) -> Vec<Vec<f64>> {
        let mut cells = vec![vec![0.0; self.columns.len()]; periods.stores];
        for sale in periods.sales(&self.styles).filter(|sale| is_counted(sale)) {
            self.column(sale.item).into_iter().for_each(|column| cells[sale.store][column] += sale.units);
        }
        cells
    }
}
