//! Residual-guided pack replacement, for demand that some packs match exactly or nearly so.
//!
//! Each step removes a pack, looks at what the others leave missing in each store, and puts in the pack that best fills
//! those residuals.
//! As in guided local search, a store's weight rises while it is above its own bound.

use fearless_simd::{Level, Simd, dispatch};
use prepack_race::{Halt, audit};
use rand::prelude::*;

use super::candidates::{CANDIDATES, Candidates, Residual, Row, size};
use super::parameters::ReplaceParameters;
use super::shipments::{Shipments, Units};
use crate::engines::search::surrogate::Surrogate;
use crate::meter::Meter;
use crate::packs::{Pack, Random};
use crate::store_bound::store_bounds;

/// Runs from `packs`, where an empty one is still to be chosen, and returns the best packs.
pub(super) fn replace_packs(
    surrogate: &Surrogate,
    packs: &[Pack],
    work: u64,
    parameters: &ReplaceParameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Vec<Pack>, Halt> {
    match surrogate.chain.item_count() {
        ..=32 => Replacer::<1>::new(surrogate, packs, parameters, random).run(work, meter),
        _ => Replacer::<2>::new(surrogate, packs, parameters, random).run(work, meter),
    }
}

struct StoreState<const N: usize> {
    shipments: Shipments<N>,
    bound: i16,
    count: f32,
    weight: f32,
    /// Its entries in the step's residuals.
    residuals: std::ops::Range<usize>,
}

struct Replacer<'a, const N: usize> {
    surrogate: &'a Surrogate,
    parameters: &'a ReplaceParameters,
    random: &'a mut Random,
    packs: Vec<Units<N>>,
    stores: Vec<StoreState<N>>,
    residuals: Vec<Residual<N>>,
    /// Scratch: ranked shipments, each with a number of copies.
    ranked: Vec<(i32, u32, u8)>,
    candidates: Candidates<N>,
    /// Vector operations, roughly.
    operations: u64,
}

impl<'a, const N: usize> Replacer<'a, N> {
    fn new(
        surrogate: &'a Surrogate,
        packs: &[Pack],
        parameters: &'a ReplaceParameters,
        random: &'a mut Random,
    ) -> Self {
        let narrow = |pack: &Pack| {
            let mut units = [[0; 32]; N];
            units.as_flattened_mut().iter_mut().zip(pack).for_each(|(byte, &count)| *byte = count as u8);
            units
        };
        let state = |(store, bound): (usize, i64)| StoreState {
            shipments: Shipments::new(&surrogate.chain.cells[store], surrogate.prices),
            bound: bound as i16,
            count: surrogate.chain.weights[store] as f32,
            weight: 1.0,
            residuals: 0..0,
        };
        let (packs, stores) = (
            packs.iter().map(narrow).collect(),
            store_bounds(&surrogate.chain).into_iter().enumerate().map(state).collect(),
        );
        let candidates = Candidates::new(surrogate.chain.item_count());
        Self {
            surrogate,
            parameters,
            random,
            packs,
            stores,
            residuals: Vec::new(),
            ranked: Vec::new(),
            candidates,
            operations: 0,
        }
    }

    fn run(mut self, work: u64, meter: &mut dyn Meter) -> Result<Vec<Pack>, Halt> {
        let level = Level::new();
        let (unchosen, given): (Vec<usize>, _) = (0..self.packs.len()).partition(|&pack| size(&self.packs[pack]) == 0);
        for pack in given {
            dispatch!(level, simd => self.insert(simd, pack));
        }
        let (mut best, mut best_packs) = (self.excess(), self.packs.clone());
        let (mut spent, mut last, mut unchosen) = (0, 0, unchosen.into_iter());

        while best > 0.0 && (spent < work || unchosen.len() > 0) {
            let other = (last + self.random.random_range(1..self.packs.len().max(2))) % self.packs.len();
            last = unchosen.next().unwrap_or(other);
            dispatch!(level, simd => self.step(simd, last));
            if self.excess() < best {
                best = self.excess();
                best_packs.clone_from(&self.packs);
            }
            let step_work = 2 + std::mem::take(&mut self.operations) / 1_500;
            spent += step_work;
            meter.spend(step_work)?;
        }
        let widen = |pack: &Units<N>| {
            pack.as_flattened()[..self.surrogate.chain.item_count()].iter().map(|&units| units.into()).collect()
        };
        Ok(best_packs.iter().map(widen).collect())
    }

    /// The cost above the stores' bounds.
    fn excess(&self) -> f32 {
        self.stores.iter().map(|store| store.count * f32::from(store.shipments.cost - store.bound)).sum()
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, pack: usize) {
        self.residuals.clear();
        for store in 0..self.stores.len() {
            let before = self.stores[store].shipments.cost;
            self.operations += 2 * self.stores[store].shipments.list.len() as u64;
            self.stores[store].shipments.remove(pack);
            self.find_residuals(store, before);
        }
        self.draw_candidates(pack);
        if let Some(best) = self.best_candidate(simd, pack) {
            self.packs[pack] = self.candidates.packs[best];
        }
        self.insert(simd, pack);
        let (memory, gain) = (self.parameters.weight_memory as f32, self.parameters.weight_gain as f32);
        for store in &mut self.stores {
            let above_bound = store.shipments.cost > store.bound;
            store.weight = 1.0 + (store.weight - 1.0) * memory + f32::from(above_bound) * gain;
        }
    }

    #[inline(always)]
    fn insert<S: Simd>(&mut self, simd: S, pack: usize) {
        let contents = &self.packs[pack];
        for (store, StoreState { shipments, .. }) in self.stores.iter_mut().enumerate() {
            shipments.add(simd, pack, contents, size(contents), self.surrogate.prices, self.parameters);
            audit!(shipments.audit(&self.surrogate.chain.cells[store], &self.packs, self.surrogate.prices));
            self.operations += 4 * shipments.list.len() as u64;
        }
    }

    /// Lists the shipments that one more pack type is likeliest to complete. The store cost `before` the removal.
    #[inline(always)]
    fn find_residuals(&mut self, store: usize, before: i16) {
        let StoreState { shipments, bound, residuals, .. } = &mut self.stores[store];
        *residuals = self.residuals.len()..self.residuals.len();
        if shipments.cost <= *bound {
            return;
        }
        let (prices, rules) = (self.surrogate.prices, &self.surrogate.chain.rules);
        let (smallest, largest) = (rules.smallest() as i16, *rules.capacities.last().unwrap_or(&0) as i16);
        let worthwhile = shipments.cost.min(before.saturating_add(1));
        self.ranked.clear();
        for (index, shipment) in shipments.list.iter().enumerate() {
            let overstock = shipment.cost - shipment.short * prices.under;
            if shipment.cost == shipments.cost
                || overstock + (shipment.short - largest).max(0) * prices.under < worthwhile
            {
                let estimate = (overstock + (shipment.short - largest).max(0) * prices.under).max(*bound);
                self.ranked.push((rank(estimate, shipment.short, self.random), index as u32, 1));
            }
            if overstock >= worthwhile || shipment.short <= smallest {
                continue;
            }
            // Several copies cannot reach an item that has room for fewer.
            for copies in 2..=self.parameters.most_copies {
                let quantities = shipment.room.as_flattened().iter().zip(shipments.slack.as_flattened());
                let stranded =
                    quantities.map(|(&room, &slack)| if room < copies { room.saturating_sub(slack) } else { 0 });
                let stranded = i16::from(stranded.fold(0, u8::wrapping_add));
                if overstock + stranded * prices.under >= worthwhile {
                    break;
                }
                let missed = stranded.max(shipment.short - i16::from(copies) * largest);
                let surplus = (i16::from(copies) * smallest - shipment.short + missed).max(0);
                let estimate = (overstock + missed * prices.under + surplus * prices.over).max(*bound);
                if estimate < worthwhile {
                    self.ranked.push((
                        rank(estimate + i16::from(copies) - 1, shipment.short, self.random),
                        index as u32,
                        copies,
                    ));
                }
            }
        }
        self.operations += 8 * shipments.list.len() as u64;

        if self.ranked.len() > self.parameters.residuals_per_store {
            self.ranked.select_nth_unstable(self.parameters.residuals_per_store);
            self.ranked.truncate(self.parameters.residuals_per_store);
        }
        for &(_, index, copies) in &self.ranked {
            let (shipment, mut need) = (shipments.list[index as usize], shipments.slack);
            need.as_flattened_mut()
                .iter_mut()
                .zip(shipment.room.as_flattened())
                .for_each(|(n, room)| *n = room.saturating_sub(*n));
            self.residuals.push(Residual { shipment, need, copies });
        }
        residuals.end = self.residuals.len();
    }

    #[inline(always)]
    fn draw_candidates(&mut self, pack: usize) {
        let (items, rules) = (self.surrogate.chain.item_count(), &self.surrogate.chain.rules);
        self.candidates.clear();
        if size(&self.packs[pack]) > 0 {
            self.candidates.push(self.packs[pack]);
        }
        let draws = (self.residuals.len() * self.parameters.draws_per_residual).min(self.parameters.most_draws);
        for _ in 0..draws {
            let candidate = self.residuals[self.random.random_range(0..self.residuals.len())].filler(
                items,
                rules,
                self.parameters.round_up_rate,
                self.random,
            );
            let as_pack = || candidate.as_flattened()[..items].iter().map(|&units| units.into()).collect::<Pack>();
            if self.candidates.packs.len() < CANDIDATES && (!rules.restricted || rules.allows(&as_pack())) {
                self.candidates.push(candidate);
            }
        }
        audit!(self.candidates.audit());
        self.operations += 150 * draws as u64;
    }

    /// The candidate that saves most by the stores' weights, with a little noise and a bias against standing still.
    #[inline(always)]
    fn best_candidate<S: Simd>(&mut self, simd: S, pack: usize) -> Option<usize> {
        let mut savings = [0.0_f32; CANDIDATES];
        for store in self.stores.iter().filter(|store| !store.residuals.is_empty()) {
            let without = store.shipments.cost;
            let mut costs: Row = [[without; 32]; _];
            for residual in &self.residuals[store.residuals.clone()] {
                self.candidates.price(simd, residual, self.surrogate.prices, &mut costs);
            }
            let weight = store.weight;
            let bonus = self.parameters.match_bonus * self.surrogate.prices.under.max(self.surrogate.prices.over);
            savings.iter_mut().zip(costs.as_flattened()).for_each(|(saving, &cost)| {
                *saving += weight * f32::from(without - cost + if cost <= store.bound { bonus } else { 0 })
            });
        }
        self.operations += 14 * (self.residuals.len() * self.surrogate.chain.item_count()) as u64;
        let unit = f32::from(self.surrogate.prices.under);
        if size(&self.packs[pack]) > 0 {
            savings[0] -= self.parameters.staying_penalty * unit;
        }
        let noisy = savings
            .iter()
            .take(self.candidates.packs.len())
            .map(|saving| saving + self.parameters.noise * unit * self.random.random::<f32>());
        noisy.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }
}

/// Lower is likelier to be completed: by the cost that it could reach, then by chance and by how little is missing.
#[inline(always)]
fn rank(estimate: i16, short: i16, random: &mut Random) -> i32 {
    (i32::from(estimate) * 2 + i32::from(short)) * 16 + (random.random::<u32>() % 128) as i32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::search::operators::replace::SCOPE;
    use crate::testing::instance;

    fn step_after(fault: fn(&mut Replacer<'_, 1>)) {
        let (mut random, parameters) = (Random::seed_from_u64(1), ReplaceParameters::default());
        let surrogate = Surrogate::new(&instance(2, &[2, 3], &[&[4, 5, 3]]).chain, SCOPE, 1, &mut random);
        let mut replacer = Replacer::<1>::new(&surrogate, &[vec![1, 1, 0], vec![0, 0, 0]], &parameters, &mut random);
        dispatch!(Level::new(), simd => replacer.insert(simd, 0));
        fault(&mut replacer);
        dispatch!(Level::new(), simd => replacer.step(simd, 1));
    }

    #[test]
    #[should_panic(expected = "audit failed: a shipment's shortage and cost")]
    fn the_audit_catches_a_wrong_cost() {
        step_after(|replacer| replacer.stores[0].shipments.list[1].cost -= 1);
    }

    #[test]
    #[should_panic(expected = "audit failed: a shipment is no sum of its packs")]
    fn the_audit_catches_a_shipment_that_outlives_its_pack() {
        step_after(|replacer| replacer.packs[0][0][2] += 1);
    }
}
