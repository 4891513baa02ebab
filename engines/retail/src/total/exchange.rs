//! Brings an allocation's total within its limits, and then lowers its cost, by small changes to many stores.

use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use prepack_race::Halt;
use rand::prelude::*;

use super::knapsack::{Choice, Found, cheapest};
use crate::chain::Chain;
use crate::evaluator::{Shipment, Step};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::model::Plan;
use crate::packs::{Pack, Random, size};

/// The stores of one knapsack, and how many more are looked at to choose them.
const STORES_PER_PASS: usize = 40;
const SAMPLED_STORES: usize = 1_000;

/// It ends after so many knapsacks that gain nothing.
const PATIENCE: u32 = 2;

struct Exchange<'a> {
    /// Without loose units, which are packs of the shipment here.
    chain: &'a Chain,
    shipment: Shipment<'a>,
    /// The shipment's packs that hold anything.
    usable: Vec<usize>,
    copies: Vec<Vec<i64>>,
    /// What is left of each item's supply.
    left: Vec<i64>,
    total: i64,
    window: RangeInclusive<i64>,
}

/// A plan with these packs, near `allocation` and `loose`, which keep to any supply. It may still break the limits on
/// the total. `price` is that of a unit, in the chain's costs.
pub(crate) fn exchange(
    chain: &Chain,
    packs: &[Pack],
    (allocation, loose): (&Grid<u32>, Option<&Grid<u32>>),
    price: f64,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Plan, Halt> {
    let mut bare = chain.clone();
    let mut shipment = {
        bare.terms.loose = None;
        Shipment::new(&bare)
    };
    shipment.set_packs(packs, chain.terms.loose);
    let row = |s: usize| allocation[s].iter().chain(loose.map_or(&[][..], |own| &own[s])).map(|&n| n.into()).collect();
    let mut own = Exchange {
        chain: &bare,
        usable: (0..shipment.packs().len()).filter(|&pack| size(&shipment.packs()[pack]) > 0).collect(),
        shipment,
        copies: chain.stores().map(row).collect(),
        left: chain.items.iter().map(|item| item.supply.unwrap_or(i64::MAX / 2)).collect(),
        total: 0,
        window: chain.terms.total.clone().unwrap_or(0..=i64::MAX),
    };
    for (pack, contents) in own.shipment.packs().iter().enumerate() {
        let copies: i64 = own.copies.iter().map(|row| row[pack]).sum();
        own.left.iter_mut().zip(contents).for_each(|(left, &units)| *left -= copies * i64::from(units));
        own.total += copies * i64::from(size(contents));
    }

    own.approach(-1, meter)?;
    own.approach(1, meter)?;
    let mut failures = 0;
    while failures < PATIENCE {
        failures = if own.recombine(price, random, meter)? { 0 } else { failures + 1 };
    }

    let columns = |range: std::ops::Range<usize>| {
        let mut grid = Grid::new(0, range.len());
        own.copies.iter().for_each(|row| grid.push(&row[range.clone()].iter().map(|&n| n as u32).collect::<Vec<_>>()));
        grid
    };
    let loose = chain.terms.loose.map(|_| columns(packs.len()..own.shipment.packs().len()));
    let listed = [&chain.fixed_packs()[..], &packs[chain.fixed.len()..]].concat();
    Ok(chain.plan_with_loose(&listed, &columns(0..packs.len()), loose.as_ref()))
}

impl Exchange<'_> {
    /// The store's steps that keep to the supply and to what it must get: the cheapest for each change in units.
    fn options(&mut self, store: usize, meter: &mut dyn Meter) -> Result<Vec<(Choice, Step)>, Halt> {
        self.shipment.load(store, self.copies[store].iter().copied());
        let (shipment, mut options, mut steps) = (&self.shipment, vec![Default::default()], 4);
        shipment.for_each_step(&self.usable, |step| {
            let is_allowed = |(item, more): (usize, i64)| match more {
                ..0 => shipment.units[item] + more >= self.chain.cells[store][item].required,
                _ => more <= self.left[item].max(0),
            };
            if let Some(cost) = shipment.change(step).filter(|_| shipment.added(step).enumerate().all(is_allowed)) {
                options.push((Choice { units: shipment.added(step).sum(), cost }, step));
            }
            steps += 1;
        });
        options.sort_unstable();
        options.dedup_by_key(|option: &mut (Choice, Step)| option.0.units);
        meter.spend(1 + steps * (4 + self.left.len() as u64) / 200)?;
        Ok(options)
    }

    fn apply(&mut self, store: usize, step: Step) {
        step.iter().for_each(|&(pack, more)| self.copies[store][pack] += more);
        for (left, more) in self.left.iter_mut().zip(self.shipment.added(step)) {
            (*left, self.total) = (*left - more, self.total + more);
        }
    }

    /// Moves the total up or down by the steps that cost least per unit, while it must or while that pays.
    fn approach(&mut self, direction: i64, meter: &mut dyn Meter) -> Result<(), Halt> {
        let (least, most) = self.window.clone().into_inner();
        let mut best_step = |own: &mut Self, store: usize| {
            let (is_needed, room) = match direction {
                1 => (own.total < least, most - own.total),
                _ => (own.total > most, own.total - least),
            };
            let suits =
                |choice: &Choice| (1..=room).contains(&(choice.units * direction)) && (is_needed || choice.cost < 0);
            let options = own.options(store, meter)?.into_iter().filter(|option| suits(&option.0));
            let rated = options.map(|(choice, step)| (-(choice.cost.saturating_mul(64) / choice.units.abs()), step));
            Ok::<_, Halt>(rated.max())
        };
        let mut queue = BinaryHeap::new();
        for store in self.chain.stores() {
            queue.extend(best_step(self, store)?.map(|(rate, _)| (rate, store)));
        }
        while let Some((expected, store)) = queue.pop() {
            let Some((rate, step)) = best_step(self, store)? else { continue };
            if rate >= expected {
                self.apply(store, step);
            }
            queue.push((rate, store));
        }
        Ok(())
    }

    /// Makes the best combination of steps for the stores whose steps cost least at the price. Says if that gained.
    fn recombine(&mut self, price: f64, random: &mut Random, meter: &mut dyn Meter) -> Result<bool, Halt> {
        let mut stores = Vec::new();
        for store in self.chain.stores().sample(random, SAMPLED_STORES) {
            let options = self.options(store, meter)?;
            let moves = options.iter().map(|option| option.0).filter(|&choice| choice != Choice::default());
            let least = moves.map(|own| own.cost as f64 + price * own.units as f64).fold(f64::INFINITY, f64::min);
            stores.push((least * random.random_range(0.3..1.0), store, options));
        }
        stores.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Steps that each keep to a supply may not do so together, which is likelier the more there are.
        stores.truncate(if self.chain.has_supply() { random.random_range(2..8) } else { STORES_PER_PASS });
        let choices: Vec<Vec<Choice>> = stores.iter().map(|own| own.2.iter().map(|own| own.0).collect()).collect();
        let window = self.window.start() - self.total..=self.window.end() - self.total;
        let reach = 3 * self.chain.terms.largest_pack + 0.clamp(*window.start(), *window.end()).abs();
        let Found::Best(cost, taken) = cheapest(&choices, &window, |_, sum| sum.units.abs() <= reach, meter)? else {
            return Ok(false);
        };
        if cost >= 0 && window.contains(&0) {
            return Ok(false);
        }
        let steps: Vec<(usize, Step)> = stores.iter().zip(taken).map(|(own, place)| (own.1, own.2[place].1)).collect();
        steps.iter().for_each(|&(store, step)| self.apply(store, step));
        let is_supplied = self.left.iter().all(|&left| left >= 0);
        if !is_supplied {
            steps.iter().for_each(|&(store, step)| self.apply(store, step.map(|(pack, more)| (pack, -more))));
        }
        Ok(is_supplied)
    }
}
