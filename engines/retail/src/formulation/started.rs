//! A MILP that is built together with a solution for the solver to start from.

use prepack_mip::{Model, Var};

use crate::chain::Chain;

#[derive(Default)]
pub(crate) struct StartedModel {
    pub model: Model,
    /// The starting value of each column.
    pub start: Vec<f64>,
}

/// One store's certain demand for one item, which a row of the model is to balance.
pub(crate) struct Demand {
    pub store: usize,
    pub item: usize,
    /// How many stores the row stands for.
    pub weight: f64,
}

impl StartedModel {
    /// Adds a whole variable from 0 to `most` that costs nothing.
    pub fn integer(&mut self, most: f64, start: f64) -> Var {
        self.start.push(start);
        self.model.integer(0.0..=most, 0.0)
    }

    /// Adds a variable that is 0 or 1 and costs nothing.
    pub fn binary(&mut self, start: bool) -> Var {
        self.integer(1.0, start.into())
    }

    /// Adds the variables for understock and overstock with their costs, and the row `units + under - over = demand`.
    /// The starting solution ships `units_at_start`.
    pub fn add_balance(
        &mut self,
        chain: &Chain,
        demand: &Demand,
        units: impl Iterator<Item = (Var, f64)>,
        units_at_start: i64,
    ) {
        let cell = chain.cells[demand.store][demand.item];
        let costs = chain.items[demand.item];
        let most_over = cell.ceiling - cell.demand;
        let under = self.model.continuous(0.0..=cell.demand as f64, demand.weight * costs.under as f64);
        self.start.push((cell.demand - units_at_start).max(0) as f64);
        let over = self.model.continuous(0.0..=most_over as f64, demand.weight * costs.over as f64);
        self.start.push((units_at_start - cell.demand).max(0) as f64);
        self.model.equal(units.chain([(under, 1.0), (over, -1.0)]), cell.demand as f64);
    }
}
