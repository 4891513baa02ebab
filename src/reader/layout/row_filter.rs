//! Which rows count, where one column of units holds several kinds of figure: sales, budgets, transfers or payments.

use crate::error::{Form, Result};
use crate::io::sheet::Row;
use crate::io::text::{fold, words};
use crate::reader::roles::assignment::Roles;
use crate::reader::tables::profile::Column;
use crate::reader::words::labels::Wanted;
use crate::reader::words::vocabulary::{List, Term};

/// A column with more distinct values than this does not sort its rows into kinds.
const MOST_KINDS: usize = 12;

/// A row counts only if it has one of the `values` in this column.
pub(crate) struct RowFilter {
    pub column: u32,
    values: Vec<String>,
    /// What the other rows are.
    pub others: &'static str,
}

impl RowFilter {
    /// Those that the options give, and the one that tells an order's lines from its sum and its payments. It asks if
    /// some rows of `rest`, the columns without a role, are plainly no sales.
    pub fn all(roles: &Roles<'_, '_>, rest: &[&Column<'_>], wanted: Wanted) -> Result<Vec<Self>> {
        let (table, mut filters) = (roles.table, Vec::<Self>::new());
        for given in &roles.options.only_rows {
            let misfit = || {
                table
                    .error(format!("{given:?} is not HEADER=VALUE"))
                    .map(|note| note.naming(Form::Flag, " ({only_rows})"))
            };
            let (header, value) = given.split_once('=').ok_or_else(misfit)?;
            let (column, value) = (table.named("only_rows", header)?.index, value.trim().to_owned());
            match filters.iter_mut().find(|own| own.column == column) {
                Some(filter) => filter.values.push(value),
                None => filters.push(Self { column, values: vec![value], others: "unchosen" }),
            }
        }
        let line = |own: &&Column<'_>| {
            let cell = own.texts.iter().take(10).find(|cell| List::Lines.has(&words(cell.text).concat()))?;
            Some(Self { column: own.index, values: vec![cell.text.to_owned()], others: "order total or payment" })
        };
        filters.extend(rest.iter().find_map(line));
        let is_open =
            |own: &&&Column<'_>| wanted == Wanted::Demand && filters.iter().all(|filter| filter.column != own.index);
        let Some(column) = rest.iter().filter(is_open).find(|own| mixes_figures(own)) else { return Ok(filters) };
        let choice = |values: Vec<&str>| {
            let chosen = values.iter().map(|value| format!("{}={value}", column.name()));
            serde_json::Value::from_iter(roles.options.only_rows.iter().cloned().chain(chosen))
        };
        let (others, sales): (Vec<&str>, Vec<&str>) =
            column.texts.iter().map(|cell| cell.text).partition(|text| List::OtherFigures.is_in(text));
        let error = table.error_at(column, format!("{} marks rows of different figures", column.with_examples()));
        let error = error
            .advise("choose some with {only_rows=HEADER=VALUE}")
            .advise("add them all up by leaving it out with {ignore_columns}");
        let error = [sales].into_iter().chain(others.into_iter().map(|own| vec![own])).fold(error, |error, values| {
            error.or_choose(format!("Read only the rows of {}", values.join(" and ")), "only_rows", choice(values))
        });
        let ignored = roles.options.ignore_columns.iter().map(String::as_str).chain([column.name()]);
        Err(error.or_choose("Add them all up", "ignore_columns", serde_json::Value::from_iter(ignored)))
    }

    pub fn allows(&self, row: Row<'_>) -> bool {
        let is_listed = |text: &str| {
            self.values.iter().any(|own| own == text || (own.len() == text.len() && fold(own) == fold(text)))
        };
        is_listed(row.get(self.column).map_or("", |cell| cell.text))
    }
}

fn mixes_figures(column: &Column<'_>) -> bool {
    let has =
        |test: &dyn Fn(&str) -> bool| column.texts.iter().any(|cell| words(cell.text).len() <= 3 && test(cell.text));
    column.term() != Some(Term::Remark)
        && column.texts.len() <= MOST_KINDS
        && has(&|text| List::OtherFigures.is_in(text))
        && has(&|text| List::Actuals.is_in(text) && !List::OtherFigures.is_in(text))
}
