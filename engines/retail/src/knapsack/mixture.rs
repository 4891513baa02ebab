//! The master programme of the knapsack's column generation: the mixture of known choices whose load is least.
//!
//! It packs as much of the choices as the limits hold, by the revised simplex method. If that is twice a whole choice,
//! the load is a half. Its duals only suggest weights, so an error here can weaken a bound but never make it false.

use super::usage::{RESOURCES, Usage, weigh};

/// Smaller gains and pivots are taken for rounding errors.
const TOLERANCE: f64 = 1e-10;

/// The most pivots for one new choice, in case they cycle.
const MOST_PIVOTS: usize = 20;

/// A variable of the programme: a choice, or the unused part of a limit.
#[derive(Clone, Copy)]
struct Column {
    loads: Usage,
    /// 1 for a choice, and 0 for an unused part.
    value: f64,
}

/// A row of the basis.
#[derive(Clone, Copy)]
struct Row {
    /// The row of the basis's inverse.
    inverse: Usage,
    /// How much of the row's column is in the mixture.
    amount: f64,
    /// The value of the row's column.
    value: f64,
}

pub(super) struct Mixture {
    columns: Vec<Column>,
    rows: [Row; RESOURCES],
}

impl Mixture {
    /// A mixture of no choices, which leaves every limit unused.
    pub fn new() -> Self {
        let unit = |resource: usize| std::array::from_fn(|other| f64::from(other == resource));
        Self {
            columns: (0..RESOURCES).map(|resource| Column { loads: unit(resource), value: 0.0 }).collect(),
            rows: std::array::from_fn(|resource| Row { inverse: unit(resource), amount: 1.0, value: 0.0 }),
        }
    }

    /// Adds a choice that uses these parts of the limits, and solves the programme again.
    pub fn add(&mut self, loads: Usage) {
        self.columns.push(Column { loads, value: 1.0 });
        for _ in 0..MOST_PIVOTS {
            let Some(column) = self.entering_column() else { break };
            self.pivot(column);
        }
    }

    /// The greatest part of any limit that the mixture uses.
    pub fn load(&self) -> f64 {
        1.0 / self.rows.iter().map(|row| row.value * row.amount).sum::<f64>()
    }

    /// The duals, as weights that are not negative and add up to 1 at most.
    pub fn duals(&self) -> Usage {
        let prices = self.prices().map(|price| price.max(0.0));
        let sum = prices.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        prices.map(|price| price / sum)
    }

    fn prices(&self) -> Usage {
        let mut prices = Usage::default();
        for row in &self.rows {
            for (price, entry) in prices.iter_mut().zip(&row.inverse) {
                *price += row.value * entry;
            }
        }
        prices
    }

    /// The column that gains most, if any does.
    fn entering_column(&self) -> Option<Column> {
        let prices = self.prices();
        let mut entering = None;
        let mut most_gain = TOLERANCE;
        for column in &self.columns {
            let gain = column.value - weigh(&column.loads, &prices);
            if gain > most_gain {
                entering = Some(*column);
                most_gain = gain;
            }
        }
        entering
    }

    /// Brings a column into the basis, in place of the first one that it uses up.
    fn pivot(&mut self, column: Column) {
        let rates = self.rows.map(|row| weigh(&column.loads, &row.inverse));
        let lasts = |row: usize| self.rows[row].amount / rates[row];
        let falling_rows = (0..RESOURCES).filter(|&row| rates[row] > TOLERANCE);
        let Some(leaving) = falling_rows.min_by(|&a, &b| lasts(a).total_cmp(&lasts(b))) else { return };
        let inverse = self.rows[leaving].inverse.map(|entry| entry / rates[leaving]);
        let amount = lasts(leaving);
        for (row, rate) in self.rows.iter_mut().zip(rates) {
            row.amount -= rate * amount;
            for (entry, pivot_entry) in row.inverse.iter_mut().zip(&inverse) {
                *entry -= rate * pivot_entry;
            }
        }
        self.rows[leaving] = Row { inverse, amount, value: column.value };
    }
}
