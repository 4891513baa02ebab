//! A good allocation for 32 stores at once: a rounded least-squares fit, and then a descent by short lattice steps.
//!
//! Each vector holds one number for each of the stores.

use fearless_simd::{Select, Simd, SimdBase, SimdMask, i16x32};

use super::fitter::{Basis, FitParameters, PreparedBasis};
use super::steps::Step;
use crate::chain::Chain;
use crate::engines::search::store_vectors::{
    Floats, ROUNDER, STORES, add_scaled, rounded, slot_of, weighted_total, weights_of,
};
use crate::engines::search::surrogate::{MOST_PACKS, Prices, Surrogate, total_wanted};
use crate::evaluator::Slot;

/// Each of a store's four kinds of cost is cut off here, so that their sum fits in 16 bits.
const LARGEST_COST: i16 = 8_000;

/// The sweeps of coordinate descent that mend negative copies. The last one rounds.
const SWEEPS: usize = 3;

/// Up to 32 stores. The vectors have an entry for each item.
pub(crate) struct Block {
    weights: [i16; STORES],
    demand: Vec<Slot<i16>>,
    /// What the fit aims at: the demand, moved toward the cheaper side.
    targets: Vec<Floats>,
    /// The overstock that each store may take. Empty if no store is near a limit.
    slack: Vec<Slot<i16>>,
    /// The demand less the units shipped, in the allocation that is being worked on.
    needs: Vec<Slot<i16>>,
}

/// A block's allocation.
pub(crate) struct Allocated<S: Simd> {
    /// The stores' copies of each pack.
    pub copies: [i16x32<S>; MOST_PACKS],
    pub costs: i16x32<S>,
    /// About how many vector operations it took.
    pub operations: u64,
}

/// The stores' shipments during the descent.
struct Shipments<S: Simd> {
    copies: [i16x32<S>; MOST_PACKS],
    /// The units short less the units over.
    net_need: i16x32<S>,
    /// The cost without handling.
    cost: i16x32<S>,
}

/// The prices, with the most units that each is charged on.
struct Tariff<S: Simd> {
    prices: Prices,
    penalty: i16,
    most_short: i16x32<S>,
    most_over: i16x32<S>,
    most_above_limit: i16x32<S>,
}

impl<S: Simd> Tariff<S> {
    #[inline(always)]
    fn new(simd: S, prices: Prices, penalty: i16) -> Self {
        Self {
            prices,
            penalty,
            most_short: i16x32::splat(simd, LARGEST_COST / prices.under),
            most_over: i16x32::splat(simd, LARGEST_COST / prices.over),
            most_above_limit: i16x32::splat(simd, LARGEST_COST / penalty),
        }
    }

    /// The cost without handling of a shipment that leaves `short` units missing, and has `short - net_need` too many.
    #[inline(always)]
    fn cost(&self, short: i16x32<S>, net_need: i16x32<S>, above_limit: i16x32<S>) -> i16x32<S> {
        short.min(self.most_short) * self.prices.under
            + (short - net_need).min(self.most_over) * self.prices.over
            + above_limit.min(self.most_above_limit) * self.penalty
    }
}

impl Block {
    /// The surrogate's stores in blocks. The largest stores come first, since they tell most about a move.
    pub fn all_of(surrogate: &Surrogate, parameters: &FitParameters) -> Vec<Self> {
        let stores: Vec<usize> = surrogate.chain.stores().rev().collect();
        stores.chunks(STORES).map(|stores| Self::new(&surrogate.chain, stores, surrogate.prices, parameters)).collect()
    }

    pub fn new(chain: &Chain, stores: &[usize], prices: Prices, parameters: &FitParameters) -> Self {
        let items = || 0..chain.item_count();
        let demand: Vec<Slot<i16>> = items().map(|item| slot_of(stores, |store| chain.wanted(store, item))).collect();
        let bias = parameters.bias * f32::from(prices.under - prices.over) / f32::from(prices.under + prices.over);
        let biased = |units: &Slot<i16>| std::array::from_fn(|offset| units.get(offset) as f32 + bias);

        let slack_of = |store: usize, item: usize| chain.cells[store][item].ceiling - chain.wanted(store, item);
        // A store that wants little has a low ceiling that it has no wish to reach.
        let is_near_limit = |&store: &usize| {
            let reach = chain.terms.largest_pack.min(total_wanted(chain, store));
            items().any(|item| slack_of(store, item) < reach)
        };
        let slack = if stores.iter().any(is_near_limit) {
            items().map(|item| slot_of(stores, |store| slack_of(store, item).min(LARGEST_COST.into()))).collect()
        } else {
            Vec::new()
        };
        let targets = demand.iter().map(biased).collect();
        Self { weights: weights_of(chain, stores), targets, slack, needs: demand.clone(), demand }
    }

    /// The weighted sum of the stores' costs.
    #[inline(always)]
    pub fn total<S: Simd>(&self, costs: i16x32<S>) -> i64 {
        weighted_total(costs, &self.weights).into()
    }

    #[inline(always)]
    pub fn allocate<S: Simd>(&mut self, simd: S, prepared: &PreparedBasis<'_>) -> Allocated<S> {
        let pack_count = prepared.basis.packs.len();
        let item_count = self.demand.len();
        let tariff = Tariff::new(simd, prepared.prices, prepared.penalty);
        let fitted_copies = self.fit(simd, prepared.basis);
        let mut shipments = self.ship(simd, fitted_copies, prepared.basis, &tariff);
        let steps_tried = self.descend(simd, &mut shipments, prepared, &tariff);

        let mut handled = i16x32::splat(simd, 0);
        for &copies in &shipments.copies[..pack_count] {
            handled += copies;
        }
        let handling = prepared.prices.handling;
        let costs = shipments.cost + handled.min(i16x32::splat(simd, LARGEST_COST / handling.max(1))) * handling;
        let descent_operations = steps_tried * (40 + 7 * (item_count + self.slack.len()));
        let fit_operations = pack_count * (8 * item_count + 12 * pack_count + 60);
        Allocated { copies: shipments.copies, costs, operations: (descent_operations + fit_operations) as u64 }
    }

    /// The least-squares copies that are not negative, rounded one pack at a time.
    #[inline(always)]
    fn fit<S: Simd>(&self, simd: S, Basis { packs, gram, inverse_gram }: Basis<'_>) -> [i16x32<S>; MOST_PACKS] {
        // The right-hand side of the normal equations: the dot product of each pack with the targets.
        let mut projections = [[0.0; STORES]; MOST_PACKS];
        for (projection, pack) in projections.iter_mut().zip(packs) {
            let mut sum = [0.0; STORES];
            for (target, &units) in self.targets.iter().zip(pack) {
                add_scaled(&mut sum, units as f32, target);
            }
            *projection = sum;
        }
        let mut fit = [[0.0; STORES]; MOST_PACKS];
        for (copies, row) in fit.iter_mut().zip(inverse_gram).take(packs.len()) {
            let mut sum = [0.0; STORES];
            for (projection, &factor) in projections.iter().zip(row).take(packs.len()) {
                add_scaled(&mut sum, factor as f32, projection);
            }
            *copies = sum.map(|copies| if copies > 0.0 { copies } else { 0.0 });
        }
        for sweep in 1..=SWEEPS {
            let rounder = if sweep == SWEEPS { ROUNDER } else { 0.0 };
            for pack in 0..packs.len() {
                let mut residuals = projections[pack];
                for (other_copies, &product) in fit.iter().zip(&gram[pack]).take(packs.len()) {
                    add_scaled(&mut residuals, -product as f32, other_copies);
                }
                let rate = (gram[pack][pack] as f32).recip();
                for (copies, residual) in fit[pack].iter_mut().zip(residuals) {
                    let moved = *copies + rate * residual;
                    *copies = (if moved > 0.0 { moved } else { 0.0 } + rounder) - rounder;
                }
            }
        }
        let mut whole_copies = [i16x32::splat(simd, 0); MOST_PACKS];
        for (whole, copies) in whole_copies.iter_mut().zip(&fit).take(packs.len()) {
            *whole = rounded(simd, copies);
        }
        whole_copies
    }

    /// Sets the needs that the `copies` leave, and prices them.
    #[inline(always)]
    fn ship<S: Simd>(
        &mut self,
        simd: S,
        copies: [i16x32<S>; MOST_PACKS],
        basis: Basis<'_>,
        tariff: &Tariff<S>,
    ) -> Shipments<S> {
        let zero = i16x32::splat(simd, 0);
        let mut net_need = zero;
        let mut short = zero;
        for (item, (stored_need, demand)) in self.needs.iter_mut().zip(&self.demand).enumerate() {
            let mut need = demand.load(simd);
            for (pack, &pack_copies) in basis.packs.iter().zip(&copies) {
                need -= pack_copies * pack[item] as i16;
            }
            *stored_need = Slot::of::<S>(need);
            net_need += need;
            short += need.max(zero);
        }
        let mut above_limit = zero;
        for (need, slack) in self.needs.iter().zip(&self.slack) {
            above_limit -= (need.load(simd) + slack.load(simd)).min(zero);
        }
        Shipments { copies, net_need, cost: tariff.cost(short, net_need, above_limit) }
    }

    /// Goes through the steps until none helps any store, or the passes run out. Returns the number of steps tried.
    #[inline(always)]
    fn descend<S: Simd>(
        &mut self,
        simd: S,
        shipments: &mut Shipments<S>,
        prepared: &PreparedBasis<'_>,
        tariff: &Tariff<S>,
    ) -> usize {
        let steps = prepared.steps;
        let mut tried = 0;
        let mut tried_in_vain = 0;
        for _ in 0..prepared.passes {
            for (step, step_units) in steps.chosen.iter().zip(steps.units.chunks_exact(self.demand.len())) {
                if tried_in_vain == steps.chosen.len() {
                    return tried;
                }
                tried += 1;
                tried_in_vain += 1;
                if self.try_step(simd, shipments, step, step_units, prepared.basis.packs.len(), tariff) {
                    tried_in_vain = 0;
                }
            }
        }
        tried
    }

    /// Each store takes the step forward or backward if that is possible and cheaper. Says whether any store did.
    #[inline(always)]
    fn try_step<S: Simd>(
        &mut self,
        simd: S,
        shipments: &mut Shipments<S>,
        step: &Step,
        step_units: &[i16],
        pack_count: usize,
        tariff: &Tariff<S>,
    ) -> bool {
        let stepped = self.costs_after_step(simd, shipments.net_need, step, step_units, tariff);
        let handling = step.copies.iter().sum::<i16>() * tariff.prices.handling;
        let mut goes_forward = (stepped.forward + handling).simd_lt(shipments.cost);
        let mut goes_backward = (stepped.backward - handling).simd_lt(shipments.cost);
        if !(goes_forward | goes_backward).any_true() {
            return false;
        }
        for (&copies, &change) in shipments.copies.iter().zip(&step.copies).take(pack_count) {
            goes_forward &= copies.simd_ge(-change);
            goes_backward &= copies.simd_ge(change);
        }
        if !(goes_forward | goes_backward).any_true() {
            return false;
        }
        let backward_sign = goes_backward.select(i16x32::splat(simd, -1), i16x32::splat(simd, 0));
        let sign = goes_forward.select(i16x32::splat(simd, 1), backward_sign);
        shipments.cost = goes_forward.select(stepped.forward, goes_backward.select(stepped.backward, shipments.cost));
        shipments.net_need -= sign * step.total_units;
        for (need, &units) in self.needs.iter_mut().zip(step_units) {
            *need = Slot::of::<S>(need.load(simd) - sign * units);
        }
        for (copies, &change) in shipments.copies.iter_mut().zip(&step.copies).take(pack_count) {
            *copies += sign * change;
        }
        true
    }

    #[inline(always)]
    fn costs_after_step<S: Simd>(
        &self,
        simd: S,
        net_need: i16x32<S>,
        step: &Step,
        step_units: &[i16],
        tariff: &Tariff<S>,
    ) -> SteppedCosts<S> {
        let zero = i16x32::splat(simd, 0);
        // Going forward leaves `max(need - units, 0)` short, which is `max(need, units) - units`.
        let mut forward_short = zero;
        let mut backward_short = zero;
        for (need, &units) in self.needs.iter().zip(step_units) {
            let need = need.load(simd);
            let units = i16x32::splat(simd, units);
            forward_short += need.max(units);
            backward_short += (need + units).max(zero);
        }
        let mut forward_above_limit = zero;
        let mut backward_above_limit = zero;
        for ((need, slack), &units) in self.needs.iter().zip(&self.slack).zip(step_units) {
            let room = need.load(simd) + slack.load(simd);
            forward_above_limit -= (room - units).min(zero);
            backward_above_limit -= (room + units).min(zero);
        }
        SteppedCosts {
            forward: tariff.cost(forward_short - step.total_units, net_need - step.total_units, forward_above_limit),
            backward: tariff.cost(backward_short, net_need + step.total_units, backward_above_limit),
        }
    }
}

/// The stores' costs without handling after one step in each direction.
struct SteppedCosts<S: Simd> {
    forward: i16x32<S>,
    backward: i16x32<S>,
}
