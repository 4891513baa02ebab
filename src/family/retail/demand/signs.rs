//! Rows that a word marks as returned or cancelled.

use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::terms::sign;
use crate::io::sheet::Row;

#[derive(Default)]
pub(super) struct Signs {
    known: FxHashMap<String, Option<i64>>,
    /// The rows that were marked as cancelled, and as returns.
    marked: [usize; 2],
}

impl Signs {
    /// What the row's units count as.
    pub fn of(&mut self, row: Row<'_>, layout: &Layout) -> impl Fn(i64) -> i64 + use<> {
        let sign = layout.signs.and_then(|column| row.get(column)).and_then(|cell| match self.known.get(cell.text) {
            Some(&known) => known,
            None => *self.known.entry(cell.text.to_owned()).or_insert(sign(cell.text)),
        });
        sign.into_iter().for_each(|sign| self.marked[sign.unsigned_abs() as usize] += 1);
        move |units| sign.map_or(units, |sign| sign * units.abs())
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let [cancelled, returns] = self.marked;
        let cancelled = (cancelled > 0).then(|| format!("left out {cancelled} cancelled rows"));
        cancelled.into_iter().chain((returns > 0).then(|| format!("netted off {returns} rows marked as returns")))
    }
}
