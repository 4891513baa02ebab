//! What a valid plan adds up to. Quantities are summed in millionths, so that decimals stay exact.

use prepack_retail::{Definition, Instance, Plan};

use crate::report::words::counted;

const MILLION: u64 = 1_000_000;

/// Demand, net of stock, against delivery, for one cell or a sum of them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Balance {
    demand: u128,
    short: u128,
    over: u128,
    pub shipped: u64,
    pub loose: u64,
    is_expected: bool,
}

impl Balance {
    fn new(instance: &Instance, store: usize, item: usize, shipped: u64, loose: u32) -> Self {
        let [short, over] =
            instance.short_and_over(store, item, shipped).map(|units| (units * MILLION as f64).round() as u128);
        let demand = (u128::from(shipped) * u128::from(MILLION) + short).saturating_sub(over);
        Self {
            demand,
            short,
            over,
            shipped,
            loose: loose.into(),
            is_expected: instance.definition().uncertainty.is_some()
                || instance.definition().stores[store].scenarios.is_some(),
        }
    }

    /// An expected value's last places mean nothing.
    fn shown(&self, millionths: i128) -> f64 {
        if self.is_expected {
            (millionths as f64 / 1e4).round() / 100.0 + 0.0
        } else {
            millionths as f64 / MILLION as f64
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            demand: self.demand + other.demand,
            short: self.short + other.short,
            over: self.over + other.over,
            shipped: self.shipped + other.shipped,
            loose: self.loose + other.loose,
            is_expected: self.is_expected || other.is_expected,
        }
    }

    pub fn demand(&self) -> f64 {
        self.shown(self.demand as i128)
    }

    /// Negative for a shortage.
    pub fn surplus(&self) -> f64 {
        self.shown(self.over as i128 - self.short as i128)
    }

    pub fn short(&self) -> f64 {
        self.shown(self.short as i128)
    }

    pub fn over(&self) -> f64 {
        self.shown(self.over as i128)
    }
}

/// One store's balance for each item.
pub(crate) fn balances(instance: &Instance, plan: &Plan, store: usize) -> Vec<Balance> {
    let loose = |item: usize| plan.loose.as_ref().map_or(0, |loose| loose[store][item]);
    let shipped = plan.shipped(store, instance.definition().items.len()).into_iter();
    shipped.enumerate().map(|(item, units)| Balance::new(instance, store, item, units, loose(item))).collect()
}

pub(crate) struct Totals {
    /// Packs of each type.
    pub packs: Vec<u64>,
    pub items: Vec<Balance>,
}

impl Totals {
    pub fn of(instance: &Instance, plan: &Plan) -> Self {
        let definition = instance.definition();
        let mut items = vec![Balance::default(); definition.items.len()];
        for store in 0..definition.stores.len() {
            items.iter_mut().zip(balances(instance, plan, store)).for_each(|(sum, cell)| *sum = sum.plus(cell));
        }
        Self { packs: packs_ordered(plan), items }
    }

    pub fn overall(&self) -> Balance {
        self.items.iter().copied().fold(Balance::default(), Balance::plus)
    }
}

pub(crate) fn packs_ordered(plan: &Plan) -> Vec<u64> {
    (0..plan.packs.len()).map(|pack| plan.allocation.iter().map(|row| u64::from(row[pack])).sum()).collect()
}

/// All units asked for.
pub(crate) fn demand(definition: &Definition) -> f64 {
    let cells = definition.stores.iter().flat_map(|store| &store.demand);
    cells.map(|demand| demand.scaled(MILLION) as u128).sum::<u128>() as f64 / MILLION as f64
}

pub(crate) fn outline(definition: &Definition) -> String {
    let (stores, items) = (definition.stores.len(), definition.items.len());
    [counted(stores, "stores"), counted(items, "items"), counted(demand(definition), "units")].join(", ")
}

/// A fixed pack keeps its name. Designed ones are numbered, skipping names that are taken.
pub(crate) fn pack_names(definition: &Definition, plan: &Plan) -> Vec<String> {
    let free = |name: &String| definition.fixed_packs.iter().all(|pack| pack.name != *name);
    let mut numbered = (1..).map(|number| format!("P{number}")).filter(free);
    let fixed = definition.match_fixed_packs(&plan.packs).into_iter();
    fixed.filter_map(|fixed| fixed.map(|pack| pack.name.clone()).or_else(|| numbered.next())).collect()
}

pub(super) fn short_and_over_labels(definition: &Definition) -> [&'static str; 2] {
    if definition.is_uncertain() {
        ["units of expected shortage", "units of expected leftover"]
    } else {
        ["units short", "units over"]
    }
}
