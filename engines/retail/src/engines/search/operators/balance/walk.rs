//! The landscape of one chain's packs, which remembers the best allocation that keeps to the rows.

use prepack_race::Halt;
use rand::prelude::*;

use crate::augmented::{Assignment, Augmented};
use crate::chain::Chain;
use crate::engines::search::balancing::Landscape;
use crate::engines::search::solution::Solution;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// A suggested pack is shaped by what up to this many stores lack, or else by what all of them do.
const MOST_STORES_FOR_A_PACK: usize = 6;

/// An item that nobody lacks counts as this much, so that a pack can always be filled.
const LEAST_LACK: f64 = 0.02;

/// A value is trusted to be at most this part below the cost under the rows.
const MOST_OPTIMISM: f64 = 0.1;

pub(super) struct Walk<'a> {
    chain: &'a Chain,
    augmented: Augmented<'a>,
    /// For each item, the units that all stores together want and may get.
    obtainable: Vec<f64>,
    current: Assignment,
    value: f64,
    trial: Assignment,
    trial_value: f64,
    best: Assignment,
    best_rank: Rank,
}

/// How good an allocation is. Less is better, and the first field counts first.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    breaks_a_row: bool,
    /// Its cost, or its value if it breaks a row.
    cost: f64,
}

impl<'a> Walk<'a> {
    pub fn new(chain: &'a Chain, packs: &[Pack]) -> Self {
        let obtainable = |(item, demand): (usize, f64)| demand.min(chain.supply(item) as f64);
        let mut augmented = Augmented::new(chain);
        let mut current = augmented.unshipped(packs);
        let value = augmented.settle(&mut current, f64::INFINITY);
        Self {
            chain,
            augmented,
            obtainable: chain.total_demand().into_iter().enumerate().map(obtainable).collect(),
            trial: current.clone(),
            best: current.clone(),
            current,
            value,
            trial_value: value,
            best_rank: Rank { breaks_a_row: true, cost: f64::INFINITY },
        }
    }

    /// Gives each place for a designed pack in turn one for what the stores still lack.
    pub fn fill_places(&mut self, random: &mut Random, meter: &mut dyn Meter) -> Result<(), Halt> {
        let mut packs = self.packs().to_vec();
        for place in self.chain.fixed.len()..packs.len() {
            let Some(pack) = self.suggest_pack(place, random) else { continue };
            packs[place] = pack;
            self.current = self.augmented.unshipped(&packs);
            self.value = self.augmented.settle(&mut self.current, f64::INFINITY);
            meter.spend(self.augmented.take_work())?;
        }
        Ok(())
    }

    /// Holds the current packs to the rows, and keeps them as the best so far.
    pub fn keep_first(&mut self) {
        self.trial.clone_from(&self.current);
        self.value = self.verify_trial(self.value);
    }

    /// Holds the trial to the rows if its `value` might make it the best, and keeps it if it is. Returns the value,
    /// raised if it has proved far too low, lest the walk be drawn to packs that cannot keep to the rows.
    fn verify_trial(&mut self, value: f64) -> f64 {
        if (Rank { breaks_a_row: false, cost: value }) >= self.best_rank {
            return value;
        }
        let mut strict = self.trial.clone();
        let cost = self.augmented.meet_rows(&mut strict);
        let rank = Rank { breaks_a_row: cost.is_none(), cost: cost.unwrap_or(value) };
        if rank < self.best_rank {
            self.best = strict;
            self.best_rank = rank;
        }
        value.max(cost.map_or(self.best_rank.cost, |cost| cost * (1.0 - MOST_OPTIMISM)))
    }

    pub fn best_solution(&self) -> Solution {
        Solution::new(self.chain, self.best.packs().to_vec(), self.augmented.allocation(&self.best))
    }

    /// For each item, what all stores or a few random ones would lack without the pack at `place`.
    fn lack_without(&self, place: usize, random: &mut Random) -> Vec<f64> {
        let packs = self.packs();
        let units_from_others = |item: usize, copies_of: &dyn Fn(usize) -> u32| -> f64 {
            let others = (0..packs.len()).filter(|&other| other != place);
            others.map(|other| f64::from(copies_of(other)) * f64::from(packs[other][item])).sum()
        };
        let items = 0..self.chain.item_count();
        if random.random() {
            let shipped = |item: usize| units_from_others(item, &|other| self.current.total_copies(other));
            return items.map(|item| (self.obtainable[item] - shipped(item)).max(LEAST_LACK)).collect();
        }
        let mut lack = vec![0.0; items.len()];
        for _ in 0..random.random_range(1..=MOST_STORES_FOR_A_PACK) {
            let store = random.random_range(self.chain.stores());
            for item in items.clone() {
                let shipped = units_from_others(item, &|other| self.current.copies_of(other, store));
                lack[item] += (self.chain.wanted(store, item) as f64 - shipped).max(LEAST_LACK);
            }
        }
        lack
    }
}

impl Landscape for Walk<'_> {
    fn packs(&self) -> &[Pack] {
        self.current.packs()
    }

    fn value(&self) -> f64 {
        self.value
    }

    fn guess_change(&mut self, packs: &[Pack]) -> f64 {
        self.augmented.change_at_same_copies(&self.current, packs)
    }

    fn try_packs(&mut self, packs: &[Pack], cutoff: f64, _random: &mut Random) -> f64 {
        self.augmented.repack(&self.current, packs, &mut self.trial);
        self.trial_value = self.augmented.settle(&mut self.trial, cutoff);
        if self.trial_value < cutoff {
            self.trial_value = self.verify_trial(self.trial_value);
        }
        self.trial_value
    }

    fn accept_trial(&mut self) {
        std::mem::swap(&mut self.current, &mut self.trial);
        self.value = self.trial_value;
        self.augmented.choose_steps(&mut self.current);
    }

    /// A pack in the rough shape of what is lacking. It holds a group that is short, and perhaps some others.
    fn suggest_pack(&mut self, place: usize, random: &mut Random) -> Option<Pack> {
        let rules = &self.chain.rules;
        let mut profile = self.lack_without(place, random);
        let items: Vec<usize> = (0..profile.len()).collect();
        let short_item = *items.choose_weighted(random, |&item| profile[item]).ok()?;
        let mut is_held: Vec<bool> = (0..rules.group_count()).map(|_| !rules.single_group && random.random()).collect();
        is_held[rules.group_of[short_item]] = true;
        for (share, &group) in profile.iter_mut().zip(&rules.group_of) {
            *share *= if is_held[group] { random.random_range(0.7..1.3) } else { 0.0 };
        }
        self.augmented.charge(2_000);
        rules.shaped(&profile, rules.random_capacity(random), random)
    }

    fn take_work(&mut self) -> u64 {
        self.augmented.take_work()
    }
}
