//! `search`: ruin and recreate into ever cheaper fleets of containers.
//!
//! A greedy pass gives a first plan. From then on, each [`attempt`] takes a few loaded containers and a cheaper fleet
//! that could hold their boxes, and tries to fit them all in. The [`portfolio`] gives most work to those that come
//! closest. Where many boxes are equal, the attempts take turns with column generation, in [`columns`].

mod attempt;
mod columns;
mod first_plan;
mod hold;
mod portfolio;
mod spots;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use crate::model::{Instance, Plan};
use crate::random::Random;
use columns::ColumnGeneration;
use hold::{Hold, total_cost};
use portfolio::Portfolio;

/// New attempts are started once in this many turns.
const TURNS_PER_PROPOSAL: u64 = 16;

pub(super) struct Search;

impl Engine<Instance> for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn summary(&self) -> &str {
        "Our own method: ruin and recreate into ever cheaper fleets of containers, aware of balance"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::integer("containers", 4, 1..=12, "the most loaded containers that one attempt repacks"),
            Parameter::integer("removals", 8, 1..=50, "the most boxes, besides those on them, that one step takes out"),
            Parameter::real(
                "columns_share",
                0.8,
                0.0..=0.95,
                "the part of the work for loads of blocks, where many boxes are equal",
            ),
        ]
    }

    fn share(&self) -> f64 {
        12.0
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::EveryCore
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let mut random = Random::seed_from_u64(seed);
        let mut holds = first_plan::build(instance, &mut random, context)?;
        offer(instance, &holds, context)?;
        let mut portfolio = Portfolio::new(instance);
        let mut column_generation = ColumnGeneration::new(instance);
        let columns_share: f64 = context.settings().get("columns_share");
        let mut columns_work = 0;
        for turn in 0_u64.. {
            if let Some(column_generation) = &mut column_generation
                && (columns_work as f64) < columns_share * context.work() as f64
            {
                let started = context.work();
                column_generation.run_round(&holds, &mut random, context)?;
                columns_work += context.work() - started;
            }
            if context.best_objective().is_some_and(|incumbent| incumbent < total_cost(&holds)) {
                if let Some((_, plan)) = context.best() {
                    holds = Hold::from_plan(instance, &plan);
                }
                portfolio.clear();
            }
            if portfolio.is_empty() || turn % TURNS_PER_PROPOSAL == 0 {
                portfolio.start_attempts(&holds, &mut random, context)?;
            }
            if let Some(cheaper) = portfolio.run_turn(&holds, &mut random, context)? {
                holds = cheaper;
                offer(instance, &holds, context)?;
                portfolio.clear();
            }
        }
        Ok(())
    }
}

/// Offers the holds to the race as a plan, and charges the work of checking it.
fn offer(instance: &Instance, holds: &[Hold<'_>], context: &mut Context<Instance>) -> Result<(), Halt> {
    context.offer(Plan::new(holds.iter().map(Hold::to_load).collect()))?;
    context.spend(1 + instance.parcels.len() as u64 / 5)
}
