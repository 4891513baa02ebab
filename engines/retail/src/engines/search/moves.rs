//! The small changes that annealing tries, chosen by what has been paying off.

use rand::prelude::*;

use super::parameters::MoveParameters;
use crate::chain::Chain;
use crate::packs::{Pack, Random, random_unit, size};

#[derive(Clone, Copy, Debug)]
enum Move {
    /// One unit of a pack becomes another item.
    Swap,
    /// Two units do.
    DoubleSwap,
    /// Two packs exchange a unit, which leaves their sum as it was.
    Trade,
    /// A pack keeps its shape at another capacity.
    Resize,
    /// A pack takes the shape of some store's demand.
    Redraw,
    /// A pack becomes a variation on another.
    Copy,
    /// A pack gains or loses the contents of another, which leaves many shipments possible.
    Combine,
    /// A pack type goes out of use, or a fixed one comes back.
    Toggle,
}

const MOVES: [Move; 8] =
    [Move::Swap, Move::DoubleSwap, Move::Trade, Move::Resize, Move::Redraw, Move::Copy, Move::Combine, Move::Toggle];

/// A random move may fail, so one that must succeed is tried this many times.
pub(super) const ATTEMPTS: usize = 20;

pub(super) struct Moves<'a> {
    chain: &'a Chain,
    parameters: &'a MoveParameters,
    /// For each move, its recent gain and the work that went into it.
    records: [(f64, f64); MOVES.len()],
    chances: [f64; MOVES.len()],
    last: usize,
}

impl<'a> Moves<'a> {
    pub fn new(chain: &'a Chain, parameters: &'a MoveParameters) -> Self {
        Self { chain, parameters, records: [(0.0, 1.0); MOVES.len()], chances: parameters.chances, last: 0 }
    }

    /// With other first chances for the kinds of move.
    pub fn with_chances(chain: &'a Chain, parameters: &'a MoveParameters, chances: [f64; MOVES.len()]) -> Self {
        Self { chances, ..Self::new(chain, parameters) }
    }

    /// Changes one or two packs and returns their places, or fails, perhaps having spoilt them.
    pub fn propose(&mut self, packs: &mut [Pack], random: &mut Random) -> Option<[usize; 2]> {
        let mut draw = random.random::<f64>() * self.chances.iter().sum::<f64>();
        self.last = self.chances.iter().position(|chance| {
            draw -= chance;
            draw < 0.0
        })?;
        let (fixed, rules) = (self.chain.fixed.len(), &self.chain.rules);
        if matches!(MOVES[self.last], Move::Toggle) || fixed == packs.len() {
            return self.toggle(packs, random);
        }
        let [a, b] = [(); 2].map(|()| random.random_range(fixed..packs.len()));
        let mut other = a;
        match MOVES[self.last] {
            Move::Redraw => packs[a] = self.fresh_pack(random)?,
            _ if size(&packs[a]) == 0 => packs[a] = self.fresh_pack(random)?,
            Move::Swap => drop(self.swap(&mut packs[a], random)?),
            Move::DoubleSwap => drop([self.swap(&mut packs[a], random)?, self.swap(&mut packs[a], random)?]),
            Move::Trade => {
                let (from, to) = self.swap(&mut packs[a], random).filter(|_| a != b)?;
                packs[b][to] = packs[b][to].checked_sub(1)?;
                packs[b][from] += 1;
                other = b;
            }
            Move::Copy => {
                packs[a] = Some(packs[b].clone()).filter(|pack| size(pack) > 0)?;
                (0..self.parameters.copy_swaps).try_for_each(|_| self.swap(&mut packs[a], random).map(drop))?;
            }
            Move::Resize => {
                let profile: Vec<f64> = packs[a]
                    .iter()
                    .map(|&n| f64::from(n) * random.random_range(self.parameters.resize_noise.clone()))
                    .collect();
                packs[a] = rules.shaped(&profile, self.capacity(random), random)?;
            }
            Move::Combine | Move::Toggle => {
                let sign = *self.parameters.combine_factors.choose(random)?;
                let mix = |(&own, &theirs): (&u32, &u32)| (f64::from(own) + sign * f64::from(theirs)).max(0.0);
                let profile: Vec<f64> = packs[a].iter().zip(&packs[b]).map(mix).collect();
                let capacity = rules.nearest_capacity(profile.iter().sum::<f64>() as u32, random);
                packs[a] = rules.shaped(&profile, capacity, random).filter(|_| a != b)?;
            }
        }
        (rules.allows(&packs[a]) && (other == a || rules.allows(&packs[other]))).then_some([a, other])
    }

    /// Notes how far the last move shifted the cost, if it was accepted, and the work that it took.
    pub fn record(&mut self, shift: f64, work: u64) {
        let MoveParameters { memory, learning_rate, least_chance, .. } = *self.parameters;
        let (gain, spent) = &mut self.records[self.last];
        (*gain, *spent) = (*gain * memory + shift, *spent * memory + 1.0 + work as f64);
        if shift > 0.0 {
            let rates = self.records.map(|(gain, spent)| gain / spent);
            let best = rates.into_iter().fold(f64::MIN_POSITIVE, f64::max);
            self.chances
                .iter_mut()
                .zip(rates)
                .filter(|(chance, _)| **chance > 0.0)
                .for_each(|(chance, rate)| *chance += learning_rate * (least_chance + rate / best - *chance));
        }
    }

    /// Returns the items that lost and gained a unit. Most swaps stay within a group that the pack already holds.
    fn swap(&self, pack: &mut [u32], random: &mut Random) -> Option<(usize, usize)> {
        let (from, group_of) = (random_unit(pack, random), &self.chain.rules.group_of);
        let group = group_of[random_unit(pack, random)];
        let anywhere = random.random_bool(self.parameters.cross_group_rate);
        let mut draws = (0..4 * pack.len()).map(|_| random.random_range(0..pack.len()));
        let to = draws.find(|&to| to != from && (anywhere || group_of[to] == group))?;
        pack[from] -= 1;
        pack[to] += 1;
        Some((from, to))
    }

    fn capacity(&self, random: &mut Random) -> u32 {
        let draws = if self.chain.terms.handling > 0 { 1 } else { self.parameters.capacity_draws };
        (0..draws).map(|_| self.chain.rules.random_capacity(random)).min().unwrap_or(0)
    }

    fn toggle(&self, packs: &mut [Pack], random: &mut Random) -> Option<[usize; 2]> {
        let place = random.random_range(0..packs.len());
        match self.chain.fixed.get(place) {
            Some((given, _)) if packs[place] != *given => packs[place].clone_from(given),
            _ if self.chain.terms.pack_type > 0 || self.chain.rows.iter().any(|row| row.allows_zero) => {
                packs[place].fill(0)
            }
            _ => return None,
        }
        Some([place; 2])
    }

    /// A pack shaped like a random store's demand, in one group or in all.
    pub fn fresh_pack(&self, random: &mut Random) -> Option<Pack> {
        let (chain, store) = (self.chain, random.random_range(self.chain.stores()));
        let group = chain.rules.group_of[random.random_range(0..chain.item_count())];
        let (one_group, noise) =
            (random.random_bool(self.parameters.one_group_rate), *self.parameters.fresh_noise.choose(random)?);
        let share = |item: usize| match one_group && chain.rules.group_of[item] != group {
            true => 0.0,
            false => chain.wanted(store, item) as f64 * (1.0 + noise * random.random_range(-1.0..1.0)).max(0.0),
        };
        let profile: Vec<f64> = (0..chain.item_count()).map(share).collect();
        chain.rules.shaped(&profile, self.capacity(random), random)
    }
}
