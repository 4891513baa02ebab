//! Rows and columns that only their numbers show to be totals.

use super::profile::Column;
use super::table::Table;
use crate::io::sheet::{Quantities, Row};

pub(crate) fn value(row: Row<'_>, column: u32) -> f64 {
    row.get(column).and_then(Quantities::roughly).unwrap_or(0.0)
}

pub(crate) fn are_equal(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-6 + 1e-9 * a.abs())
}

/// Whether the column is the sum of the `others` in every row that has it, and not always 0.
pub(crate) fn is_sum_of(table: &Table<'_>, column: &Column<'_>, others: &[&Column<'_>]) -> bool {
    let rows = table.body().filter(|row| row.get(column.index).is_some());
    let adds_up = |row| are_equal(&[value(row, column.index)], &[others.iter().map(|own| value(row, own.index)).sum()]);
    others.len() > 1
        && 2 * column.filled > table.body().count()
        && rows.clone().any(|row| value(row, column.index) > 0.0)
        && rows.clone().all(adds_up)
}

/// How many of the `others`, from the first on, add up to the `total` in every column.
pub(crate) fn run_to<'a>(total: Row<'_>, others: impl Iterator<Item = Row<'a>>, columns: &[u32]) -> Option<usize> {
    let wanted: Vec<f64> = columns.iter().map(|&column| value(total, column)).collect();
    let (mut sums, all) = (vec![0.0; columns.len()], wanted.iter().sum::<f64>());
    for (count, row) in (1..).zip(others) {
        sums.iter_mut().zip(columns).for_each(|(sum, &column)| *sum += value(row, column));
        if sums.iter().sum::<f64>() >= all - 1e-6 {
            return are_equal(&sums, &wanted).then_some(count);
        }
    }
    None
}
