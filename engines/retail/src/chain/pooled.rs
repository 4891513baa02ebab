//! Pools a chain into a single store, as if its stores could pass units among them. Packs that suit the pooled store
//! suit the chain's demand as a whole.

use std::sync::Arc;

use super::parts::WeightedStore;
use super::stores::Chain;
use super::terms::Cell;
use crate::model::Expectations;

/// Under uncertain demand, units are sorted into this many bands by how likely they are to sell. A unit that is sure
/// to sell goes in one more. Each band is a straight stretch of the pooled item's cost.
const BANDS: usize = 24;

/// The units that are about equally likely to sell.
#[derive(Clone, Copy, Default)]
struct Band {
    units: i64,
    /// The expected sales of all those units, times the quantity scale.
    sales: f64,
}

impl Chain {
    /// A chain of one store that costs about what all would if they could pass units among them. It gets no more of an
    /// item than its `supply`.
    ///
    /// `push`, from 0 to 1, draws packs toward using a supply up: that part of each unit of it counts as sold, wanted
    /// or not.
    pub fn pooled(&self, supply: impl Fn(usize) -> i64, push: f64) -> Self {
        let items = 0..self.item_count();
        let mut pooled = Self { rows: Vec::new(), ..self.without_stores() };
        if self.has_tables() {
            let sales = items.clone().map(|item| self.pushed_sales(item, supply(item), push));
            pooled.expectations = Arc::new(Expectations::of_sales(sales));
        }
        pooled.terms.copies = self.terms.copies.map(|most| most * self.weights.iter().sum::<i64>());
        pooled.terms.types_per_store = None;
        let cells = items.map(|item| self.pooled_cell(item, supply(item), push)).collect();
        pooled.populated(std::iter::once(WeightedStore { cells, weight: 1 }))
    }

    /// The sum of all stores' cells for an item, within its supply.
    fn pooled_cell(&self, item: usize, supply: i64, push: f64) -> Cell {
        let scale = self.terms.quantity_scale;
        let total = |field: fn(&Cell) -> i64| {
            let weighted = |store: usize| field(&self.cells[store][item]).saturating_mul(self.weights[store]);
            self.stores().map(weighted).fold(0, i64::saturating_add)
        };
        let ceiling = total(|cell| cell.ceiling).min(supply);
        let wanted = total(|cell| cell.demand).min(ceiling.saturating_mul(scale));
        let wanted_units = wanted / scale;
        let spare_supply = if ceiling == supply { (ceiling - wanted_units).min(wanted_units) } else { 0 };
        Cell {
            demand: wanted + (push * spare_supply as f64) as i64 * scale,
            required: total(|cell| cell.required),
            ceiling,
            table: if self.has_tables() { item as u32 + 1 } else { 0 },
        }
    }

    /// The item's [`pooled_sales`](Self::pooled_sales). If more might sell than its `supply`, each unit of the supply
    /// is moved the fraction `push` of the way toward a sure sale.
    fn pushed_sales(&self, item: usize, supply: i64, push: f64) -> Vec<i64> {
        let mut sales = self.pooled_sales(item);
        if supply < sales.len() as i64 {
            for sold in &mut sales[..supply as usize] {
                *sold += (push * (self.terms.quantity_scale - *sold) as f64) as i64;
            }
        }
        sales
    }

    /// The expected sales of each further unit of an item, times the quantity scale, if every unit goes to the store
    /// where it is likeliest to sell. The units of a band all get the band's mean.
    fn pooled_sales(&self, item: usize) -> Vec<i64> {
        let scale = self.terms.quantity_scale;
        let mut bands = [Band::default(); BANDS + 1];
        let mut add = |units: i64, sales_per_unit: i64| {
            let band = &mut bands[(sales_per_unit as f64 / scale as f64 * BANDS as f64) as usize];
            band.units += units;
            band.sales += units as f64 * sales_per_unit as f64;
        };
        for store in self.stores() {
            let cell = self.cells[store][item];
            let weight = self.weights[store];
            let shortages = self.expectations.table(cell.table);
            if shortages.is_empty() {
                add(weight * (cell.demand / scale), scale);
            }
            for neighbours in shortages.windows(2) {
                add(weight, neighbours[0] - neighbours[1]);
            }
        }
        let spread = |band: &Band| std::iter::repeat_n((band.sales / band.units as f64) as i64, band.units as usize);
        bands.iter().rev().flat_map(spread).collect()
    }
}
