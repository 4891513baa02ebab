//! A few good allocations for each of 32 stores, against which a small change to the packs is priced in nanoseconds.
//!
//! Overstock limits are soft here: a unit above one costs a penalty. So an allocation that a change would repair stays
//! listed.

use fearless_simd::{Select, Simd, SimdBase, SimdMask, i16x32};
use prepack_race::audit::{Finding, same};

use super::lattice::Lattice;
use super::refit::Refit;
use crate::chain::Chain;
use crate::engines::search::surrogate::{MOST_PACKS, Prices};
use crate::evaluator::Slot;

pub(super) const STORES: usize = 32;

/// The allocations kept for a store. It sizes arrays in the innermost loop, so it is not a parameter.
const LISTED: usize = 12;

/// The cost of an allocation that is not possible. Changes to it stay far above any real cost, and below overflow.
const IMPOSSIBLE: i16 = 24_000;

/// A change to what two packs hold of one item.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub item: usize,
    pub units: [i16; 2],
}

#[derive(Clone)]
pub(super) struct Shortlist {
    weights: [i16; STORES],
    demand: Vec<Slot<i16>>,
    slack: Vec<Slot<i16>>,
    /// Pack by allocation.
    copies: [[Slot<i16>; LISTED]; MOST_PACKS],
    /// Item by allocation: demand less the units shipped.
    needs: Vec<[Slot<i16>; LISTED]>,
    costs: [Slot<i16>; LISTED],
    /// The sum of each store's least cost.
    pub cost: i32,
}

impl Shortlist {
    pub fn new(chain: &Chain, stores: &[usize]) -> Self {
        let column = |value: &dyn Fn(usize) -> i64| {
            let mut slot = Slot::default();
            stores.iter().enumerate().for_each(|(offset, &store)| slot.set(offset, value(store)));
            slot
        };
        let items = || 0..chain.item_count();
        Self {
            weights: std::array::from_fn(|offset| {
                stores.get(offset).map_or(0, |&store| chain.weights[store].min(1_000) as i16)
            }),
            demand: items().map(|item| column(&|store| chain.cells[store][item].demand)).collect(),
            slack: items()
                .map(|item| column(&|s| chain.cells[s][item].ceiling - chain.cells[s][item].demand))
                .collect(),
            copies: Default::default(),
            needs: vec![Default::default(); chain.item_count()],
            costs: Default::default(),
            cost: 0,
        }
    }

    /// Gives each store as many copies of every pack as its total demand has room for.
    pub fn start(&mut self, units_in_all_packs: i64) {
        let mut copies = Slot::default();
        copies.update(|offset, _| self.demand.iter().map(|item| item.get(offset)).sum::<i64>() / units_in_all_packs);
        self.copies.fill([copies; LISTED]);
    }

    /// Keeps the units that a pack brings about the same when its size changes.
    pub fn rescale(&mut self, pack: usize, old_size: i64, new_size: i64) {
        self.copies[pack]
            .iter_mut()
            .for_each(|slot| slot.update(|_, copies| (copies * old_size + new_size / 2) / new_size));
    }

    /// The costs of allocations that are fitted to new packs.
    #[inline(always)]
    pub fn refit<S: Simd>(&self, simd: S, refit: &mut Refit, prices: Prices, penalty: i16) -> Slot<i16> {
        Slot::of::<S>(refit.solve(simd, &self.demand, &self.slack, |pack| self.copies[pack][0], prices, penalty))
    }

    /// Lists those allocations in the last place. With `all`, the others are priced afresh too.
    #[inline(always)]
    pub fn take_refit<S: Simd>(
        &mut self,
        simd: S,
        packs: &[Vec<i16>],
        refit: &mut Refit,
        prices: Prices,
        penalty: i16,
        all: bool,
    ) {
        self.refit(simd, refit, prices, penalty);
        (0..packs.len()).for_each(|pack| self.copies[pack][LISTED - 1] = refit.copies(pack));
        for listed in if all { 0 } else { LISTED - 1 }..LISTED {
            let mut copies = [i16x32::splat(simd, 0); MOST_PACKS];
            for (own, slots) in copies.iter_mut().zip(&self.copies) {
                *own = slots[listed].load(simd);
            }
            self.set(simd, listed, &copies, packs, prices, penalty);
        }
        self.cost = self.total(simd, &self.costs);
    }

    /// Lists afresh the best allocations within one lattice step of each store's best.
    #[inline(always)]
    pub fn refresh<S: Simd>(
        &mut self,
        simd: S,
        packs: &[Vec<i16>],
        lattice: &Lattice,
        prices: Prices,
        penalties: [i16; 2],
    ) {
        let zero = i16x32::splat(simd, 0);
        let (mut centre, mut least) = ([zero; MOST_PACKS], i16x32::splat(simd, i16::MAX));
        for (listed, cost) in self.costs.iter().enumerate() {
            let better = cost.load(simd).simd_lt(least) & cost.load(simd).simd_ge(zero);
            least = better.select(cost.load(simd), least);
            for (best, copies) in centre.iter_mut().zip(&self.copies).take(packs.len()) {
                *best = better.select(copies[listed].load(simd), *best);
            }
        }
        self.set(simd, 0, &centre, packs, prices, penalties[1]);

        // Steps take turns at the places of the list, and each place keeps its best.
        let mut places = [(i16x32::splat(simd, IMPOSSIBLE), zero); LISTED];
        let steps = lattice.steps.iter().zip(lattice.units.chunks_exact(self.needs.len())).zip(&lattice.prices);
        for (index, ((step, units), &price)) in steps.enumerate().skip(1) {
            let mut lowest = zero;
            for pack in 0..packs.len() {
                lowest |= centre[pack] + step[pack];
            }
            let possible = lowest.simd_ge(zero);
            if !possible.any_true() {
                continue;
            }
            let (mut short, mut above) = (zero, zero);
            for ((needs, slack), &units) in self.needs.iter().zip(&self.slack).zip(units) {
                let need = needs[0].load(simd) - units;
                short += need.max(zero);
                above += (need + slack.load(simd)).min(zero);
            }
            let cost = short * (prices.under + prices.over) - above * penalties[0] + price;
            let (best, id) = &mut places[1 + index % (LISTED - 1)];
            let better = possible & cost.simd_lt(*best);
            (*best, *id) = (better.select(cost, *best), better.select(i16x32::splat(simd, index as i16), *id));
        }
        for (listed, (_, ids)) in places.into_iter().enumerate().skip(1) {
            let mut changes = [[0; STORES]; MOST_PACKS];
            for (offset, id) in ids.to_array().into_iter().enumerate() {
                changes.iter_mut().zip(lattice.steps[id as usize]).for_each(|(row, change)| row[offset] = change);
            }
            let mut copies = centre;
            for pack in 0..packs.len() {
                copies[pack] += i16x32::load_array_ref(simd, &changes[pack]);
            }
            self.set(simd, listed, &copies, packs, prices, penalties[1]);
        }
        self.cost = self.total(simd, &self.costs);
    }

    #[inline(always)]
    fn set<S: Simd>(
        &mut self,
        simd: S,
        listed: usize,
        copies: &[i16x32<S>; MOST_PACKS],
        packs: &[Vec<i16>],
        prices: Prices,
        penalty: i16,
    ) {
        let mut cost = i16x32::splat(simd, 0);
        for (slots, &copies) in self.copies.iter_mut().zip(copies).take(packs.len()) {
            slots[listed] = Slot::of::<S>(copies);
            cost += copies * prices.handling;
        }
        for (item, needs) in self.needs.iter_mut().enumerate() {
            let mut need = self.demand[item].load(simd);
            for (pack, &copies) in packs.iter().zip(copies) {
                need -= copies * pack[item];
            }
            needs[listed] = Slot::of::<S>(need);
            cost += item_cost(simd, need, self.slack[item].load(simd), prices, penalty);
        }
        self.costs[listed] = Slot::of::<S>(cost);
    }

    /// The cost after `edits` to two packs, if each store may also have the `other` cost. With `KEEP` the list takes
    /// them on.
    #[inline(always)]
    pub fn edit<S: Simd, const KEEP: bool>(
        &mut self,
        simd: S,
        packs: [usize; 2],
        edits: &[Edit],
        other: Option<Slot<i16>>,
        prices: Prices,
        penalty: i16,
    ) -> i32 {
        let mut costs = self.costs;
        for edit in edits {
            let (needs, slack) = (&mut self.needs[edit.item], self.slack[edit.item].load(simd));
            for listed in 0..LISTED {
                let old = needs[listed].load(simd);
                let mut new = old - self.copies[packs[0]][listed].load(simd) * edit.units[0];
                if edit.units[1] != 0 {
                    new -= self.copies[packs[1]][listed].load(simd) * edit.units[1];
                }
                let change =
                    item_cost(simd, new, slack, prices, penalty) - item_cost(simd, old, slack, prices, penalty);
                costs[listed] = Slot::of::<S>(costs[listed].load(simd) + change);
                if KEEP {
                    needs[listed] = Slot::of::<S>(new);
                }
            }
        }
        if let Some(other) = other {
            let (own, other) = (costs[0].load(simd), other.load(simd));
            costs[0] = Slot::of::<S>(own.simd_lt(0).select(other, own.min(other)));
        }
        let cost = self.total(simd, &costs);
        if KEEP {
            (self.costs, self.cost) = (costs, cost);
        }
        cost
    }

    /// The needs and costs must be what the listed copies of these packs give, in arithmetic that wraps as the vectors'
    /// does.
    pub fn audit(&self, packs: &[Vec<i16>], prices: Prices, penalty: i16) -> Finding {
        let mut total = 0;
        for (offset, &weight) in self.weights.iter().enumerate() {
            let mut least = IMPOSSIBLE;
            for listed in 0..LISTED {
                let copies = || self.copies.iter().take(packs.len()).map(|slots| slots[listed].get(offset));
                let mut cost = copies().sum::<i64>() * i64::from(prices.handling);
                for (item, needs) in self.needs.iter().enumerate() {
                    let shipped: i64 = copies().zip(packs).map(|(copies, pack)| copies * i64::from(pack[item])).sum();
                    let need = (self.demand[item].get(offset) - shipped) as i16;
                    same("an allocation's need", needs[listed].get(offset), need.into())?;
                    let above_limit = -i64::from(need.wrapping_add(self.slack[item].get(offset) as i16).min(0));
                    cost += i64::from(need.wrapping_mul(prices.under).max(need.wrapping_mul(-prices.over)));
                    cost += above_limit * i64::from(penalty);
                }
                same("an allocation's cost", self.costs[listed].get(offset), (cost as i16).into())?;
                least = if cost as i16 >= 0 { least.min(cost as i16) } else { least };
            }
            total += i32::from(least) * i32::from(weight);
        }
        same("a shortlist's cost", self.cost, total)
    }

    #[inline(always)]
    fn total<S: Simd>(&self, simd: S, costs: &[Slot<i16>; LISTED]) -> i32 {
        let mut least = i16x32::splat(simd, IMPOSSIBLE);
        for cost in costs {
            // A cost that overflowed is negative.
            least = cost.load(simd).simd_lt(0).select(least, least.min(cost.load(simd)));
        }
        least.to_array().iter().zip(&self.weights).map(|(&cost, &weight)| i32::from(cost) * i32::from(weight)).sum()
    }
}

#[inline(always)]
fn item_cost<S: Simd>(simd: S, need: i16x32<S>, slack: i16x32<S>, prices: Prices, penalty: i16) -> i16x32<S> {
    (need * prices.under).max(need * -prices.over) - (need + slack).min(i16x32::splat(simd, 0)) * penalty
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_audit_catches_wrong_costs() {
        let (packs, prices) = ([vec![2, 1]], Prices { under: 10, over: 1, handling: 1 });
        let mut list = Shortlist::new(&crate::testing::instance(1, &[3], &[&[4, 5], &[9, 2]]).chain, &[0, 1]);
        let mut lattice = Lattice::new(1, &Default::default());
        lattice.choose(&packs, 5);
        lattice.measure(&packs, prices);
        dispatch!(Level::new(), simd => list.refresh(simd, &packs, &lattice, prices, [12, 15]));
        assert_eq!(list.audit(&packs, prices, 15), Ok(()));
        let faults: [fn(&mut Shortlist); 2] = [|list| list.costs[3].set(1, 0), |list| list.cost += 1];
        for fault in faults {
            let mut faulty = list.clone();
            fault(&mut faulty);
            assert!(faulty.audit(&packs, prices, 15).is_err());
        }
    }
}
