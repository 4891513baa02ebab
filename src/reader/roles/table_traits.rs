//! What a table as a whole is like, as far as that bears on the role of each column.

use crate::reader::tables::column::Column;
use crate::reader::tables::table::Table;
use crate::reader::words::colours::is_colour;
use crate::reader::words::labels::Wanted;
use crate::reader::words::sizes::Size;
use crate::reader::words::terms::names_size;

pub(crate) struct TableTraits {
    pub wanted: Wanted,
    /// Whether sizes head its columns of numbers.
    pub has_size_headers: bool,
    /// Whether the user says that stores head its columns of numbers.
    pub stores_across: bool,
    /// Whether an item list explains one of its columns.
    pub has_listed_codes: bool,
    /// Whether it lists transactions or dates, so that a store and size may well have many rows.
    pub is_log: bool,
    /// Whether its rows are single sales or people.
    pub lists_transactions: bool,
    /// Whether its items' names or options were split into parts.
    pub has_split_items: bool,
    pub first_column: u32,
    /// The first column of text whose header is unknown, and which holds no dates, colours or sizes.
    pub first_unknown_text: Option<u32>,
}

impl TableTraits {
    /// `columns` are those that may be labels. `has_size_headers` and `has_listed_codes` start as false, since they
    /// depend on the roles that the options and the item list give.
    pub fn of(table: &Table<'_>, columns: &[&Column<'_>], wanted: Wanted, stores_across: bool) -> Self {
        let is_unknown_text = |column: &Column<'_>| {
            column.meaning.is_none()
                && column.is_text()
                && !column.holds_dates()
                && !holds_colours(column)
                && !column.holds_sizes()
        };
        Self {
            wanted,
            has_size_headers: false,
            stores_across,
            has_listed_codes: false,
            is_log: table.is_log(),
            lists_transactions: table.lists_transactions(),
            has_split_items: !table.split_columns.is_empty(),
            first_column: table.columns[0].index,
            first_unknown_text: columns.iter().find(|column| is_unknown_text(column)).map(|column| column.index),
        }
    }
}

pub(super) fn holds_colours(column: &Column<'_>) -> bool {
    column.is_text() && column.mostly(|cell| is_colour(cell.text))
}

/// Whether sizes head the columns of numbers. Free item names can be sizes by chance, as the letters L and M are, but
/// then they are neither most of the headers nor three in rising order.
pub(super) fn are_headed_by_sizes(columns: &[&Column<'_>]) -> bool {
    let numeric = || columns.iter().filter(|column| column.heading.is_some() && !column.is_text());
    let size_headers = numeric().filter(|column| names_size(column.name())).count();
    let unknown_headers = numeric().filter(|column| column.meaning.is_none() && !names_size(column.name())).count();
    let sizes: Vec<Option<Size>> = numeric().map(|column| Size::parse(column.name())).collect();
    let has_rising_run = sizes.windows(3).any(|run| run[0].is_some() && run[0] < run[1] && run[1] < run[2]);
    (size_headers >= 2 && size_headers >= unknown_headers) || has_rising_run
}
