//! The rows that tie the stores together.

use prepack_mip::Var;

use super::columns::Formulation;
use super::meaning::Meaning;
use crate::chain::Row;

impl Formulation<'_> {
    pub(super) fn add_shared_rows(&mut self) {
        for (index, row) in self.chain.rows.iter().enumerate() {
            let sum = self.terms_of(row);
            if row.allows_zero {
                let is_open = self.integer(Meaning::AboveZero { row: index }, 1.0, 0.0);
                self.model.at_least(sum.iter().copied().chain([(is_open, -row.least as f64)]), 0.0);
                self.model.at_most(sum.iter().copied().chain([(is_open, -self.largest_sum(row))]), 0.0);
            } else if row.least > 0 {
                self.model.at_least(sum.clone(), row.least as f64);
            }
            if row.most < i64::MAX {
                self.model.at_most(sum, row.most as f64);
            }
        }
    }

    fn terms_of(&self, row: &Row) -> Vec<(Var, f64)> {
        let units = row.units.iter().map(|&(item, each)| (&self.shipments[item], each));
        let copies = row.copies.iter().filter_map(|&(pack, each)| Some((self.orders.get(pack)?, each)));
        units
            .chain(copies)
            .flat_map(|(terms, each)| terms.iter().map(move |&(var, n)| (var, n * each as f64)))
            .collect()
    }

    fn largest_sum(&self, row: &Row) -> f64 {
        let chain = self.chain;
        let own = |store: usize| {
            let ceilings: Vec<i64> = chain.cells[store].iter().map(|cell| cell.ceiling).collect();
            row.sum(&ceilings, &vec![chain.most_copies_of_any(store); self.orders.len()]) as f64
        };
        chain.stores().map(own).sum()
    }
}
