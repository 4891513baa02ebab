//! A minimisation model as plain data, which can cross a process boundary.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// A column of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Var(u32);

impl Var {
    /// The column's position, in order of creation.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable's definition.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Column {
    /// Its least and greatest values.
    pub range: RangeInclusive<f64>,
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Whether it must be whole.
    pub integer: bool,
}

/// A linear constraint.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Variables with their coefficients, each variable once.
    pub terms: Vec<(Var, f64)>,
    /// The least and greatest values of the sum.
    pub range: RangeInclusive<f64>,
}

/// Minimise a linear objective under linear constraints.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Model {
    columns: Vec<Column>,
    rows: Vec<Row>,
    constant: f64,
}

impl Model {
    /// Adds a variable that may take any value in `range`.
    pub fn continuous(&mut self, range: RangeInclusive<f64>, cost: f64) -> Var {
        self.add(Column { range, cost, integer: false })
    }

    /// Adds a variable that takes whole values in `range`.
    pub fn integer(&mut self, range: RangeInclusive<f64>, cost: f64) -> Var {
        self.add(Column { range, cost, integer: true })
    }

    /// Adds a variable that is 0 or 1.
    pub fn binary(&mut self, cost: f64) -> Var {
        self.integer(0.0..=1.0, cost)
    }

    fn add(&mut self, column: Column) -> Var {
        self.columns.push(column);
        Var(self.columns.len() as u32 - 1)
    }

    /// Adds a constant to the objective.
    pub fn add_constant(&mut self, cost: f64) {
        self.constant += cost;
    }

    /// Requires the sum of `terms` to be at most `limit`.
    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (Var, f64)>, limit: f64) {
        self.constrain(terms, f64::NEG_INFINITY..=limit);
    }

    /// Requires the sum of `terms` to be at least `limit`.
    pub fn at_least(&mut self, terms: impl IntoIterator<Item = (Var, f64)>, limit: f64) {
        self.constrain(terms, limit..=f64::INFINITY);
    }

    /// Requires the sum of `terms` to be `value`.
    pub fn equal(&mut self, terms: impl IntoIterator<Item = (Var, f64)>, value: f64) {
        self.constrain(terms, value..=value);
    }

    fn constrain(&mut self, terms: impl IntoIterator<Item = (Var, f64)>, range: RangeInclusive<f64>) {
        let mut terms: Vec<(Var, f64)> = terms.into_iter().collect();
        terms.sort_by_key(|&(var, _)| var);
        terms.dedup_by(|repeat, kept| {
            let same = repeat.0 == kept.0;
            kept.1 += if same { repeat.1 } else { 0.0 };
            same
        });
        terms.retain(|&(_, coefficient)| coefficient != 0.0);
        if !(terms.is_empty() && range.contains(&0.0)) {
            self.rows.push(Row { terms, range });
        }
    }

    /// The variables, in order of creation.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The constraints.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The objective's constant.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The objective at `values`, which has one entry per column.
    pub fn objective(&self, values: &[f64]) -> f64 {
        self.constant + self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum::<f64>()
    }

    pub(crate) fn nonzeros(&self) -> u64 {
        self.rows.iter().map(|row| row.terms.len() as u64).sum()
    }
}
