//! One layer of a dynamic programme whose states are the rows' sums.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub cost: i64,
    /// What it costs at the multipliers, beyond the least. It is multiplied by the pricer's scale.
    pub reduced: i64,
    /// Its place in the layer before, and what led from there.
    pub parent: usize,
    pub choice: usize,
}

/// The cheapest state for each set of sums.
#[derive(Default)]
pub(super) struct Layer {
    pub states: Vec<State>,
    sums: Vec<i64>,
    rows: usize,
    places: FxHashMap<u64, usize>,
}

impl Layer {
    /// The layer of one state.
    pub fn of(sums: &[i64], state: State) -> Self {
        Self { states: vec![state], sums: sums.to_vec(), rows: sums.len(), places: FxHashMap::default() }
    }

    #[inline]
    pub fn sums(&self, place: usize) -> &[i64] {
        &self.sums[place * self.rows..][..self.rows]
    }

    /// Says whether the state was kept.
    pub fn insert(&mut self, sums: &[i64], state: State) -> bool {
        self.rows = sums.len();
        let place = *self.places.entry(FxBuildHasher.hash_one(sums)).or_insert(self.states.len());
        // Where two hashes collide, both states stay.
        if place == self.states.len() || self.sums(place) != sums {
            self.states.push(state);
            self.sums.extend_from_slice(sums);
        } else if state.cost < self.states[place].cost {
            self.states[place] = state;
        } else {
            return false;
        }
        true
    }
}
