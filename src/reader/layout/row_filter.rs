//! Which rows count, where one column of units holds several kinds of figure: sales, budgets, transfers or payments.

use crate::error::{Error, Form, Result};
use crate::io::sheet::Row;
use crate::io::text::{fold, words};
use crate::reader::roles::column_roles::Roles;
use crate::reader::tables::column::Column;
use crate::reader::words::labels::Wanted;
use crate::reader::words::vocabulary::{List, Term};

/// A column with more distinct values than this does not sort its rows into kinds.
const MOST_KINDS: usize = 12;

/// Lets a row count only if it has one of the `values` in the `column`.
pub(crate) struct RowFilter {
    pub column: u32,
    values: Vec<String>,
    /// Whether the option `only_rows` gave it. Otherwise it tells an order's lines from its sum and its payments.
    pub is_chosen: bool,
}

impl RowFilter {
    /// The filters of a table. It is an error if one of the `unused` columns shows that only some rows are sales, and
    /// no filter chooses among them.
    pub(super) fn all(roles: &Roles<'_, '_>, unused: &[&Column<'_>]) -> Result<Vec<Self>> {
        let mut filters = Self::from_options(roles)?;
        filters.extend(unused.iter().find_map(|column| Self::of_order_lines(column)));
        if roles.traits.wanted == Wanted::Demand {
            let is_filtered = |column: &Column<'_>| filters.iter().any(|filter| filter.column == column.index);
            if let Some(column) = unused.iter().find(|column| !is_filtered(column) && marks_mixed_figures(column)) {
                return Err(ask_which_rows(roles, column));
            }
        }
        Ok(filters)
    }

    /// One filter for each column that the option `only_rows` names.
    fn from_options(roles: &Roles<'_, '_>) -> Result<Vec<Self>> {
        let mut filters: Vec<Self> = Vec::new();
        for condition in &roles.options.only_rows {
            let Some((header, value)) = condition.split_once('=') else {
                let error = roles.table.error(format!("{condition:?} is not HEADER=VALUE"));
                return Err(error.map(|note| note.naming(Form::Flag, " ({only_rows})")));
            };
            let column = roles.table.column_named("only_rows", header)?.index;
            let value = value.trim().to_owned();
            match filters.iter_mut().find(|filter| filter.column == column) {
                Some(filter) => filter.values.push(value),
                None => filters.push(Self { column, values: vec![value], is_chosen: true }),
            }
        }
        Ok(filters)
    }

    /// A filter for the rows that the column marks with a text such as "Sale line", if it marks any so.
    fn of_order_lines(column: &Column<'_>) -> Option<Self> {
        let mark = column.texts.iter().take(10).find(|cell| List::Lines.has(&words(cell.text).concat()))?;
        Some(Self { column: column.index, values: vec![mark.text.to_owned()], is_chosen: false })
    }

    pub fn allows(&self, row: Row<'_>) -> bool {
        let text = row.get(self.column).map_or("", |cell| cell.text);
        self.values.iter().any(|value| value == text || (value.len() == text.len() && fold(value) == fold(text)))
    }
}

/// Whether the column marks some rows as sales, and some as other figures such as a budget.
fn marks_mixed_figures(column: &Column<'_>) -> bool {
    let short_texts = || column.texts.iter().map(|cell| cell.text).filter(|text| words(text).len() <= 3);
    column.term() != Some(Term::Remark)
        && column.texts.len() <= MOST_KINDS
        && short_texts().any(|text| List::OtherFigures.is_in(text))
        && short_texts().any(|text| List::Actuals.is_in(text) && !List::OtherFigures.is_in(text))
}

/// The error that offers to read the rows of sales, or those of any one other figure, or all of them.
fn ask_which_rows(roles: &Roles<'_, '_>, column: &Column<'_>) -> Error {
    let offer = |error: Error, values: &[&str]| {
        let conditions = values.iter().map(|value| format!("{}={value}", column.name()));
        let only_rows = serde_json::Value::from_iter(roles.options.only_rows.iter().cloned().chain(conditions));
        error.or_choose(format!("Read only the rows of {}", values.join(" and ")), "only_rows", only_rows)
    };
    let (other_figures, sales): (Vec<&str>, Vec<&str>) =
        column.texts.iter().map(|cell| cell.text).partition(|text| List::OtherFigures.is_in(text));
    let mut error = roles
        .table
        .error_at(column, format!("{} marks rows of different figures", column.with_examples()))
        .advise("choose some with {only_rows=HEADER=VALUE}")
        .advise("add them all up by leaving it out with {ignore_columns}");
    error = offer(error, &sales);
    for figure in other_figures {
        error = offer(error, &[figure]);
    }
    error.or_choose("Add them all up", "ignore_columns", roles.ignored_with(&[column]))
}
