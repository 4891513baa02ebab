//! Recognises rows and columns that only their numbers show to be totals.

use super::column::Column;
use super::table::Table;
use crate::io::sheet::{Quantities, Row};

/// The row's number in a column, under whichever decimal mark fits. It is 0 for a blank or a text.
pub(crate) fn number_at(row: Row<'_>, column: u32) -> f64 {
    row.get(column).and_then(Quantities::roughly).unwrap_or(0.0)
}

/// Whether the numbers are equal place by place, but for rounding.
pub(crate) fn are_equal(left: &[f64], right: &[f64]) -> bool {
    left.iter().zip(right).all(|(a, b)| (a - b).abs() <= 1e-6 + 1e-9 * a.abs())
}

/// Whether `total` is the sum of several `parts` in every row that has it. Most rows must, and some be above 0.
pub(crate) fn is_sum_of(table: &Table<'_>, total: &Column<'_>, parts: &[&Column<'_>]) -> bool {
    let filled_rows = || table.body().filter(|row| row.get(total.index).is_some());
    let adds_up = |row: Row<'_>| {
        let sum: f64 = parts.iter().map(|part| number_at(row, part.index)).sum();
        are_equal(&[number_at(row, total.index)], &[sum])
    };
    parts.len() > 1
        && 2 * total.filled > table.body().count()
        && filled_rows().any(|row| number_at(row, total.index) > 0.0)
        && filled_rows().all(adds_up)
}

/// How many of the `rows`, from the first on, add up to the `total` in all the `columns`. None if no such run does.
pub(crate) fn rows_adding_up_to<'a>(
    total: Row<'_>,
    rows: impl Iterator<Item = Row<'a>>,
    columns: &[u32],
) -> Option<usize> {
    let targets: Vec<f64> = columns.iter().map(|&column| number_at(total, column)).collect();
    let grand_total: f64 = targets.iter().sum();
    let mut sums = vec![0.0; columns.len()];
    for (count, row) in (1..).zip(rows) {
        for (sum, &column) in sums.iter_mut().zip(columns) {
            *sum += number_at(row, column);
        }
        if sums.iter().sum::<f64>() >= grand_total - 1e-6 {
            return are_equal(&sums, &targets).then_some(count);
        }
    }
    None
}
