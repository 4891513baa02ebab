//! A history's sales, sorted into numbered periods and grouped by style.
//!
//! Only days with sales count as time, so a gap in an export is not taken for a gap in trade.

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

/// Styles whose sales are pooled: a size run (styles that sell in the same sizes), or all of the chain's styles.
#[derive(Default)]
pub(super) struct Pool {
    pub styles: Vec<usize>,
    /// The cache of [`Periods::units`].
    units: OnceLock<Vec<Vec<f64>>>,
}

pub(super) struct Periods {
    /// The number of periods. Period 0 is the oldest.
    pub count: usize,
    pub stores: usize,
    pub sales_by_style: Vec<Vec<Sale>>,
    /// For each style, the index in `pools` of its size run.
    pub run_of: Vec<usize>,
    /// A pool for each size run, and last the pool of all styles.
    pub pools: Vec<Pool>,
}

impl Periods {
    pub fn new(history: &History) -> Self {
        let mut days: Vec<i32> = history.entries.iter().map(|sale| sale.day).collect();
        days.sort_unstable();
        days.dedup();
        // The periods are equally long, so that none looks like a boom. Only the oldest may be shorter.
        let days_per_period = days.len().div_ceil(MOST_PERIODS).max(1);
        let count = days.len().div_ceil(days_per_period).max(1);

        let mut sales_by_style = vec![Vec::new(); history.styles()];
        for sale in &history.entries {
            let item = history.item(sale);
            let later_days = days.len() - days.partition_point(|&day| day <= sale.day);
            let period = count - 1 - later_days / days_per_period;
            sales_by_style[item.style].push(Sale { period, store: sale.store as usize, item, units: sale.units });
        }
        let run_of = size_runs(history);
        Self { count, stores: history.stores, sales_by_style, pools: pools(&run_of), run_of }
    }

    /// The index of the pool that holds every style.
    pub fn chain_pool(&self) -> usize {
        self.pools.len() - 1
    }

    pub fn sales<'a>(&'a self, styles: &'a [usize]) -> impl Iterator<Item = &'a Sale> {
        styles.iter().flat_map(|&style| &self.sales_by_style[style])
    }

    /// The units that a pool's styles sold, as `[period][store]`.
    pub fn units(&self, pool: usize) -> &[Vec<f64>] {
        self.pools[pool].units.get_or_init(|| {
            let mut units = vec![vec![0.0; self.stores]; self.count];
            for sale in self.sales(&self.pools[pool].styles) {
                units[sale.period][sale.store] += sale.units;
            }
            units
        })
    }
}

/// A pool for each size run, and then the pool of all styles. `run_of` gives each style's run.
fn pools(run_of: &[usize]) -> Vec<Pool> {
    let runs = run_of.iter().max().map_or(0, |last| last + 1);
    let mut pools: Vec<Pool> = (0..runs).map(|_| Pool::default()).collect();
    for (style, &run) in run_of.iter().enumerate() {
        pools[run].styles.push(style);
    }
    pools.push(Pool { styles: (0..run_of.len()).collect(), ..Pool::default() });
    pools
}
