//! Counts the rows that are left out, by reason, for the notes to the user.

use std::collections::BTreeMap;

use crate::io::sheet::Row;

/// Why a row is no demand. The notes come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    Empty,
    Heading,
    Note,
    OrderTotal,
    OtherFigure,
    Ratio,
    Total,
    /// The option `only_rows` leaves it out.
    Unchosen,
}

impl Reason {
    fn words(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Heading => "heading or subtotal",
            Self::Note => "note",
            Self::OrderTotal => "order total or payment",
            Self::OtherFigure => "other figure",
            Self::Ratio => "ratio",
            Self::Total => "total",
            Self::Unchosen => "unchosen",
        }
    }
}

/// How many rows have something in common, and the number of the first.
#[derive(Clone, Copy)]
pub(super) struct RowCount {
    pub count: usize,
    pub first_row: u32,
}

#[derive(Default)]
pub(super) struct LeftOut(BTreeMap<Reason, RowCount>);

impl LeftOut {
    pub fn add(&mut self, reason: Reason, row: Row<'_>) {
        self.0.entry(reason).or_insert(RowCount { count: 0, first_row: row.number }).count += 1;
    }

    /// One note for each reason.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(reason, &RowCount { count, first_row })| match reason {
            _ if count > 1 => format!("left out {count} {} rows, from row {first_row}", reason.words()),
            Reason::Unchosen => format!("left out row {first_row}, which was not chosen"),
            Reason::Empty => format!("left out row {first_row}, which has no units"),
            _ => format!("left out the {} in row {first_row}", reason.words()),
        })
    }
}
