//! The covering problem: how often to use each load, so that every class is covered at least cost.

use prepack_mip::{Model, Options, Solver};
use prepack_race::{Context, Halt};

use super::pool::Column;
use super::pricing::Pricer;
use crate::fleet::stock;
use crate::model::Instance;

/// The integer problem gets at most this many loads: those of least reduced cost.
const MOST_COLUMNS: usize = 400;
/// Keeps the LP bounded while the pool cannot cover the boxes within the stock of containers.
const DEAREST_BOX: f64 = 10.0;

/// A solution of the LP's dual, in which the dearest container costs 1.
pub(super) struct Prices {
    pub boxes: Vec<f64>,
    /// Each type's cost, with what its scarcity adds.
    containers: Vec<f64>,
    total: f64,
}

impl Prices {
    pub fn reduced_cost(&self, column: &Column<'_>) -> f64 {
        self.containers[column.hold.kind] - column.value(&self.boxes)
    }
}

fn unit(instance: &Instance) -> f64 {
    instance.costs.iter().copied().fold(1, i64::max) as f64
}

/// It solves the dual itself, which has a variable for each class and a row for each load.
pub(super) fn prices(
    solver: &mut Solver,
    pricer: &Pricer<'_>,
    context: &mut Context<Instance>,
) -> Result<Option<Prices>, Halt> {
    let (instance, mut model, mut options) = (pricer.instance, Model::default(), Options::default());
    let boxes: Vec<_> = pricer
        .classes
        .quantities()
        .into_iter()
        .map(|count| model.continuous(0.0..=DEAREST_BOX, -f64::from(count)))
        .collect();
    let scarcity: Vec<_> = stock(instance).into_iter().map(|count| model.continuous(0.0..=1e6, count.into())).collect();
    let cost = |kind: usize| instance.costs[kind] as f64 / unit(instance);
    for Column { counts, hold } in &pricer.pool.columns {
        let terms = boxes.iter().zip(counts.iter()).map(|(&value, &count)| (value, f64::from(count)));
        model.at_most(terms.chain([(scarcity[hold.kind], -1.0)]), cost(hold.kind));
    }
    options.small = true;
    context.spend(100 + (model.rows().len() * boxes.len()) as u64)?;
    Ok(solver.solve(&model, &options, context)?.solution.map(|solution| Prices {
        boxes: boxes.iter().map(|&value| solution.value(value).max(0.0)).collect(),
        containers: scarcity.iter().enumerate().map(|(kind, &more)| cost(kind) + solution.value(more)).collect(),
        total: -model.objective(solution.values()),
    }))
}

/// Loads that cover the boxes for less than `best`, if some are found in this much `work`.
pub(super) fn choose<'a>(
    solver: &mut Solver,
    pricer: &Pricer<'a>,
    prices: &Prices,
    best: i64,
    work: u64,
    context: &mut Context<Instance>,
) -> Result<Option<Vec<Column<'a>>>, Halt> {
    let (instance, mut model, mut options) = (pricer.instance, Model::default(), Options::default());
    // Every plan's cost is a multiple of this.
    let step = instance.costs.iter().fold(0, |a, &b| greatest_common_divisor(a, b)).max(1);
    let budget = (best - step) as f64 / unit(instance);
    let mut columns: Vec<&Column<'a>> =
        pricer.pool.columns.iter().filter(|own| prices.total + prices.reduced_cost(own) <= budget + 1e-6).collect();
    columns.sort_by(|a, b| prices.reduced_cost(a).total_cmp(&prices.reduced_cost(b)));
    columns.truncate(MOST_COLUMNS);
    if columns.is_empty() {
        return Ok(None);
    }
    let (stock, cost) =
        (stock(instance), |column: &Column<'_>| instance.costs[column.hold.kind] as f64 / unit(instance));
    let uses: Vec<_> = columns.iter().map(|own| model.integer(0.0..=stock[own.hold.kind].into(), cost(own))).collect();
    let row = |factor: &dyn Fn(&Column<'_>) -> f64| {
        uses.iter().zip(&columns).map(|(&count, own)| (count, factor(own))).collect::<Vec<_>>()
    };
    for (class, quantity) in pricer.classes.quantities().into_iter().enumerate() {
        model.at_least(row(&|own| own.counts[class].into()), quantity.into());
    }
    (0..stock.len()).for_each(|kind| model.at_most(row(&|own| f64::from(own.hold.kind == kind)), stock[kind].into()));
    model.at_most(row(&cost), budget + 1e-9);
    options.work_limit = Some(work);
    let solution = solver.solve(&model, &options, context)?.solution;
    Ok(solution.map(|solution| {
        uses.iter().zip(columns).flat_map(|(&count, own)| vec![own.clone(); solution.count(count) as usize]).collect()
    }))
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
