//! Supply limits, which tie the stores together.
//!
//! A toll on each limited item unties them again: the usual search runs on tolled costs, the tolls move until use
//! matches supply, and a last pass hands out exactly what there is, one store at a time.

use prepack_race::{Context, Halt, Problem};
use rand::prelude::*;

use super::agenda::{Method, Task};
use super::guide::Reach;
use super::ledger::Ledger;
use super::solution::Solution;
use super::worker::Worker;
use crate::chain::Chain;
use crate::evaluator::{Branch, Meter};
use crate::grid::Grid;
use crate::model::{Instance, Plan};
use crate::packs::{Pack, Random, size};

const TOLL_STEPS: u32 = 8;
/// Each round may try random packs on this many stores in all, for each pack type.
const BLIND_STORES: usize = 30;
const NODES_PER_STORE: u64 = 500;

pub(super) fn search(instance: &Instance, mut random: Random, context: &mut Context<Instance>) -> Result<(), Halt> {
    let (chain, mut tolled) = (&instance.chain, instance.chain.clone());
    let mut worker = Worker::new(random.fork());
    for round in 0.. {
        let mut ledger = Ledger::new(&tolled, vec![(0..chain.item_count()).collect()]);
        let mut method = if Reach::RESHAPE.covers(chain, chain.free_types) { Method::Reshape } else { Method::Anneal };
        if let Some((_, plan)) = context.best().filter(|_| round > 0 && random.random()) {
            ledger.record(0, Solution::of_plan(&tolled, &plan));
            method = Method::Polish;
        }
        worker.carry_out(Task { groups: 1, types: chain.free_types, method }, round / 2, &mut ledger, context)?;
        let mut packs = ledger.merged(0, chain.free_types).packs;
        drop(ledger);
        let mut cost = serve(instance, &mut tolled, &packs, &mut random, context)?;
        // With few stores a toll is a blunt tool, and packs that suit no toll may still be the best.
        for _ in 0..chain.free_types.min(4) * BLIND_STORES / chain.weights.len() {
            let mut trial = packs.clone();
            for _ in 0..random.random_range(1..=2) {
                let (pack, place) =
                    (chain.rules.random_pack(&mut random), random.random_range(chain.fixed.len()..packs.len()));
                trial[place] = if chain.rules.allows(&pack) { pack } else { vec![0; chain.item_count()] };
            }
            let found = serve(instance, &mut tolled, &trial, &mut random, context)?;
            if found <= cost {
                (packs, cost) = (trial, found);
            }
        }
    }
    Ok(())
}

/// Offers a plan with these packs and returns its cost, which is the greatest there is if it breaks a rule.
fn serve(
    instance: &Instance,
    tolled: &mut Chain,
    packs: &[Pack],
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<i64, Halt> {
    adjust_tolls(tolled, packs, random, context)?;
    let plan = hand_out(&instance.chain, tolled, packs, random, context)?;
    let Ok(cost) = instance.check(&plan) else { return Ok(i64::MAX) };
    if context.wants(cost) {
        context.offer(plan)?;
    }
    Ok(cost)
}

/// Raises the toll of each item that the packs' best allocation overuses, and lowers the others', by halving steps.
fn adjust_tolls(tolled: &mut Chain, packs: &[Pack], random: &mut Random, meter: &mut dyn Meter) -> Result<(), Halt> {
    let reach = random.random_range(0.1..1.0);
    for step in 0..TOLL_STEPS {
        let Some(solution) = Solution::allocated(tolled, packs, 1_000 + 5 * tolled.cell_count(), meter)? else { break };
        let mut used = vec![0; tolled.item_count()];
        for store in tolled.stores() {
            let packed = tolled.packed_units(&solution.packs, &solution.allocation[store]).into_iter().enumerate();
            packed.for_each(|(item, units)| used[item] += units.max(tolled.curve(store, item).topped_up_to));
        }
        for (item, used) in tolled.items.iter_mut().zip(used) {
            let Some(supply) = item.supply else { continue };
            let stride = (reach * (item.under + item.over) as f64 * 0.6_f64.powi(step as i32)).ceil() as i64;
            item.toll = (item.toll + stride * (used - supply).signum()).clamp(0, 4 * (item.under + item.over));
        }
        meter.spend(1 + tolled.cell_count() / 10)?;
    }
    Ok(())
}

/// Serves the stores in random order from what is left, first under the tolls and then once more without them.
fn hand_out(
    chain: &Chain,
    tolled: &Chain,
    packs: &[Pack],
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Plan, Halt> {
    let (stores, items) = (chain.weights.len(), chain.item_count());
    let (mut allocation, mut loose) = (Grid::new(stores, packs.len()), Grid::new(stores, items));
    // Until it is served, a store holds what it must get.
    let mut held: Vec<Vec<i64>> =
        chain.stores().map(|store| chain.cells[store].iter().map(|cell| cell.floor).collect()).collect();
    let unheld =
        |item: usize| chain.items[item].supply.map(|supply| supply - held.iter().map(|row| row[item]).sum::<i64>());
    let mut left: Vec<Option<i64>> = (0..items).map(unheld).collect();
    let in_use: Vec<usize> = (0..packs.len()).filter(|&pack| size(&packs[pack]) > 0).collect();
    let (mut order, mut branch, mut alone) =
        (chain.stores().collect::<Vec<usize>>(), Branch::default(), chain.with_stores(&[0]));

    for terms in [&tolled.items, &chain.items] {
        alone.items.clone_from(terms);
        branch.set_packs(&alone, packs, in_use.iter().copied());
        order.shuffle(random);
        for &store in &order {
            alone.cells[0].copy_from_slice(&chain.cells[store]);
            for (item, cell) in alone.cells[0].iter_mut().enumerate() {
                cell.ceiling = cell.ceiling.min(left[item].map_or(i64::MAX, |left| (left + held[store][item]).max(0)));
            }
            if !in_use.is_empty() {
                branch.solve(&alone, 0, NODES_PER_STORE, meter)?;
                in_use.iter().zip(branch.best()).for_each(|(&pack, &copies)| allocation[store][pack] = copies as u32);
            }
            for (item, packed) in chain.packed_units(packs, &allocation[store]).into_iter().enumerate() {
                let units = packed.max(alone.curve(0, item).topped_up_to);
                loose[store][item] = (units - packed) as u32;
                left[item] = left[item].map(|left| left + held[store][item] - units);
                held[store][item] = units;
            }
        }
    }
    meter.spend(1 + chain.cell_count() / 10)?;
    let packs = [&chain.fixed_packs()[..], &packs[chain.fixed.len()..]].concat();
    Ok(chain.plan_with_loose(&packs, &allocation, chain.terms.loose.map(|_| &loose)))
}
