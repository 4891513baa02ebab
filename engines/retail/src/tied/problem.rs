//! Packs and rows, laid out by what each pack and each unit adds to the rows.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::chain::{Allocation, Chain, Row};
use crate::evaluator::Links;
use crate::packs::{Pack, greatest_common_divisor, size};

/// Rows, each with what is added to its sum.
pub(super) type Entries = Vec<(usize, i64)>;

/// Stores that count toward the same rows.
pub(super) struct Section {
    pub stores: Range<usize>,
    /// For a unit of each item.
    pub units: Vec<Entries>,
    /// For a copy of each pack, beyond its units.
    pub copies: Vec<Entries>,
}

/// Packs and items that a store is given without regard to the others.
#[derive(Default)]
pub(super) struct Linked {
    pub packs: Vec<usize>,
    pub items: Vec<usize>,
}

pub(crate) struct TiedProblem<'a> {
    pub chain: &'a Chain,
    /// A pack of which no row allows a single copy is empty.
    pub packs: Vec<Pack>,
    pub rows: Vec<Row>,
    /// For each row, the least and the most sum. Where 0 is allowed too, all between is.
    pub(super) windows: Vec<[i64; 2]>,
    /// For each row, about what 1 in its sum is worth.
    pub(super) worths: Vec<f64>,
    pub(super) sections: Vec<Section>,
    pub(super) sets: Vec<Linked>,
}

impl<'a> TiedProblem<'a> {
    /// The `rows` stand in for the chain's own. Its stores must not be merged.
    pub fn new(chain: &'a Chain, packs: &[Pack], rows: Vec<Row>) -> Self {
        let (mut packs, mut divisors) = (packs.to_vec(), vec![0; rows.len()]);
        for (place, pack) in packs.iter_mut().enumerate() {
            let units: Vec<i64> = pack.iter().map(|&units| units.into()).collect();
            let copies: Vec<i64> = (0..=place).map(|other| (other == place && size(pack) > 0).into()).collect();
            let sums: Vec<i64> = rows.iter().map(|row| row.sum(&units, &copies)).collect();
            if rows.iter().zip(&sums).any(|(row, &sum)| sum > row.most && row.stores.is_none() && !row.is_share) {
                pack.fill(0);
            } else {
                divisors.iter_mut().zip(sums).for_each(|(own, sum)| *own = greatest_common_divisor(*own, sum));
            }
        }
        let window = |(row, divisor): (&Row, i64)| {
            let loose = row.units.iter().map(|term| term.1).filter(|_| chain.terms.loose.is_some());
            let divisor = loose.fold(divisor, greatest_common_divisor).max(1);
            let least = if row.allows_zero { 0 } else { row.least };
            let most = if row.most == i64::MAX { row.most } else { row.most / divisor * divisor };
            // Every sum is a multiple of the divisor.
            Some([(least + divisor - 1) / divisor * divisor, most])
                .filter(|own| own[0] <= own[1])
                .unwrap_or([least, row.most])
        };
        Self {
            chain,
            windows: rows.iter().zip(divisors).map(window).collect(),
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

    pub(super) fn sets_by_row(&self) -> Vec<Vec<usize>> {
        let (mut of_item, mut of_pack) = (vec![None; self.chain.item_count()], vec![None; self.packs.len()]);
        for (index, set) in self.sets.iter().enumerate() {
            set.items.iter().for_each(|&item| of_item[item] = Some(index));
            set.packs.iter().for_each(|&pack| of_pack[pack] = Some(index));
        }
        let sets = |row: &Row| {
            let copies = row.copies.iter().filter_map(|term| *of_pack.get(term.0)?);
            row.units
                .iter()
                .filter_map(|term| of_item[term.0])
                .chain(copies)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect()
        };
        self.rows.iter().map(sets).collect()
    }

    /// Each row's sum.
    pub fn sums(&self, allocation: &Allocation) -> Vec<i64> {
        let mut sums = vec![0; self.rows.len()];
        for section in &self.sections {
            let (units, copies) = self.chain.totals(&self.packs, allocation, section.stores.clone());
            let terms = section.units.iter().zip(units).chain(section.copies.iter().zip(copies));
            terms.for_each(|(entries, amount)| add(&mut sums, entries, amount));
        }
        sums
    }

    /// The units of an item in a store's copies of a set's packs.
    #[inline]
    pub(super) fn packed(&self, set: &Linked, copies: &[u32], item: usize) -> i64 {
        set.packs.iter().map(|&pack| i64::from(copies[pack]) * i64::from(self.packs[pack][item])).sum()
    }
}

#[inline]
pub(super) fn add(sums: &mut [i64], entries: &[(usize, i64)], amount: i64) {
    entries.iter().for_each(|&(row, each)| sums[row] += each * amount);
}

/// The two costs of the units that add 1 to the row's sum, on average.
fn worth(chain: &Chain, row: &Row) -> f64 {
    let handling = chain.terms.handling as f64 / chain.terms.largest_pack as f64;
    let stake = |item: usize| (chain.items[item].under + chain.items[item].over).max(1) as f64 + handling;
    let mean = || (0..chain.item_count()).map(stake).sum::<f64>() / chain.item_count() as f64;
    let packs =
        if row.copies.is_empty() { 0.0 } else { mean() * (row.copies.len() as i64 * chain.terms.largest_pack) as f64 };
    let stakes = packs + row.units.iter().map(|term| stake(term.0)).sum::<f64>();
    stakes.max(1.0) / row.units.iter().chain(&row.copies).map(|term| term.1 as f64).sum::<f64>().max(1.0)
}

/// What it costs to be 1 outside a row's limits, and so the largest multiplier. One unit of a rare item may hold up a
/// whole pack. A share can be traded with other items.
pub(crate) fn penalty(chain: &Chain, row: &Row) -> f64 {
    let delivery = (0..=chain.fixed.len()).map(|pack| chain.handling(pack)).chain(chain.terms.loose).fold(0, i64::max);
    let largest = row.units.iter().chain(&row.copies).map(|term| term.1).fold(1, i64::max);
    match row.is_share {
        true => worth(chain, row),
        false => worth(chain, row) * (8 + 2 * chain.terms.largest_pack) as f64 + delivery as f64 / largest as f64,
    }
}

fn sections(chain: &Chain, packs: usize, rows: &[Row]) -> Vec<Section> {
    let ranges = || rows.iter().map(|row| row.stores.clone().unwrap_or(chain.stores()));
    let mut ends: Vec<usize> = ranges().chain([chain.stores()]).flat_map(|own| [own.start, own.end]).collect();
    ends.sort_unstable();
    ends.dedup();
    let blank = |two: &[usize]| Section {
        stores: two[0]..two[1],
        units: vec![Entries::new(); chain.item_count()],
        copies: vec![Entries::new(); packs],
    };
    let mut sections: Vec<Section> = ends.windows(2).map(blank).collect();
    for (index, (row, stores)) in rows.iter().zip(ranges()).enumerate() {
        let [first, last] = [stores.start, stores.end].map(|store| ends.partition_point(|&end| end < store));
        for section in &mut sections[first..last] {
            row.units.iter().for_each(|&(item, each)| section.units[item].push((index, each)));
            let copies = row.copies.iter().filter(|term| term.0 < packs);
            copies.for_each(|&(pack, each)| section.copies[pack].push((index, each)));
        }
    }
    sections
}

/// A limit on a store's types links all packs. An item in no pack is a set of its own if it can go loose.
fn linked_sets(chain: &Chain, packs: &[Pack]) -> Vec<Linked> {
    let mut groups: Vec<Vec<usize>> = Links::default().groups(packs).map(Iterator::collect).collect();
    if chain.terms.types_per_store.is_some() && groups.len() > 1 {
        groups = vec![groups.concat()];
    }
    let mut sets: Vec<Linked> = groups.into_iter().map(|packs| Linked { packs, items: Vec::new() }).collect();
    let (packed, mut others) = (sets.len(), Linked::default());
    let holds = |set: &Linked, item: usize| set.packs.iter().any(|&pack| packs[pack][item] > 0);
    for item in 0..chain.item_count() {
        match sets[..packed].iter().position(|set| holds(set, item)) {
            Some(set) => sets[set].items.push(item),
            None if chain.terms.loose.is_some() => sets.push(Linked { packs: Vec::new(), items: vec![item] }),
            None => others.items.push(item),
        }
    }
    sets.extend(Some(others).filter(|set| !set.items.is_empty()));
    sets
}
