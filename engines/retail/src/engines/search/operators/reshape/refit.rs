//! New copies for changed packs, where demand is too deep for a shortlist to follow the change.
//!
//! From the old copies, a few sweeps of projected Gauss-Seidel approach the least-squares fit. The last sweep rounds,
//! and the shortest lattice steps are tried from there.

use fearless_simd::{Select, Simd, SimdBase, i16x32};

use super::lattice::{Copies, Lattice};
use crate::engines::search::surrogate::{MOST_PACKS, Prices};
use crate::evaluator::Slot;

const WIDTH: usize = 32;

/// Adding this rounds a small number, and leaves it in the low bits.
const ROUNDER: f32 = 12_582_912.0;

/// Overshooting speeds the sweeps up when packs are alike.
const RELAXATION: f32 = 1.25;

#[derive(Default)]
pub(super) struct Refit {
    packs: Vec<Vec<i16>>,
    gram: [[f32; MOST_PACKS]; MOST_PACKS],
    sweeps: usize,
    /// The shortest steps, measured for these packs.
    pub lattice: Lattice,
    needs: Vec<Slot<i16>>,
    /// From the last [`solve`](Self::solve): the rounded fit, and each store's best step from it.
    copies: [Slot<i16>; MOST_PACKS],
    steps: Slot<i16>,
}

impl Refit {
    pub fn new(sweeps: usize) -> Self {
        Self { sweeps, ..Self::default() }
    }

    #[inline(always)]
    pub fn set_packs(&mut self, packs: &Vec<Vec<i16>>, prices: Prices) {
        self.packs.clone_from(packs);
        for (a, b) in (0..packs.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let product: i32 = packs[a].iter().zip(&packs[b]).map(|(&x, &y)| i32::from(x) * i32::from(y)).sum();
            (self.gram[a][b], self.gram[b][a]) = (product as f32, product as f32);
        }
        self.lattice.measure(packs, prices);
    }

    /// The vector operations of one [`solve`](Self::solve), roughly.
    pub fn operations(&self) -> u64 {
        let (packs, items) = (self.packs.len(), self.packs[0].len());
        (3 * packs * (2 * items + self.sweeps * (packs + 3)) + self.lattice.steps.len() * (7 * items + 2 * packs + 8))
            as u64
    }

    /// The cost of a new allocation for each of 32 stores. One that overflowed is negative.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        demand: &[Slot<i16>],
        slack: &[Slot<i16>],
        old: impl Fn(usize) -> Slot<i16>,
        prices: Prices,
        penalty: i16,
    ) -> i16x32<S> {
        let (count, zero) = (self.packs.len(), i16x32::splat(simd, 0));
        let widened =
            |slot: &Slot<i16>| -> [f32; WIDTH] { std::array::from_fn(|offset| slot.get(offset) as i16 as f32) };
        let (mut fit, mut targets) = ([[0.0; WIDTH]; MOST_PACKS], [[0.0_f32; WIDTH]; MOST_PACKS]);
        for (pack, copies) in fit.iter_mut().enumerate().take(count) {
            *copies = widened(&old(pack));
        }
        for (item, wanted) in demand.iter().enumerate() {
            let wanted = widened(wanted);
            for (target, pack) in targets.iter_mut().zip(&self.packs) {
                let units = f32::from(pack[item]);
                for offset in 0..WIDTH {
                    target[offset] += units * wanted[offset];
                }
            }
        }
        for sweep in 1..=self.sweeps {
            for pack in 0..count {
                let mut residual = targets[pack];
                for (other, &product) in fit.iter().zip(&self.gram[pack]).take(count) {
                    for offset in 0..WIDTH {
                        residual[offset] -= product * other[offset];
                    }
                }
                let (rate, rounder) = if sweep < self.sweeps { (RELAXATION, 0.0) } else { (1.0, ROUNDER) };
                let rate = rate / self.gram[pack][pack];
                for (copies, residual) in fit[pack].iter_mut().zip(residual) {
                    let moved = *copies + rate * residual;
                    *copies = (if moved > 0.0 { moved } else { 0.0 } + rounder) - rounder;
                }
            }
        }

        let (mut copies, mut base) = ([zero; MOST_PACKS], zero);
        for pack in 0..count {
            let whole: [i16; WIDTH] = std::array::from_fn(|offset| (fit[pack][offset] + ROUNDER).to_bits() as i16);
            copies[pack] = i16x32::load_array_ref(simd, &whole);
            self.copies[pack] = Slot::of::<S>(copies[pack]);
            base += copies[pack] * prices.handling;
        }
        self.needs.clear();
        for (item, wanted) in demand.iter().enumerate() {
            let mut need = wanted.load(simd);
            for (pack, &copies) in self.packs.iter().zip(&copies) {
                need -= copies * pack[item];
            }
            base -= need * prices.over;
            self.needs.push(Slot::of::<S>(need));
        }
        let (mut least, mut best) = (i16x32::splat(simd, i16::MAX), zero);
        let lattice = &self.lattice;
        for (index, (step, units)) in lattice.steps.iter().zip(lattice.units.chunks_exact(demand.len())).enumerate() {
            let (mut short, mut above, mut lowest) = (zero, zero, zero);
            for ((need, slack), &units) in self.needs.iter().zip(slack).zip(units) {
                let need = need.load(simd) - units;
                short += need.max(zero);
                above += (need + slack.load(simd)).min(zero);
            }
            let cost = base + short * (prices.under + prices.over) - above * penalty + lattice.prices[index];
            for pack in 0..count {
                lowest |= copies[pack] + step[pack];
            }
            let better = (lowest | cost).simd_ge(zero) & cost.simd_lt(least);
            (least, best) = (better.select(cost, least), better.select(i16x32::splat(simd, index as i16), best));
        }
        self.steps = Slot::of::<S>(best);
        least
    }

    /// The copies of one pack in the allocations that the last [`solve`](Self::solve) priced.
    #[inline(always)]
    pub fn copies(&self, pack: usize) -> Slot<i16> {
        let mut slot = self.copies[pack];
        let step = |offset: usize| -> &Copies { &self.lattice.steps[self.steps.get(offset) as usize] };
        slot.update(|offset, copies| copies + i64::from(step(offset)[pack]));
        slot
    }
}
