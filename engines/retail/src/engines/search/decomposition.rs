//! The best solution of each part of the items for each number of pack types, and a dynamic programme over the parts
//! that combines them.
//!
//! Of a row that counts several groups, such as a budget, each part gets a share. The parts' costs then only estimate
//! that of the whole, which has to be allocated again.

use std::borrow::Cow;

use prepack_race::audit;
use prepack_race::audit::{Finding, same};
use rustc_hash::FxHashMap;

use super::solution::{INFEASIBLE, Solution};
use crate::chain::{Allocation, Chain};
use crate::grid::Grid;
use crate::packs::Pack;
use crate::store_bound::{store_bounds, weighted_sum};

/// A bit for each group.
pub(super) type Groups = u32;

/// The problem on the items of some groups.
pub(super) struct Part<'a> {
    pub groups: Groups,
    items: Vec<usize>,
    /// Which of the whole's fixed packs it has.
    fixed: Vec<usize>,
    pub chain: Cow<'a, Chain>,
    pub bound: i64,
    /// By the number of designed types in use.
    best: Vec<Option<Solution>>,
}

/// Parts, each with its number of types.
type Split = Vec<(usize, usize)>;

pub(super) struct Decomposition<'a> {
    whole: &'a Chain,
    groups: Vec<Vec<usize>>,
    /// The first is the whole.
    pub parts: Vec<Part<'a>>,
    /// Whether the other parts have shares of a row. The dynamic programme then leaves the whole out.
    pub has_shares: bool,
    /// For some groups and at most so many types: the least cost, and the first part and types of its split.
    memo: FxHashMap<(Groups, usize), (i64, usize, usize)>,
}

impl<'a> Decomposition<'a> {
    pub fn new(whole: &'a Chain, groups: Vec<Vec<usize>>) -> Self {
        let mut decomposition =
            Self { whole, groups, parts: Vec::new(), has_shares: false, memo: FxHashMap::default() };
        decomposition.part(decomposition.all());
        for group in 0..decomposition.groups.len() {
            decomposition.part(1 << group);
        }
        decomposition.has_shares =
            decomposition.parts[1..].iter().flat_map(|part| &part.chain.rows).any(|row| row.is_share);
        decomposition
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
        let (mut chain, fixed) = (Cow::Borrowed(self.whole), self.whole.fixed_within(&items));
        if groups != self.all() {
            chain = Cow::Owned(self.whole.with_items(&items));
            chain.to_mut().terms.types_per_store = self.quota(groups);
        }
        let mut best = vec![None; self.whole.free_types + 1];
        best[0] = Some(Solution::empty(&chain));
        self.parts.push(Part { groups, items, fixed, bound: weighted_sum(&chain, &store_bounds(&chain)), chain, best });
        self.parts.len() - 1
    }

    /// Whether there is a part of these groups that has fixed packs.
    pub fn has_fixed_packs(&self, groups: Groups) -> bool {
        self.parts.iter().any(|part| part.groups == groups && !part.fixed.is_empty())
    }

    /// These groups' even share of the limit on a store's types, so that any combination of parts keeps to it.
    fn quota(&self, groups: Groups) -> Option<usize> {
        let (limit, count) = (self.whole.terms.types_per_store?, self.groups.len());
        Some((0..count).filter(|group| groups >> group & 1 == 1).map(|group| (limit + group) / count).sum())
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

    /// Records a solution, and also its share in each smaller part that no pack straddles and whose quota it keeps to.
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
        let (mut packs, mut sources, fixed) = (Vec::new(), Vec::new(), self.fixed_places(inner, outer));
        for (source, pack) in solution.packs.iter().enumerate() {
            let inside: Vec<u32> = places.iter().map(|&place| pack[place]).collect();
            match inside.iter().sum::<u32>() {
                0 if !fixed.contains(&source) => continue,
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
        let types = |store: usize| allocation[store].iter().filter(|&&copies| copies > 0).count();
        let allowed = chain.terms.types_per_store.is_none_or(|quota| chain.stores().all(|store| types(store) <= quota));
        let loose = chain.ties_stores().then(|| solution.loose_units(&self.parts[outer].chain)).flatten().map(|all| {
            let mut own = Grid::new(chain.weights.len(), places.len());
            for store in self.whole.stores() {
                let (to, from) = (&mut own[self.store_in(inner, store)], &all[self.store_in(outer, store)]);
                to.iter_mut().zip(&places).for_each(|(units, &place)| *units = from[place]);
            }
            own
        });
        allowed.then(|| Solution::with_loose(chain, packs, Allocation { copies: allocation, loose }))
    }

    /// Where each item of the inner part is among the outer part's.
    fn item_places(&self, inner: usize, outer: usize) -> Vec<usize> {
        self.parts[inner].items.iter().filter_map(|item| self.parts[outer].items.binary_search(item).ok()).collect()
    }

    /// Likewise for its fixed packs.
    fn fixed_places(&self, inner: usize, outer: usize) -> Vec<usize> {
        self.parts[inner].fixed.iter().filter_map(|pack| self.parts[outer].fixed.binary_search(pack).ok()).collect()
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
        for part in usize::from(self.has_shares)..self.parts.len() {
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

    /// The least cost of the whole.
    pub fn best_cost(&mut self) -> i64 {
        let types = self.whole.free_types;
        if self.has_shares { self.own_best(types).1 } else { self.cost(self.all(), types) }
    }

    /// The types in use and the cost of the best solution that the whole has of its own.
    fn own_best(&self, types: usize) -> (usize, i64) {
        let costs = self.parts[0].best[..=types].iter().map(|best| best.as_ref().map_or(i64::MAX, |best| best.cost));
        costs.enumerate().min_by_key(|&(_, cost)| cost).unwrap_or_default()
    }

    /// The packs of the best combination of parts.
    pub fn combined_packs(&mut self) -> Vec<Pack> {
        let split = self.split(self.all(), self.whole.free_types);
        self.merge(0, &split, self.whole.free_types).packs
    }

    /// Takes in the solutions of another search of the same chain and groups.
    pub fn absorb(&mut self, other: Self, most_parts: usize) {
        for theirs in other.parts {
            if self.parts.len() < most_parts || self.parts.iter().any(|own| own.groups == theirs.groups) {
                let part = self.part(theirs.groups);
                theirs.best.into_iter().flatten().for_each(|solution| self.record(part, solution));
            }
        }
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
        if outer == 0 && self.has_shares {
            return self.merge(0, &vec![(0, self.own_best(types).0)], types);
        }
        let split = self.split(self.parts[outer].groups, types);
        let merged = self.merge(outer, &split, types);
        audit!(self.audit(outer, types, &merged));
        merged
    }

    fn merge(&self, outer: usize, split: &Split, types: usize) -> Solution {
        let chain = &self.parts[outer].chain;
        let pieces = || split.iter().filter_map(|&(part, used)| Some((part, self.parts[part].best[used].as_ref()?)));
        let mut allocation = Grid::new(chain.weights.len(), chain.fixed.len() + types);
        let mut packs = vec![vec![0; chain.item_count()]; chain.fixed.len() + types];
        let (mut free_places, mut cost) = (chain.fixed.len()..packs.len(), 0_i64);
        let mut loose = chain
            .terms
            .loose
            .filter(|_| chain.ties_stores())
            .map(|_| Grid::new(chain.weights.len(), chain.item_count()));
        for (inner, piece) in pieces() {
            let fixed = self.fixed_places(inner, outer).into_iter();
            let columns: Vec<usize> = fixed.chain(&mut free_places).take(piece.packs.len()).collect();
            for store in self.whole.stores() {
                let (from, to) = (self.store_in(inner, store), &mut allocation[self.store_in(outer, store)]);
                columns.iter().zip(&piece.allocation[from]).for_each(|(&column, &copies)| to[column] = copies);
            }
            let places = self.item_places(inner, outer);
            for (&column, pack) in columns.iter().zip(&piece.packs) {
                places.iter().zip(pack).for_each(|(&place, &units)| packs[column][place] = units);
            }
            if let Some((all, own)) =
                loose.as_mut().and_then(|all| Some((all, piece.loose_units(&self.parts[inner].chain)?)))
            {
                for store in self.whole.stores() {
                    let (to, from) = (&mut all[self.store_in(outer, store)], &own[self.store_in(inner, store)]);
                    places.iter().zip(from).for_each(|(&place, &units)| to[place] = units);
                }
            }
            cost = cost.saturating_add(piece.cost);
        }
        Solution { packs, allocation, loose, cost }
    }

    /// The memo must be what a fresh dynamic programme gives, and the parts' costs must add up to the merged
    /// solution's.
    fn audit(&mut self, part: usize, types: usize, merged: &Solution) -> Finding {
        let memo = std::mem::take(&mut self.memo);
        let least = self.cost(self.parts[part].groups, types);
        self.memo = memo;
        same("the least cost of a part", self.cost(self.parts[part].groups, types), least)?;
        // Penalties do not add up.
        if self.has_shares || least >= INFEASIBLE {
            return Ok(());
        }
        let allocation = Allocation { copies: merged.allocation.clone(), loose: merged.loose.clone() };
        let priced = Solution::with_loose(&self.parts[part].chain, merged.packs.clone(), allocation);
        // A part without rows charges the same penalty for a store's unmet minimum, but does not mark it.
        same("the cost of a merged solution", [merged.cost; 2], [least, priced.cost % INFEASIBLE])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::instance;

    fn merge_after(fault: fn(&mut Decomposition<'_>)) {
        let chain = instance(2, &[2], &[&[2, 4], &[6, 2]]).chain;
        let mut decomposition = Decomposition::new(&chain, vec![vec![0], vec![1]]);
        assert_eq!(decomposition.merged(0, 2).cost, 140);
        fault(&mut decomposition);
        decomposition.merged(0, 2);
    }

    #[test]
    #[should_panic(expected = "audit failed: the least cost of a part")]
    fn the_audit_catches_a_stale_memo() {
        merge_after(|decomposition| {
            let chain = &decomposition.parts[1].chain;
            let solution = Solution::allocated(chain, &[vec![2]], 1_000, &mut crate::meter::Unmetered).unwrap();
            decomposition.parts[1].best[1] = solution;
        });
    }

    #[test]
    #[should_panic(expected = "audit failed: the cost of a merged solution")]
    fn the_audit_catches_a_wrong_cost() {
        merge_after(|decomposition| {
            decomposition.parts[1].best[0].as_mut().unwrap().cost -= 1;
            decomposition.memo.clear();
        });
    }
}
