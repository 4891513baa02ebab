//! Takes the values that another solver found for a model that was exported.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::export::Named;
use crate::solver::Solution;

/// How far a value may be off, relative to its size. Solvers allow this much, and some print only six digits.
const TOLERANCE: f64 = 1e-5;

impl Named<'_> {
    /// The solution that has these values by name, and 0 for every other column.
    ///
    /// Fails with the cause unless they are a solution of this model, and have the `objective` if one is stated.
    pub fn solution_of(&self, named_values: &[(String, f64)], objective: Option<f64>) -> Result<Solution, String> {
        let values = self.values_by_column(named_values)?;
        for ((column, name), &value) in self.model.columns().iter().zip(&self.names).zip(&values) {
            let slack = TOLERANCE * (1.0 + value.abs());
            if !is_within(&column.range, value, slack) {
                let (least, most) = (column.range.start(), column.range.end());
                return Err(format!("{name} is {value}, where the model allows {least} to {most}"));
            }
            if column.integer && (value - value.round()).abs() > 2.0 * TOLERANCE {
                return Err(format!("{name} is {value}, where the model needs a whole number"));
            }
        }
        for (index, row) in self.model.rows().iter().enumerate() {
            let terms = row.terms.iter().map(|&(var, coefficient)| (coefficient, values[var.index()]));
            let sum = Sum::of(terms);
            if !is_within(&row.range, sum.value, sum.slack) {
                return Err(format!("its values break the row r{index}"));
            }
        }
        if let Some(stated) = objective {
            let costs = self.model.columns().iter().map(|column| column.cost / self.objective_scale);
            let cost = Sum::of(costs.zip(values.iter().copied()).filter(|&(_, value)| value != 0.0));
            if (cost.value - stated).abs() > TOLERANCE + cost.slack {
                return Err(format!("it states an objective of {stated}, but its values cost {}", cost.value));
            }
        }
        Ok(Solution(values))
    }

    fn values_by_column(&self, named_values: &[(String, f64)]) -> Result<Vec<f64>, String> {
        let column_of: HashMap<&String, usize> = self.names.iter().zip(0..).collect();
        let mut values = vec![None; self.names.len()];
        for (name, value) in named_values {
            let &column = column_of.get(name).ok_or_else(|| format!("the model has no column {name:?}"))?;
            if values[column].replace(*value).is_some() {
                return Err(format!("it has two values for {name}"));
            }
        }
        Ok(values.into_iter().map(|value| value.unwrap_or(0.0)).collect())
    }
}

/// A sum of values times coefficients.
struct Sum {
    value: f64,
    /// How far it may be off if each value is within the tolerance.
    slack: f64,
}

impl Sum {
    fn of(terms: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut sum = Self { value: 0.0, slack: 0.0 };
        for (coefficient, value) in terms {
            sum.value += coefficient * value;
            sum.slack += TOLERANCE * coefficient.abs() * (1.0 + value.abs());
        }
        sum
    }
}

fn is_within(range: &RangeInclusive<f64>, value: f64, slack: f64) -> bool {
    (range.start() - slack..=range.end() + slack).contains(&value)
}
