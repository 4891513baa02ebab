//! The primal side of a season's search: better packs at the present price on money.
//!
//! Shared ratios are designed afresh and improved by local search. A style that shares nothing gets a race to itself.

use std::sync::Arc;

use prepack_race::{Fault, Halt, Status};

use super::state::{Choice, Design, Score, State};
use crate::season::check::in_style;
use crate::season::model::{Ratio, Season};
use crate::season::order::{Allocated, Order, allocate};
use crate::season::pack_choice::choose_packs;
use crate::season::priced::Priced;
use crate::season::workers::Worker;

/// The triples of style, colour and store in the sample for the first design of ratios. Later designs have more.
const FIRST_TRIPLES: usize = 120;

/// The work for the first design of ratios. Later designs get more.
const FIRST_WORK: u64 = 25_000;

/// In the first round, ratios count as a local optimum once this many of their best neighbours are no better.
const FIRST_PROPOSALS: usize = 2;

/// A style's first race gets `LEAST_WORK`, and `WORK_PER_CELL` for each store and item. Each round doubles that.
const LEAST_WORK: u64 = 4_000;
const WORK_PER_CELL: u64 = 3;

/// One try at designing a size range's ratios.
struct DesignTask {
    range: usize,
    ratio_count: usize,
}

/// What a race on one style found.
struct StyleResult {
    choice: Option<Choice>,
    /// A bound on the style's cost plus its spending at the price.
    bound: Option<f64>,
    infeasibility: Option<Fault>,
}

impl State<'_> {
    /// Designs each size range's ratios afresh, and takes them if they are better.
    pub fn design_ratios(&mut self, round: usize) -> Result<(), Halt> {
        let triples = FIRST_TRIPLES * (1 + round);
        let work = FIRST_WORK * (1 + 2 * round as u64);
        let tasks = self.design_tasks();
        let designed = self.workers.map(&tasks, |task, worker| {
            self.designs[task.range].designer.design(task.ratio_count, &self.priced, triples, work, worker)
        })?;
        let mut sets_by_range = vec![Vec::new(); self.designs.len()];
        for (task, ratios) in tasks.iter().zip(designed) {
            sets_by_range[task.range].push(ratios);
        }
        for (range, mut sets) in sets_by_range.into_iter().enumerate() {
            if sets.len() > 1 {
                sets = self.designs[range].designer.screen(sets, 1, &self.priced, &mut self.workers)?;
            }
            for ratios in sets {
                self.try_ratios(range, ratios)?;
            }
        }
        Ok(())
    }

    /// For each size range, a try with the usual number of ratios, and one with the most.
    fn design_tasks(&self) -> Vec<DesignTask> {
        let mut tasks = Vec::new();
        for (range, Design { designer, .. }) in self.designs.iter().enumerate() {
            let usual_count = designer.usual_ratio_count(&self.priced);
            // A single range always has two tries, which keeps a second core busy.
            if usual_count != designer.most_ratios || self.designs.len() == 1 {
                tasks.push(DesignTask { range, ratio_count: usual_count });
            }
            tasks.push(DesignTask { range, ratio_count: designer.most_ratios });
        }
        tasks
    }

    /// Local search: makes small changes to each range's ratios, until the most promising ones bring no gain.
    pub fn improve_ratios(&mut self, round: usize) -> Result<(), Halt> {
        let mut improving: Vec<usize> = (0..self.designs.len()).collect();
        while !improving.is_empty() {
            for range in std::mem::take(&mut improving) {
                if self.take_better_neighbour(range, FIRST_PROPOSALS + round)? {
                    improving.push(range);
                }
            }
            self.offer()?;
        }
        Ok(())
    }

    /// Tries this many of the most promising neighbours of a range's ratios, and says whether it took one.
    fn take_better_neighbour(&mut self, range: usize, proposals: usize) -> Result<bool, Halt> {
        let Design { designer, ratios, tried } = &self.designs[range];
        let mut neighbours = designer.neighbours(ratios, &mut self.workers.random);
        neighbours.retain(|neighbour| !tried.contains(neighbour));
        for neighbour in designer.screen(neighbours, proposals, &self.priced, &mut self.workers)? {
            if self.try_ratios(range, neighbour)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Allocates the ratios to every style of the range, and says whether they are better and were taken.
    fn try_ratios(&mut self, range: usize, ratios: Vec<Ratio>) -> Result<bool, Halt> {
        let design = &mut self.designs[range];
        if !design.tried.insert(ratios.clone()) {
            return Ok(false);
        }
        let members = &design.designer.range.members;
        let all_ratios = design.designer.with_kept(&ratios);
        let fresh = self.workers.map(members, |member, worker| {
            let priced = &self.priced[member.style];
            let packs = choose_packs(member, &priced.instance.chain, &all_ratios, worker)?;
            let allocated = allocate(self.season, member.style, priced, &packs, 1, worker)?;
            Ok(Choice { packs, allocated })
        })?;
        let present = members.iter().map(|member| &self.choices[member.style]);
        let is_better = Score::of(&fresh, self.price) < Score::of(present, self.price);
        if is_better {
            design.ratios = ratios;
            for (member, choice) in members.iter().zip(fresh) {
                self.choices[member.style] = choice;
            }
            self.has_new_choices = true;
        }
        Ok(is_better)
    }

    /// Gives each style that shares no ratios a race to itself. One that does share gets only a better allocation.
    pub fn improve_styles(&mut self, round: usize) -> Result<(), Halt> {
        let season = self.season;
        let shares_ratios =
            |&style: &usize| season.shared_packs().is_some() && season.to_plan(style).chain.free_types > 0;
        let (mut sharing, mut independent): (Vec<usize>, Vec<usize>) =
            self.all_styles().into_iter().partition(shares_ratios);
        if round > 0 {
            sharing.retain(|&style| season.to_plan(style).ties_stores());
            self.reallocate(&sharing, 1 + round)?;
        }
        independent.retain(|&style| self.price > 0.0 || !self.meets_its_bound(style));
        self.race_styles(&independent, round)?;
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
        let engines: &[&str] =
            if is_unpriced && round > 0 { &["search", "bounds", "copies", "lagrangian"] } else { &["search"] };
        let results = self.workers.map(styles, |&style, worker| {
            race_style(season, style, &self.priced[style], &self.choices[style], engines, round, worker)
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
            if let Some(choice) = result.choice {
                self.keep_if_better(style, choice);
            }
        }
        Ok(())
    }
}

/// Races the `engines` on one `priced` style, starting from its `present` order if it has one.
fn race_style(
    season: &Season,
    style: usize,
    priced: &Priced,
    present: &Choice,
    engines: &[&str],
    round: usize,
    worker: &mut Worker<'_>,
) -> Result<StyleResult, Halt> {
    let chain = &priced.instance.chain;
    let start = present.allocated.order().map(|order| order.plan.clone());
    let work = (LEAST_WORK + WORK_PER_CELL * chain.cell_count()) << round;
    let outcome = worker.race(Arc::clone(&priced.instance), engines, start, work)?;
    let choice = outcome.plan.as_deref().map(|plan| Choice {
        packs: chain.packs_of(plan),
        allocated: Order::new(season, style, plan.clone()).map_or(Allocated::NOTHING, Allocated::Valid),
    });
    let bound = if outcome.status == Status::Infeasible { None } else { outcome.standings.bound };
    Ok(StyleResult { choice, bound: bound.map(|bound| priced.value(bound)), infeasibility: outcome.infeasibility })
}
