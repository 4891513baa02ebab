//! One layer of a dynamic programme whose states are the rows' sums.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// The cheapest known way to reach one set of sums.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub cost: i64,
    /// The cost at the multipliers, beyond the least possible. It is multiplied by the subproblem's scale.
    pub reduced_cost: i64,
    /// The place, in the layer before, of the state that this one extends.
    pub parent: usize,
    /// The decision that led here from the parent. Each dynamic programme numbers its decisions in its own way.
    pub choice: usize,
}

/// The cheapest state for each set of sums.
#[derive(Default)]
pub(super) struct Layer {
    pub states: Vec<State>,
    /// The sums of every state, one state after another.
    sums: Vec<i64>,
    rows: usize,
    /// The place of a state, by the hash of its sums.
    places: FxHashMap<u64, usize>,
}

impl Layer {
    /// The layer of one state.
    pub fn of(sums: &[i64], state: State) -> Self {
        Self { states: vec![state], sums: sums.to_vec(), rows: sums.len(), places: FxHashMap::default() }
    }

    /// Each row's sum in the state at `place`.
    #[inline]
    pub fn sums(&self, place: usize) -> &[i64] {
        &self.sums[place * self.rows..][..self.rows]
    }

    /// Keeps the state unless one with the same sums costs no more, and says whether it was kept.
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
