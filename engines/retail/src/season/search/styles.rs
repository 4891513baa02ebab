//! Better packs and allocations for single styles in a season's search, at the present price on money.

use std::sync::Arc;

use prepack_race::{Fault, Halt, Problem, Status};

use super::state::{Choice, State};
use crate::model::Plan;
use crate::season::check::in_style;
use crate::season::model::Season;
use crate::season::order::{Allocated, Order};
use crate::season::priced::Priced;
use crate::season::workers::Worker;

/// A style's first race gets `LEAST_WORK`, and `WORK_PER_CELL` for each store and item. Each round doubles that.
const LEAST_WORK: u64 = 4_000;
const WORK_PER_CELL: u64 = 3;

/// A tiny style's first race gets no more work than this for each store and item.
const AMPLE_WORK_PER_CELL: u64 = 100;

/// A round offers its plan up to this many times, so that a stop in the middle of it loses little.
const BATCHES: usize = 4;

/// The fewest styles between two such offers, so that the cores seldom wait for the last of them.
const LEAST_BATCH: usize = 8;

/// What a race on one style found.
pub(super) struct StyleResult {
    pub choice: Option<Choice>,
    /// A bound on the style's cost plus its spending at the price.
    bound: Option<f64>,
    infeasibility: Option<Fault>,
}

impl State<'_> {
    /// Gives each style that shares no ratios a race to itself. One that does share gets only a better allocation.
    pub fn improve_styles(&mut self, round: usize) -> Result<(), Halt> {
        let season = self.season;
        let (mut sharing, mut independent): (Vec<usize>, Vec<usize>) =
            self.all_styles().into_iter().partition(|&style| season.shares_ratios(style));
        if round > 0 {
            sharing.retain(|&style| season.to_plan(style).ties_stores());
            self.reallocate(&sharing, 1 + round)?;
        }
        independent.retain(|&style| self.price > 0.0 || !self.meets_its_bound(style));
        let batch_size = independent.len().div_ceil(BATCHES).max(LEAST_BATCH);
        for batch in independent.chunks(batch_size) {
            self.race_styles(batch, round)?;
            self.offer()?;
        }
        self.workers.context.spend(1)
    }

    fn meets_its_bound(&self, style: usize) -> bool {
        self.choices[style].allocated.order().is_some_and(|order| order.cost <= self.style_bounds[style])
    }

    /// Races each of the styles at the price, and keeps the better plans and what the races prove.
    fn race_styles(&mut self, styles: &[usize], round: usize) -> Result<(), Halt> {
        let season = self.season;
        // Bounds at different prices would not add up, so only those at a price of 0 are sought and kept.
        let is_unpriced = self.price == 0.0;
        let results = self.workers.map(styles, |&style, worker| {
            // In so short a race the provers would take most of the time, so they wait until the plan stands still.
            let seeks_proof = is_unpriced && self.has_stalled[style];
            let engines: &[&str] =
                if seeks_proof { &["search", "bounds", "copies", "lagrangian"] } else { &["search"] };
            let start = self.choices[style].allocated.order().map(|order| Plan::clone(&order.plan));
            race_style(season, style, &self.priced[style], start, engines, round, worker)
        })?;
        for (&style, result) in styles.iter().zip(results) {
            if let Some(fault) = result.infeasibility
                && season.kept[style].is_none()
            {
                self.workers.context.prove_infeasible(in_style(&season.styles[style], &fault));
            }
            if is_unpriced && let Some(bound) = result.bound {
                self.style_bounds[style] = self.style_bounds[style].max(bound);
            }
            let has_improved = result.choice.is_some_and(|choice| self.keep_if_better(style, choice));
            self.has_stalled[style] = !has_improved;
        }
        Ok(())
    }
}

/// Races the `engines` on one `priced` style, from the plan `start` if there is one.
pub(super) fn race_style(
    season: &Season,
    style: usize,
    priced: &Priced,
    start: Option<Plan>,
    engines: &[&str],
    round: usize,
    worker: &mut Worker<'_>,
) -> Result<StyleResult, Halt> {
    let chain = &priced.instance.chain;
    // The priced style may have a tighter budget than the style itself.
    let start = start.filter(|plan| priced.instance.check(plan).is_ok());
    let work = (LEAST_WORK + WORK_PER_CELL * chain.cell_count()).min(AMPLE_WORK_PER_CELL * chain.cell_count()) << round;
    let outcome = worker.race(Arc::clone(&priced.instance), engines, start, work)?;
    let choice = outcome.plan.as_deref().map(|plan| Choice {
        packs: chain.packs_of(plan),
        allocated: Order::new(season, style, plan.clone()).map_or(Allocated::NOTHING, Allocated::Valid),
    });
    let bound = if outcome.status == Status::Infeasible { None } else { outcome.standings.bound };
    Ok(StyleResult { choice, bound: bound.map(|bound| priced.value(bound)), infeasibility: outcome.infeasibility })
}
