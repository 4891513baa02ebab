//! `search`: our own method.
//!
//! A greedy pass gives a first plan. From then on it takes a few loaded containers and a cheaper fleet that could hold
//! their boxes, and tries to fit them all in by ruin and recreate. Work goes to the [`Attempt`]s that come closest.
//!
//! Where many boxes are equal, that takes turns with [`columns`], which builds loads of blocks and chooses among them.

mod attempt;
mod columns;
mod first;
mod hold;
mod spots;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use crate::fleet::{Fleet, Fleets, stock};
use crate::model::{Instance, Plan};
use crate::random::Random;
use attempt::Attempt;
use columns::Columns;
use hold::Hold;

/// The work that an attempt gets at a time.
const TURN: u64 = 2_000;

/// The most attempts that are kept going.
const MOST_ATTEMPTS: usize = 40;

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
        let mut holds = first::plan(instance, &mut random, context)?;
        offer(instance, &holds, context)?;
        // Each attempt, with the places of the holds that it would replace.
        let mut attempts: Vec<(Vec<usize>, Attempt<'_>)> = Vec::new();
        let (share, mut spent): (f64, _) = (context.settings().get("columns_share"), 0);
        let mut columns = Columns::new(instance);
        for turn in 0_u64.. {
            if let Some(columns) = columns.as_mut().filter(|_| (spent as f64) < share * context.work() as f64) {
                let started = context.work();
                columns.round(&holds, &mut random, context)?;
                spent += context.work() - started;
            }
            if context.best_objective().is_some_and(|best| best < cost(instance, &holds)) {
                holds = context.best().map_or(holds, |(_, plan)| Hold::all_of(instance, &plan));
                attempts.clear();
            }
            if attempts.is_empty() || turn % 16 == 0 {
                propose(instance, &holds, &mut attempts, &mut random, context)?;
            }
            let Some(next) =
                (0..attempts.len()).min_by(|&a, &b| attempts[a].1.staleness().total_cmp(&attempts[b].1.staleness()))
            else {
                continue;
            };
            if let Some(loaded) = attempts[next].1.advance(TURN, &mut random, context)? {
                let replaced = attempts.swap_remove(next).0;
                holds = holds
                    .into_iter()
                    .enumerate()
                    .filter(|(place, _)| !replaced.contains(place))
                    .map(|(_, hold)| hold)
                    .chain(loaded)
                    .collect();
                offer(instance, &holds, context)?;
                attempts.clear();
            }
        }
        Ok(())
    }
}

fn cost(instance: &Instance, holds: &[Hold<'_>]) -> i64 {
    holds.iter().map(|hold| instance.costs[hold.kind]).sum()
}

fn offer(instance: &Instance, holds: &[Hold<'_>], context: &mut Context<Instance>) -> Result<(), Halt> {
    context.offer(Plan::new(holds.iter().map(Hold::to_load).collect()))?;
    context.spend(1 + instance.parcels.len() as u64 / 5)
}

/// Starts attempts on some of the holds, emptier ones more often, in place of those that have got nowhere.
fn propose<'a>(
    instance: &'a Instance,
    holds: &[Hold<'a>],
    attempts: &mut Vec<(Vec<usize>, Attempt<'a>)>,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let most: usize = context.settings().get("containers");
    let count =
        if holds.len() <= most && random.random_bool(0.8) { holds.len() } else { random.random_range(1..=most) };
    let mut places: Vec<(f64, usize)> =
        holds.iter().enumerate().map(|(place, hold)| (hold.fill() + 0.4 * random.random::<f64>(), place)).collect();
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut places: Vec<usize> = places.into_iter().take(count).map(|(_, place)| place).collect();
    places.sort_unstable();

    let chosen: Vec<Hold<'a>> = places.iter().map(|&place| holds[place].clone()).collect();
    let mut available: Fleet = stock(instance);
    (0..holds.len()).filter(|place| !places.contains(place)).for_each(|place| available[holds[place].kind] -= 1);
    let parcels = chosen.iter().flat_map(|hold| &hold.boxes).map(|placed| &instance.parcels[placed.parcel]);
    let (mut fleets, _) =
        Fleets::new(instance, parcels, available).cheaper_than(cost(instance, &chosen), chosen.len() as u32 + 2);
    context.spend(50 + 5 * fleets.len() as u64)?;
    fleets.retain(|fleet| !attempts.iter().any(|(own, attempt)| *own == places && attempt.fleet() == *fleet));

    // A fleet of fewer, larger containers packs tighter, so it is worth trying further down the list.
    let mut ranked: Vec<(f64, Fleet)> = fleets
        .into_iter()
        .enumerate()
        .map(|(rank, fleet)| {
            ((1 + rank) as f64 * 2.5_f64.powi(fleet.iter().sum::<u32>() as i32) * random.random_range(1.0..3.0), fleet)
        })
        .collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let fresh = if attempts.is_empty() { 6 } else { 2 };
    attempts.sort_by(|a, b| a.1.distance().total_cmp(&b.1.distance()));
    attempts.truncate(MOST_ATTEMPTS - fresh);
    attempts.extend(
        ranked
            .into_iter()
            .take(fresh)
            .map(|(_, fleet)| (places.clone(), Attempt::new(instance, chosen.clone(), Vec::new(), &fleet))),
    );
    Ok(())
}
