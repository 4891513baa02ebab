//! Ranges of one store's copies of each pack type, and the limits that narrow them.

use std::ops::RangeInclusive;

use crate::contents::{MOST_TYPES, PerType, dot};

/// The choices of one store's copies in which each type has from its `fewest` to its `most`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ranges {
    pub fewest: PerType,
    pub most: PerType,
}

impl Ranges {
    pub fn is_one_choice(&self) -> bool {
        self.fewest == self.most
    }

    fn is_empty(&self) -> bool {
        self.fewest.iter().zip(&self.most).any(|(fewest, most)| fewest > most)
    }

    /// Cuts in two the range that spans most units, for packs of these `sizes`. The lower half comes first.
    pub fn halves(&self, sizes: &PerType) -> [Self; 2] {
        let units_spanned = |&pack_type: &usize| (self.most[pack_type] - self.fewest[pack_type]) * sizes[pack_type];
        let widest = (0..MOST_TYPES).max_by_key(units_spanned).unwrap_or(0);
        let middle = self.fewest[widest].midpoint(self.most[widest]);
        let mut lower = *self;
        let mut upper = *self;
        lower.most[widest] = middle;
        upper.fewest[widest] = middle + 1;
        [lower, upper]
    }
}

/// What a store's copies must keep to.
pub(super) struct StoreLimits {
    /// The units in a pack of each type.
    pub sizes: PerType,
    /// The numbers of units in all that could leave the plan below the threshold.
    pub totals: RangeInclusive<i64>,
    /// The most types that the store may get.
    pub most_types: Option<usize>,
    /// For each type, whether it could swap places with the one before. To break that symmetry, it gets no more copies.
    pub is_twin: [bool; MOST_TYPES],
}

impl StoreLimits {
    /// The ranges without the ends that break a limit, unless nothing is left. If one choice is left, it keeps to all.
    pub fn narrow(&self, mut ranges: Ranges) -> Option<Ranges> {
        loop {
            let before = ranges;
            self.order_twins(&mut ranges);
            self.keep_to_totals(&mut ranges);
            self.keep_to_types(&mut ranges);
            if ranges.is_empty() {
                return None;
            }
            // Ranges that are still wide will be halved and narrowed again.
            if ranges == before || !ranges.is_one_choice() {
                return Some(ranges);
            }
        }
    }

    fn order_twins(&self, ranges: &mut Ranges) {
        for twin in (1..MOST_TYPES).filter(|&pack_type| self.is_twin[pack_type]) {
            ranges.most[twin] = ranges.most[twin].min(ranges.most[twin - 1]);
            ranges.fewest[twin - 1] = ranges.fewest[twin - 1].max(ranges.fewest[twin]);
        }
    }

    fn keep_to_totals(&self, ranges: &mut Ranges) {
        let Ranges { fewest, most } = *ranges;
        let addable_units = self.totals.end() - dot(&fewest, &self.sizes);
        let removable_units = dot(&most, &self.sizes) - self.totals.start();
        for (pack_type, &size) in self.sizes.iter().enumerate().filter(|&(_, &size)| size > 0) {
            let units_spanned = (most[pack_type] - fewest[pack_type]) * size;
            if units_spanned > addable_units {
                ranges.most[pack_type] = fewest[pack_type] + addable_units.div_euclid(size);
            }
            if units_spanned > removable_units {
                ranges.fewest[pack_type] = most[pack_type] - removable_units.div_euclid(size);
            }
        }
    }

    /// Once the store is sure to get as many types as it may, it gets none of the others.
    fn keep_to_types(&self, ranges: &mut Ranges) {
        let Some(most_types) = self.most_types else { return };
        let fewest = ranges.fewest;
        for (pack_type, most) in ranges.most.iter_mut().enumerate() {
            let other_types = (0..MOST_TYPES).filter(|&other| other != pack_type && fewest[other] > 0).count();
            if other_types >= most_types {
                *most = 0;
            }
        }
    }
}
