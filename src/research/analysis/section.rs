//! A table of the analysis with its caption, and the cells that many tables share.

use crate::report::table::{Cell, Table};

pub(super) const SIGNIFICANCE: f64 = 0.05;

/// The least p-value that is shown as a number.
const LEAST_P_VALUE: f64 = 1e-6;

/// The characters that fit across a page, in small type.
pub(super) const PAGE_WIDTH: usize = 125;
/// The characters that a column takes besides its text: its padding, and a terminal's star.
const COLUMN_MARGIN: usize = 3;

pub(super) struct Section {
    pub table: Table,
    /// What the table's figures mean, and on which instances they rest.
    pub caption: String,
    pub prominence: Prominence,
    /// If the table may be split into panels, the number of its first columns that each of them repeats.
    pub repeated_columns: Option<usize>,
    /// The columns of each part, if the table is too wide to be read whole in a paper.
    pub paper_parts: Vec<Vec<usize>>,
}

/// Where a table is shown. CSV, workbooks and callers get every table whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prominence {
    /// Everywhere, and whole.
    Main,
    /// Everywhere, but a terminal gets only the first rows.
    Abridged,
    /// In reports. A terminal gets it only if it is short.
    Detail,
    /// Nowhere else.
    Data,
}

impl Section {
    pub fn new(prominence: Prominence, table: Table, caption: impl Into<String>) -> Self {
        Self { table, caption: caption.into(), prominence, repeated_columns: None, paper_parts: Vec::new() }
    }

    /// Has LaTeX set the columns from `header` on as a second table, which repeats the first `repeated` columns.
    pub fn split_on_paper(mut self, repeated: usize, header: &str) -> Self {
        let headers = &self.table.headers;
        let split = headers.iter().position(|other| other == header).expect("the table has this header");
        self.paper_parts = vec![(0..split).collect(), (0..repeated).chain(split..headers.len()).collect()];
        self
    }

    /// The panels that LaTeX sets.
    pub fn paper_panels(&self) -> Vec<Table> {
        if self.paper_parts.is_empty() {
            return self.panels(PAGE_WIDTH);
        }
        self.paper_parts.iter().map(|columns| with_columns(&self.table, columns)).collect()
    }

    /// The table as panels of about `width` characters across, to be set one below another.
    pub fn panels(&self, width: usize) -> Vec<Table> {
        let table = &self.table;
        let Some(repeated) = self.repeated_columns else { return vec![table.clone()] };
        let width_of = |&column: &usize| {
            let texts = table.rows.iter().map(|row| row[column].to_string()).chain([table.headers[column].clone()]);
            COLUMN_MARGIN + texts.map(|text| text.chars().count()).max().unwrap_or(0)
        };
        let mut panels = Vec::new();
        let mut columns: Vec<usize> = (0..repeated).collect();
        for column in repeated..table.headers.len() {
            if columns.len() > repeated && columns.iter().chain([&column]).map(width_of).sum::<usize>() > width {
                panels.push(with_columns(table, &columns));
                columns.truncate(repeated);
            }
            columns.push(column);
        }
        panels.push(with_columns(table, &columns));
        for panel in &mut panels[1..] {
            panel.title += ", continued";
        }
        panels
    }
}

/// A table of only some of the columns.
fn with_columns(table: &Table, columns: &[usize]) -> Table {
    let mut panel = Table::new(&table.title, columns.iter().map(|&column| &table.headers[column]));
    panel.totals = table.totals;
    for row in &table.rows {
        panel.push(columns.iter().map(|&column| row[column].clone()).collect());
    }
    for (position, &column) in columns.iter().enumerate() {
        if table.is_numeric(column) {
            panel.figure_columns.insert(position);
        }
        panel.bold.extend((0..table.rows.len()).filter(|&row| table.is_bold(row, column)).map(|row| (row, position)));
    }
    panel
}

/// A number to so many places. One that rounds to 0 has no minus sign.
pub(super) fn rounded(value: impl Into<Option<f64>>, places: usize) -> Cell {
    let Some(value) = value.into() else { return Cell::Empty };
    let rounds_to_zero = value.abs() <= 0.5 * 0.1_f64.powi(places as i32);
    Cell::Rounded(if rounds_to_zero { 0.0 } else { value }, places)
}

/// The decimal places for a column of objectives or bounds: none if all are whole.
pub(super) fn places_for(values: impl IntoIterator<Item = f64>) -> usize {
    let fractional = values.into_iter().filter(|value| value.fract() != 0.0);
    fractional.map(|value| if value.abs() < 1.0 { 4 } else { 2 }).max().unwrap_or(0)
}

/// A confidence interval as text.
pub(super) fn interval_cell(ends: Option<[f64; 2]>, places: usize) -> Cell {
    ends.map(|[low, high]| format!("[{}, {}]", rounded(low, places), rounded(high, places))).into()
}

pub(super) fn p_value_cell(p_value: f64) -> Cell {
    if p_value < LEAST_P_VALUE { format!("<{LEAST_P_VALUE}").into() } else { Cell::Rounded(p_value, 6) }
}

pub(super) fn yes_or_no(is_true: bool) -> &'static str {
    if is_true { "yes" } else { "no" }
}

/// A table in which the columns with the `figures` headers are aligned as numbers, though they may hold text.
pub(super) fn table_with_figures(title: &str, headers: &[&str], figures: &[&str]) -> Table {
    let mut table = Table::new(title, headers.iter().copied());
    table.figure_columns = (0..headers.len()).filter(|&column| figures.contains(&headers[column])).collect();
    table
}

/// A title as the name of a file or a label: its letters and digits in lower case, with hyphens between the words.
pub(super) fn slug(title: &str) -> String {
    let words = title.split(' ').map(|word| word.replace(|c: char| !c.is_ascii_alphanumeric(), ""));
    words.collect::<Vec<_>>().join("-").to_lowercase()
}
