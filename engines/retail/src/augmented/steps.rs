//! Steps: small changes to one store's copies, such as one more of a pack, or one pack for two others.
//!
//! They are priced in blocks of 16, each forward and backward. A block changes an item by only a few different
//! numbers of units, so a few entries of a store's tables give the costs of all its steps.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdMask, f32x16};

use super::lanes::{BothWays, LANES, Lanes};
use super::tables::Tables;
use crate::grid::Grid;
use crate::packs::Pack;

/// The most blocks of steps.
const MOST_BLOCKS: usize = 4;

/// The stores of a block are searched for the cheapest step in groups of this many.
pub(super) const GROUP_STORES: usize = 8;

/// The copies that each kind of step gives of some packs, and those that it takes of others.
const KINDS: [&[i32]; 5] = [&[1, -1], &[1, -2], &[1, -1, -1], &[2, -1, -1], &[1, -1, 1, -1]];

/// The steps of a block that change one item by the same number of units, up or down.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    /// For each step, 1 if it adds those units, -1 if it takes them, and otherwise 0.
    signs: Lanes,
    pub item: usize,
    units: i32,
}

/// Up to 16 steps, with what they cost each store. A spare lane has the step that changes nothing.
#[derive(Debug, Default)]
pub(super) struct Block {
    /// For each pack, the copies that each step adds.
    pub copies: Vec<Lanes>,
    pub terms: Vec<Term>,
    /// For each row, what each step adds to its sum.
    pub row_amounts: Vec<Lanes>,
    /// For each store, what each step adds to its cost. One that is not allowed costs about a wall.
    pub costs: Vec<BothWays>,
    /// For each group of stores, the least of those costs.
    pub least_costs: Vec<BothWays>,
}

impl Clone for Block {
    fn clone(&self) -> Self {
        let mut block = Self::default();
        block.clone_from(self);
        block
    }

    /// Keeps the memory, since a search copies its blocks for every move.
    fn clone_from(&mut self, source: &Self) {
        self.copies.clone_from(&source.copies);
        self.terms.clone_from(&source.terms);
        self.row_amounts.clone_from(&source.row_amounts);
        self.costs.clone_from(&source.costs);
        self.least_costs.clone_from(&source.least_costs);
    }
}

/// A step that might be chosen.
#[derive(Clone, Copy)]
struct Candidate {
    /// The sum of the squares of its changes to the items. The shortest steps are the likeliest to pay.
    length: i32,
    copies: &'static [i32],
    /// The pack that each of `copies` is of.
    places: [usize; 4],
}

/// The blocks of the shortest steps among these packs. Adding any one pack is always among them, and so is swapping
/// any two while there is room. Nothing in the blocks is priced yet.
pub(super) fn choose(packs: &[Pack]) -> Vec<Block> {
    let pack_count = packs.len();
    let block_count = (pack_count * (pack_count + 1) / 2).div_ceil(LANES).min(MOST_BLOCKS);
    let mut gram = Grid::new(pack_count, pack_count);
    for (first, first_pack) in packs.iter().enumerate() {
        for (second, second_pack) in packs.iter().enumerate() {
            gram[first][second] = first_pack.iter().zip(second_pack).map(|(a, b)| (a * b) as i32).sum();
        }
    }
    let single = |place: usize| Candidate { length: 0, copies: &[1], places: [place; 4] };
    let mut candidates: Vec<Candidate> = (0..pack_count).map(single).collect();
    for copies in KINDS {
        extend(Candidate { length: 0, copies, places: [0; 4] }, 0, &gram, pack_count, &mut candidates);
    }
    let is_compound = |candidate: &Candidate| !matches!(candidate.copies, [1] | [1, -1]);
    candidates.sort_by_key(|candidate| (is_compound(candidate), candidate.length));
    candidates.truncate(block_count * LANES);

    let block_of = |steps: &[Candidate]| {
        let mut copies = vec![Lanes::default(); pack_count];
        for (lane, step) in steps.iter().enumerate() {
            for (&place, &count) in step.places.iter().zip(step.copies) {
                copies[place].0[lane] = count as f32;
            }
        }
        Block { copies, ..Block::default() }
    };
    candidates.chunks(LANES).map(block_of).collect()
}

/// Lists the steps that go on from the first `chosen` places of `partial`, each once and not again backward.
fn extend(partial: Candidate, chosen: usize, gram: &Grid<i32>, pack_count: usize, candidates: &mut Vec<Candidate>) {
    let Some(&count) = partial.copies.get(chosen) else { return candidates.push(partial) };
    let earlier = || partial.places.iter().copied().zip(partial.copies.iter().copied()).take(chosen);
    let is_swap = partial.copies == [1, -1];
    let is_its_own_mirror = is_swap || partial.copies.len() == 4;
    let must_follow = |&(_, other_count): &(usize, i32)| other_count == count || is_its_own_mirror && other_count > 0;
    let first_place = earlier().filter(must_follow).map(|(other, _)| other + 1).max().unwrap_or(0);
    for place in first_place..pack_count {
        let overlap: i32 = earlier().map(|(other, other_count)| other_count * gram[place][other]).sum();
        // A compound step is worth a lane only if its packs partly cancel.
        let is_useful = is_swap || chosen == 0 || overlap * count < 0;
        if is_useful && earlier().all(|(other, _)| other != place) {
            let mut longer = partial;
            longer.places[chosen] = place;
            longer.length += count * count * gram[place][place] + 2 * count * overlap;
            extend(longer, chosen + 1, gram, pack_count, candidates);
        }
    }
}

impl Block {
    /// What each step adds to something of which each pack holds `amount_in(place)`.
    #[inline(always)]
    pub fn amounts<S: Simd>(&self, simd: S, amount_in: impl Fn(usize) -> f32) -> f32x16<S> {
        let mut amounts = f32x16::splat(simd, 0.0);
        for (place, copies) in self.copies.iter().enumerate() {
            amounts += copies.load(simd) * amount_in(place);
        }
        amounts
    }

    /// Appends the terms of one item.
    #[inline(always)]
    pub fn add_terms<S: Simd>(&mut self, simd: S, item: usize, packs: &[Pack]) {
        let added = self.amounts(simd, |place| packs[place][item] as f32);
        let zero = f32x16::splat(simd, 0.0);
        let mut left = added.abs();
        while left.simd_gt(zero).any_true() {
            let units = left.reduce_max();
            let is_in_term = left.simd_eq(units);
            let signs = is_in_term.select(f32x16::splat(simd, 1.0).copysign(added), zero);
            self.terms.push(Term { signs: Lanes::of(signs), item, units: units as i32 });
            left = is_in_term.select(zero, left);
        }
    }

    /// Brings a group's least costs up to date.
    #[inline(always)]
    pub fn update_group<S: Simd>(&mut self, simd: S, group: usize) {
        let stores = group * GROUP_STORES..self.costs.len().min((group + 1) * GROUP_STORES);
        let [forward, backward] = least_of(simd, &self.costs[stores]);
        self.least_costs[group] = [Lanes::of(forward), Lanes::of(backward)];
    }
}

/// Each step's least cost in the list.
#[inline(always)]
pub(super) fn least_of<S: Simd>(simd: S, costs: &[BothWays]) -> [f32x16<S>; 2] {
    let mut least = [f32x16::splat(simd, f32::MAX); 2];
    for [forward, backward] in costs {
        least = [least[0].min(forward.load(simd)), least[1].min(backward.load(simd))];
    }
    least
}

/// What the `terms` add to the cost of each step for one store, forward and backward. `positions` is item by store.
#[inline(always)]
pub(super) fn price_terms<S: Simd>(
    simd: S,
    terms: &[Term],
    tables: &Tables,
    positions: &Grid<i32>,
    store: usize,
) -> [f32x16<S>; 2] {
    // A cost's even part is the same both ways, and its odd part changes sign. That halves the vector operations.
    let mut even = f32x16::splat(simd, 0.0);
    let mut odd = even;
    for term in terms {
        let position = positions[term.item][store];
        let now = tables.at(position);
        let up = tables.at(position + term.units) - now;
        let down = tables.at(position - term.units) - now;
        let signs = term.signs.load(simd);
        // The products are exact, so it makes no difference whether a processor fuses them with the sums.
        even = signs.abs().mul_add(f32x16::splat(simd, up + down), even);
        odd = signs.mul_add(f32x16::splat(simd, up - down), odd);
    }
    [(even + odd) * 0.5, (even - odd) * 0.5]
}
