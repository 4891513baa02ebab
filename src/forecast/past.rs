//! What the periods before a cut say of each store: whether it is open, its share of sales, and its taste in sizes.
//!
//! A forecast cuts after the last period. The trials that fit its weights cut earlier, and hold out the rest.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::history::normalise;
use super::periods::Periods;
use super::trading::{Trading, trading_by_store};

/// For each length of memory, how often a sale's weight halves over the whole history.
const HALVINGS: [f64; 3] = [0.0, 3.0, 8.0];

/// The index of the memory in which old sales count as much as new ones.
pub(super) const FULL_MEMORY: usize = 0;
/// The index of the memory in which a sale's weight fades slowly.
pub(super) const LONG_MEMORY: usize = 1;
/// The index of the memory in which a sale's weight fades quickly.
pub(super) const SHORT_MEMORY: usize = 2;

pub(super) struct Past {
    /// The first period that is not part of the past.
    pub cut: usize,
    /// For each store, when it opened, or that it has closed.
    pub trading: Vec<Trading>,
    /// The weight of a sale, as `[memory][period]`.
    pub recency: [Vec<f64>; HALVINGS.len()],
    /// The cache of [`Past::pooled`], by pool.
    pooled: Vec<OnceLock<PooledSales>>,
}

/// The sales of one pool of styles before the cut.
pub(super) struct PooledSales {
    /// Each store's share while it was open, as `[memory][store]`.
    pub shares: [Vec<f64>; HALVINGS.len()],
    pub units_by_period: Vec<f64>,
    pub by_size: FxHashMap<usize, SizeSales>,
}

/// A pool's sales of one size.
pub(super) struct SizeSales {
    pub units: f64,
    /// Each store's sales, against what it would have sold if it had the chain's size curve in every style.
    pub by_store: Vec<SeenAndExpected>,
}

/// The units that a store sold, and those that a simpler model expects of it.
#[derive(Clone, Copy, Default)]
pub(super) struct SeenAndExpected {
    pub seen: f64,
    pub expected: f64,
}

impl SeenAndExpected {
    /// Seen over expected, shrunk toward 1: the mean of a gamma posterior whose prior is worth `prior_units`.
    pub fn shrunk_ratio(self, prior_units: f64) -> f64 {
        (self.seen + prior_units) / (self.expected + prior_units)
    }
}

impl Past {
    pub fn new(periods: &Periods, cut: usize) -> Self {
        let weight = |halvings: f64, period: usize| {
            let age = (cut - 1 - period) as f64;
            (-halvings * age / periods.count as f64).exp2()
        };
        Self {
            cut,
            trading: trading_by_store(&periods.units(periods.chain_pool())[..cut], periods.stores),
            recency: HALVINGS.map(|halvings| (0..cut).map(|period| weight(halvings, period)).collect()),
            pooled: periods.pools.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn is_open(&self, store: usize) -> bool {
        self.trading[store] != Trading::Closed
    }

    /// The sales of a pool of styles, which are summed when they are first asked for.
    pub fn pooled(&self, periods: &Periods, pool: usize) -> &PooledSales {
        self.pooled[pool].get_or_init(|| {
            let units = &periods.units(pool)[..self.cut];
            let units_by_period: Vec<f64> = units.iter().map(|by_store| by_store.iter().sum()).collect();
            let shares = std::array::from_fn(|memory| self.store_shares(memory, units, &units_by_period));
            PooledSales { shares, units_by_period, by_size: self.sales_by_size(periods, pool) }
        })
    }

    /// Each store's share of `units[period][store]` since it opened, weighted by recency. A closed store has none.
    pub fn store_shares(&self, memory: usize, units: &[Vec<f64>], units_by_period: &[f64]) -> Vec<f64> {
        let weights = &self.recency[memory];
        let share = |store: usize| {
            let Trading::Since(opened) = self.trading[store] else { return 0.0 };
            let at_store: f64 = (opened..self.cut).map(|period| weights[period] * units[period][store]).sum();
            let in_chain: f64 = (opened..self.cut).map(|period| weights[period] * units_by_period[period]).sum();
            at_store / in_chain.max(f64::MIN_POSITIVE)
        };
        let mut shares: Vec<f64> = (0..self.trading.len()).map(share).collect();
        normalise(&mut shares);
        shares
    }

    fn sales_by_size(&self, periods: &Periods, pool: usize) -> FxHashMap<usize, SizeSales> {
        let no_sales = || SizeSales { units: 0.0, by_store: vec![SeenAndExpected::default(); periods.stores] };
        let mut by_size = FxHashMap::<usize, SizeSales>::default();
        for &style in &periods.pools[pool].styles {
            let mut style_by_size = BTreeMap::<usize, f64>::new();
            let mut style_by_store = FxHashMap::<usize, f64>::default();
            for sale in periods.sales_by_style[style].iter().filter(|sale| sale.period < self.cut) {
                by_size.entry(sale.item.size).or_insert_with(no_sales).by_store[sale.store].seen += sale.units;
                *style_by_size.entry(sale.item.size).or_default() += sale.units;
                *style_by_store.entry(sale.store).or_default() += sale.units;
            }
            let style_units: f64 = style_by_size.values().sum();
            for (size, size_units) in style_by_size {
                let Some(size_sales) = by_size.get_mut(&size) else { continue };
                size_sales.units += size_units;
                for (&store, store_units) in &style_by_store {
                    size_sales.by_store[store].expected += store_units * size_units / style_units;
                }
            }
        }
        by_size
    }
}
