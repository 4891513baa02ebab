//! Replace's search.
//!
//! Each step removes a pack, looks at what the others leave missing in each store, and puts in the pack that best fills
//! those residuals. As in guided local search, a store's weight rises while it is above its own bound.

use std::ops::Range;

use fearless_simd::{Level, Simd, SimdBase, dispatch, i16x32};
use prepack_race::{Halt, audit};
use rand::prelude::*;

use super::candidates::{CANDIDATES, Candidates};
use super::parameters::ReplaceParameters;
use super::residuals::{Residual, ResidualFinder};
use super::shipments::{Shipments, Units, narrow, size, widen};
use crate::engines::search::surrogate::Surrogate;
use crate::meter::Meter;
use crate::packs::{Pack, Random};
use crate::store_bound::store_bounds;

/// The vector operations in one unit of work.
const OPERATIONS_PER_WORK: u64 = 1_500;

/// The best packs found from `packs`. The empty ones among those are chosen first, even if that exceeds the `work`.
pub(super) fn replace_packs(
    surrogate: &Surrogate,
    packs: &[Pack],
    work: u64,
    parameters: &ReplaceParameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Vec<Pack>, Halt> {
    if surrogate.chain.item_count() <= 32 {
        Replacer::<1>::new(surrogate, packs, parameters, random).run(work, meter)
    } else {
        Replacer::<2>::new(surrogate, packs, parameters, random).run(work, meter)
    }
}

struct Store<const N: usize> {
    shipments: Shipments<N>,
    /// No packs could bring the store's cost below this.
    bound: i16,
    /// The number of identical real stores that it stands for.
    multiplicity: f32,
    /// The guiding weight, which rises while the store is above its bound.
    weight: f32,
    /// The store's places among the residuals of the current step.
    residuals: Range<usize>,
}

/// The search on up to `32 * N` items.
struct Replacer<'a, const N: usize> {
    surrogate: &'a Surrogate,
    parameters: &'a ReplaceParameters,
    random: &'a mut Random,
    packs: Vec<Units<N>>,
    stores: Vec<Store<N>>,
    finder: ResidualFinder<'a>,
    /// The residuals of all stores in the current step.
    residuals: Vec<Residual<N>>,
    candidates: Candidates<N>,
    /// Roughly the vector operations that have not yet been reported as work.
    operations: u64,
}

impl<'a, const N: usize> Replacer<'a, N> {
    fn new(
        surrogate: &'a Surrogate,
        packs: &[Pack],
        parameters: &'a ReplaceParameters,
        random: &'a mut Random,
    ) -> Self {
        let chain = &surrogate.chain;
        let bounds = store_bounds(chain);
        let new_store = |store: usize| Store {
            shipments: Shipments::new(&chain.cells[store], surrogate.prices),
            bound: bounds[store] as i16,
            multiplicity: chain.weights[store] as f32,
            weight: parameters.least_weight,
            residuals: 0..0,
        };
        Self {
            surrogate,
            parameters,
            random,
            packs: packs.iter().map(|pack| narrow(pack)).collect(),
            stores: chain.stores().map(new_store).collect(),
            finder: ResidualFinder::new(surrogate, parameters),
            residuals: Vec::new(),
            candidates: Candidates::new(chain.item_count()),
            operations: 0,
        }
    }

    fn run(mut self, work: u64, meter: &mut dyn Meter) -> Result<Vec<Pack>, Halt> {
        let level = Level::new();
        let pack_count = self.packs.len();
        let (empty_places, filled_places): (Vec<usize>, Vec<usize>) =
            (0..pack_count).partition(|&place| size(&self.packs[place]) == 0);
        for place in filled_places {
            dispatch!(level, simd => self.add_shipments(simd, place));
        }
        let mut empty_places = empty_places.into_iter();
        let mut best = self.packs.clone();
        let mut least_excess = self.excess();
        let mut place = 0;
        let mut spent = 0;
        while least_excess > 0.0 && (spent < work || empty_places.len() > 0) {
            // The pack that was just put in is not taken out again at once.
            let other_place = (place + self.random.random_range(1..pack_count.max(2))) % pack_count;
            place = empty_places.next().unwrap_or(other_place);
            dispatch!(level, simd => self.replace_pack(simd, place));
            let excess = self.excess();
            if excess < least_excess {
                least_excess = excess;
                best.clone_from(&self.packs);
            }
            let step_work = 2 + std::mem::take(&mut self.operations) / OPERATIONS_PER_WORK;
            spent += step_work;
            meter.spend(step_work)?;
        }
        Ok(best.iter().map(|pack| widen(pack, self.surrogate.chain.item_count())).collect())
    }

    /// The cost above the stores' bounds.
    fn excess(&self) -> f32 {
        self.stores.iter().map(|store| store.multiplicity * f32::from(store.shipments.least_cost - store.bound)).sum()
    }

    /// One step of the search.
    #[inline(always)]
    fn replace_pack<S: Simd>(&mut self, simd: S, place: usize) {
        self.remove_shipments(place);
        self.draw_candidates(place);
        if let Some(best) = self.best_candidate(simd, place) {
            self.packs[place] = self.candidates.packs[best];
        }
        self.add_shipments(simd, place);
        self.update_weights();
    }

    /// Drops the shipments that use the pack at `place`, and finds the residuals of the stores above their bounds.
    #[inline(always)]
    fn remove_shipments(&mut self, place: usize) {
        self.residuals.clear();
        for Store { shipments, bound, residuals, .. } in &mut self.stores {
            let cost_with_pack = shipments.least_cost;
            self.operations += 2 * shipments.list.len() as u64;
            shipments.remove_pack(place);
            let first_residual = self.residuals.len();
            if shipments.least_cost > *bound {
                self.finder.find(shipments, *bound, cost_with_pack, &mut self.residuals, self.random);
                self.operations += 8 * shipments.list.len() as u64;
            }
            *residuals = first_residual..self.residuals.len();
        }
    }

    /// Lists the shipments that use the pack at `place`.
    #[inline(always)]
    fn add_shipments<S: Simd>(&mut self, simd: S, place: usize) {
        let contents = &self.packs[place];
        for (store, Store { shipments, .. }) in self.stores.iter_mut().enumerate() {
            shipments.add_pack(simd, place, contents, self.surrogate.prices, self.parameters);
            audit!(shipments.audit(&self.surrogate.chain.cells[store], &self.packs, self.surrogate.prices));
            self.operations += 4 * shipments.list.len() as u64;
        }
    }

    #[inline(always)]
    fn update_weights(&mut self) {
        let memory = self.parameters.weight_memory as f32;
        let least = self.parameters.least_weight;
        let gain = self.parameters.weight_gain as f32;
        for store in &mut self.stores {
            let is_above_bound = store.shipments.least_cost > store.bound;
            store.weight = least + (store.weight - least) * memory + f32::from(is_above_bound) * gain;
        }
    }

    /// The candidates are the old pack at `place`, first, and packs that fill random residuals.
    #[inline(always)]
    fn draw_candidates(&mut self, place: usize) {
        let item_count = self.surrogate.chain.item_count();
        let rules = &self.surrogate.chain.rules;
        self.candidates.clear();
        if size(&self.packs[place]) > 0 {
            self.candidates.push(self.packs[place]);
        }
        let draws = if self.residuals.is_empty() { 0 } else { CANDIDATES - self.candidates.packs.len() };
        for _ in 0..draws {
            let residual = &self.residuals[self.random.random_range(0..self.residuals.len())];
            let pack = residual.filling_pack(item_count, rules, self.parameters.round_up_rate, self.random);
            if !rules.restricted || rules.allows(&widen(&pack, item_count)) {
                self.candidates.push(pack);
            }
        }
        audit!(self.candidates.audit());
        self.operations += 150 * draws as u64;
    }

    /// The candidate that saves most, with a little noise and a bias against keeping the old pack at `place`.
    #[inline(always)]
    fn best_candidate<S: Simd>(&mut self, simd: S, place: usize) -> Option<usize> {
        let mut savings = self.weighted_savings(simd);
        self.operations += 5 * (self.residuals.len() * self.surrogate.chain.item_count()) as u64;
        let unit = f32::from(self.surrogate.prices.under);
        if size(&self.packs[place]) > 0 {
            savings[0] -= self.parameters.staying_penalty * unit;
        }
        let savings = &mut savings[..self.candidates.packs.len()];
        for saving in savings.iter_mut() {
            *saving += self.parameters.noise * unit * self.random.random::<f32>();
        }
        (0..savings.len()).max_by(|&a, &b| savings[a].total_cmp(&savings[b]))
    }

    /// What each candidate saves the stores, by their guiding weights. A store that reaches its bound adds a bonus.
    #[inline(always)]
    fn weighted_savings<S: Simd>(&self, simd: S) -> [f32; CANDIDATES] {
        let prices = self.surrogate.prices;
        let match_bonus = self.parameters.match_bonus * prices.under.max(prices.over);
        let mut savings = [0.0; CANDIDATES];
        for store in self.stores.iter().filter(|store| !store.residuals.is_empty()) {
            let cost_without_pack = store.shipments.least_cost;
            let mut costs = i16x32::splat(simd, cost_without_pack);
            for residual in &self.residuals[store.residuals.clone()] {
                costs = costs.min(self.candidates.costs(simd, residual, prices));
            }
            for (saving, cost) in savings.iter_mut().zip(costs.to_array()) {
                let bonus = if cost <= store.bound { match_bonus } else { 0 };
                *saving += store.weight * f32::from(cost_without_pack - cost + bonus);
            }
        }
        savings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::search::operators::replace::SCOPE;
    use crate::testing::instance;

    fn step_after(fault: fn(&mut Replacer<'_, 1>)) {
        let mut random = Random::seed_from_u64(1);
        let parameters = ReplaceParameters::default();
        let surrogate = Surrogate::new(&instance(2, &[2, 3], &[&[4, 5, 3]]).chain, SCOPE, 1, &mut random);
        let mut replacer = Replacer::<1>::new(&surrogate, &[vec![1, 1, 0], vec![0, 0, 0]], &parameters, &mut random);
        dispatch!(Level::new(), simd => replacer.add_shipments(simd, 0));
        fault(&mut replacer);
        dispatch!(Level::new(), simd => replacer.replace_pack(simd, 1));
    }

    #[test]
    #[should_panic(expected = "audit failed: a shipment's shortage and cost")]
    fn the_audit_catches_a_wrong_cost() {
        step_after(|replacer| replacer.stores[0].shipments.list[1].cost -= 1);
    }

    #[test]
    #[should_panic(expected = "audit failed: a shipment is no sum of its packs")]
    fn the_audit_catches_a_shipment_that_outlives_its_pack() {
        step_after(|replacer| replacer.packs[0].as_flattened_mut()[2] += 1);
    }
}
