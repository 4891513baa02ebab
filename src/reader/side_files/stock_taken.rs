//! What became of a sheet of stock in one style or in several, so that a season says it once for all its styles.

use rustc_hash::FxHashSet;

use crate::reader::adding::counts::UNIT;

#[derive(Default)]
pub(crate) struct StockTaken {
    /// The units that were netted off the demand, in millionths. None if stock is not netted.
    pub(super) netted: Option<i128>,
    /// The units that were put on hand, in millionths. None if stock is not put on hand.
    pub(super) on_hand: Option<i128>,
    pub(super) stores: Matches,
    pub(super) items: Matches,
    /// The demand's stores that the stock lacks.
    pub(super) stores_without_stock: Vec<String>,
}

/// The names of the stock's stores or items, by whether the demand has them.
#[derive(Default)]
pub(super) struct Matches {
    pub known: Vec<String>,
    pub unknown: Vec<String>,
}

impl Matches {
    pub fn add(&mut self, name: String, is_known: bool) {
        if is_known {
            self.known.push(name);
        } else {
            self.unknown.push(name);
        }
    }

    /// A name is unknown only if none of the `styles` knows it.
    fn of_all<'a>(styles: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let known = distinct(styles.clone().flat_map(|style| &style.known));
        let is_known: FxHashSet<&String> = known.iter().collect();
        let unknown = distinct(styles.flat_map(|style| &style.unknown).filter(|name| !is_known.contains(name)));
        Self { known, unknown }
    }
}

impl StockTaken {
    /// The sum over several `styles` that took from the same sheet.
    pub fn of_all<'a>(styles: impl Iterator<Item = &'a Self> + Clone) -> Self {
        Self {
            netted: styles.clone().filter_map(|style| style.netted).reduce(|a, b| a + b),
            on_hand: styles.clone().filter_map(|style| style.on_hand).reduce(|a, b| a + b),
            stores: Matches::of_all(styles.clone().map(|style| &style.stores)),
            items: Matches::of_all(styles.clone().map(|style| &style.items)),
            stores_without_stock: distinct(styles.flat_map(|style| &style.stores_without_stock)),
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for (plural, unknown) in [("stores", &self.stores.unknown), ("items", &self.items.unknown)] {
            if let Some(first) = unknown.first() {
                let count = unknown.len();
                notes.push(format!("left out the stock of {count} {plural} that the demand lacks, such as {first:?}"));
            }
        }
        let in_units = |millionths: i128| millionths as f64 / UNIT as f64;
        if let Some(units) = self.netted.map(in_units) {
            notes.push(format!(
                "netted {units} units of stock off the demand, so the fill rate and the excess are of what remains"
            ));
        }
        if let Some(units) = self.on_hand.map(in_units) {
            notes.push(format!("took {units} units of stock as on hand"));
        }
        if let Some(first) = self.stores_without_stock.first() {
            notes.push(format!("found no stock for {} stores, such as {first:?}", self.stores_without_stock.len()));
        }
        notes
    }
}

/// Each name once, in order of first appearance.
fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    names.filter(|&name| seen.insert(name)).cloned().collect()
}
