//! The codes of an item list, and the column of another sheet that holds them.

use rustc_hash::FxHashMap;

use crate::reader::tables::column::Column;
use crate::reader::words::terms::names_size;
use crate::reader::words::vocabulary::Term;

/// A column's points if all its distinct texts are codes of the list. It gets a part of them for a part.
const POINTS_FOR_LISTED_TEXTS: f64 = 6.0;

/// A column's points if its header is one that the list has its codes under.
const POINTS_FOR_LISTS_HEADER: f64 = 2.0;

/// A column's points if its header is a word for a code.
const POINTS_FOR_CODE_HEADER: f64 = 1.0;

pub(crate) struct ItemCodes {
    /// Each code's place in the list, by its [`key`].
    places: FxHashMap<String, usize>,
    /// The headers that the list has its codes under.
    headers: Vec<String>,
}

/// A code without letter case or leading zeros, which a spreadsheet drops from a barcode.
fn key(code: &str) -> String {
    code.trim_start_matches('0').to_lowercase()
}

impl ItemCodes {
    pub fn new(headers: Vec<String>) -> Self {
        Self { places: FxHashMap::default(), headers }
    }

    /// Gives the code this `place` unless it has one, and returns the place that it has.
    pub fn insert(&mut self, code: &str, place: usize) -> usize {
        *self.places.entry(key(code)).or_insert(place)
    }

    pub fn find(&self, code: &str) -> Option<usize> {
        self.places.get(&key(code)).copied()
    }

    /// The column that is likeliest to hold these codes, if any may.
    pub(super) fn column_among<'t, 'a>(&self, columns: &[&'t Column<'a>]) -> Option<&'t Column<'a>> {
        let scored = columns.iter().filter_map(|&column| Some((column, self.score(column)?)));
        scored.max_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(column, _)| column)
    }

    /// The points for the column's holding these codes, or `None` if it cannot. Small numbers are in the list by
    /// chance, so the header counts as well as the values.
    fn score(&self, column: &Column<'_>) -> Option<f64> {
        let header_allows_it =
            matches!(column.term(), None | Some(Term::Code | Term::Style)) && !names_size(column.name());
        if !header_allows_it || column.is_unfolded() {
            return None;
        }
        let share_listed = column.share(|cell| self.find(cell.text).is_some());
        let header_says_code = column.term() == Some(Term::Code);
        let is_headed_as_in_list = column.is_among(&self.headers);
        let points = POINTS_FOR_LISTED_TEXTS * share_listed
            + POINTS_FOR_LISTS_HEADER * f64::from(is_headed_as_in_list)
            + POINTS_FOR_CODE_HEADER * f64::from(header_says_code);
        (share_listed > 0.0 || header_says_code).then_some(points)
    }
}
