//! `matheuristic`: the MILP heuristics of Fischetti, Monaci and Salvagnin. Section numbers are the paper's.
//!
//! In the paper a pack type is a *configuration*, y is what the packs hold, and x is the copies that each store gets.
//! Each heuristic fixes part of a solution, and solves for the rest.
//!
//! | Section | Method | Code |
//! |---|---|---|
//! | 3.1 | REOPT: fix x and y in turn | [`Refiner::reoptimise`], [`refill`] |
//! | 3.2 | Free one configuration at a time | [`Refiner::refine`], [`choices`], [`redesign`] |
//! | 3.3 | Add the stores one by one | [`add_stores_in_turn`], [`order`] |
//! | 4 | `fast_heu`, and restarts | [`fast_heuristic`], [`Matheuristic::run`] |

mod choices;
mod neighbourhoods;
mod order;
mod redesign;
mod refill;
mod subproblem;

use prepack_race::{Context, Engine, Halt, Parameter};
use rand::prelude::*;

use super::common::{PAPERS_RULES, offer_empty_plan, rival_packs};
use crate::formulation::Restriction;
use crate::instance::Instance;
use crate::packs::{Pack, Random};
use neighbourhoods::Refiner;
use order::Order;
use subproblem::Subproblem;

pub(super) struct Matheuristic;

impl Engine<Instance> for Matheuristic {
    fn name(&self) -> &str {
        "matheuristic"
    }

    fn summary(&self) -> &str {
        "Fischetti, Monaci and Salvagnin's heuristics: small MILPs that free part of a plan"
    }

    fn parameters(&self) -> Vec<Parameter> {
        let strategies = ["fast", "random", "most-dissimilar", "most-similar", "hybrid"];
        vec![
            Parameter::choice("strategy", "fast", &strategies, "hybrid alternates fast and most-similar"),
            Parameter::integer("subproblem_work", 80_000, 10_000..=100_000_000, "work units for one MILP"),
            Parameter::integer("most_copies", 2, 1..=64, "the bound on x, which doubles from 1 to this as rounds fail"),
            Parameter::integer(
                "choices",
                10_000,
                1..=10_000,
                "allocations of the fixed packs that a store may pick from",
            ),
            Parameter::integer("rounds", 12, 1..=1_000, "rounds of the packs without improvement that end a search"),
            Parameter::integer("subset_rounds", 2, 1..=1_000, "the same, on a subset of the stores"),
            Parameter::integer("refine_every", 4, 1..=100, "stores added between one-configuration searches"),
            Parameter::integer("swaps", 5, 0..=100, "random swaps in the store sequence at a restart"),
        ]
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        instance.require_only(PAPERS_RULES)?;
        let chain = &instance.chain;
        let one_pack = Restriction { given: &[], designed: 1, most_copies: 3 };
        prepack_mip::check_memory(one_pack.nonzeros(chain, chain.free_types), memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
        let strategy: String = context.settings().get("strategy");
        let mut whole = Subproblem::whole(&instance.chain);
        let mut refiner = Refiner::new(Random::seed_from_u64(seed), context);
        let mut sequence: Option<Vec<usize>> = None;

        // Section 4: every method restarts from scratch until the time is up. Counting from the lane's number makes
        // neighbouring lanes of the hybrid start with different methods.
        for restart in context.lane().. {
            if let Some(mut packs) = rival_packs(whole.chain, &mut refiner.random, context) {
                refiner.refine(&mut whole, &mut packs, context)?;
            }
            let Some(order) = store_order(&strategy, restart) else {
                fast_heuristic(&mut refiner, &mut whole, context)?;
                continue;
            };
            let stores = match &mut sequence {
                None => sequence.insert(order.sequence(whole.chain, &mut refiner.random, context)?),
                Some(stores) => {
                    order.perturb(stores, context.settings().get("swaps"), &mut refiner.random);
                    stores
                }
            };
            add_stores_in_turn(stores, &mut refiner, &mut whole, context)?;
        }
        Ok(())
    }
}

/// The order in which the strategy adds stores at this restart. None if it runs the [`fast_heuristic`] instead.
fn store_order(strategy: &str, restart: usize) -> Option<Order> {
    match strategy {
        "random" => Some(Order::Random),
        "most-dissimilar" => Some(Order::MostDissimilar),
        "most-similar" => Some(Order::MostSimilar),
        "hybrid" if restart % 2 == 1 => Some(Order::MostSimilar),
        _ => None,
    }
}

/// `fast_heu` of section 4: the one-configuration search, from the solution that ships nothing.
fn fast_heuristic(
    refiner: &mut Refiner,
    whole: &mut Subproblem<'_>,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let mut packs = vec![vec![0; whole.chain.item_count()]; whole.chain.free_types];
    refiner.refine(whole, &mut packs, context)
}

/// Section 3.3: solves for the first store, the first two, and so on, each time from the packs of the step before.
fn add_stores_in_turn(
    stores: &[usize],
    refiner: &mut Refiner,
    whole: &mut Subproblem<'_>,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let chain = whole.chain;
    let refine_every: usize = context.settings().get("refine_every");
    let mut packs: Vec<Pack> = (0..chain.free_types).map(|_| chain.rules.random_pack(&mut refiner.random)).collect();
    for count in 1..stores.len() {
        let subset = chain.with_stores(&stores[..count]);
        let mut subproblem = Subproblem::subset(&subset);
        if (count - 1) % refine_every == 0 {
            refiner.refine(&mut subproblem, &mut packs, context)?;
        } else {
            refiner.reoptimise(&mut subproblem, &mut packs, context)?;
        }
        // REOPT(S, y) makes a plan for all stores, for the incumbent's sake. The next step does not start from it.
        refiner.reoptimise(whole, &mut packs.clone(), context)?;
    }
    refiner.refine(whole, &mut packs, context)
}
