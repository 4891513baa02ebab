//! A good allocation for 32 stores at once: a rounded least-squares fit, and then a descent by short lattice steps.

use fearless_simd::{Select, Simd, SimdBase, SimdMask, i16x32};

use super::estimate::Square;
use super::steps::Steps;
use crate::chain::Chain;
use crate::engines::search::parameters::ScreenParameters;
use crate::engines::search::surrogate::{MOST_PACKS, Prices, Surrogate};
use crate::evaluator::Slot;
use crate::packs::Pack;

pub(super) const STORES: usize = 32;

type Floats = [f32; STORES];

/// Adding this rounds a small number, and leaves it in the low bits.
const ROUNDER: f32 = 12_582_912.0;

/// Each of a store's four kinds of cost is cut off here, so that their sum fits in 16 bits.
const LARGEST_COST: i16 = 8_000;

/// The sweeps of coordinate descent that mend negative copies. The last one rounds.
const SWEEPS: usize = 3;

/// What all blocks need to know of the packs.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    packs: &'a [Pack],
    gram: &'a Square,
    inverse: &'a Square,
    steps: &'a Steps,
    prices: Prices,
    /// The price of a unit above an overstock limit.
    penalty: i16,
    /// The most times that the descent goes through the steps.
    passes: usize,
}

impl<'a> Candidate<'a> {
    #[inline(always)]
    pub fn new(
        packs: &'a [Pack],
        [gram, inverse]: [&'a Square; 2],
        steps: &'a Steps,
        prices: Prices,
        parameters: &ScreenParameters,
        (_, passes): (usize, usize),
    ) -> Self {
        let penalty = (parameters.limit_penalty * f64::from(prices.under.max(prices.over))) as i16;
        Self { packs, gram, inverse, steps, prices, penalty, passes }
    }
}

pub(super) struct Block {
    weights: [i16; STORES],
    demand: Vec<Slot<i16>>,
    /// The demand, moved toward the cheaper side.
    targets: Vec<Floats>,
    /// The overstock that each store may take; empty if no limit is near.
    slack: Vec<Slot<i16>>,
    needs: Vec<Slot<i16>>,
}

impl Block {
    /// The largest stores come first, since they tell most about a move.
    pub fn all_of(Surrogate { chain, prices }: &Surrogate, parameters: &ScreenParameters) -> Vec<Self> {
        Vec::from_iter(chain.stores().rev())
            .chunks(STORES)
            .map(|stores| Self::new(chain, stores, *prices, parameters))
            .collect()
    }

    pub fn new(chain: &Chain, stores: &[usize], prices: Prices, parameters: &ScreenParameters) -> Self {
        let bias = parameters.bias * f32::from(prices.under - prices.over) / f32::from(prices.under + prices.over);
        let column = |value: &dyn Fn(usize) -> i64| {
            let mut slot = Slot::default();
            stores.iter().enumerate().for_each(|(offset, &store)| slot.set(offset, value(store)));
            slot
        };
        let slack = |store: usize, item: usize| chain.cells[store][item].ceiling - chain.wanted(store, item);
        let items = || 0..chain.item_count();
        // A store that wants little has a low ceiling that it has no wish to reach.
        let is_limit = |store: usize, item: usize| {
            slack(store, item) < chain.terms.largest_pack.min(items().map(|own| chain.wanted(store, own)).sum())
        };
        let is_limited = stores.iter().any(|&store| items().any(|item| is_limit(store, item)));
        let demand: Vec<Slot<i16>> = items().map(|item| column(&|store| chain.wanted(store, item))).collect();
        Self {
            weights: std::array::from_fn(|offset| {
                stores.get(offset).map_or(0, |&store| chain.weights[store].min(1_000) as i16)
            }),
            targets: demand.iter().map(|units| std::array::from_fn(|offset| units.get(offset) as f32 + bias)).collect(),
            slack: items()
                .filter(|_| is_limited)
                .map(|item| column(&|store| slack(store, item).min(LARGEST_COST.into())))
                .collect(),
            needs: demand.clone(),
            demand,
        }
    }

    /// Each store's cost, about how many vector operations it took, and each one's copies of each pack.
    #[inline(always)]
    pub fn costs<S: Simd>(&mut self, simd: S, candidate: &Candidate<'_>) -> (i16x32<S>, u64, [i16x32<S>; MOST_PACKS]) {
        let (Candidate { packs, steps, prices, .. }, zero) = (*candidate, i16x32::splat(simd, 0));
        let (mut copies, mut net, items) = (self.fit(simd, candidate), zero, self.demand.len());
        for (item, (need, demand)) in self.needs.iter_mut().zip(&self.demand).enumerate() {
            let mut left = demand.load(simd);
            for (pack, &copies) in packs.iter().zip(&copies) {
                left -= copies * pack[item] as i16;
            }
            (*need, net) = (Slot::of::<S>(left), net + left);
        }
        let caps =
            [prices.under, prices.over, candidate.penalty].map(|price| i16x32::splat(simd, LARGEST_COST / price));
        // The cost of a shipment that is so many units short, by so many on balance, and so many above its limits.
        let priced = |short: i16x32<S>, net: i16x32<S>, above: i16x32<S>| {
            short.min(caps[0]) * prices.under
                + (short - net).min(caps[1]) * prices.over
                + above.min(caps[2]) * candidate.penalty
        };
        let (mut short, mut above) = (zero, zero);
        self.needs.iter().for_each(|need| short += need.load(simd).max(zero));
        self.needs
            .iter()
            .zip(&self.slack)
            .for_each(|(need, slack)| above -= (need.load(simd) + slack.load(simd)).min(zero));
        let (mut cost, mut idle, mut tried) = (priced(short, net, above), 0, 0);

        'descent: for _ in 0..candidate.passes {
            for ((step, added), units) in steps.chosen.iter().zip(steps.units.chunks_exact(items)) {
                if idle == steps.chosen.len() {
                    break 'descent;
                }
                (idle, tried) = (idle + 1, tried + 1);
                // The step is tried in both directions at once.
                let ([mut forth, mut back], [mut forth_above, mut back_above]) = ([zero; 2], [zero; 2]);
                for (need, &units) in self.needs.iter().zip(units) {
                    let (need, units) = (need.load(simd), i16x32::splat(simd, units));
                    (forth, back) = (forth + need.max(units), back + (need + units).max(zero));
                }
                for ((need, slack), &units) in self.needs.iter().zip(&self.slack).zip(units) {
                    let room = need.load(simd) + slack.load(simd);
                    (forth_above, back_above) =
                        (forth_above - (room - units).min(zero), back_above - (room + units).min(zero));
                }
                let (forth, back) =
                    (priced(forth - *added, net - *added, forth_above), priced(back, net + *added, back_above));
                let handling = step.iter().sum::<i16>() * prices.handling;
                let (mut goes_forth, mut goes_back) =
                    ((forth + handling).simd_lt(cost), (back - handling).simd_lt(cost));
                if !(goes_forth | goes_back).any_true() {
                    continue;
                }
                for (&copies, &change) in copies.iter().zip(step).take(packs.len()) {
                    (goes_forth, goes_back) =
                        (goes_forth & copies.simd_ge(-change), goes_back & copies.simd_ge(change));
                }
                if !(goes_forth | goes_back).any_true() {
                    continue;
                }
                let sign = goes_forth.select(i16x32::splat(simd, 1), goes_back.select(i16x32::splat(simd, -1), zero));
                (cost, net, idle) = (goes_forth.select(forth, goes_back.select(back, cost)), net - sign * *added, 0);
                self.needs
                    .iter_mut()
                    .zip(units)
                    .for_each(|(need, &units)| *need = Slot::of::<S>(need.load(simd) - sign * units));
                copies.iter_mut().zip(step).take(packs.len()).for_each(|(copies, &change)| *copies += sign * change);
            }
        }
        let handled = copies[..packs.len()].iter().fold(zero, |all, &copies| all + copies);
        let operations =
            tried * (40 + 7 * (items + self.slack.len())) + packs.len() * (8 * items + 12 * packs.len() + 60);
        (
            cost + handled.min(i16x32::splat(simd, LARGEST_COST / prices.handling.max(1))) * prices.handling,
            operations as u64,
            copies,
        )
    }

    /// The sum of the stores' costs.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, costs: i16x32<S>) -> i64 {
        costs
            .to_array()
            .iter()
            .zip(&self.weights)
            .map(|(&n, &weight)| i32::from(n) * i32::from(weight))
            .sum::<i32>()
            .into()
    }

    /// The least-squares copies that are not negative, rounded one pack at a time.
    #[inline(always)]
    fn fit<S: Simd>(
        &self,
        simd: S,
        &Candidate { packs, gram, inverse, .. }: &Candidate<'_>,
    ) -> [i16x32<S>; MOST_PACKS] {
        let add = |sum: &mut Floats, factor: f32, values: &Floats| {
            (0..STORES).for_each(|store| sum[store] += factor * values[store])
        };
        let (mut along, mut fit) = ([[0.0; STORES]; MOST_PACKS], [[0.0; STORES]; MOST_PACKS]);
        for (along, pack) in along.iter_mut().zip(packs) {
            let mut sum = [0.0; STORES];
            self.targets.iter().zip(pack).for_each(|(target, &units)| add(&mut sum, units as f32, target));
            *along = sum;
        }
        for (copies, row) in fit.iter_mut().zip(inverse).take(packs.len()) {
            let mut sum = [0.0; STORES];
            along.iter().zip(row).take(packs.len()).for_each(|(along, &entry)| add(&mut sum, entry as f32, along));
            *copies = sum.map(|copies| if copies > 0.0 { copies } else { 0.0 });
        }
        for sweep in 1..=SWEEPS {
            for pack in 0..packs.len() {
                let (mut residual, rate) = (along[pack], (gram[pack][pack] as f32).recip());
                fit.iter()
                    .zip(&gram[pack])
                    .take(packs.len())
                    .for_each(|(other, &entry)| add(&mut residual, -entry as f32, other));
                let rounder = if sweep == SWEEPS { ROUNDER } else { 0.0 };
                for (copies, residual) in fit[pack].iter_mut().zip(residual) {
                    let moved = *copies + rate * residual;
                    *copies = (if moved > 0.0 { moved } else { 0.0 } + rounder) - rounder;
                }
            }
        }
        let mut whole = [i16x32::splat(simd, 0); MOST_PACKS];
        for (whole, copies) in whole.iter_mut().zip(&fit).take(packs.len()) {
            *whole =
                i16x32::load_array_ref(simd, &std::array::from_fn(|store| (copies[store] + ROUNDER).to_bits() as i16));
        }
        whole
    }
}
