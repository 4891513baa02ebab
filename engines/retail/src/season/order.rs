//! One style's part of a season's plan, and how given packs become one.

use prepack_race::{Halt, Problem};
use rand::prelude::*;

use super::check::spending;
use super::model::Season;
use super::priced::Priced;
use super::workers::Worker;
use crate::evaluator::Evaluator;
use crate::meter::Meter;
use crate::model::{MILLION, Plan};
use crate::packs::Pack;
use crate::tied::{Branching, Effort, Exchange};

const EFFORT: Effort = Effort { rounds: 10, tolerance: 3e-4, width: 0.1 };

/// An allocation that breaks a row gets so many passes of a beam of this width to mend it.
const MENDING_PASSES: usize = 12;
const BEAM_WIDTH: usize = 24;

/// It keeps to the style's own rules.
#[derive(Clone)]
pub(super) struct Order {
    pub plan: Plan,
    pub cost: f64,
    pub spent: f64,
}

impl Order {
    /// None if the plan breaks a rule.
    pub fn new(season: &Season, style: usize, mut plan: Plan) -> Option<Self> {
        season.kept[style].iter().for_each(|kept| kept.restore(&mut plan));
        let style = season.open(style);
        let cost = style.check(&plan).ok()? as f64 / style.scale() as f64;
        Some(Self { cost, spent: spending(style, &plan) as f64 / MILLION as f64, plan })
    }

    pub fn value(&self, price: f64) -> f64 {
        self.cost + price * self.spent
    }

    /// The best order that is found with these packs, in so many `leaves` of the branching on minimum orders. Without
    /// one, it gives a value that says how far off the packs are.
    pub fn allocate(
        (season, style): (&Season, usize),
        priced: &Priced,
        packs: &[Pack],
        leaves: usize,
        worker: &mut Worker<'_>,
    ) -> Result<Result<Self, f64>, Halt> {
        let chain = &priced.instance.chain;
        let mut evaluator = Evaluator::new(chain);
        let untied = priced.value(evaluator.allocate(packs, worker)?);
        worker.spend(chain.cell_count() / 10)?;
        let order = Self::new(season, style, chain.plan(packs, evaluator.allocation()));
        if order.is_some() || !chain.ties_stores() {
            return Ok(order.ok_or(untied));
        }
        let (mut branching, mut random) =
            (Branching::new(chain, packs, &vec![0.0; chain.rows.len()]), worker.random.fork());
        let mut best = (i64::MAX, None);
        for tried in 0.. {
            let is_wanted = tried < leaves + if best.1.is_none() { 2 } else { 0 };
            let leaf = if is_wanted { branching.next_leaf(best.0, EFFORT, worker)? } else { None };
            let Some(leaf) = leaf else { break };
            let mut exchange = Exchange::new(leaf, worker)?;
            exchange.repair(&mut random, worker)?;
            for pass in 0..MENDING_PASSES {
                if exchange.best_cost().is_none() || pass + 1 < leaves {
                    exchange.improve(BEAM_WIDTH, 0.0, &mut random, worker)?;
                }
            }
            if let Some(cost) = exchange.best_cost().filter(|&cost| cost < best.0) {
                let plan = chain.plan_with_loose(packs, &exchange.best().copies, exchange.best().loose.as_ref());
                best = Self::new(season, style, plan).map_or(best, |order| (cost, Some(order)));
            }
        }
        Ok(best.1.ok_or(untied))
    }
}
