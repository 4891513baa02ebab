//! Shares a store's limit on pack types among groups of packs that have no item in common: a small knapsack.

use std::ops::Range;

use crate::grid::Grid;

/// One option of the knapsack: a group of packs, and how many types it may use.
#[derive(Clone, Copy)]
pub(super) struct Quota {
    pub group: usize,
    pub types: usize,
}

/// The best way to give some groups some types. The derived order prefers the lower change, and then fewer types.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    /// The change in the store's cost.
    change: i64,
    /// The index of the last group's option, or `None` if that group gets no type.
    option: Option<usize>,
}

pub(super) struct Quotas {
    /// The most pack types that a store may get.
    limit: usize,
    /// Each group with each number of types that is worth giving it.
    pub options: Vec<Quota>,
    /// For each group, where its options are.
    spans: Vec<Range<usize>>,
    /// The dynamic programme: `table[g][t]` is the best choice for the first `g` groups with at most `t` types.
    table: Grid<Choice>,
}

impl Quotas {
    /// `pack_counts` has the number of packs in each group.
    pub fn new(pack_counts: &[usize], limit: usize) -> Self {
        let total: usize = pack_counts.iter().sum();
        let mut options = Vec::new();
        let mut spans = Vec::new();
        for (group, &packs) in pack_counts.iter().enumerate() {
            let most = packs.min(limit);
            // The types that the other groups cannot use are this one's in any case.
            let fewest = limit.saturating_sub(total - packs).max(1).min(most);
            let start = options.len();
            options.extend((fewest..=most).map(|types| Quota { group, types }));
            spans.push(start..options.len());
        }
        Self { limit, options, spans, table: Grid::new(pack_counts.len() + 1, limit + 1) }
    }

    /// Given each option's change to a store's cost, marks the best options in `is_chosen` and returns their change.
    pub fn choose(&mut self, changes: &[i64], is_chosen: &mut [bool]) -> i64 {
        for (group, span) in self.spans.iter().enumerate() {
            for types in 0..=self.limit {
                let earlier = &self.table[group];
                let mut best = Choice { change: earlier[types].change, option: None };
                for option in span.clone() {
                    if let Some(left) = types.checked_sub(self.options[option].types) {
                        best =
                            best.min(Choice { change: earlier[left].change + changes[option], option: Some(option) });
                    }
                }
                self.table[group + 1][types] = best;
            }
        }
        let mut types_left = self.limit;
        for group in (0..self.spans.len()).rev() {
            if let Some(option) = self.table[group + 1][types_left].option {
                is_chosen[option] = true;
                types_left -= self.options[option].types;
            }
        }
        self.table[self.spans.len()][self.limit].change
    }
}
