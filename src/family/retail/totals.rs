//! What a valid plan adds up to. Quantities are summed in millionths, so that decimals stay exact.

use prepack_retail::{Definition, Instance, Plan};

use crate::report::table::Cell;
use crate::report::words::counted;

const MILLION: u64 = 1_000_000;

/// Demand against stock and delivery, for one cell or a sum of them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Balance {
    demand: u128,
    /// The demand that the stock does not meet.
    need: u128,
    short: u128,
    /// What is left of the stock and the delivery together.
    over: u128,
    pub on_hand: u64,
    pub shipped: u64,
    pub loose: u64,
    is_expected: bool,
}

impl Balance {
    fn new(instance: &Instance, store: usize, item: usize, shipped: u64, loose: u32) -> Self {
        let (definition, million) = (instance.definition(), u128::from(MILLION));
        let [short, in_vain] =
            instance.short_and_over(store, item, shipped).map(|units| (units * MILLION as f64).round() as u128);
        let (own, need) = (&definition.stores[store], (u128::from(shipped) * million + short).saturating_sub(in_vain));
        let rows = own.scenarios.as_deref().unwrap_or(std::slice::from_ref(&own.demand));
        let on_hand = own.on_hand.as_ref().map_or(0, |row| row[item].into());
        let mean = || rows.iter().map(|row| row[item].scaled(MILLION) as u128).sum::<u128>() / rows.len() as u128;
        let demand = if on_hand == 0 { need } else { mean() };
        Self {
            demand,
            need,
            short,
            over: (u128::from(on_hand + shipped) * million + short).saturating_sub(demand),
            on_hand,
            shipped,
            loose: loose.into(),
            is_expected: definition.uncertainty.is_some() || own.scenarios.is_some(),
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
            need: self.need + other.need,
            on_hand: self.on_hand + other.on_hand,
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

    pub fn need(&self) -> f64 {
        self.shown(self.need as i128)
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

    /// What the shipped units cost to buy, if any item has a unit cost.
    pub fn spending(&self, definition: &Definition) -> Option<f64> {
        let own = |(item, sum): (usize, &Balance)| Some(sum.shipped as f64 * definition.unit_cost_of(item)?.to_f64());
        self.items.iter().enumerate().filter_map(own).reduce(|a, b| a + b)
    }

    /// What the shipped units are expected to sell for, less what they cost. It needs both prices of each.
    pub fn margin(&self, definition: &Definition) -> Option<f64> {
        let sales = |(item, sum): (usize, &Balance)| match definition.price_of(item).zip(definition.unit_cost_of(item))
        {
            Some((price, _)) => Some(sum.need.saturating_sub(sum.short) as f64 / MILLION as f64 * price.to_f64()),
            None => (sum.shipped == 0).then_some(0.0),
        };
        (0..self.items.len()).find_map(|item| definition.price_of(item))?;
        Some(self.items.iter().enumerate().map(sales).sum::<Option<f64>>()? - self.spending(definition)?)
    }
}

/// For each of the plan's packs, the cartons that stay in the warehouse. None if no pack has a number of cartons.
pub(crate) fn cartons_left(definition: &Definition, plan: &Plan) -> Option<Vec<Option<u32>>> {
    definition.fixed_packs.iter().find_map(|pack| pack.available)?;
    let given = definition.match_fixed_packs(&plan.packs).into_iter().zip(packs_ordered(plan));
    Some(given.map(|(pack, picked)| Some(u64::from(pack?.available?).saturating_sub(picked) as u32)).collect())
}

/// Whether all that can be shipped is in the warehouse, so that nothing is ordered.
pub(crate) fn is_picked(definition: &Definition) -> bool {
    let fixed = &definition.fixed_packs;
    definition.max_pack_types == fixed.len() && fixed.iter().all(|pack| pack.available.is_some())
}

/// What is done to a number of packs.
pub(crate) fn verb(definition: &Definition) -> &'static str {
    match definition.fixed_packs.iter().any(|pack| pack.available.is_some()) {
        _ if is_picked(definition) => "pick",
        true => "ship",
        false => "order",
    }
}

pub(crate) fn packs_ordered(plan: &Plan) -> Vec<u64> {
    (0..plan.packs.len()).map(|pack| plan.ordered(pack)).collect()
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

/// To the cent, unless it is whole.
pub(crate) fn money(sum: f64) -> Cell {
    let sum = (sum * 100.0).round() / 100.0 + 0.0;
    if sum.fract() == 0.0 { Cell::Number(sum) } else { Cell::Rounded(sum, 2) }
}
