//! The master problem of column generation: how often to use each load, so that every class is covered at least cost.
//!
//! Costs are relative here: the dearest type of container costs 1.

use prepack_mip::{Model, Options, Solver, Var};
use prepack_race::{Context, Halt};

use super::pool::{Column, Pool};
use crate::fleet::{Fleet, stock};
use crate::model::Instance;

/// The integer problem gets at most this many columns: those of least reduced cost.
const MOST_COLUMNS: usize = 400;
/// The cap on a box's dual price. It keeps the dual bounded while the pool cannot cover the boxes within the stock.
const HIGHEST_BOX_PRICE: f64 = 10.0;

/// An optimal solution of the dual of the master LP.
pub(super) struct Duals {
    /// The dual price of one box of each class.
    pub box_prices: Vec<f64>,
    /// The cost of each type of container, plus the dual price of its limited stock.
    container_prices: Vec<f64>,
    /// The LP's optimal value.
    objective: f64,
}

impl Duals {
    pub fn reduced_cost(&self, column: &Column<'_>) -> f64 {
        self.container_prices[column.container_type()] - column.value(&self.box_prices)
    }
}

pub(super) struct Master<'a> {
    instance: &'a Instance,
    solver: Solver,
    /// The number of boxes of each class.
    quantities: Vec<u32>,
    stock: Fleet,
    dearest_cost: f64,
}

impl<'a> Master<'a> {
    pub fn new(instance: &'a Instance, quantities: Vec<u32>) -> Self {
        let dearest_cost = instance.costs.iter().copied().fold(1, i64::max) as f64;
        Self { instance, solver: Solver::default(), quantities, stock: stock(instance), dearest_cost }
    }

    fn relative_cost(&self, container_type: usize) -> f64 {
        self.instance.costs[container_type] as f64 / self.dearest_cost
    }

    /// Solves the LP's dual directly. It has a variable for each class and each type, and a row for each column.
    pub fn solve_dual(&mut self, pool: &Pool<'_>, context: &mut Context<Instance>) -> Result<Option<Duals>, Halt> {
        // The model minimises, so its objective is the dual's negated.
        let mut model = Model::default();
        let box_prices: Vec<Var> = self
            .quantities
            .iter()
            .map(|&quantity| model.continuous(0.0..=HIGHEST_BOX_PRICE, -f64::from(quantity)))
            .collect();
        let stock_prices: Vec<Var> =
            self.stock.iter().map(|&count| model.continuous(0.0..=1e6, count.into())).collect();
        for column in &pool.columns {
            let container_type = column.container_type();
            let value = box_prices.iter().zip(column.counts.iter()).map(|(&price, &count)| (price, f64::from(count)));
            model.at_most(value.chain([(stock_prices[container_type], -1.0)]), self.relative_cost(container_type));
        }
        let mut options = Options::default();
        options.small = true;
        context.spend(100 + (model.rows().len() * box_prices.len()) as u64)?;
        let Some(solution) = self.solver.solve(&model, &options, context)?.solution else { return Ok(None) };
        let container_price =
            |container_type: usize| self.relative_cost(container_type) + solution.value(stock_prices[container_type]);
        Ok(Some(Duals {
            box_prices: box_prices.iter().map(|&price| solution.value(price).max(0.0)).collect(),
            container_prices: (0..stock_prices.len()).map(container_price).collect(),
            objective: -model.objective(solution.values()),
        }))
    }

    /// Looks for columns that cover the boxes for less than `incumbent_cost`. A column is listed once for each use.
    pub fn solve_integer(
        &mut self,
        pool: &Pool<'a>,
        duals: &Duals,
        incumbent_cost: i64,
        work_limit: u64,
        context: &mut Context<Instance>,
    ) -> Result<Option<Vec<Column<'a>>>, Halt> {
        // Every plan's cost is a multiple of this step.
        let cost_step = self.instance.costs.iter().copied().fold(0, greatest_common_divisor).max(1);
        let budget = (incumbent_cost - cost_step) as f64 / self.dearest_cost;
        let columns = promising_columns(pool, duals, budget);
        if columns.is_empty() {
            return Ok(None);
        }
        let mut model = Model::default();
        let cost = |column: &Column<'_>| self.relative_cost(column.container_type());
        let uses: Vec<Var> = columns
            .iter()
            .map(|column| model.integer(0.0..=self.stock[column.container_type()].into(), cost(column)))
            .collect();
        let row = |coefficient: &dyn Fn(&Column<'_>) -> f64| {
            uses.iter().zip(&columns).map(|(&times, column)| (times, coefficient(column))).collect::<Vec<_>>()
        };
        for (class, &quantity) in self.quantities.iter().enumerate() {
            model.at_least(row(&|column| column.counts[class].into()), quantity.into());
        }
        for (container_type, &available) in self.stock.iter().enumerate() {
            model.at_most(row(&|column| f64::from(column.container_type() == container_type)), available.into());
        }
        model.at_most(row(&cost), budget + 1e-9);

        let mut options = Options::default();
        options.work_limit = Some(work_limit);
        let Some(solution) = self.solver.solve(&model, &options, context)?.solution else { return Ok(None) };
        let mut chosen = Vec::new();
        for (&times, column) in uses.iter().zip(columns) {
            chosen.extend(std::iter::repeat_n(column.clone(), solution.count(times) as usize));
        }
        Ok(Some(chosen))
    }
}

/// Reduced-cost fixing: the columns that could be in a cover within the `budget`, by increasing reduced cost.
fn promising_columns<'p, 'a>(pool: &'p Pool<'a>, duals: &Duals, budget: f64) -> Vec<&'p Column<'a>> {
    let mut columns: Vec<&Column<'a>> =
        pool.columns.iter().filter(|column| duals.objective + duals.reduced_cost(column) <= budget + 1e-6).collect();
    columns.sort_by(|a, b| duals.reduced_cost(a).total_cmp(&duals.reduced_cost(b)));
    columns.truncate(MOST_COLUMNS);
    columns
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
