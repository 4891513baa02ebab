//! Columns in which a word or a date marks a row as returned, cancelled or undelivered.

use crate::io::sheet::Row;
use crate::io::text::words;
use crate::reader::tables::column::Column;
use crate::reader::tables::table::Table;
use crate::reader::words::vocabulary::{List, Term};

/// A column with more distinct values than this is free text.
const MOST_STATES: usize = 24;

/// What a row's units count as. Where several columns mark a row, the greatest holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RowStatus {
    Unmarked,
    Returned,
    Cancelled,
}

impl RowStatus {
    /// The units that a row with this status adds to the demand.
    pub fn net_units(self, units: i64) -> i64 {
        match self {
            Self::Unmarked => units,
            Self::Returned => -units.abs(),
            Self::Cancelled => 0,
        }
    }
}

pub(crate) struct MarkerColumn {
    pub column: u32,
    pub marker: Marker,
}

/// How a column marks its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marker {
    /// By what happened, so that a return is a row of its own, to be netted off.
    Event,
    /// By how the order ended, so that one that was refunded was no sale.
    Status,
    /// By how the order ended, in a file whose refunds are rows with negative units. Those rows count as they stand.
    StatusWithRefundRows,
    /// By having anything in it, as "Cancelled at" does.
    Cancellation,
}

impl Marker {
    /// None if the column marks nothing.
    pub(super) fn of(
        column: &Column<'_>,
        table: &Table<'_>,
        has_negative_units: impl Fn(Row<'_>) -> bool,
    ) -> Option<Self> {
        if column.is_unfolded() {
            return None;
        }
        match column.term() {
            Some(Term::Status) => Self::of_status(column, table, has_negative_units),
            None | Some(Term::Descriptive | Term::Period | Term::Sales | Term::Measure) => {
                let is_event = |text: &str| words(text).len() <= 2 && Self::Event.status(text) != RowStatus::Unmarked;
                let has_events =
                    column.texts.len() <= MOST_STATES && column.texts.iter().any(|cell| is_event(cell.text));
                has_events.then_some(Self::Event)
            }
            Some(_) => None,
        }
    }

    /// The marker of a column with a header such as "Status" or "Cancelled".
    fn of_status(column: &Column<'_>, table: &Table<'_>, has_negative_units: impl Fn(Row<'_>) -> bool) -> Option<Self> {
        if List::Cancellations.is_in(column.name()) {
            let counts_units = !column.is_text() && column.texts.iter().any(|cell| !["0", "1"].contains(&cell.text));
            return (!counts_units).then_some(Self::Cancellation);
        }
        let is_status_of_product = column.phrase.word(Term::Style).is_some_and(|word| word.tier < 2);
        if is_status_of_product || !column.is_text() {
            return None;
        }
        let is_refund = |row: Row<'_>| row.get(column.index).is_some_and(|cell| List::Returns.is_in(cell.text));
        let has_refund_rows = table.body().any(|row| has_negative_units(row) && is_refund(row));
        Some(if has_refund_rows { Self::StatusWithRefundRows } else { Self::Status })
    }

    /// What a text in such a column says of its row.
    pub fn status(self, text: &str) -> RowStatus {
        let words = words(text);
        if words.first().is_none_or(|word| List::Negations.has(word)) {
            return RowStatus::Unmarked;
        }
        let was_refunded = || words.iter().any(|word| word.ends_with("ed") && List::Returns.has(word));
        match self {
            Self::Cancellation => RowStatus::Cancelled,
            _ if List::Cancellations.is_in(text) => RowStatus::Cancelled,
            Self::Status | Self::StatusWithRefundRows if List::Unfinished.is_in(text) => RowStatus::Cancelled,
            Self::Status if was_refunded() => RowStatus::Cancelled,
            Self::Event | Self::Status if words.len() == 1 && List::Returns.is_in(text) => RowStatus::Returned,
            _ => RowStatus::Unmarked,
        }
    }
}
