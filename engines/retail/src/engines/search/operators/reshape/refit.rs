//! New copies for changed packs, for 32 stores at once, where demand is too deep for a shortlist to follow the change.
//!
//! From the old copies, a few sweeps of projected Gauss-Seidel approach the least-squares fit. The last sweep rounds,
//! and the shortest lattice steps are tried from there.

use fearless_simd::{Select, Simd, SimdBase, i16x32};

use super::lattice::{Lattice, dot};
use super::tariff::Tariff;
use crate::engines::search::store_vectors::{Floats, ROUNDER, STORES, add_scaled, rounded};
use crate::engines::search::surrogate::{MOST_PACKS, Prices};
use crate::evaluator::Slot;

/// Over-relaxation speeds the sweeps up when packs are alike.
const RELAXATION: f32 = 1.25;

#[derive(Default)]
pub(super) struct Refit {
    packs: Vec<Vec<i16>>,
    /// The dot product of each two packs.
    gram: [[f32; MOST_PACKS]; MOST_PACKS],
    sweeps: usize,
    /// The shortest steps, measured for these packs.
    pub lattice: Lattice,
    /// The rounded fit of the last [`solve`](Self::solve).
    fitted_copies: [Slot<i16>; MOST_PACKS],
    /// For each item, the demand less the units that the rounded fit ships.
    needs: Vec<Slot<i16>>,
    /// The index of each store's best lattice step from the rounded fit.
    best_steps: Slot<i16>,
}

impl Refit {
    pub fn new(sweeps: usize) -> Self {
        Self { sweeps, ..Self::default() }
    }

    #[inline(always)]
    pub fn set_packs(&mut self, packs: &Vec<Vec<i16>>, prices: Prices) {
        self.packs.clone_from(packs);
        for row in 0..packs.len() {
            for column in 0..=row {
                let product = dot(&packs[row], &packs[column]) as f32;
                self.gram[row][column] = product;
                self.gram[column][row] = product;
            }
        }
        self.lattice.measure(packs, prices);
    }

    /// The vector operations of one [`solve`](Self::solve), roughly.
    pub fn operations(&self) -> u64 {
        let pack_count = self.packs.len();
        let item_count = self.packs[0].len();
        let fitting = 3 * pack_count * (2 * item_count + self.sweeps * (pack_count + 3));
        let stepping = self.lattice.steps.len() * (7 * item_count + 2 * pack_count + 8);
        (fitting + stepping) as u64
    }

    /// Finds a new allocation for each store, from its `old_copies` of each pack, and returns what it costs. `demand`
    /// and the overstock allowed, `slack`, have a vector for each item.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        demand: &[Slot<i16>],
        slack: &[Slot<i16>],
        old_copies: impl Fn(usize) -> Slot<i16>,
        tariff: Tariff,
    ) -> i16x32<S> {
        let mut fit = [[0.0; STORES]; MOST_PACKS];
        for (pack, copies) in fit.iter_mut().enumerate().take(self.packs.len()) {
            *copies = as_floats(&old_copies(pack));
        }
        self.sweep(&mut fit, &self.projections(demand));

        let zero = i16x32::splat(simd, 0);
        let mut copies = [zero; MOST_PACKS];
        let mut linear_cost = zero;
        for pack in 0..self.packs.len() {
            copies[pack] = rounded(simd, &fit[pack]);
            self.fitted_copies[pack] = Slot::of::<S>(copies[pack]);
            linear_cost += copies[pack] * tariff.prices.handling;
        }
        self.needs.clear();
        for (item, wanted) in demand.iter().enumerate() {
            let mut need = wanted.load(simd);
            for (pack, &pack_copies) in self.packs.iter().zip(&copies) {
                need -= pack_copies * pack[item];
            }
            linear_cost -= need * tariff.prices.over;
            self.needs.push(Slot::of::<S>(need));
        }
        self.choose_best_steps(simd, &copies, linear_cost, slack, tariff)
    }

    /// The copies of one pack in the allocations that the last [`solve`](Self::solve) found.
    #[inline(always)]
    pub fn copies(&self, pack: usize) -> Slot<i16> {
        let change = |offset: usize| self.lattice.steps[self.best_steps.get(offset) as usize][pack];
        let mut slot = self.fitted_copies[pack];
        slot.update(|offset, copies| copies + i64::from(change(offset)));
        slot
    }

    /// The right-hand side of the normal equations: the dot product of each pack with the demand.
    #[inline(always)]
    fn projections(&self, demand: &[Slot<i16>]) -> [Floats; MOST_PACKS] {
        let mut projections = [[0.0; STORES]; MOST_PACKS];
        for (item, wanted) in demand.iter().enumerate() {
            let wanted = as_floats(wanted);
            for (projection, pack) in projections.iter_mut().zip(&self.packs) {
                add_scaled(projection, f32::from(pack[item]), &wanted);
            }
        }
        projections
    }

    /// Moves `fit` toward the least-squares copies that are not negative. The last sweep rounds them.
    #[inline(always)]
    fn sweep(&self, fit: &mut [Floats; MOST_PACKS], projections: &[Floats; MOST_PACKS]) {
        let pack_count = self.packs.len();
        for sweep in 1..=self.sweeps {
            let is_last = sweep == self.sweeps;
            let relaxation = if is_last { 1.0 } else { RELAXATION };
            let rounder = if is_last { ROUNDER } else { 0.0 };
            for pack in 0..pack_count {
                let mut residuals = projections[pack];
                for (other_copies, &product) in fit.iter().zip(&self.gram[pack]).take(pack_count) {
                    add_scaled(&mut residuals, -product, other_copies);
                }
                let rate = relaxation / self.gram[pack][pack];
                for (copies, residual) in fit[pack].iter_mut().zip(residuals) {
                    let moved = *copies + rate * residual;
                    *copies = (if moved > 0.0 { moved } else { 0.0 } + rounder) - rounder;
                }
            }
        }
    }

    /// Notes each store's best lattice step from the rounded `copies`, and returns the cost after it. `linear_cost` is
    /// the part of the copies' cost that [`Tariff::nonlinear_cost`] leaves out.
    #[inline(always)]
    fn choose_best_steps<S: Simd>(
        &mut self,
        simd: S,
        copies: &[i16x32<S>; MOST_PACKS],
        linear_cost: i16x32<S>,
        slack: &[Slot<i16>],
        tariff: Tariff,
    ) -> i16x32<S> {
        let zero = i16x32::splat(simd, 0);
        let lattice = &self.lattice;
        let mut least = i16x32::splat(simd, i16::MAX);
        let mut best_steps = zero;
        for (index, (step, units)) in lattice.steps.iter().zip(lattice.units.chunks_exact(slack.len())).enumerate() {
            let nonlinear_cost = tariff.nonlinear_cost(simd, self.needs.iter(), slack, units);
            let cost = linear_cost + nonlinear_cost + lattice.linear_costs[index];
            // The sign bit is set if the cost overflowed, or the copies of any pack would be negative.
            let mut signs = cost;
            for pack in 0..self.packs.len() {
                signs |= copies[pack] + step[pack];
            }
            let is_better = signs.simd_ge(zero) & cost.simd_lt(least);
            least = is_better.select(cost, least);
            best_steps = is_better.select(i16x32::splat(simd, index as i16), best_steps);
        }
        self.best_steps = Slot::of::<S>(best_steps);
        least
    }
}

#[inline(always)]
fn as_floats(slot: &Slot<i16>) -> Floats {
    std::array::from_fn(|offset| f32::from(slot.get(offset) as i16))
}
