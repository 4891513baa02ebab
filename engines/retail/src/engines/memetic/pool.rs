//! The pool of distinct packs that the first phase of `memetic` has met, from which the second phase picks.

use rustc_hash::FxHashSet;

use crate::packs::Pack;

/// The pool stops growing at about this many bytes.
const MOST_BYTES: usize = 32 << 20;

pub(super) struct Pool {
    /// In order of discovery, so that runs repeat.
    pub packs: Vec<Pack>,
    known: FxHashSet<Pack>,
    most_packs: usize,
}

impl Pool {
    pub fn new(items: usize) -> Self {
        // Each pack is stored twice, at four bytes an item and some overhead.
        let bytes_per_pack = 96 + 8 * items;
        Self { packs: Vec::new(), known: FxHashSet::default(), most_packs: MOST_BYTES / bytes_per_pack }
    }

    /// Adds the pack, unless it is known or the pool is full.
    pub fn insert(&mut self, pack: &Pack) {
        if self.packs.len() < self.most_packs && !self.known.contains(pack) {
            self.known.insert(pack.clone());
            self.packs.push(pack.clone());
        }
    }

    pub fn clear(&mut self) {
        self.packs.clear();
        self.known.clear();
    }
}
