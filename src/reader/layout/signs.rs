//! Rows that a word or a date marks as returned, cancelled or undelivered.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::io::sheet::Row;
use crate::io::text::words;
use crate::reader::tables::profile::Column;
use crate::reader::tables::table::Table;
use crate::reader::words::vocabulary::{List, Term};
use crate::report::words::counted;

/// A column with more distinct values than this is free text.
const MOST_STATES: usize = 24;

/// How a column marks its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marker {
    /// By what happened, so that a return is a row of its own, to be netted off.
    Event,
    /// By how the order ended, so that one that was refunded was no sale.
    Status,
    /// The same, in a file whose refunds are rows with negative units. Those count as they stand.
    StatusOfLedger,
    /// By having anything in it, as "Cancelled at" does.
    Cancellation,
}

impl Marker {
    /// `is_negative` says whether a row's units are.
    pub fn of(column: &Column<'_>, table: &Table<'_>, is_negative: impl Fn(Row<'_>) -> bool) -> Option<Self> {
        let is_of_product = column.phrase.word(Term::Style).is_some_and(|word| word.tier < 2);
        let is_refund = |row: Row<'_>| row.get(column.index).is_some_and(|cell| List::Returns.is_in(cell.text));
        let marker = match column.term() {
            _ if column.part().is_some() => return None,
            Some(Term::Status) if List::Cancellations.is_in(column.name()) => {
                let is_count = !column.is_text() && column.texts.iter().any(|cell| !["0", "1"].contains(&cell.text));
                return (!is_count).then_some(Self::Cancellation);
            }
            Some(Term::Status) if is_of_product || !column.is_text() => return None,
            Some(Term::Status) if table.body().any(|row| is_negative(row) && is_refund(row)) => {
                return Some(Self::StatusOfLedger);
            }
            Some(Term::Status) => return Some(Self::Status),
            _ => Self::Event,
        };
        let marks = |text: &str| words(text).len() <= 2 && marker.sign(text).is_some();
        let is_open =
            matches!(column.term(), None | Some(Term::Descriptive | Term::Period | Term::Sales | Term::Measure));
        (is_open && column.texts.len() <= MOST_STATES && column.texts.iter().any(|cell| marks(cell.text)))
            .then_some(marker)
    }

    /// -1 for a return, and 0 for what was never a sale.
    fn sign(self, text: &str) -> Option<i64> {
        match self {
            _ if words(text).first().is_none_or(|word| List::Negations.has(word)) => None,
            Self::Cancellation => Some(0),
            _ if List::Cancellations.is_in(text) => Some(0),
            Self::Status | Self::StatusOfLedger if List::Unfinished.is_in(text) => Some(0),
            Self::StatusOfLedger => None,
            Self::Status if words(text).iter().any(|word| word.ends_with("ed") && List::Returns.has(word)) => Some(0),
            _ => (List::Returns.is_in(text) && words(text).len() == 1).then_some(-1),
        }
    }
}

#[derive(Default)]
pub(crate) struct Signs {
    /// For each marking column.
    known: Vec<FxHashMap<String, Option<i64>>>,
    /// The rows that were marked as cancelled, and as returns.
    marked: [usize; 2],
    /// The words that marked the former.
    marks: BTreeSet<String>,
}

impl Signs {
    /// What the row's units count as.
    pub fn of(&mut self, row: Row<'_>, markers: &[(u32, Marker)]) -> impl Fn(i64) -> i64 + use<> {
        self.known.resize(markers.len(), FxHashMap::default());
        let mut sign = None;
        for (&(column, marker), known) in markers.iter().zip(&mut self.known) {
            let Some(cell) = row.get(column) else { continue };
            let own = match known.get(cell.text) {
                Some(&known) => known,
                None => {
                    let own = *known.entry(cell.text.to_owned()).or_insert(marker.sign(cell.text));
                    self.marks
                        .extend((own == Some(0) && marker != Marker::Cancellation).then(|| format!("{:?}", cell.text)));
                    own
                }
            };
            sign = sign.max(own);
        }
        sign.into_iter().for_each(|sign: i64| self.marked[sign.unsigned_abs() as usize] += 1);
        move |units| sign.map_or(units, |sign| sign * units.abs())
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let [cancelled, returns] = self.marked;
        let marks = self.marks.iter().take(6).cloned().collect::<Vec<_>>().join(", ");
        let marks = if marks.is_empty() { marks } else { format!(", marked {marks}") };
        let cancelled = (cancelled > 0).then(|| format!("left out {}{marks}", counted(cancelled, "cancelled rows")));
        cancelled
            .into_iter()
            .chain((returns > 0).then(|| format!("netted off {} marked as returns", counted(returns, "rows"))))
    }
}
