//! The codes of an item list, and the column of another sheet that holds them.

use rustc_hash::FxHashMap;

use crate::reader::tables::profile::{Column, names_size};
use crate::reader::words::vocabulary::Term;

#[derive(Default)]
pub(crate) struct ItemCodes {
    /// Each code's place in the list.
    places: FxHashMap<String, usize>,
    /// The headers that the list has them under.
    pub headers: Vec<String>,
}

/// A spreadsheet drops a barcode's leading zeros.
fn key(code: &str) -> String {
    code.trim_start_matches('0').to_lowercase()
}

impl ItemCodes {
    /// Gives the code this `place` unless it has one, and returns the place that it has.
    pub fn insert(&mut self, code: &str, place: usize) -> usize {
        *self.places.entry(key(code)).or_insert(place)
    }

    pub fn find(&self, code: &str) -> Option<usize> {
        self.places.get(&key(code)).copied()
    }

    /// Small numbers are in the list by chance, so the header counts too.
    pub fn column<'t, 'a>(&self, columns: &[&'t Column<'a>]) -> Option<&'t Column<'a>> {
        let score = |column: &Column<'_>| {
            let (listed, is_code) =
                (column.share(|cell| self.find(cell.text).is_some()), column.term() == Some(Term::Code));
            let is_alike = self.headers.iter().any(|name| column.is_named(name));
            let may_be = matches!(column.term(), None | Some(Term::Code | Term::Style)) && !names_size(column.name());
            (may_be && column.part().is_none() && (listed > 0.0 || is_code))
                .then(|| 6.0 * listed + 2.0 * f64::from(is_alike) + f64::from(is_code))
        };
        columns.iter().filter_map(|&own| Some((own, score(own)?))).max_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
    }
}
