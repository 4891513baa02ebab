//! The best solution of each part of the items for each number of pack types, and the best way to combine them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::solution::Solution;
use crate::bounds::{store_bounds, weighted_sum};
use crate::chain::Chain;
use crate::grid::Grid;

/// A bit for each group.
pub(super) type Groups = u32;

/// The problem on the items of some groups.
pub(super) struct Part<'a> {
    pub groups: Groups,
    items: Vec<usize>,
    pub chain: Cow<'a, Chain>,
    pub bound: i64,
    /// By the number of designed types in use.
    best: Vec<Option<Solution>>,
}

/// Parts, each with its number of types.
type Split = Vec<(usize, usize)>;

pub(super) struct Ledger<'a> {
    whole: &'a Chain,
    groups: Vec<Vec<usize>>,
    /// The first is the whole.
    pub parts: Vec<Part<'a>>,
    /// For some groups and at most so many types: the least cost, and the first part and types of its split.
    memo: FxHashMap<(Groups, usize), (i64, usize, usize)>,
}

impl<'a> Ledger<'a> {
    pub fn new(whole: &'a Chain, groups: Vec<Vec<usize>>) -> Self {
        let mut ledger = Self { whole, groups, parts: Vec::new(), memo: FxHashMap::default() };
        ledger.part(ledger.all());
        for group in 0..ledger.groups.len() {
            ledger.part(1 << group);
        }
        ledger
    }

    pub fn all(&self) -> Groups {
        (1 << self.groups.len()) - 1
    }

    /// The number of the part with these groups, which is made if need be.
    pub fn part(&mut self, groups: Groups) -> usize {
        if let Some(known) = self.parts.iter().position(|part| part.groups == groups) {
            return known;
        }
        let chosen = self.groups.iter().enumerate().filter(|(group, _)| groups >> group & 1 == 1);
        let mut items: Vec<usize> = chosen.flat_map(|(_, items)| items.iter().copied()).collect();
        items.sort_unstable();
        let chain =
            if groups == self.all() { Cow::Borrowed(self.whole) } else { Cow::Owned(self.whole.with_items(&items)) };
        let mut best = vec![None; self.whole.free_types + 1];
        best[0] = Some(Solution::empty(&chain));
        self.parts.push(Part { groups, items, bound: weighted_sum(&chain, &store_bounds(&chain)), chain, best });
        self.parts.len() - 1
    }

    /// Keeps the solution if it is the part's best for its number of types.
    pub fn record(&mut self, part: usize, solution: Solution) {
        let Part { chain, best, .. } = &mut self.parts[part];
        let types = solution.designed(chain).count();
        if best[..=types].iter().flatten().all(|known| solution.cost < known.cost) {
            best[types] = Some(solution.with_types(chain, types));
            self.memo.clear();
        }
    }

    /// Records a solution, and also its share in each smaller part that no pack straddles.
    pub fn record_with_shares(&mut self, part: usize, solution: Solution) {
        let outer = self.parts[part].groups;
        for inner in (0..self.parts.len()).filter(|&inner| inner != part) {
            if let Some(share) =
                (self.parts[inner].groups & !outer == 0).then(|| self.share(part, &solution, inner)).flatten()
            {
                self.record(inner, share);
            }
        }
        self.record(part, solution);
    }

    fn share(&self, outer: usize, solution: &Solution, inner: usize) -> Option<Solution> {
        let (places, chain) = (self.item_places(inner, outer), &self.parts[inner].chain);
        let (mut packs, mut sources) = (Vec::new(), Vec::new());
        for (source, pack) in solution.packs.iter().enumerate() {
            let inside: Vec<u32> = places.iter().map(|&place| pack[place]).collect();
            match inside.iter().sum::<u32>() {
                0 => continue,
                units if units < pack.iter().sum() => return None,
                _ => {}
            }
            packs.push(inside);
            sources.push(source);
        }
        let mut allocation = Grid::new(chain.weights.len(), packs.len());
        for store in self.whole.stores() {
            let (to, from) = (self.store_in(inner, store), self.store_in(outer, store));
            allocation[to]
                .iter_mut()
                .zip(&sources)
                .for_each(|(copies, &source)| *copies = solution.allocation[from][source]);
        }
        Some(Solution::new(chain, packs, allocation))
    }

    /// Where each item of the inner part is among the outer part's.
    fn item_places(&self, inner: usize, outer: usize) -> Vec<usize> {
        self.parts[inner].items.iter().filter_map(|item| self.parts[outer].items.binary_search(item).ok()).collect()
    }

    fn store_in(&self, part: usize, store: usize) -> usize {
        if part == 0 { store } else { self.parts[part].chain.merged_into[store] }
    }

    /// The least cost of these groups with at most `types` types, over all splits into parts.
    pub fn cost(&mut self, groups: Groups, types: usize) -> i64 {
        if groups == 0 {
            return 0;
        }
        if let Some(known) = self.memo.get(&(groups, types)) {
            return known.0;
        }
        let mut best = (i64::MAX, 0, 0);
        for part in 0..self.parts.len() {
            let own = self.parts[part].groups;
            if own & !groups != 0 || own.trailing_zeros() != groups.trailing_zeros() {
                continue;
            }
            for used in 0..=types {
                if let Some(cost) = self.parts[part].best[used].as_ref().map(|solution| solution.cost) {
                    best = best.min((cost.saturating_add(self.cost(groups & !own, types - used)), part, used));
                }
            }
        }
        self.memo.insert((groups, types), best);
        best.0
    }

    /// The split that attains [`cost`](Self::cost).
    pub fn split(&mut self, mut groups: Groups, mut types: usize) -> Split {
        let mut split = Split::new();
        while groups != 0 {
            self.cost(groups, types);
            let (_, part, used) = self.memo[&(groups, types)];
            split.push((part, used));
            (groups, types) = (groups & !self.parts[part].groups, types - used);
        }
        split
    }

    /// The best known solution of a part, merged from smaller parts where that is better, with `types` places.
    pub fn merged(&mut self, outer: usize, types: usize) -> Solution {
        let split = self.split(self.parts[outer].groups, types);
        let chain = &self.parts[outer].chain;
        let pieces = || split.iter().filter_map(|&(part, used)| Some((part, self.parts[part].best[used].as_ref()?)));
        let mut allocation = Grid::new(chain.weights.len(), chain.fixed.len() + types);
        let (mut packs, mut cost) = (Vec::new(), 0_i64);
        for (inner, piece) in pieces() {
            for store in self.whole.stores() {
                let row = &piece.allocation[self.store_in(inner, store)];
                allocation[self.store_in(outer, store)][packs.len()..][..row.len()].copy_from_slice(row);
            }
            let places = self.item_places(inner, outer);
            for pack in &piece.packs {
                let mut widened = vec![0; chain.item_count()];
                places.iter().zip(pack).for_each(|(&place, &units)| widened[place] = units);
                packs.push(widened);
            }
            cost = cost.saturating_add(piece.cost);
        }
        packs.resize(chain.fixed.len() + types, vec![0; chain.item_count()]);
        Solution { packs, allocation, cost }
    }
}
