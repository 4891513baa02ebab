//! The sales in numbered periods, by style. Time counts only days with sales, so a gap in an export is no gap in trade.

use std::sync::OnceLock;

use super::history::{History, Item};
use super::size_runs::size_runs;

const MOST_PERIODS: usize = 48;

#[derive(Clone, Copy)]
pub(super) struct Sale {
    pub period: usize,
    pub store: usize,
    pub item: Item,
    pub units: f64,
}

/// Styles whose sales are pooled: a size run, or the whole chain.
#[derive(Default)]
pub(super) struct Pool {
    pub styles: Vec<usize>,
    by_period: OnceLock<Vec<Vec<f64>>>,
}

pub(super) struct Periods {
    pub count: usize,
    pub stores: usize,
    pub by_style: Vec<Vec<Sale>>,
    /// Each style's place among the pools.
    pub run_of: Vec<usize>,
    /// The size runs, and last the chain.
    pub pools: Vec<Pool>,
}

impl Periods {
    pub fn new(history: &History) -> Self {
        let mut days: Vec<i32> = history.entries.iter().map(|entry| entry.day).collect();
        days.sort_unstable();
        days.dedup();
        // Each period has as many days, so that none looks like a boom. The oldest takes what is left.
        let length = days.len().div_ceil(MOST_PERIODS).max(1);
        let (count, mut by_style) = (days.len().div_ceil(length).max(1), vec![Vec::new(); history.styles()]);
        for entry in &history.entries {
            let (item, later) = (history.item(entry), days.len() - days.partition_point(|&day| day <= entry.day));
            by_style[item.style].push(Sale {
                period: count - 1 - later / length,
                store: entry.store as usize,
                item,
                units: entry.units,
            });
        }
        let run_of = size_runs(history);
        let mut pools: Vec<Pool> =
            (0..run_of.iter().max().map_or(0, |last| last + 1)).map(|_| Pool::default()).collect();
        run_of.iter().enumerate().for_each(|(style, &run)| pools[run].styles.push(style));
        pools.push(Pool { styles: (0..run_of.len()).collect(), ..Pool::default() });
        Self { count, stores: history.stores, by_style, run_of, pools }
    }

    pub fn chain(&self) -> usize {
        self.pools.len() - 1
    }

    pub fn sales<'a>(&'a self, styles: &'a [usize]) -> impl Iterator<Item = &'a Sale> {
        styles.iter().flat_map(|&style| &self.by_style[style])
    }

    /// A pool's units, period by store.
    pub fn units(&self, pool: usize) -> &[Vec<f64>] {
        self.pools[pool].by_period.get_or_init(|| {
            let mut units = vec![vec![0.0; self.stores]; self.count];
            self.sales(&self.pools[pool].styles).for_each(|sale| units[sale.period][sale.store] += sale.units);
            units
        })
    }
}
