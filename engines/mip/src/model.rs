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
    /// The variable's least and greatest values.
    pub range: RangeInclusive<f64>,
    /// The variable's coefficient in the objective.
    pub cost: f64,
    /// Whether the variable must be whole.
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

/// The bounds of a row, in the three forms that a [`Model`] makes.
#[derive(Clone, Copy)]
pub(crate) enum Relation {
    AtMost(f64),
    AtLeast(f64),
    Equal(f64),
}

impl Row {
    pub(crate) fn relation(&self) -> Relation {
        match (*self.range.start(), *self.range.end()) {
            (f64::NEG_INFINITY, most) => Relation::AtMost(most),
            (least, f64::INFINITY) => Relation::AtLeast(least),
            (value, _) => Relation::Equal(value),
        }
    }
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

    /// Adds a row, with repeated variables merged and zero coefficients dropped. A row with no terms left is kept only
    /// if it is false.
    fn constrain(&mut self, terms: impl IntoIterator<Item = (Var, f64)>, range: RangeInclusive<f64>) {
        let mut terms: Vec<(Var, f64)> = terms.into_iter().collect();
        terms.sort_by_key(|&(var, _)| var);
        terms.dedup_by(|(var, coefficient), (kept_var, kept_coefficient)| {
            let is_repeat = var == kept_var;
            if is_repeat {
                *kept_coefficient += *coefficient;
            }
            is_repeat
        });
        terms.retain(|&(_, coefficient)| coefficient != 0.0);
        let always_holds = terms.is_empty() && range.contains(&0.0);
        if !always_holds {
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
