//! One style's part of a season's plan, and how given packs become one.

use std::sync::Arc;

use prepack_race::{Halt, Problem};
use rand::prelude::*;

use super::check::spending;
use super::model::Season;
use super::packer::Packer;
use super::priced::Priced;
use super::workers::Worker;
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::meter::Meter;
use crate::model::{MILLION, Plan};
use crate::packs::Pack;
use crate::tied::allocate_under_rows;

/// A plan of one style that keeps to that style's rules. Its figures are in the user's units.
#[derive(Clone)]
pub(super) struct Order {
    pub plan: Arc<Plan>,
    pub cost: f64,
    pub spent: f64,
}

/// What came of allocating some packs.
pub(super) enum Allocated {
    Valid(Order),
    /// No valid plan was found. The packs' value with the style's rows relaxed says how far off they are.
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
        Some(Self { cost, spent: spending(instance, &plan) as f64 / MILLION as f64, plan: Arc::new(plan) })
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

/// Allocates the packs to the `priced` style. Under rows, it may leave some of them out. More `leaves` of the branching
/// on minimum orders buy a better allocation.
pub(super) fn allocate(
    season: &Season,
    style: usize,
    priced: &Priced,
    packs: &[Pack],
    leaves: usize,
    worker: &mut Worker<'_>,
) -> Result<Allocated, Halt> {
    let chain = &priced.instance.chain;
    let is_packed = Packer::allocates(&season.to_plan(style).chain, packs.len());
    let draft =
        if is_packed { Draft::packed(chain, packs, worker)? } else { Draft::without_rows(chain, packs, worker)? };
    worker.spend(chain.cell_count() / 10)?;
    let to_order = |plan: Plan| Order::new(season, style, plan);
    let mut order = draft.plan.and_then(to_order);
    if chain.ties_stores() && (order.is_none() || is_packed && leaves > 1) {
        // This cutoff rules out the branches that order what cannot reach its minimum.
        let cost_of_nothing = priced.instance.check(&chain.plan_without_units()).unwrap_or(i64::MAX);
        let mut random = worker.random.fork();
        let rival = allocate_under_rows(chain, &draft.packs, leaves, cost_of_nothing, to_order, &mut random, worker)?;
        order = order.into_iter().chain(rival).min_by(|a, b| a.value(priced.price).total_cmp(&b.value(priced.price)));
    }
    // A style whose minimums these packs cannot reach may still be left out.
    let order = order.or_else(|| to_order(chain.plan_without_units()));
    Ok(order.map_or(Allocated::Invalid { relaxed_value: priced.value(draft.relaxed_cost) }, Allocated::Valid))
}

/// A quick allocation, which may break the rows.
struct Draft {
    /// The packs that it uses.
    packs: Vec<Pack>,
    plan: Option<Plan>,
    /// The cost of those packs with the rows relaxed.
    relaxed_cost: i64,
}

impl Draft {
    fn without_rows(chain: &Chain, packs: &[Pack], meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut evaluator = Evaluator::new(chain);
        let relaxed_cost = evaluator.allocate(packs, meter)?;
        Ok(Self { packs: packs.to_vec(), plan: Some(chain.plan(packs, evaluator.allocation())), relaxed_cost })
    }

    fn packed(chain: &Chain, candidates: &[Pack], meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut packer = Packer::new(chain);
        let packing = packer.pack(candidates);
        let plan = packer.valid_allocation(&packing).map(|copies| chain.plan(packing.packs(), &copies));
        meter.spend(packer.augmented.take_work())?;
        let relaxed_cost = (packer.augmented.least_cost() + packing.value) as i64;
        Ok(Self { packs: packing.packs().to_vec(), plan, relaxed_cost })
    }
}
