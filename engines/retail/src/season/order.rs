//! One style's part of a season's plan, and how given packs become one.

use prepack_race::{Halt, Problem};
use rand::prelude::*;

use super::check::spending;
use super::model::Season;
use super::priced::Priced;
use super::workers::Worker;
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::meter::Meter;
use crate::model::{MILLION, Plan};
use crate::packs::Pack;
use crate::tied::{Branching, Effort, Exchange};

/// How well the multipliers of a style's rows are fitted.
const EFFORT: Effort = Effort { rounds: 10, tolerance: 3e-4, width: 0.1 };

/// An allocation that breaks a row gets up to this many passes of a beam search to mend it.
const MENDING_PASSES: usize = 12;
const BEAM_WIDTH: usize = 24;

/// The further leaves of the branching that are tried while none has given a valid plan.
const SPARE_LEAVES: usize = 2;

/// A plan of one style that keeps to that style's rules. Its figures are in the user's units.
#[derive(Clone)]
pub(super) struct Order {
    pub plan: Plan,
    pub cost: f64,
    pub spent: f64,
}

/// What came of allocating some packs.
pub(super) enum Allocated {
    Valid(Order),
    /// No valid plan was found. The packs' value without the style's rows says how far off they are.
    Invalid {
        relaxed_value: f64,
    },
}

impl Order {
    /// None if the plan breaks a rule.
    pub fn new(season: &Season, style: usize, mut plan: Plan) -> Option<Self> {
        if let Some(kept) = &season.kept[style] {
            kept.restore(&mut plan);
        }
        let instance = season.to_plan(style);
        let cost = instance.check(&plan).ok()? as f64 / instance.scale() as f64;
        Some(Self { cost, spent: spending(instance, &plan) as f64 / MILLION as f64, plan })
    }

    /// The cost plus the spending at this price on money.
    pub fn value(&self, price: f64) -> f64 {
        self.cost + price * self.spent
    }
}

impl Allocated {
    /// Worse than any allocation, valid or not.
    pub const NOTHING: Self = Self::Invalid { relaxed_value: f64::INFINITY };

    pub fn order(&self) -> Option<&Order> {
        match self {
            Self::Valid(order) => Some(order),
            Self::Invalid { .. } => None,
        }
    }
}

/// Allocates the packs to the `priced` style. If its rows get in the way, this tries about this many `leaves` of the
/// branching on minimum orders.
pub(super) fn allocate(
    season: &Season,
    style: usize,
    priced: &Priced,
    packs: &[Pack],
    leaves: usize,
    worker: &mut Worker<'_>,
) -> Result<Allocated, Halt> {
    let chain = &priced.instance.chain;
    let mut evaluator = Evaluator::new(chain);
    let relaxed_value = priced.value(evaluator.allocate(packs, worker)?);
    worker.spend(chain.cell_count() / 10)?;
    let to_order = |plan: Plan| Order::new(season, style, plan);
    let mut order = to_order(chain.plan(packs, evaluator.allocation()));
    if order.is_none() && chain.ties_stores() {
        order = allocate_under_rows(chain, packs, leaves, to_order, worker)?;
    }
    Ok(order.map_or(Allocated::Invalid { relaxed_value }, Allocated::Valid))
}

/// The best valid order that repairing the branching's leaves gives. More `leaves` also buy more passes on each.
fn allocate_under_rows(
    chain: &Chain,
    packs: &[Pack],
    leaves: usize,
    to_order: impl Fn(Plan) -> Option<Order>,
    worker: &mut Worker<'_>,
) -> Result<Option<Order>, Halt> {
    let mut branching = Branching::new(chain, packs, &vec![0.0; chain.rows.len()]);
    let mut random = worker.random.fork();
    let mut best = None;
    let mut best_cost = i64::MAX;
    for tried in 0..leaves + SPARE_LEAVES {
        if tried >= leaves && best.is_some() {
            break;
        }
        let Some(leaf) = branching.next_leaf(best_cost, EFFORT, worker)? else { break };
        let mut exchange = Exchange::new(leaf, worker)?;
        exchange.repair(&mut random, worker)?;
        for pass in 0..MENDING_PASSES {
            if exchange.best_cost().is_none() || pass + 1 < leaves {
                exchange.improve(BEAM_WIDTH, 0.0, &mut random, worker)?;
            }
        }
        let Some(cost) = exchange.best_cost().filter(|&cost| cost < best_cost) else { continue };
        let allocation = exchange.best();
        if let Some(order) = to_order(chain.plan_with_loose(packs, &allocation.copies, allocation.loose.as_ref())) {
            best = Some(order);
            best_cost = cost;
        }
    }
    Ok(best)
}
