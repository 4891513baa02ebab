//! What the printing libraries have in common: one order, whose every variation must be printed in full.

use crate::io::numbers::{Amount, Count};
use crate::io::text::shortened;
use crate::schema::{WireInstance, WireItem, WireStore};

/// A word or a mark of a file, with the line that it is on.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

impl Token<'_> {
    /// Its value as a whole number. `what` says what it stands for.
    pub fn count(self, what: &str) -> Result<Count, String> {
        let number = self.text.parse().map_err(|_| self.unexpected(what))?;
        Count::of(number).map_err(|cause| format!("line {}: {what}: {cause}", self.line))
    }

    /// Its value as a decimal. `what` says what it stands for.
    pub fn amount(self, what: &str) -> Result<Amount, String> {
        let number: f64 = self.text.parse().map_err(|_| self.unexpected(what))?;
        number.try_into().map(Amount).map_err(|cause| format!("line {}: {what}: {cause}", self.line))
    }

    pub fn unexpected(self, expected: &str) -> String {
        format!("line {}: expected {expected}, and found {:?}", self.line, shortened(self.text, 40))
    }
}

/// The order as one store, which may not be short. A plate is a pack, and each of its slots holds one unit.
///
/// A unit over costs 1. The cost of a unit short is never paid.
pub(super) fn single_order(demand: &[Count], slots: Count, plates: Count) -> WireInstance {
    let variation = |number: usize| WireItem {
        name: format!("v{number}"),
        understock_limit: Some(Amount::default()),
        ..WireItem::default()
    };
    let amounts = demand.iter().map(|copies| Amount(copies.0.into())).collect();
    WireInstance {
        max_pack_types: Some(plates),
        capacities: Some(vec![slots]),
        understock_cost: Some(Amount(1.into())),
        overstock_cost: Some(Amount(1.into())),
        items: Some((1..=demand.len()).map(variation).collect()),
        stores: Some(vec![WireStore { name: "order".to_owned(), demand: amounts, ..WireStore::default() }]),
        ..WireInstance::default()
    }
}
