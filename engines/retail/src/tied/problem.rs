//! The problem of allocating given packs under rows, laid out by what each pack and each unit adds to the rows' sums.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::chain::{Allocation, Chain, Row};
use crate::evaluator::Links;
use crate::packs::{Pack, greatest_common_divisor, size};

/// What something adds to the sum of one row.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub row: usize,
    pub amount: i64,
}

/// The least and the most that a row's sum may be.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub least: i64,
    /// `i64::MAX` if there is no limit.
    pub most: i64,
}

/// Neighbouring stores that count toward the same rows.
pub(super) struct Section {
    pub stores: Range<usize>,
    /// For each item, what a unit adds to the rows.
    pub units: Vec<Vec<Entry>>,
    /// For each pack, what a copy adds to the rows beyond its units.
    pub copies: Vec<Vec<Entry>>,
}

/// Packs that share items, with those items. A store's copies of one set can be chosen without regard to other sets.
#[derive(Default)]
pub(super) struct LinkedSet {
    pub packs: Vec<usize>,
    pub items: Vec<usize>,
}

/// Given packs, to be allocated to a chain's stores so that every row holds.
pub(crate) struct TiedProblem<'a> {
    pub chain: &'a Chain,
    /// A pack is empty here if a single copy of it would break a row.
    pub packs: Vec<Pack>,
    pub rows: Vec<Row>,
    /// Each row's window. For a row that allows a sum of 0, it starts at 0.
    pub(super) windows: Vec<Window>,
    /// For each row, about what 1 in its sum is worth: the natural size of its multiplier.
    pub(super) worths: Vec<f64>,
    pub(super) sections: Vec<Section>,
    pub(super) sets: Vec<LinkedSet>,
}

impl<'a> TiedProblem<'a> {
    /// The `rows` stand in for those of the chain, whose stores must not be merged.
    pub fn new(chain: &'a Chain, packs: &[Pack], rows: Vec<Row>) -> Self {
        let mut packs = packs.to_vec();
        let mut divisors = vec![0; rows.len()];
        for (place, pack) in packs.iter_mut().enumerate() {
            let sums = sums_of_one_copy(&rows, place, pack);
            if rows.iter().zip(&sums).any(|(row, &sum)| sum > row.most && row.stores.is_none() && !row.is_share) {
                pack.fill(0);
                continue;
            }
            for (divisor, sum) in divisors.iter_mut().zip(sums) {
                *divisor = greatest_common_divisor(*divisor, sum);
            }
        }
        Self {
            chain,
            windows: rows.iter().zip(divisors).map(|(row, divisor)| tight_window(chain, row, divisor)).collect(),
            worths: rows.iter().map(|row| worth(chain, row)).collect(),
            sections: sections(chain, packs.len(), &rows),
            sets: linked_sets(chain, &packs),
            packs,
            rows,
        }
    }

    pub(super) fn section_of(&self, store: usize) -> usize {
        self.sections.partition_point(|section| section.stores.end <= store)
    }

    /// For each row, the linked sets that add to its sum.
    pub(super) fn sets_by_row(&self) -> Vec<Vec<usize>> {
        let mut set_of_item = vec![None; self.chain.item_count()];
        let mut set_of_pack = vec![None; self.packs.len()];
        for (index, set) in self.sets.iter().enumerate() {
            set.items.iter().for_each(|&item| set_of_item[item] = Some(index));
            set.packs.iter().for_each(|&pack| set_of_pack[pack] = Some(index));
        }
        let sets_of = |row: &Row| {
            let by_units = row.units.iter().filter_map(|term| set_of_item[term.index]);
            let by_copies = row.copies.iter().filter_map(|term| *set_of_pack.get(term.index)?);
            let distinct: BTreeSet<usize> = by_units.chain(by_copies).collect();
            Vec::from_iter(distinct)
        };
        self.rows.iter().map(sets_of).collect()
    }

    /// Each row's sum in the allocation.
    pub fn sums(&self, allocation: &Allocation) -> Vec<i64> {
        let mut sums = vec![0; self.rows.len()];
        for section in &self.sections {
            let totals = self.chain.totals(&self.packs, allocation, section.stores.clone());
            let by_units = section.units.iter().zip(totals.units);
            let by_copies = section.copies.iter().zip(totals.copies);
            for (entries, count) in by_units.chain(by_copies) {
                add_entries(&mut sums, entries, count);
            }
        }
        sums
    }

    /// The units of an item in a store's copies of a set's packs.
    #[inline]
    pub(super) fn packed(&self, set: &LinkedSet, copies: &[u32], item: usize) -> i64 {
        set.packs.iter().map(|&pack| i64::from(copies[pack]) * i64::from(self.packs[pack][item])).sum()
    }
}

/// Adds the entries to the rows' sums, `count` times.
#[inline]
pub(super) fn add_entries(sums: &mut [i64], entries: &[Entry], count: i64) {
    for entry in entries {
        sums[entry.row] += entry.amount * count;
    }
}

/// The coefficients of a row's items, and then those of its packs.
pub(super) fn coefficients(row: &Row) -> impl Iterator<Item = i64> {
    row.units.iter().chain(&row.copies).map(|term| term.coefficient)
}

/// Each row's sum if one copy of the pack at `place` is shipped, and nothing else.
fn sums_of_one_copy(rows: &[Row], place: usize, pack: &Pack) -> Vec<i64> {
    let units: Vec<i64> = pack.iter().map(|&units| units.into()).collect();
    let mut copies = vec![0; place + 1];
    copies[place] = i64::from(size(pack) > 0);
    rows.iter().map(|row| row.sum(&units, &copies)).collect()
}

/// The row's limits, rounded inward to sums that can occur. `pack_divisor` divides what any pack adds to the row.
fn tight_window(chain: &Chain, row: &Row, pack_divisor: i64) -> Window {
    let mut divisor = pack_divisor;
    if chain.terms.loose.is_some() {
        for term in &row.units {
            divisor = greatest_common_divisor(divisor, term.coefficient);
        }
    }
    let divisor = divisor.max(1);
    let plain = Window { least: if row.allows_zero { 0 } else { row.least }, most: row.most };
    let rounded = Window {
        least: (plain.least + divisor - 1) / divisor * divisor,
        most: if plain.most == i64::MAX { i64::MAX } else { plain.most / divisor * divisor },
    };
    if rounded.least <= rounded.most { rounded } else { plain }
}

/// The cost at stake, on average, in the units that add 1 to the row's sum: understock, overstock and handling.
pub(crate) fn worth(chain: &Chain, row: &Row) -> f64 {
    let handling_per_unit = chain.terms.handling as f64 / chain.terms.largest_pack as f64;
    let stake = |item: usize| (chain.items[item].under + chain.items[item].over).max(1) as f64 + handling_per_unit;
    let pack_stakes = if row.copies.is_empty() {
        0.0
    } else {
        let mean_stake = (0..chain.item_count()).map(stake).sum::<f64>() / chain.item_count() as f64;
        mean_stake * (row.copies.len() as i64 * chain.terms.largest_pack) as f64
    };
    let stakes = pack_stakes + row.units.iter().map(|term| stake(term.index)).sum::<f64>();
    let coefficient_sum: f64 = coefficients(row).map(|coefficient| coefficient as f64).sum();
    stakes.max(1.0) / coefficient_sum.max(1.0)
}

/// What it costs to be 1 outside a row's limits, which is also the row's largest multiplier.
pub(crate) fn penalty(chain: &Chain, row: &Row) -> f64 {
    // A share of a row can be traded with the other items, so exceeding it costs only its worth.
    if row.is_share {
        return worth(chain, row);
    }
    let handling_costs = (0..=chain.fixed.len()).map(|pack| chain.handling(pack));
    let dearest_delivery = handling_costs.chain(chain.terms.loose).fold(0, i64::max);
    let largest_coefficient = coefficients(row).fold(1, i64::max);
    // One unit of a rare item may hold up a whole pack.
    worth(chain, row) * (8 + 2 * chain.terms.largest_pack) as f64 + dearest_delivery as f64 / largest_coefficient as f64
}

/// Cuts the stores into sections wherever some row's range of stores starts or ends.
fn sections(chain: &Chain, pack_count: usize, rows: &[Row]) -> Vec<Section> {
    let stores_of = |row: &Row| row.stores.clone().unwrap_or(chain.stores());
    let ranges = rows.iter().map(stores_of).chain([chain.stores()]);
    let mut cuts: Vec<usize> = ranges.flat_map(|stores| [stores.start, stores.end]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let section_between = |ends: &[usize]| Section {
        stores: ends[0]..ends[1],
        units: vec![Vec::new(); chain.item_count()],
        copies: vec![Vec::new(); pack_count],
    };
    let mut sections: Vec<Section> = cuts.windows(2).map(section_between).collect();
    let section_at = |store: usize| cuts.partition_point(|&cut| cut < store);
    for (index, row) in rows.iter().enumerate() {
        let stores = stores_of(row);
        for section in &mut sections[section_at(stores.start)..section_at(stores.end)] {
            for term in &row.units {
                section.units[term.index].push(Entry { row: index, amount: term.coefficient });
            }
            for term in row.copies.iter().filter(|term| term.index < pack_count) {
                section.copies[term.index].push(Entry { row: index, amount: term.coefficient });
            }
        }
    }
    sections
}

/// Divides the packs and items into linked sets. An item in no pack is a set by itself if it can go loose.
fn linked_sets(chain: &Chain, packs: &[Pack]) -> Vec<LinkedSet> {
    let mut groups: Vec<Vec<usize>> = Links::default().groups(packs).map(Iterator::collect).collect();
    // A limit on a store's types links all packs.
    if chain.terms.types_per_store.is_some() && groups.len() > 1 {
        groups = vec![groups.concat()];
    }
    let mut sets: Vec<LinkedSet> = groups.into_iter().map(|packs| LinkedSet { packs, items: Vec::new() }).collect();
    let sets_with_packs = sets.len();
    let mut unshippable = LinkedSet::default();
    let holds = |set: &LinkedSet, item: usize| set.packs.iter().any(|&pack| packs[pack][item] > 0);
    for item in 0..chain.item_count() {
        match sets[..sets_with_packs].iter().position(|set| holds(set, item)) {
            Some(set) => sets[set].items.push(item),
            None if chain.terms.loose.is_some() => sets.push(LinkedSet { packs: Vec::new(), items: vec![item] }),
            None => unshippable.items.push(item),
        }
    }
    if !unshippable.items.is_empty() {
        sets.push(unshippable);
    }
    sets
}
