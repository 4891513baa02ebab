//! The best solution of each part of the items for each number of pack types, and a dynamic programme over the parts
//! that combines them.
//!
//! Of a row that counts several groups, such as a budget, each part gets a share. The parts' costs then only estimate
//! that of the whole, which has to be allocated again.

mod part;

use std::borrow::Cow;

use prepack_race::audit;
use prepack_race::audit::{Finding, same};
use rustc_hash::FxHashMap;

use super::solution::{INFEASIBLE, Solution};
use crate::chain::{Allocation, Chain};
use crate::grid::Grid;
use crate::packs::Pack;
pub(super) use part::GroupSet;
use part::Part;

/// The number of the part that has all the groups.
pub(super) const WHOLE: usize = 0;

/// One part's place in a split: its best solution with this many designed types in use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Piece {
    pub part: usize,
    pub types: usize,
}

/// A state of the dynamic programme: some groups, with at most so many types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    groups: GroupSet,
    types: usize,
}

/// The best split of a state. Of two that cost the same, the one whose first piece is less in this order wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Optimum {
    cost: i64,
    /// The piece that has the state's lowest group.
    first_piece: Piece,
}

pub(super) struct Decomposition<'a> {
    pub whole: &'a Chain,
    /// The items of each group.
    groups: Vec<Vec<usize>>,
    /// The whole, then each group alone, and then the other parts in the order in which they were asked for.
    pub parts: Vec<Part<'a>>,
    /// Whether the smaller parts have shares of a row. The dynamic programme then leaves the whole out.
    pub has_shares: bool,
    /// The dynamic programme's table, which is cleared whenever a part improves.
    memo: FxHashMap<State, Optimum>,
}

impl<'a> Decomposition<'a> {
    pub fn new(whole: &'a Chain, groups: Vec<Vec<usize>>) -> Self {
        let mut decomposition =
            Self { whole, groups, parts: Vec::new(), has_shares: false, memo: FxHashMap::default() };
        decomposition.part_with(decomposition.all_groups());
        for group in decomposition.single_groups() {
            decomposition.part_with(group);
        }
        let smaller_parts = &decomposition.parts[WHOLE + 1..];
        decomposition.has_shares = smaller_parts.iter().flat_map(|part| &part.chain.rows).any(|row| row.is_share);
        decomposition
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub fn all_groups(&self) -> GroupSet {
        (1 << self.groups.len()) - 1
    }

    /// Each group as a set of one.
    pub fn single_groups(&self) -> impl Iterator<Item = GroupSet> + use<> {
        (0..self.groups.len()).map(|group| 1 << group)
    }

    /// The number of the part with these groups, which is made if need be.
    pub fn part_with(&mut self, groups: GroupSet) -> usize {
        if let Some(known) = self.parts.iter().position(|part| part.groups == groups) {
            return known;
        }
        let mut items: Vec<usize> = self.members(groups).flat_map(|group| &self.groups[group]).copied().collect();
        items.sort_unstable();
        let chain = if groups == self.all_groups() {
            Cow::Borrowed(self.whole)
        } else {
            let mut chain = self.whole.with_items(&items);
            chain.terms.types_per_store = self.type_quota(groups);
            Cow::Owned(chain)
        };
        self.parts.push(Part::new(self.whole, groups, items, chain));
        self.parts.len() - 1
    }

    /// Whether the part with these groups exists, or could be made without going over `most_parts`.
    pub fn has_room_for(&self, groups: GroupSet, most_parts: usize) -> bool {
        self.parts.len() < most_parts || self.parts.iter().any(|part| part.groups == groups)
    }

    /// Whether the part with these groups exists and has fixed packs.
    pub fn has_fixed_packs(&self, groups: GroupSet) -> bool {
        self.parts.iter().any(|part| part.groups == groups && part.has_fixed_packs())
    }

    /// Keeps the solution if it beats all that the part has with as many types or fewer.
    pub fn record(&mut self, part: usize, solution: Solution) {
        let Part { chain, best, .. } = &mut self.parts[part];
        let types = solution.designed_places(chain).count();
        if best[..=types].iter().flatten().all(|known| solution.cost < known.cost) {
            best[types] = Some(solution.with_types(chain, types));
            self.memo.clear();
        }
    }

    /// Records a solution, and also what it does for each smaller part, where that is a solution of that part.
    pub fn record_with_projections(&mut self, part: usize, solution: Solution) {
        for inner in 0..self.parts.len() {
            let is_inside = inner != part && self.parts[inner].groups & !self.parts[part].groups == 0;
            if is_inside && let Some(projection) = self.parts[inner].project(&self.parts[part], &solution) {
                self.record(inner, projection);
            }
        }
        self.record(part, solution);
    }

    /// Takes in the solutions of another search of the same chain and groups.
    pub fn absorb(&mut self, other: Self, most_parts: usize) {
        for other_part in other.parts {
            if self.has_room_for(other_part.groups, most_parts) {
                let part = self.part_with(other_part.groups);
                for solution in other_part.best.into_iter().flatten() {
                    self.record(part, solution);
                }
            }
        }
    }

    /// The least cost of these groups with at most `types` types, over all splits into parts.
    pub fn cost(&mut self, groups: GroupSet, types: usize) -> i64 {
        if groups == 0 { 0 } else { self.optimum(State { groups, types }).cost }
    }

    /// The split that attains [`cost`](Self::cost).
    pub fn best_split(&mut self, mut groups: GroupSet, mut types: usize) -> Vec<Piece> {
        let mut split = Vec::new();
        while groups != 0 {
            let piece = self.optimum(State { groups, types }).first_piece;
            split.push(piece);
            groups &= !self.parts[piece.part].groups;
            types -= piece.types;
        }
        split
    }

    /// The cost of the best plan.
    pub fn best_cost(&mut self) -> i64 {
        let types = self.whole.free_types;
        if self.has_shares { self.best_unsplit(types).cost } else { self.cost(self.all_groups(), types) }
    }

    /// How far the best plan costs more than its parts promise, which it can where they have only shares of a row.
    pub fn optimism(&mut self) -> i64 {
        (self.best_cost() - self.cost(self.all_groups(), self.whole.free_types)).max(0)
    }

    /// The best known solution of a part, with `types` places. It is merged from smaller parts where that is better.
    pub fn best_solution(&mut self, part: usize, types: usize) -> Solution {
        if part == WHOLE && self.has_shares {
            return self.merge(WHOLE, &[self.best_unsplit(types).first_piece], types);
        }
        let split = self.best_split(self.parts[part].groups, types);
        let merged = self.merge(part, &split, types);
        audit!(self.audit(part, types, &merged));
        merged
    }

    /// The packs of the best split of the whole.
    pub fn combined_packs(&mut self) -> Vec<Pack> {
        let split = self.best_split(self.all_groups(), self.whole.free_types);
        self.merge(WHOLE, &split, self.whole.free_types).packs
    }

    /// The numbers of the groups in a set.
    fn members(&self, groups: GroupSet) -> impl Iterator<Item = usize> {
        (0..self.groups.len()).filter(move |group| groups >> group & 1 == 1)
    }

    /// These groups' even share of the limit on a store's types, so that any combination of parts keeps to it.
    fn type_quota(&self, groups: GroupSet) -> Option<usize> {
        let limit = self.whole.terms.types_per_store?;
        Some(self.members(groups).map(|group| (limit + group) / self.groups.len()).sum())
    }

    /// The dynamic programme. It tries each part that has the state's lowest group, with each number of types.
    fn optimum(&mut self, state: State) -> Optimum {
        if let Some(&known) = self.memo.get(&state) {
            return known;
        }
        let mut optimum = Optimum { cost: i64::MAX, first_piece: Piece { part: WHOLE, types: 0 } };
        let first_part = if self.has_shares { WHOLE + 1 } else { WHOLE };
        for part in first_part..self.parts.len() {
            let part_groups = self.parts[part].groups;
            if part_groups & !state.groups != 0 || part_groups.trailing_zeros() != state.groups.trailing_zeros() {
                continue;
            }
            for types in 0..=state.types {
                let Some(solution) = &self.parts[part].best[types] else { continue };
                let piece_cost = solution.cost;
                let cost = piece_cost.saturating_add(self.cost(state.groups & !part_groups, state.types - types));
                optimum = optimum.min(Optimum { cost, first_piece: Piece { part, types } });
            }
        }
        self.memo.insert(state, optimum);
        optimum
    }

    /// The best solution with at most `most_types` that was recorded for the whole itself.
    fn best_unsplit(&self, most_types: usize) -> Optimum {
        let with_types = |types: usize| Optimum {
            cost: self.parts[WHOLE].best[types].as_ref().map_or(i64::MAX, |solution| solution.cost),
            first_piece: Piece { part: WHOLE, types },
        };
        (1..=most_types).map(with_types).fold(with_types(0), Optimum::min)
    }

    /// The pieces' solutions as one solution of the part `outer`, with `types` places for designed packs.
    fn merge(&self, outer: usize, split: &[Piece], types: usize) -> Solution {
        let outer = &self.parts[outer];
        let chain = &*outer.chain;
        let pack_count = chain.fixed.len() + types;
        let keeps_loose_units = chain.terms.loose.is_some() && chain.ties_stores();
        let mut merged = Solution {
            packs: vec![vec![0; chain.item_count()]; pack_count],
            allocation: Grid::new(chain.weights.len(), pack_count),
            loose: keeps_loose_units.then(|| Grid::new(chain.weights.len(), chain.item_count())),
            cost: 0,
        };
        let mut free_places = chain.fixed.len()..pack_count;
        for piece in split {
            let part = &self.parts[piece.part];
            if let Some(solution) = &part.best[piece.types] {
                part.merge_into(solution, outer, &mut merged, &mut free_places);
            }
        }
        merged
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
        assert_eq!(decomposition.best_solution(WHOLE, 2).cost, 140);
        fault(&mut decomposition);
        decomposition.best_solution(WHOLE, 2);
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
