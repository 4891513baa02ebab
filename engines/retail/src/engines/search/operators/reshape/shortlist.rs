//! A few good allocations for each of 32 stores, against which a small change to the packs is priced in nanoseconds.
//!
//! Each vector holds one number for each of the stores.

use fearless_simd::{Select, Simd, SimdBase, SimdMask, i16x32};
use prepack_race::audit::{Finding, same};

use super::lattice::Lattice;
use super::refit::Refit;
use super::tariff::Tariff;
use super::unit_move::UnitMove;
use crate::chain::Chain;
use crate::engines::search::store_vectors::{STORES, slot_of, weighted_total, weights_of};
use crate::engines::search::surrogate::MOST_PACKS;
use crate::evaluator::Slot;

/// The allocations kept for a store. It sizes arrays in the innermost loop, so it is not a parameter.
const LISTED: usize = 12;

/// The cost of an allocation that is not possible. Changes to it stay far above any real cost, and below overflow.
const IMPOSSIBLE: i16 = 24_000;

/// A vector for each place in the list.
type PerPlace = [Slot<i16>; LISTED];

/// The stores' copies of each pack.
type Copies<S> = [i16x32<S>; MOST_PACKS];

#[derive(Clone)]
pub(super) struct Shortlist {
    weights: [i16; STORES],
    /// For each item, the demand.
    demand: Vec<Slot<i16>>,
    /// For each item, the overstock that is allowed.
    slack: Vec<Slot<i16>>,
    /// For each pack, its copies in the listed allocations.
    copies: [PerPlace; MOST_PACKS],
    /// For each item, the demand less the units that the listed allocations ship.
    needs: Vec<PerPlace>,
    /// The costs of the listed allocations. One that overflowed is negative.
    costs: PerPlace,
    /// The weighted sum of each store's least cost.
    pub cost: i32,
}

/// Each store's best lattice step so far for one place in the list.
#[derive(Clone, Copy)]
struct BestStep<S: Simd> {
    cost: i16x32<S>,
    index: i16x32<S>,
}

impl Shortlist {
    pub fn new(chain: &Chain, stores: &[usize]) -> Self {
        let items = || 0..chain.item_count();
        let slack_of = |store: usize, item: usize| chain.cells[store][item].ceiling - chain.cells[store][item].demand;
        Self {
            weights: weights_of(chain, stores),
            demand: items().map(|item| slot_of(stores, |store| chain.cells[store][item].demand)).collect(),
            slack: items().map(|item| slot_of(stores, |store| slack_of(store, item))).collect(),
            copies: Default::default(),
            needs: vec![Default::default(); chain.item_count()],
            costs: Default::default(),
            cost: 0,
        }
    }

    /// Gives each store as many copies of every pack as its total demand has room for. The costs are left stale.
    pub fn allocate_evenly(&mut self, units_in_one_of_each: i64) {
        let mut copies = Slot::default();
        copies.update(|offset, _| self.demand.iter().map(|item| item.get(offset)).sum::<i64>() / units_in_one_of_each);
        self.copies.fill([copies; LISTED]);
    }

    /// Keeps the units that a pack brings about the same when its size changes. The costs are left stale.
    pub fn rescale(&mut self, pack: usize, old_size: i64, new_size: i64) {
        for slot in &mut self.copies[pack] {
            slot.update(|_, copies| (copies * old_size + new_size / 2) / new_size);
        }
    }

    /// What the stores would cost if their first allocations were fitted to the packs that `refit` has.
    #[inline(always)]
    pub fn refitted_costs<S: Simd>(&self, simd: S, refit: &mut Refit, tariff: Tariff) -> Slot<i16> {
        Slot::of::<S>(refit.solve(simd, &self.demand, &self.slack, |pack| self.copies[pack][0], tariff))
    }

    /// Fits the first allocations to the packs, which `refit` must have too, and lists the result in the last place.
    #[inline(always)]
    pub fn take_refit<S: Simd>(&mut self, simd: S, packs: &[Vec<i16>], refit: &mut Refit, tariff: Tariff) {
        self.refitted_costs(simd, refit, tariff);
        for pack in 0..packs.len() {
            self.copies[pack][LISTED - 1] = refit.copies(pack);
        }
        self.set(simd, LISTED - 1, &self.copies_at(simd, LISTED - 1), packs, tariff);
        self.cost = self.total(simd, &self.costs);
    }

    /// Works out the needs and costs of all the listed allocations afresh.
    #[inline(always)]
    pub fn reprice<S: Simd>(&mut self, simd: S, packs: &[Vec<i16>], tariff: Tariff) {
        for place in 0..LISTED {
            self.set(simd, place, &self.copies_at(simd, place), packs, tariff);
        }
        self.cost = self.total(simd, &self.costs);
    }

    /// Lists each store's best allocation first, and after it the best ones within one lattice step of it.
    #[inline(always)]
    pub fn refresh<S: Simd>(&mut self, simd: S, packs: &[Vec<i16>], lattice: &Lattice, tariff: Tariff) {
        let centre = self.cheapest_copies(simd, packs.len());
        self.set(simd, 0, &centre, packs, tariff);
        let best_steps = self.best_steps(simd, &centre, packs.len(), lattice, tariff.for_listing());
        for (place, best_step) in best_steps.into_iter().enumerate().skip(1) {
            let mut changes = [[0; STORES]; MOST_PACKS];
            for (offset, index) in best_step.index.to_array().into_iter().enumerate() {
                for (pack_changes, change) in changes.iter_mut().zip(lattice.steps[index as usize]) {
                    pack_changes[offset] = change;
                }
            }
            let mut copies = centre;
            for pack in 0..packs.len() {
                copies[pack] += i16x32::load_array_ref(simd, &changes[pack]);
            }
            self.set(simd, place, &copies, packs, tariff);
        }
        self.cost = self.total(simd, &self.costs);
    }

    /// What the list would cost after a move, if each store may also take an allocation at its `refitted_costs`.
    #[inline(always)]
    pub fn cost_after<S: Simd>(
        &mut self,
        simd: S,
        unit_move: &UnitMove,
        refitted_costs: Option<Slot<i16>>,
        tariff: Tariff,
    ) -> i32 {
        let mut costs = self.costs_after::<S, false>(simd, unit_move, tariff);
        if let Some(refitted) = refitted_costs {
            let refitted = refitted.load(simd);
            let listed = costs[0].load(simd);
            costs[0] = Slot::of::<S>(listed.simd_lt(0).select(refitted, listed.min(refitted)));
        }
        self.total(simd, &costs)
    }

    /// Brings the needs and costs up to date with a move.
    #[inline(always)]
    pub fn take_move<S: Simd>(&mut self, simd: S, unit_move: &UnitMove, tariff: Tariff) {
        self.costs = self.costs_after::<S, true>(simd, unit_move, tariff);
        self.cost = self.total(simd, &self.costs);
    }

    /// The needs and costs must be what the listed copies of these packs give, in arithmetic that wraps as the vectors'
    /// does.
    pub fn audit(&self, packs: &[Vec<i16>], tariff: Tariff) -> Finding {
        let prices = tariff.prices;
        let mut total = 0;
        for (offset, &weight) in self.weights.iter().enumerate() {
            let mut least = IMPOSSIBLE;
            for place in 0..LISTED {
                let copies = || self.copies.iter().take(packs.len()).map(|slots| slots[place].get(offset));
                let mut cost = copies().sum::<i64>() * i64::from(prices.handling);
                for (item, needs) in self.needs.iter().enumerate() {
                    let shipped: i64 = copies().zip(packs).map(|(copies, pack)| copies * i64::from(pack[item])).sum();
                    let need = (self.demand[item].get(offset) - shipped) as i16;
                    same("an allocation's need", needs[place].get(offset), need.into())?;
                    let above_limit = -i64::from(need.wrapping_add(self.slack[item].get(offset) as i16).min(0));
                    cost += i64::from(need.wrapping_mul(prices.under).max(need.wrapping_mul(-prices.over)));
                    cost += above_limit * i64::from(tariff.penalty);
                }
                let wrapped_cost = cost as i16;
                same("an allocation's cost", self.costs[place].get(offset), wrapped_cost.into())?;
                if wrapped_cost >= 0 {
                    least = least.min(wrapped_cost);
                }
            }
            total += i32::from(least) * i32::from(weight);
        }
        same("a shortlist's cost", self.cost, total)
    }

    #[inline(always)]
    fn copies_at<S: Simd>(&self, simd: S, place: usize) -> Copies<S> {
        let mut copies = [i16x32::splat(simd, 0); MOST_PACKS];
        for (pack_copies, slots) in copies.iter_mut().zip(&self.copies) {
            *pack_copies = slots[place].load(simd);
        }
        copies
    }

    /// Each store's cheapest listed allocation.
    #[inline(always)]
    fn cheapest_copies<S: Simd>(&self, simd: S, pack_count: usize) -> Copies<S> {
        let zero = i16x32::splat(simd, 0);
        let mut cheapest = [zero; MOST_PACKS];
        let mut least = i16x32::splat(simd, i16::MAX);
        for (place, cost) in self.costs.iter().enumerate() {
            let cost = cost.load(simd);
            let is_better = cost.simd_lt(least) & cost.simd_ge(zero);
            least = is_better.select(cost, least);
            for (best, copies) in cheapest.iter_mut().zip(&self.copies).take(pack_count) {
                *best = is_better.select(copies[place].load(simd), *best);
            }
        }
        cheapest
    }

    /// The steps from `centre`, which must be listed first, for the other places of the list. The steps are dealt to
    /// those places in turn, and each place keeps its best.
    #[inline(always)]
    fn best_steps<S: Simd>(
        &self,
        simd: S,
        centre: &Copies<S>,
        pack_count: usize,
        lattice: &Lattice,
        tariff: Tariff,
    ) -> [BestStep<S>; LISTED] {
        let zero = i16x32::splat(simd, 0);
        let mut best_steps = [BestStep { cost: i16x32::splat(simd, IMPOSSIBLE), index: zero }; LISTED];
        let steps = lattice.steps.iter().zip(lattice.units.chunks_exact(self.needs.len())).zip(&lattice.linear_costs);
        for (index, ((step, units), &linear_cost)) in steps.enumerate().skip(1) {
            // The sign bit is set if the copies of any pack would be negative.
            let mut signs = zero;
            for pack in 0..pack_count {
                signs |= centre[pack] + step[pack];
            }
            let is_possible = signs.simd_ge(zero);
            if !is_possible.any_true() {
                continue;
            }
            let centre_needs = self.needs.iter().map(|needs| &needs[0]);
            let cost = tariff.nonlinear_cost(simd, centre_needs, &self.slack, units) + linear_cost;
            let best = &mut best_steps[1 + index % (LISTED - 1)];
            let is_better = is_possible & cost.simd_lt(best.cost);
            best.cost = is_better.select(cost, best.cost);
            best.index = is_better.select(i16x32::splat(simd, index as i16), best.index);
        }
        best_steps
    }

    /// Lists `copies` at one place, with their needs and costs.
    #[inline(always)]
    fn set<S: Simd>(&mut self, simd: S, place: usize, copies: &Copies<S>, packs: &[Vec<i16>], tariff: Tariff) {
        let mut cost = i16x32::splat(simd, 0);
        for (slots, &pack_copies) in self.copies.iter_mut().zip(copies).take(packs.len()) {
            slots[place] = Slot::of::<S>(pack_copies);
            cost += pack_copies * tariff.prices.handling;
        }
        for (item, needs) in self.needs.iter_mut().enumerate() {
            let mut need = self.demand[item].load(simd);
            for (pack, &pack_copies) in packs.iter().zip(copies) {
                need -= pack_copies * pack[item];
            }
            needs[place] = Slot::of::<S>(need);
            cost += tariff.item_cost(simd, need, self.slack[item].load(simd));
        }
        self.costs[place] = Slot::of::<S>(cost);
    }

    /// The costs of the listed allocations after a move. It changes the needs too only if `UPDATES_NEEDS`.
    #[inline(always)]
    fn costs_after<S: Simd, const UPDATES_NEEDS: bool>(
        &mut self,
        simd: S,
        &UnitMove { first, second, ref edits }: &UnitMove,
        tariff: Tariff,
    ) -> PerPlace {
        let mut costs = self.costs;
        for edit in edits {
            let needs = &mut self.needs[edit.item];
            let slack = self.slack[edit.item].load(simd);
            for place in 0..LISTED {
                let old_need = needs[place].load(simd);
                let mut new_need = old_need - self.copies[first][place].load(simd) * edit.first_units;
                if edit.second_units != 0 {
                    new_need -= self.copies[second][place].load(simd) * edit.second_units;
                }
                let change = tariff.item_cost(simd, new_need, slack) - tariff.item_cost(simd, old_need, slack);
                costs[place] = Slot::of::<S>(costs[place].load(simd) + change);
                if UPDATES_NEEDS {
                    needs[place] = Slot::of::<S>(new_need);
                }
            }
        }
        costs
    }

    /// The weighted sum of each store's least cost among `costs`, leaving out those that overflowed.
    #[inline(always)]
    fn total<S: Simd>(&self, simd: S, costs: &PerPlace) -> i32 {
        let mut least = i16x32::splat(simd, IMPOSSIBLE);
        for cost in costs {
            let cost = cost.load(simd);
            least = cost.simd_lt(0).select(least, least.min(cost));
        }
        weighted_total(least, &self.weights)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::engines::search::surrogate::Prices;

    #[test]
    fn the_audit_catches_wrong_costs() {
        let packs = [vec![2, 1]];
        let tariff = Tariff { prices: Prices { under: 10, over: 1, handling: 1 }, penalty: 15, listing_penalty: 12 };
        let mut list = Shortlist::new(&crate::testing::instance(1, &[3], &[&[4, 5], &[9, 2]]).chain, &[0, 1]);
        let mut lattice = Lattice::new(1, &Default::default());
        lattice.choose(&packs, 5);
        lattice.measure(&packs, tariff.prices);
        dispatch!(Level::new(), simd => list.refresh(simd, &packs, &lattice, tariff));
        assert_eq!(list.audit(&packs, tariff), Ok(()));
        let faults: [fn(&mut Shortlist); 2] = [|list| list.costs[3].set(1, 0), |list| list.cost += 1];
        for fault in faults {
            let mut faulty = list.clone();
            fault(&mut faulty);
            assert!(faulty.audit(&packs, tariff).is_err());
        }
    }
}
