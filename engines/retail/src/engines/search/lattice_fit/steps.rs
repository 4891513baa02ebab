//! The short vectors of the packs' lattice: changes to a store's copies that change its shipment little.

use super::gram::Square;
use crate::engines::search::surrogate::MOST_PACKS;
use crate::packs::Pack;

/// A change in the copies of each pack.
type Change = [i16; MOST_PACKS];

/// A change's place takes this many low bits of the key by which it is ranked.
const PLACE_BITS: u32 = 12;

/// The most by which a step changes the sum of the copies.
const MOST_NET_COPIES: i16 = 2;

pub(super) struct Step {
    pub copies: Change,
    /// The change in the units shipped, over all items.
    pub total_units: i16,
}

/// What one entry of the Gram matrix adds to the squared length of each change.
struct LengthTerm {
    row: usize,
    column: usize,
    /// For each change, the factor on that entry.
    factors: Vec<f32>,
}

pub(super) struct Steps {
    /// Every small change, but for the opposite of one that is listed.
    changes: Vec<Change>,
    terms: Vec<LengthTerm>,
    /// Scratch: each change's squared length, and the key that ranks it.
    lengths: Vec<f32>,
    keys: Vec<u32>,
    /// The shortest changes for the last packs.
    pub chosen: Vec<Step>,
    /// Chosen step by item: the change in the units shipped.
    pub units: Vec<i16>,
}

impl Steps {
    pub fn new(pack_count: usize) -> Self {
        let changes = small_changes(pack_count);
        let mut terms = Vec::new();
        for row in 0..pack_count {
            for column in 0..=row {
                let symmetry = if row == column { 1 } else { 2 };
                // A change of a single copy counts as having no length, so that it is always chosen.
                let factor = |change: &Change| {
                    if copies_moved(change) > 1 { f32::from(change[row] * change[column] * symmetry) } else { 0.0 }
                };
                terms.push(LengthTerm { row, column, factors: changes.iter().map(factor).collect() });
            }
        }
        let lengths = vec![0.0; changes.len()];
        let keys = vec![0; changes.len()];
        Self { changes, terms, lengths, keys, chosen: Vec::new(), units: Vec::new() }
    }

    /// Chooses the `count` shortest steps for the packs, and returns about how many vector operations that took.
    #[inline(always)]
    pub fn choose(&mut self, packs: &[Pack], gram: &Square, count: usize) -> u64 {
        let count = count.min(self.changes.len());
        let item_count = packs[0].len();
        self.rank(gram);
        self.keys.select_nth_unstable(count - 1);
        self.chosen.clear();
        self.units.clear();
        self.units.resize(count * item_count, 0);
        for (key, step_units) in self.keys.iter().zip(self.units.chunks_exact_mut(item_count)) {
            let change = self.changes[(key & ((1 << PLACE_BITS) - 1)) as usize];
            for (pack, &copies) in packs.iter().zip(&change).filter(|&(_, &copies)| copies != 0) {
                for (sum, &units) in step_units.iter_mut().zip(pack) {
                    *sum += units as i16 * copies;
                }
            }
            self.chosen.push(Step { copies: change, total_units: step_units.iter().sum() });
        }
        (self.changes.len() * (8 + self.terms.len() / 8) + count * (40 + 6 * item_count)) as u64
    }

    /// Gives each change a key that holds its squared length in the high bits, and its place in the low ones.
    #[inline(always)]
    fn rank(&mut self, gram: &Square) {
        self.lengths.fill(0.0);
        for term in &self.terms {
            let product = gram[term.row][term.column] as f32;
            for (length, factor) in self.lengths.iter_mut().zip(&term.factors) {
                *length += product * factor;
            }
        }
        // The bits of a positive float are in the order of its value.
        for (place, (key, length)) in self.keys.iter_mut().zip(&self.lengths).enumerate() {
            *key = length.to_bits() >> PLACE_BITS << PLACE_BITS | place as u32;
        }
    }
}

/// Every change that moves few copies, and whose first entry other than 0 is positive.
fn small_changes(pack_count: usize) -> Vec<Change> {
    let most_of_one_pack = match pack_count {
        ..=4 => 3,
        5..=6 => 2,
        _ => 1,
    };
    let most_moved = if pack_count <= 4 { 6 } else { 4 };
    let mut changes = vec![[0; MOST_PACKS]];
    for pack in 0..pack_count {
        for mut change in std::mem::take(&mut changes) {
            for copies in -most_of_one_pack..=most_of_one_pack {
                change[pack] = copies;
                if copies_moved(&change) <= most_moved {
                    changes.push(change);
                }
            }
        }
    }
    changes.retain(|change| *change > [0; MOST_PACKS] && change.iter().sum::<i16>().abs() <= MOST_NET_COPIES);
    changes
}

fn copies_moved(change: &Change) -> i16 {
    change.iter().map(|copies| copies.abs()).sum()
}
