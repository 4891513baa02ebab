//! The rows of the linearised MILP that limit a sum over all stores, such as a supply, a budget or a minimum order.

use super::columns::{Formulation, Sum};
use super::meaning::Meaning;
use crate::chain::Row;

impl Formulation<'_> {
    pub(super) fn add_shared_rows(&mut self) {
        for (index, row) in self.chain.rows.iter().enumerate() {
            let sum = self.sum_of(row);
            if row.allows_zero {
                // The sum is either 0 or at least the row's minimum.
                let is_above_zero = self.binary(Meaning::AboveZero { row: index }, 0.0);
                self.model.at_least(sum.iter().copied().chain([(is_above_zero, -row.least as f64)]), 0.0);
                self.model.at_most(sum.iter().copied().chain([(is_above_zero, -self.largest_sum(row))]), 0.0);
            } else if row.least > 0 {
                self.model.at_least(sum.clone(), row.least as f64);
            }
            if row.most < i64::MAX {
                self.model.at_most(sum, row.most as f64);
            }
        }
    }

    /// The row's weighted sum of units and copies, in the model's variables.
    fn sum_of(&self, row: &Row) -> Sum {
        let mut sum = Sum::new();
        let mut add = |terms: &Sum, factor: i64| {
            sum.extend(terms.iter().map(|&(var, coefficient)| (var, coefficient * factor as f64)));
        };
        for term in &row.units {
            add(&self.shipments[term.index], term.coefficient);
        }
        for term in &row.copies {
            // A restricted model may lack some of the chain's packs.
            if let Some(order) = self.orders.get(term.index) {
                add(order, term.coefficient);
            }
        }
        sum
    }

    /// The row's sum if every store got all that it may.
    fn largest_sum(&self, row: &Row) -> f64 {
        let chain = self.chain;
        let largest_at_store = |store: usize| {
            let most_units: Vec<i64> = chain.cells[store].iter().map(|cell| cell.ceiling).collect();
            let most_copies = vec![chain.most_copies_of_any(store); self.orders.len()];
            row.sum(&most_units, &most_copies) as f64
        };
        chain.stores().map(largest_at_store).sum()
    }
}
