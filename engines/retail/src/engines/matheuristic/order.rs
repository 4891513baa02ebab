//! Section 3.3 of Fischetti et al.: the sequences in which stores join the subproblem.

use prepack_race::Halt;
use rand::prelude::*;

use crate::chain::Chain;
use crate::meter::Meter;
use crate::packs::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Random,
    /// Each next store is the one whose nearest earlier store is furthest away.
    MostDissimilar,
    /// Each next store is the one whose furthest earlier store is nearest.
    MostSimilar,
}

impl Order {
    /// All the stores, in this order.
    pub fn sequence(self, chain: &Chain, random: &mut Random, meter: &mut dyn Meter) -> Result<Vec<usize>, Halt> {
        match self {
            Order::Random => {
                let mut stores: Vec<usize> = chain.stores().collect();
                stores.shuffle(random);
                Ok(stores)
            }
            Order::MostDissimilar => furthest_first(chain, |a, b| hamming_distance(chain, a, b), meter),
            // The paper exchanges max and min, which is the same as negating the distances.
            Order::MostSimilar => furthest_first(chain, |a, b| -hamming_distance(chain, a, b), meter),
        }
    }

    /// Changes the sequence for a restart, as in section 4: a random order is drawn again, and any other gets `swaps`
    /// random swaps.
    pub fn perturb(self, stores: &mut [usize], swaps: usize, random: &mut Random) {
        if self == Order::Random {
            stores.shuffle(random);
            return;
        }
        for _ in 0..swaps {
            let first = random.random_range(0..stores.len());
            let second = random.random_range(0..stores.len());
            stores.swap(first, second);
        }
    }
}

/// The number of items for which two stores' demands differ.
fn hamming_distance(chain: &Chain, store: usize, other: usize) -> i64 {
    chain.cells[store].iter().zip(&chain.cells[other]).filter(|(a, b)| a.demand != b.demand).count() as i64
}

/// Starts with the first store of the most distant pair, and then keeps adding the store that is furthest from all
/// those placed.
fn furthest_first(
    chain: &Chain,
    distance: impl Fn(usize, usize) -> i64,
    meter: &mut dyn Meter,
) -> Result<Vec<usize>, Halt> {
    let mut stores: Vec<usize> = chain.stores().collect();
    let work_per_store = 1 + chain.cell_count() / 1_000;
    let mut to_furthest_later = Vec::new();
    for store in chain.stores() {
        let distances = (store + 1..stores.len()).map(|other| distance(store, other));
        to_furthest_later.push(distances.max().unwrap_or(i64::MIN));
        meter.spend(work_per_store)?;
    }
    let mut to_nearest_placed = vec![i64::MAX; stores.len()];
    for placed in 0..stores.len() {
        let scores = if placed == 0 { &to_furthest_later } else { &to_nearest_placed };
        // Going backward gives a tie to the earliest position.
        let next = (placed..stores.len()).rev().max_by_key(|&position| scores[stores[position]]).unwrap_or(placed);
        stores.swap(placed, next);
        for &store in &stores[placed + 1..] {
            to_nearest_placed[store] = to_nearest_placed[store].min(distance(store, stores[placed]));
        }
        meter.spend(work_per_store)?;
    }
    Ok(stores)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::Unmetered;
    use crate::testing::instance;

    #[test]
    fn sequences_follow_hamming_distance() {
        let instance = instance(2, &[4], &[&[1, 1, 1], &[1, 1, 2], &[1, 2, 2], &[3, 3, 3]]);
        let sequence = |order: Order| order.sequence(&instance.chain, &mut Random::seed_from_u64(0), &mut Unmetered);
        assert_eq!(sequence(Order::MostDissimilar).unwrap(), [0, 3, 2, 1]);
        assert_eq!(sequence(Order::MostSimilar).unwrap(), [0, 1, 2, 3]);
    }
}
