//! A table that knows its text from its numbers, so that every output format can keep them apart.

use std::collections::BTreeSet;
use std::fmt;

use comfy_table::{CellAlignment, ContentArrangement, presets};
use serde::{Serialize, Serializer};

use crate::io::numbers::Real;
use crate::io::text::printable;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    Number(f64),
    /// A number that is shown to this many decimal places.
    Rounded(f64, usize),
}

impl Cell {
    /// A cost as a planner reads it. The last places of an expected one mean nothing, and stay only in the JSON.
    pub fn cost(value: impl Into<Option<Real>>) -> Self {
        let Some(Real(cost)) = value.into() else { return Cell::Empty };
        let places = if cost.abs() < 1.0 { 4 } else { 2 };
        let is_short = cost.to_string().split_once('.').is_none_or(|(_, decimals)| decimals.len() <= places);
        if is_short { Cell::Number(cost) } else { Cell::Rounded(cost, places) }
    }

    /// The cell as text, with commas between a number's thousands.
    pub fn grouped(&self) -> String {
        let mut text = self.to_string();
        if !matches!(self, Cell::Text(_)) {
            let first_digit = usize::from(text.starts_with('-'));
            let point = text.find('.').unwrap_or(text.len());
            for offset in (first_digit + 1..point).rev() {
                if (point - offset).is_multiple_of(3) {
                    text.insert(offset, ',');
                }
            }
        }
        text
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Empty => Ok(()),
            Cell::Text(text) => f.write_str(text),
            Cell::Number(number) => write!(f, "{number}"),
            Cell::Rounded(number, places) => write!(f, "{number:.places$}"),
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Cell::Empty => serializer.serialize_none(),
            Cell::Text(text) => serializer.serialize_str(text),
            // A number goes through its text, so that it is rounded as it is shown.
            Cell::Number(_) | Cell::Rounded(..) => self.to_string().parse().ok().map(Real).serialize(serializer),
        }
    }
}

/// Implements `From<$type> for Cell` for each type.
macro_rules! cell_from {
    ($($type:ty: $value:ident => $cell:expr),* $(,)?) => {
        $(impl From<$type> for Cell {
            fn from($value: $type) -> Self {
                $cell
            }
        })*
    };
}

cell_from! {
    String: text => Cell::Text(text),
    &String: text => Cell::Text(text.clone()),
    &str: text => Cell::Text(text.to_owned()),
    f64: number => Cell::Number(number),
    Real: number => Cell::Number(number.0),
    u32: number => Cell::Number(number.into()),
    u64: number => Cell::Number(number as f64),
    i64: number => Cell::Number(number as f64),
    usize: number => Cell::Number(number as f64),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Cell::Empty, Into::into)
    }
}

/// A row of cells from values of any type.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::report::table::Cell::from($value)),*] };
}
pub(crate) use row;

/// A table of a report.
///
/// It serialises as its `title`, `headers` and `rows`, and the count of last rows that are `totals`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Table {
    pub(crate) title: String,
    pub(crate) headers: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
    /// How many of the last rows are totals.
    pub(crate) totals: usize,
    /// The rows that each begin a printed page.
    #[serde(skip)]
    pub(crate) breaks: Vec<usize>,
    /// Whether a page or a workbook sets its thousands apart, as is usual for money.
    #[serde(skip)]
    pub(crate) groups_digits: bool,
    /// The cells that are set in bold, as `(row, column)`. A terminal puts a star before them.
    #[serde(skip)]
    pub(crate) bold: BTreeSet<(usize, usize)>,
    /// The columns that are aligned as numbers even if all their cells are text, such as "12 ± 3".
    #[serde(skip)]
    pub(crate) figure_columns: BTreeSet<usize>,
}

impl Table {
    pub(crate) fn new(title: impl Into<String>, headers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            title: title.into(),
            headers: headers.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
            totals: 0,
            breaks: Vec::new(),
            groups_digits: false,
            bold: BTreeSet::new(),
            figure_columns: BTreeSet::new(),
        }
    }

    /// What the table shows.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The name that selects the table among a report's tables, such as `order-by-item`.
    pub fn name(&self) -> String {
        self.title.to_lowercase().replace(' ', "-")
    }

    pub(crate) fn push(&mut self, row: Vec<Cell>) {
        assert_eq!(row.len(), self.headers.len());
        self.rows.push(row);
    }

    /// At most `count` rows and the totals, with the title saying so if there were more.
    pub fn first_rows(mut self, count: usize) -> Self {
        let body_rows = self.rows.len() - self.totals;
        if body_rows > count {
            self.title += &format!(" (the first {count} of {body_rows})");
            self.rows.drain(count..body_rows);
            self.bold.retain(|&(row, _)| row < count);
        }
        self
    }

    pub(crate) fn is_total(&self, row: usize) -> bool {
        row + self.totals >= self.rows.len()
    }

    /// A cell of this table as a page or a workbook shows it.
    pub(super) fn shown(&self, cell: &Cell) -> String {
        if self.groups_digits { cell.grouped() } else { cell.to_string() }
    }

    pub(crate) fn is_bold(&self, row: usize, column: usize) -> bool {
        self.bold.contains(&(row, column))
    }

    /// Whether the column is one of figures, or any of its cells is a number.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        self.figure_columns.contains(&column)
            || self.rows.iter().any(|row| matches!(row[column], Cell::Number(_) | Cell::Rounded(..)))
    }

    /// The cells of one row as text that `escape` has made safe, with the bold ones passed through `embolden`.
    pub(crate) fn row_texts(
        &self,
        row: usize,
        escape: fn(&str) -> String,
        embolden: fn(&str) -> String,
    ) -> Vec<String> {
        let mut texts = Vec::new();
        for (column, cell) in self.rows[row].iter().enumerate() {
            let text = escape(&cell.to_string());
            texts.push(if self.is_bold(row, column) { embolden(&text) } else { text });
        }
        texts
    }

    /// The table for a terminal, wrapped to a `width` in columns if one is given.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).set_header(self.headers.iter().map(|header| printable(header)));
        table.add_rows((0..self.rows.len()).map(|row| self.row_texts(row, printable, |text| format!("*{text}"))));
        if let Some(width) = width {
            table.set_content_arrangement(ContentArrangement::Dynamic).set_width(width);
        }
        for (index, column) in table.column_iter_mut().enumerate() {
            if self.is_numeric(index) {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        format!("{}\n{}\n", printable(&self.title), table.trim_fmt())
    }
}

#[cfg(test)]
mod tests {
    use super::Cell;

    #[test]
    fn thousands_are_set_apart_in_numbers_alone() {
        let cells = [Cell::Rounded(-123_456.5, 2), 1_234_567.0.into(), 999.0.into(), "1234".into(), Cell::Empty];
        assert_eq!(cells.map(|cell| cell.grouped()), ["-123,456.50", "1,234,567", "999", "1234", ""]);
    }
}
