//! Sorts entries of sales or of stock by style, and adds them up by store and item.

use super::columns::Column;
use crate::forecast::{Entry, History};

/// A list of entries for each of the history's styles.
pub(super) fn by_style<'e>(history: &History, entries: impl IntoIterator<Item = &'e Entry>) -> Vec<Vec<Entry>> {
    let mut lists = vec![Vec::new(); history.styles()];
    for entry in entries {
        lists[history.item(entry).style].push(*entry);
    }
    lists
}

/// The units in one style's `entries`, as `[store][column]`. An entry that fits no column is left out.
pub(super) fn units_by_store(history: &History, entries: &[Entry], columns: &[Column]) -> Vec<Vec<f64>> {
    let mut units = vec![vec![0.0; columns.len()]; history.stores];
    for entry in entries {
        if let Some(column) = columns.iter().position(|column| column.holds(history.item(entry))) {
            units[entry.store as usize][column] += entry.units;
        }
    }
    units
}
