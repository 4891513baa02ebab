//! A surrogate of a chain, on which the fast operators work in bytes or 16 bits: a sample of the stores, whole demand
//! and one small set of prices. What they find is priced on the real chain afterwards.

use rand::prelude::*;

use crate::chain::{Cell, Chain, ItemTerms};
use crate::packs::Random;

const LARGEST_PRICE: f64 = 20.0;
const LARGEST_PACK: i64 = 100;

/// The most packs that reshaping holds.
pub(super) const MOST_PACKS: usize = 8;

/// Small whole costs in about the proportions of the real ones.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    pub under: i16,
    pub over: i16,
    pub handling: i16,
}

/// The largest problem that an operator can hold.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    items: usize,
    types: usize,
    /// Units of one item for one store.
    demand: i64,
    /// Units for one store.
    total: i64,
    /// Packs of the largest size for one store.
    packs: i64,
    /// Units of overstock in one item.
    slack: i64,
    /// Below 1, a surrogate is drawn from some of the smallest stores only, whose few packs say most about the
    /// contents.
    smallest_part: f64,
    /// Whether it counts the cost of handling.
    handling: bool,
    /// Whether there may be fixed packs, which count as types.
    takes_fixed: bool,
    /// Whether demand that is too large is scaled down. The best packs for deep demand hardly depend on its scale.
    scales_down: bool,
}

impl Scope {
    /// Pack replacement lists every shipment, so stores must take few packs.
    pub const REPLACE: Self = Self {
        items: 64,
        types: 32,
        demand: 200,
        total: 600,
        packs: 12,
        slack: 8,
        smallest_part: 0.0,
        handling: false,
        takes_fixed: false,
        scales_down: false,
    };
    pub const RESHAPE: Self = Self {
        items: 40,
        types: MOST_PACKS,
        demand: 3_000,
        total: 3_000,
        packs: 300,
        slack: 3_000,
        smallest_part: 1.0,
        handling: true,
        takes_fixed: false,
        scales_down: false,
    };
    pub const SCREEN: Self = Self { total: 9_000, packs: 3_000, takes_fixed: true, scales_down: true, ..Self::RESHAPE };

    /// Whether the operator can say anything about the chain.
    pub fn covers(self, chain: &Chain, types: usize) -> bool {
        self.fits(chain, types) && chain.terms.types_per_store.is_none_or(|most| types + chain.fixed.len() <= most)
    }

    /// The same, if it keeps to a limit on a store's types itself.
    pub fn fits(self, chain: &Chain, types: usize) -> bool {
        let typical = || (0..chain.item_count()).map(|item| chain.wanted(chain.weights.len() / 2, item)).sum::<i64>();
        chain.item_count() <= self.items
            && types > 0
            && types + chain.fixed.len() <= self.types
            && chain.terms.largest_pack <= LARGEST_PACK
            && (self.takes_fixed || chain.fixed.is_empty())
            && chain.terms.copies.is_none_or(|most| typical() <= most * chain.terms.largest_pack)
            && (self.scales_down || self.holds(chain, chain.weights.len() / 3))
    }

    /// What all demand is divided by: 1, unless a third of the stores or more are too large.
    pub fn divisor(self, chain: &Chain) -> i64 {
        let needed = |store: usize| {
            let wanted = || (0..chain.item_count()).map(|item| chain.wanted(store, item));
            let total = self.total.min(self.packs * chain.terms.largest_pack);
            1 + (wanted().max().unwrap_or(0) / self.demand).max(wanted().sum::<i64>() / total)
        };
        let is_needed = self.scales_down && !self.holds(chain, chain.weights.len() * 2 / 3);
        chain.stores().filter(|_| is_needed).map(needed).max().unwrap_or(1)
    }

    pub fn holds(self, chain: &Chain, store: usize) -> bool {
        let wanted = || (0..chain.item_count()).map(|item| chain.wanted(store, item));
        wanted().all(|units| units <= self.demand)
            && wanted().sum::<i64>() <= self.total.min(self.packs * chain.terms.largest_pack)
    }
}

pub(super) struct Surrogate {
    pub chain: Chain,
    pub prices: Prices,
}

impl Surrogate {
    /// A surrogate of up to `count` random stores.
    pub fn new(whole: &Chain, scope: Scope, count: usize, random: &mut Random) -> Self {
        let pool = whole.weights.len() as f64 * random.random_range(scope.smallest_part..=1.0).powi(2);
        let mut stores: Vec<usize> = whole.stores().take(count.max(pool as usize)).collect();
        stores.shuffle(random);
        let divisor = scope.divisor(whole);
        stores = stores.into_iter().filter(|&store| divisor > 1 || scope.holds(whole, store)).take(count).collect();
        let mut chain = whole.with_stores(&stores);
        let [under, over] = if chain.has_tables() { straighten(&mut chain) } else { mean_costs(whole) };
        let prices = prices(whole, under, over, scope);
        chain.terms.copies = None;
        chain.items.fill(ItemTerms { under: prices.under.into(), over: prices.over.into(), ..ItemTerms::default() });
        let scale = std::mem::replace(&mut chain.terms.quantity_scale, 1);
        (chain.terms.handling, chain.terms.pack_type, chain.terms.loose) = (prices.handling.into(), 0, None);
        for store in chain.stores() {
            for cell in &mut chain.cells[store] {
                let demand = ((cell.demand + scale / 2) / scale).max(cell.required).min(cell.ceiling);
                let (demand, slack) = (demand / divisor, ((cell.ceiling - demand) / divisor).min(scope.slack));
                *cell = Cell { demand, required: 0, ceiling: demand + slack, table: 0 };
            }
        }
        Self { chain, prices }
    }
}

/// Whether a surrogate's one set of prices is true of every item.
pub(super) fn has_even_costs(chain: &Chain) -> bool {
    chain.items.iter().all(|item| (item.under, item.over) == (chain.items[0].under, chain.items[0].over))
}

/// Makes each uncertain demand a certain one at its ideal units. Returns the mean slopes on either side of those.
fn straighten(chain: &mut Chain) -> [f64; 2] {
    let mut sums = [(1e-9, 1e-9); 2];
    let items = chain.item_count();
    for (store, item) in chain.stores().flat_map(|store| (0..items).map(move |item| (store, item))) {
        let (curve, required) = (chain.curve(store, item), chain.cells[store][item].required);
        let ideal = curve.ideal();
        // A pack misses a larger demand by more units, but by a smaller part of it.
        let reach = 1 + (ideal as f64).sqrt() as i64;
        for (sum, units) in sums.iter_mut().zip([(ideal - reach).max(required).min(ideal), ideal + reach]) {
            if let Some((there, here)) = curve.at(units).zip(curve.at(ideal)) {
                *sum = (sum.0 + (there - here) as f64, sum.1 + units.abs_diff(ideal) as f64);
            }
        }
        chain.cells[store][item].demand = ideal.min(chain.wanted(store, item)) * chain.terms.quantity_scale;
    }
    chain.expectations = Default::default();
    sums.map(|(cost, units)| cost / units)
}

/// Of a unit short and of a unit over.
fn mean_costs(chain: &Chain) -> [f64; 2] {
    let mean = |cost: &dyn Fn(&ItemTerms) -> i64| {
        chain.items.iter().map(|item| cost(item) as f64).sum::<f64>() / chain.item_count() as f64
    };
    let over = mean(&|item| item.over + item.multiplier) + 1e-9;
    let mut under =
        mean(&|item| (item.under - item.multiplier).min(chain.terms.loose.unwrap_or(i64::MAX)).max(0)) + 1e-9;
    // Where most of the demand must be covered, shortage is as dear as it can be here.
    let middle = &chain.cells[chain.weights.len() / 2];
    let must: i64 = middle.iter().map(|cell| cell.required * chain.terms.quantity_scale).sum();
    if 10 * must > 9 * middle.iter().map(|cell| cell.demand).sum::<i64>() {
        under = chain.terms.loose.map_or(LARGEST_PRICE * over, |loose| loose as f64 + 1e-9);
    }
    [under, over]
}

/// Small whole numbers in about the proportions of these costs.
fn prices(chain: &Chain, under: f64, over: f64, scope: Scope) -> Prices {
    let least_unit = under.max(over) / LARGEST_PRICE;
    let unit = |parts: u32| (under.min(over) / f64::from(parts)).max(least_unit);
    let error = |unit: f64| {
        [under, over].map(|cost| ((cost / unit).round() * unit / cost - 1.0).abs()).into_iter().fold(0.0, f64::max)
    };
    let unit = (1..4).map(unit).find(|&unit| error(unit) < 0.05).unwrap_or(unit(4));
    let price = |cost: f64, least: f64| (cost / unit).round().clamp(least, 200.0) as i16;
    Prices {
        under: price(under, 1.0),
        over: price(over, 1.0),
        handling: if scope.handling { price(chain.terms.handling as f64, 0.0) } else { 0 },
    }
}
