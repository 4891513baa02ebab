//! What the periods before a cut say of each store, over a pool of styles.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::history::normalise;
use super::periods::Periods;
use super::trading::{Trading, trading};

/// How often a sale's weight halves over the whole history: never, for a long memory, and for a short one.
pub(super) const HALVINGS: [f64; 3] = [0.0, 3.0, 8.0];

pub(super) struct Past {
    pub cut: usize,
    pub trading: Vec<Trading>,
    /// For each of [`HALVINGS`], each period's weight.
    pub recency: [Vec<f64>; 3],
    pooled: Vec<OnceLock<Pooled>>,
}

pub(super) struct Pooled {
    /// For each of [`HALVINGS`], each store's share while it was open.
    pub shares: [Vec<f64>; 3],
    /// Each period's units.
    pub totals: Vec<f64>,
    pub sizes: FxHashMap<usize, SizeSales>,
}

pub(super) struct SizeSales {
    pub units: f64,
    /// What each store sold, and what it would have sold with the chain's curve for every style.
    pub seen_and_expected: Vec<[f64; 2]>,
}

impl Past {
    pub fn new(periods: &Periods, cut: usize) -> Self {
        let weight =
            |halvings: f64, period: usize| (-halvings * (cut - 1 - period) as f64 / periods.count as f64).exp2();
        Self {
            cut,
            trading: trading(&periods.units(periods.chain())[..cut], periods.stores),
            recency: HALVINGS.map(|halvings| (0..cut).map(|period| weight(halvings, period)).collect()),
            pooled: periods.pools.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn is_open(&self, store: usize) -> bool {
        self.trading[store] != Trading::Closed
    }

    pub fn pooled(&self, periods: &Periods, pool: usize) -> &Pooled {
        self.pooled[pool].get_or_init(|| {
            let units = &periods.units(pool)[..self.cut];
            let totals: Vec<f64> = units.iter().map(|row| row.iter().sum()).collect();
            let shares = self
                .recency
                .each_ref()
                .map(|weights| self.shares(weights, |period, store| units[period][store], &totals));
            Pooled { shares, totals, sizes: self.sizes(periods, pool) }
        })
    }

    /// Each open store's weighted units against the weighted `totals` since it opened.
    pub fn shares(&self, weights: &[f64], units: impl Fn(usize, usize) -> f64, totals: &[f64]) -> Vec<f64> {
        let share = |(store, trading): (usize, &Trading)| {
            let &Trading::Since(opened) = trading else { return 0.0 };
            let weighted = |units: &dyn Fn(usize) -> f64| {
                (opened..self.cut).map(|period| weights[period] * units(period)).sum::<f64>()
            };
            weighted(&|period| units(period, store)) / weighted(&|period| totals[period]).max(f64::MIN_POSITIVE)
        };
        let mut shares: Vec<f64> = self.trading.iter().enumerate().map(share).collect();
        normalise(&mut shares);
        shares
    }

    fn sizes(&self, periods: &Periods, pool: usize) -> FxHashMap<usize, SizeSales> {
        let mut sizes = FxHashMap::<usize, SizeSales>::default();
        for &style in &periods.pools[pool].styles {
            let (mut by_size, mut by_store) = (BTreeMap::<usize, f64>::new(), FxHashMap::<usize, f64>::default());
            for sale in periods.by_style[style].iter().filter(|sale| sale.period < self.cut) {
                let empty = || SizeSales { units: 0.0, seen_and_expected: vec![[0.0; 2]; periods.stores] };
                sizes.entry(sale.item.size).or_insert_with(empty).seen_and_expected[sale.store][0] += sale.units;
                *by_size.entry(sale.item.size).or_default() += sale.units;
                *by_store.entry(sale.store).or_default() += sale.units;
            }
            let total: f64 = by_size.values().sum();
            for (size, units) in by_size {
                let Some(own) = sizes.get_mut(&size) else { continue };
                own.units += units;
                by_store.iter().for_each(|(&store, sold)| own.seen_and_expected[store][1] += sold * units / total);
            }
        }
        sizes
    }
}
