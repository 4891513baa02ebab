//! The search under a supply where the duality gap is wide, as with very few stores, or where there are loose units.
//!
//! Each round designs packs on a [`relaxation`] of the whole. Then a [`repair`] serves the stores one by one.

use prepack_race::{Context, Halt, Problem};
use rand::prelude::*;

use super::{relaxation, repair};
use crate::chain::Chain;
use crate::engines::search::decomposition::Decomposition;
use crate::engines::search::main_loop::MainLoop;
use crate::engines::search::parameters::{Operator, Parameters, SupplyParameters};
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::Scope;
use crate::engines::search::tasks::Task;
use crate::instance::Instance;
use crate::packs::{Pack, Random};

struct Rounds<'a> {
    instance: &'a Instance,
    groups: &'a [Vec<usize>],
    parameters: &'a SupplyParameters,
    main_loop: MainLoop<'a>,
    random: Random,
    context: &'a mut Context<Instance>,
}

pub(crate) fn search(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    count: u32,
    mut random: Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (chain, main_loop, parameters) =
        (&instance.chain, MainLoop::new(parameters, random.fork()), &parameters.supply);
    let mut rounds = Rounds { instance, groups, parameters, main_loop, random, context };
    // A relaxation is as large as the chain, so only one is alive at a time.
    let mut fitted = chain.items.clone();
    for round in 0..count {
        if round % parameters.subgradient_every == parameters.subgradient_every - 1 {
            let mut relaxed = Chain { items: fitted, is_relaxation: true, ..chain.clone() };
            let packs = rounds.design(&relaxed, round)?;
            rounds.fit_and_repair(&mut relaxed, packs)?;
            fitted = relaxed.items;
        } else {
            let rationed = relaxation::rationed(chain, parameters, &mut rounds.random);
            let packs = rounds.design(&rationed, round)?;
            rounds.repair(&rationed, &packs)?;
            drop(rationed);
            let relaxed = relaxation::with_multipliers(chain, parameters.high_multiplier.clone(), &mut rounds.random);
            rounds.repair(&relaxed, &packs)?;
        }
    }
    Ok(())
}

impl Rounds<'_> {
    /// Packs that suit the relaxation.
    fn design(&mut self, relaxed: &Chain, round: u32) -> Result<Vec<Pack>, Halt> {
        let Self { groups, parameters, main_loop, random, context, .. } = self;
        let (types, best) = (relaxed.free_types, context.best().map(|(_, plan)| plan));
        if groups.len() == 1 {
            let mut decomposition = Decomposition::new(relaxed, groups.to_vec());
            let mut operator = if Scope::RESHAPE.covers(relaxed, types) { Operator::Reshape } else { Operator::Anneal };
            if let Some(plan) = best.filter(|_| round > 0 && random.random()) {
                decomposition.record(0, Solution::of_plan(relaxed, &plan));
                operator = Operator::Polish;
            }
            let run = main_loop.operators.apply(
                Task { groups: 1, types, operator },
                round / 2,
                &mut decomposition,
                context,
            )?;
            run.solution.into_iter().for_each(|solution| decomposition.record_with_shares(run.part, solution));
            return Ok(decomposition.merged(0, types).packs);
        }
        let work = context.work() / parameters.round_divisor + parameters.round_work * types as u64;
        let sample = relaxed.sample(parameters.least_sample + (work / parameters.work_per_store) as usize, random);
        let mut decomposition = Decomposition::new(&sample, groups.to_vec());
        if let Some(plan) = best {
            let known =
                Solution::allocated(&sample, &sample.packs_of(&plan), Solution::ample_budget(&sample), *context)?;
            known.into_iter().for_each(|known| decomposition.record_with_shares(0, known));
        }
        main_loop.run_until(context.work() + work, &mut decomposition, context)?;
        Ok(decomposition.merged(0, types).packs)
    }

    /// Fits the multipliers to the packs, and repairs their allocation. With few stores the duality gap is wide, and
    /// packs that suit no multipliers may still be the best, so there it also tries random ones.
    fn fit_and_repair(&mut self, relaxed: &mut Chain, mut packs: Vec<Pack>) -> Result<(), Halt> {
        let (chain, mut cost, redrawn) = (&self.instance.chain, i64::MAX, self.parameters.redrawn_packs);
        for attempt in 0..=chain.free_types.min(self.parameters.random_pack_types) * self.parameters.random_pack_stores
            / chain.weights.len()
        {
            let mut trial = packs.clone();
            // The first attempt leaves the packs as they are.
            for _ in 0..self.random.random_range(1..=redrawn).min(redrawn * attempt) {
                let pack = chain.rules.random_pack(&mut self.random);
                let place = self.random.random_range(chain.fixed.len()..packs.len());
                trial[place] = if chain.rules.allows(&pack) { pack } else { vec![0; chain.item_count()] };
            }
            relaxation::fit_multipliers(relaxed, &trial, self.parameters, &mut self.random, self.context)?;
            let found = self.repair(relaxed, &trial)?;
            if found <= cost {
                (packs, cost) = (trial, found);
            }
        }
        Ok(())
    }

    /// Offers a plan with these packs and returns its cost, which is the greatest there is if it breaks a rule.
    fn repair(&mut self, relaxed: &Chain, packs: &[Pack]) -> Result<i64, Halt> {
        let chain = &self.instance.chain;
        let (allocation, loose) =
            repair::repair(chain, relaxed, packs, self.parameters.nodes_per_store, &mut self.random, self.context)?;
        let listed = [&chain.fixed_packs()[..], &packs[chain.fixed.len()..]].concat();
        let plan = chain.plan_with_loose(&listed, &allocation, loose.as_ref());
        let Ok(cost) = self.instance.check(&plan) else { return Ok(i64::MAX) };
        if self.context.wants(cost) {
            self.context.offer(plan)?;
        }
        Ok(cost)
    }
}
