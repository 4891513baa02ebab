//! One run of one operator on one part.

use std::collections::hash_map::Entry;

use prepack_race::{Context, Halt};
use rand::prelude::*;
use rustc_hash::FxHashMap;

use super::anneal::{Schedule, anneal, fresh_packs, fresh_start, rough};
use super::decomposition::{Decomposition, Groups};
use super::elite::ElitePool;
use super::moments::{anneal_subsets, screen};
use super::moves::Moves;
use super::parameters::{AnnealParameters, Operator, Parameters, PricingParameters};
use super::pricing::{Pricing, without_large_packs};
use super::recount::recount;
use super::replace::replace;
use super::reshape::reshape;
use super::solution::{INFEASIBLE, Solution};
use super::surrogate::{Scope, Surrogate, has_even_costs};
use super::tasks::Task;
use crate::chain::Chain;
use crate::instance::Instance;
use crate::packs::{Pack, Random, size};
use crate::plates::{Annealer, Order};
use crate::store_bound::{store_bounds, weighted_sum};

pub(super) struct Operators<'a> {
    parameters: &'a Parameters,
    random: Random,
    /// Of all runs so far.
    work: u64,
    /// For each part and number of types.
    elites: FxHashMap<(Groups, usize), ElitePool>,
    /// For each part whose stores are tied.
    pricings: FxHashMap<Groups, Pricing<'a>>,
    /// The parts' estimate when their packs were last allocated together, and the work before they are again.
    combined: (i64, u64),
    /// Where the instance is one order that must be covered.
    plates: Option<Annealer>,
}

/// What a run found.
pub(super) struct RunResult {
    pub part: usize,
    /// None if the packs could not beat the best known under the rows.
    pub solution: Option<Solution>,
    /// Its cost, unless the run started from the best known solution and just failed to beat it.
    pub score: Option<i64>,
    pub work: u64,
}

struct Run<'a> {
    chain: &'a Chain,
    types: usize,
    bound: i64,
    work: u64,
    parameters: &'a Parameters,
    random: &'a mut Random,
    context: &'a mut Context<Instance>,
}

impl<'a> Operators<'a> {
    pub fn new(parameters: &'a Parameters, random: Random) -> Self {
        Self {
            parameters,
            random,
            work: 0,
            elites: FxHashMap::default(),
            pricings: FxHashMap::default(),
            combined: (i64::MAX, 0),
            plates: None,
        }
    }

    /// Where the parts only have shares of a row, allocates their best packs together, at most half of the time.
    pub fn combine(
        &mut self,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        if !decomposition.has_shares || context.work() < self.combined.1 {
            return Ok(());
        }
        let (all, started, own) = (decomposition.all(), context.work(), &self.parameters.pricing);
        let estimate = decomposition.cost(all, decomposition.parts[0].chain.free_types);
        if estimate < self.combined.0 {
            let (packs, known) = (decomposition.combined_packs(), decomposition.best_cost());
            let chain = &decomposition.parts[0].chain;
            let pricing = pricing_of(&mut self.pricings, all, chain, own, context)?;
            let found = pricing.allocate(chain, &packs, (known, own.designed), &mut self.random, context)?;
            found.into_iter().for_each(|solution| decomposition.record(0, solution));
            self.combined = (estimate, 2 * context.work() - started);
        }
        Ok(())
    }

    /// Runs the task once more, after `runs` earlier runs.
    pub fn apply(
        &mut self,
        task: Task,
        runs: u32,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
    ) -> Result<RunResult, Halt> {
        let (parameters, started) = (self.parameters, context.work());
        let first = parameters.runs.first_work * (1 + task.types as u64);
        let divisor = match task.operator {
            Operator::Screen => parameters.screen.longest_divisor,
            _ => parameters.runs.longest_divisor,
        };
        let longest = first.max(self.work / divisor);
        let work = ((first as f64 * parameters.runs.growth.powf(runs.into())) as u64).min(longest);
        let continues = runs > 1 && self.random.random_bool(parameters.runs.continue_rate);
        let follows_plates =
            task.operator == Operator::Recount && self.plates.is_some() && runs < parameters.recount.runs_from_plates;
        let warm = follows_plates
            || runs > 1
                && self.random.random_bool(match task.operator {
                    Operator::Replace => parameters.replace.warm_start_rate,
                    Operator::Recount | Operator::Pool => parameters.recount.warm_start_rate,
                    _ => 0.0,
                });

        let part = decomposition.part(task.groups);
        let known = decomposition.merged(part, task.types);
        let (chain, bound, known_cost) =
            (&*decomposition.parts[part].chain, decomposition.parts[part].bound, known.cost);
        let elite = self.elites.entry((task.groups, task.types)).or_default();
        let has_elite = matches!(task.operator, Operator::Reshape | Operator::Screen | Operator::Subsets);
        if parameters.selection.without != "sharing" {
            elite.share(&known.packs, known_cost);
        }
        let parent = has_elite.then(|| elite.select(&parameters.elite)).flatten().filter(|_| continues);
        let (pricings, random) = (&mut self.pricings, &mut self.random);
        let pricing =
            chain.ties_stores().then(|| pricing_of(pricings, task.groups, chain, &parameters.pricing, context));
        let mut pricing = pricing.transpose()?;
        let relaxed = pricing.as_ref().and_then(|pricing| match task.operator {
            Operator::Vary => None,
            Operator::Polish => Some(pricing.priced(chain, random)),
            Operator::Pool => {
                // One large store does not see what large packs cost small ones.
                let mut pooled = pricing.pooled(chain, random);
                if known_cost < INFEASIBLE {
                    without_large_packs(&mut pooled, random);
                }
                Some(pooled)
            }
            _ => Some(pricing.for_fresh_packs(chain, random)),
        });
        context.spend(if relaxed.is_some() { chain.cell_count() / 10 } else { 0 })?;
        let bound = relaxed.as_ref().map_or(bound, |relaxed| weighted_sum(relaxed, &store_bounds(relaxed)));
        let own = relaxed.as_ref().unwrap_or(chain);
        let work =
            if chain.ties_stores() { work.max(parameters.pricing.work_per_cell * chain.cell_count()) } else { work };
        let mut run = Run { chain: own, types: task.types, bound, work, parameters, random, context };
        let mut solution = match task.operator {
            Operator::Reshape => run.reshape(parent.as_deref())?,
            Operator::Screen => run.screen(parent.as_deref())?,
            Operator::Subsets => run.subsets(parent.as_deref())?,
            Operator::Anneal => run.anneal_afresh()?,
            Operator::Replace => run.replace(known, warm)?,
            Operator::Polish => run.polish(known)?,
            Operator::Recount => run.recount(Some(known).filter(|_| warm))?,
            Operator::Pool => run.recount(warm.then(|| rough(own, known.packs)))?,
            Operator::Plates => run.plates(&mut self.plates, runs)?.unwrap_or(known),
            Operator::Vary => run.vary(known, pricing.as_deref_mut())?,
        };
        let (packs, mut cost) = (solution.packs.clone(), solution.cost);
        let solution = if task.operator == Operator::Vary {
            Some(solution)
        } else if let Some(pricing) = pricing {
            let priced = pricing.allocate(chain, &packs, (known_cost, parameters.pricing.designed), random, context)?;
            cost = priced.as_ref().map_or_else(|&bound| bound, |solution| solution.cost);
            priced.ok()
        } else {
            // Annealing's allocation is exact only for shallow demand.
            if !matches!(task.operator, Operator::Replace | Operator::Plates)
                && cost != known_cost
                && cost as f64 <= parameters.runs.exact_ratio * known_cost as f64
            {
                let exact = Solution::allocated(chain, &packs, work, context)?;
                solution = exact.filter(|exact| exact.cost < cost).unwrap_or(solution);
            }
            Some(solution)
        };
        match parent {
            Some(_) => elite.update_selected(&packs, cost),
            None if has_elite => elite.insert(&packs, cost),
            None => {}
        }
        let score = Some(solution.as_ref().map_or(cost, |own| own.cost)).filter(|&cost| !warm || cost < known_cost);
        self.work += context.work() - started;
        Ok(RunResult { part, solution, score, work: context.work() - started })
    }
}

/// A part's multipliers, which are guessed the first time.
fn pricing_of<'a, 'b>(
    pricings: &'b mut FxHashMap<Groups, Pricing<'a>>,
    groups: Groups,
    chain: &Chain,
    parameters: &'a PricingParameters,
    context: &mut Context<Instance>,
) -> Result<&'b mut Pricing<'a>, Halt> {
    Ok(match pricings.entry(groups) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(place) => place.insert(Pricing::new(chain, parameters, context)?),
    })
}

impl Run<'_> {
    fn anneal(&mut self, start: Solution, work: u64, hot: f64, cold: f64) -> Result<Solution, Halt> {
        anneal(
            self.chain,
            start,
            Schedule { work, hot, cold, bound: self.bound },
            self.parameters,
            self.random,
            self.context,
        )
    }

    /// Stores for a sample, in whole blocks. Longer runs can afford more.
    fn sample_size(&self, factor: f64) -> usize {
        ((self.work as f64).sqrt() * factor) as usize / 32 * 32 + 32
    }

    /// Reshapes fresh packs, or continues from the elite pool on a new and larger sample.
    fn reshape(&mut self, parent: Option<&[Pack]>) -> Result<Solution, Halt> {
        let (parameters, own) = (self.parameters, &self.parameters.reshape);
        let longest = (own.longest_run as f64 * if parent.is_some() { own.continued_run_factor } else { 1.0 }) as u64;
        self.work = self.work.min(longest + self.context.work() / own.longest_run_divisor);
        let count = self.sample_size(if parent.is_some() { own.continued_sample_factor } else { own.sample_factor });
        let mut packs = self.packs_after(parent);
        if packs.iter().all(|pack| size(pack) > 0) {
            let second_pass = (own.second_sample_factor * count, self.work / own.second_pass_divisor);
            let is_sampled = parameters.runs.sampling_gain * count < self.chain.weights.len();
            for (count, work) in [(count, self.work)].into_iter().chain(is_sampled.then_some(second_pass)) {
                let surrogate = Surrogate::new(self.chain, Scope::RESHAPE, count, self.random);
                packs = reshape(&surrogate, &packs, work, parameters, self.random, self.context)?;
            }
        }
        self.finish(rough(self.chain, packs), self.work / own.finish_divisor)
    }

    fn screen(&mut self, parent: Option<&[Pack]>) -> Result<Solution, Halt> {
        let (parameters, packs) = (self.parameters, self.packs_after(parent));
        if packs.iter().any(|pack| size(pack) == 0) {
            return self.finish(rough(self.chain, packs), 0);
        }
        let longest = parameters.screen.longest_run + self.context.work() / parameters.reshape.longest_run_divisor;
        let (work, start) = (self.work.min(longest), (&packs[..], parent.is_none()));
        let surrogate = Surrogate::new(self.chain, Scope::SCREEN, parameters.screen.sampled_stores, self.random);
        let found = screen(self.chain, &surrogate, start, work, parameters, self.random, self.context)?;
        let terms = &self.chain.terms;
        if !has_even_costs(self.chain) {
            self.work = work;
            return self.polish(found);
        } else if terms.copies.is_some() || Scope::SCREEN.divisor(self.chain) > 1 {
            return self.finish(found, 0);
        }
        let priced = Solution::new(self.chain, found.packs.clone(), found.allocation.clone());
        // Where the surrogate drops no rule, its allocation is better than annealing's.
        match terms.penalty > 0 || terms.loose.is_some() || self.chain.has_tables() || priced.cost == i64::MAX {
            true => self.finish(found, 0).map(|own| std::cmp::min_by_key(own, priced, |own| own.cost)),
            false => Ok(priced),
        }
    }

    fn subsets(&mut self, parent: Option<&[Pack]>) -> Result<Solution, Halt> {
        let (own, start) = (
            &self.parameters.screen,
            (self.packs_after(parent), self.chain.terms.types_per_store.unwrap_or(usize::MAX)),
        );
        let (surrogate, work) = (
            Surrogate::new(self.chain, Scope::SCREEN, own.sampled_stores, self.random),
            self.work.min(own.subsets_run),
        );
        let packs = anneal_subsets(&surrogate, start, work, self.parameters, self.random, self.context)?;
        self.finish(rough(self.chain, packs), 0)
    }

    /// The parent's packs, and fresh ones in the places that it leaves empty.
    fn packs_after(&mut self, parent: Option<&[Pack]>) -> Vec<Pack> {
        let mut packs = fresh_packs(self.chain, self.types, self.parameters, self.random);
        for (pack, known) in packs.iter_mut().zip(parent.into_iter().flatten()).filter(|(_, known)| size(known) > 0) {
            pack.clone_from(known);
        }
        packs
    }

    /// Anneals packs that were designed on a surrogate a little on the real chain.
    fn finish(&mut self, start: Solution, work: u64) -> Result<Solution, Halt> {
        let (cold, divisor) = (self.parameters.anneal.end_temperature, self.parameters.reshape.finish_divisor as f64);
        self.anneal(start, work, cold / divisor, cold / (divisor * divisor))
    }

    fn recount(&mut self, known: Option<Solution>) -> Result<Solution, Halt> {
        let start = known.unwrap_or_else(|| fresh_start(self.chain, self.types, self.parameters, self.random));
        recount(self.chain, start, self.work, self.bound, &self.parameters.recount, self.random, self.context)
    }

    fn plates(&mut self, annealer: &mut Option<Annealer>, runs: u32) -> Result<Option<Solution>, Halt> {
        *annealer = annealer.take().or_else(|| Order::of(self.chain).map(Annealer::new));
        let Some(annealer) = annealer else { return Ok(None) };
        let printing = annealer.run(runs, self.random, self.context)?;
        let (packs, copies) = annealer.order.packs(&printing);
        Ok(Some(Solution::new(self.chain, packs, copies)))
    }

    /// Finds the packs' rough shapes on a sample of the stores, and then cools further on all.
    fn anneal_afresh(&mut self) -> Result<Solution, Halt> {
        let own = &self.parameters.anneal;
        let AnnealParameters { start_temperature: hot, end_temperature: cold, sample_factor, .. } = *own;
        let count = self.sample_size(sample_factor);
        if self.parameters.runs.sampling_gain * count > self.chain.weights.len() {
            let start = fresh_start(self.chain, self.types, self.parameters, self.random);
            return self.anneal(start, self.work, hot, cold);
        }
        let sample = self.chain.with_stores(&self.chain.stores().sample(self.random, count));
        let bound = weighted_sum(&sample, &store_bounds(&sample));
        let schedule = Schedule { work: self.work, hot, cold: own.sample_end_factor * cold, bound };
        let start = fresh_start(&sample, self.types, self.parameters, self.random);
        let packs = anneal(&sample, start, schedule, self.parameters, self.random, self.context)?.packs;
        self.anneal(rough(self.chain, packs), self.work / own.finish_divisor, cold, cold / own.finish_cooling)
    }

    fn replace(&mut self, known: Solution, warm: bool) -> Result<Solution, Halt> {
        let (own, cold) = (&self.parameters.replace, self.parameters.anneal.end_temperature);
        let count = match self.chain.weights.len() <= own.whole_stores {
            true => own.whole_stores,
            false => self.random.random_range(own.sampled_stores.clone()),
        };
        let surrogate = Surrogate::new(self.chain, Scope::REPLACE, count, self.random);
        let start = if warm { known.packs } else { vec![vec![0; self.chain.item_count()]; self.types] };
        let work = self.work.min(own.longest_run);
        let mut packs = replace(&surrogate, &start, work, own, self.random, self.context)?;
        packs.iter_mut().filter(|pack| !self.chain.rules.allows(pack)).for_each(|pack| pack.fill(0));
        match Solution::allocated(self.chain, &packs, own.allocation_factor * work, self.context)? {
            Some(solution) => Ok(solution),
            None => self.anneal(rough(self.chain, packs), 0, cold, cold),
        }
    }

    /// Packs that suit no multipliers may still be the best, above all where the stores are few.
    fn vary(&mut self, mut best: Solution, pricing: Option<&mut Pricing<'_>>) -> Result<Solution, Halt> {
        let Some(pricing) = pricing else { return Ok(best) };
        let (mut moves, until) = (Moves::new(self.chain, &self.parameters.moves), self.context.work() + self.work);
        while self.context.work() < until && best.cost > self.bound {
            let (mut packs, started) = (best.packs.clone(), self.context.work());
            // At times the same packs get another allocation, and at times they take a few moves.
            let count = [0, 1, 1, 1, 1, 1, 2, 3][self.random.random_range(0..8)];
            if !packs.is_empty() && (0..count).all(|_| moves.propose(&mut packs, self.random).is_some()) {
                let limit = (best.cost.saturating_add(1), self.parameters.pricing.designed);
                let found = pricing.allocate(self.chain, &packs, limit, self.random, self.context)?;
                let (before, found) = (best.cost, found.ok().filter(|found| found.cost <= best.cost));
                best = found.unwrap_or(best);
                moves.record((before - best.cost) as f64, self.context.work() - started);
            }
            self.context.spend(1)?;
        }
        Ok(best)
    }

    fn polish(&mut self, known: Solution) -> Result<Solution, Halt> {
        let own = &self.parameters.anneal;
        let hot = own.polish_temperature
            * own.polish_spread.powf(self.random.random_range(-1.0..1.0))
            * (own.polish_stores / self.chain.weights.len() as f64).powf(own.polish_exponent);
        self.anneal(known, self.work, hot, hot / own.polish_cooling)
    }
}
