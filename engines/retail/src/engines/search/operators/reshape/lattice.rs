//! The short steps of the packs' lattice: changes to a store's copies that change its shipment least. A store's good
//! allocations differ by such steps.

use super::parameters::ReshapeParameters;
use crate::engines::search::surrogate::{MOST_PACKS, Prices};

/// A change in the copies of each pack.
pub(super) type Step = [i16; MOST_PACKS];

#[derive(Clone, Copy)]
struct Candidate {
    /// The least is chosen first. It grows with the step's effect on the shipment.
    rank: i32,
    step: Step,
}

#[derive(Default)]
pub(super) struct Lattice {
    /// Every step that moves few copies.
    candidates: Vec<Candidate>,
    /// The chosen steps. The first changes nothing.
    pub steps: Vec<Step>,
    /// Chosen step by item: the change in the units shipped.
    pub units: Vec<i16>,
    /// For each chosen step, the change in handling cost and in what the shipment would cost if all were overstock.
    pub linear_costs: Vec<i16>,
}

impl Lattice {
    pub fn new(pack_count: usize, parameters: &ReshapeParameters) -> Self {
        let most_moved = if pack_count <= 4 {
            parameters.step_copies_with_few_packs
        } else {
            parameters.step_copies_with_many_packs
        };
        let mut steps = vec![[0; MOST_PACKS]];
        for pack in 0..pack_count {
            for mut step in std::mem::take(&mut steps) {
                for change in -parameters.step_copies_of_one..=parameters.step_copies_of_one {
                    step[pack] = change;
                    if copies_moved(&step) <= i32::from(most_moved) {
                        steps.push(step);
                    }
                }
            }
        }
        steps.retain(|step| step.iter().sum::<i16>().abs() <= parameters.step_net_copies);
        Self { candidates: steps.into_iter().map(|step| Candidate { rank: 0, step }).collect(), ..Self::default() }
    }

    pub fn candidate_count(&self) -> usize {
        self.candidates.len()
    }

    /// Chooses the `count` shortest steps for these packs. Steps that move few copies suit more stores, so come first.
    #[inline(always)]
    pub fn choose(&mut self, packs: &[Vec<i16>], count: usize) {
        let mut gram = [[0; MOST_PACKS]; MOST_PACKS];
        for (row, pack) in gram.iter_mut().zip(packs) {
            for (product, other) in row.iter_mut().zip(packs) {
                *product = dot(pack, other);
            }
        }
        for Candidate { rank, step } in &mut self.candidates {
            let squared_length = squared_length(step, &gram);
            let moved = copies_moved(step);
            *rank = if moved <= 2 { moved } else { 3 + squared_length * (moved + 8) };
        }
        let count = count.min(self.candidates.len());
        self.candidates.select_nth_unstable_by_key(count - 1, |candidate| candidate.rank);
        self.candidates[..count].sort_unstable_by_key(|candidate| candidate.rank);
        self.keep_first(count);
    }

    /// Chooses the `count` steps that change the shipment least among those that `other` has chosen and measured.
    #[inline(always)]
    pub fn take_shortest(&mut self, other: &Self, count: usize) {
        let item_count = other.units.len() / other.steps.len();
        self.candidates.clear();
        for (units, &step) in other.units.chunks_exact(item_count).zip(&other.steps) {
            self.candidates.push(Candidate { rank: dot(units, units), step });
        }
        self.candidates.sort_by_key(|candidate| candidate.rank);
        self.keep_first(count);
    }

    /// Works out the chosen steps' `units` and `linear_costs` for these packs.
    #[inline(always)]
    pub fn measure(&mut self, packs: &[Vec<i16>], prices: Prices) {
        let item_count = packs[0].len();
        self.units.clear();
        self.units.resize(self.steps.len() * item_count, 0);
        self.linear_costs.clear();
        for (step, step_units) in self.steps.iter().zip(self.units.chunks_exact_mut(item_count)) {
            for (pack, &change) in packs.iter().zip(step).filter(|&(_, &change)| change != 0) {
                for (sum, units) in step_units.iter_mut().zip(pack) {
                    *sum += units * change;
                }
            }
            let net_units: i16 = step_units.iter().sum();
            let net_copies: i16 = step.iter().sum();
            self.linear_costs.push(net_units * prices.over + net_copies * prices.handling);
        }
    }

    /// Makes the first `count` candidates the chosen steps.
    #[inline(always)]
    fn keep_first(&mut self, count: usize) {
        self.steps.clear();
        self.steps.extend(self.candidates.iter().take(count).map(|candidate| candidate.step));
    }
}

#[inline(always)]
pub(super) fn dot(left: &[i16], right: &[i16]) -> i32 {
    left.iter().zip(right).map(|(&left, &right)| i32::from(left) * i32::from(right)).sum()
}

#[inline(always)]
fn copies_moved(step: &Step) -> i32 {
    step.iter().map(|&change| i32::from(change.abs())).sum()
}

/// The sum of the squared changes in the units of each item, from the packs' Gram matrix.
#[inline(always)]
fn squared_length(step: &Step, gram: &[[i32; MOST_PACKS]; MOST_PACKS]) -> i32 {
    let mut gram_times_step = [0; MOST_PACKS];
    for (row, &change) in gram.iter().zip(step) {
        for (sum, product) in gram_times_step.iter_mut().zip(row) {
            *sum += product * i32::from(change);
        }
    }
    gram_times_step.iter().zip(step).map(|(sum, &change)| sum * i32::from(change)).sum()
}
