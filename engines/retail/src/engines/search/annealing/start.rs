//! Fresh packs, and a rough allocation of any packs, for a search to start from.

use crate::chain::Chain;
use crate::engines::search::least_squares::LeastSquares;
use crate::engines::search::moves::{ATTEMPTS, Moves};
use crate::engines::search::parameters::MoveParameters;
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::MOST_PACKS;
use crate::evaluator::Links;
use crate::grid::Grid;
use crate::packs::{Pack, Random, size};

/// The fixed packs, and then `types` packs that are shaped like random stores. One that the rules defeat is empty.
pub(crate) fn fresh_packs(chain: &Chain, types: usize, parameters: &MoveParameters, random: &mut Random) -> Vec<Pack> {
    let moves = Moves::new(chain, parameters);
    let mut packs = chain.fixed_packs();
    for _ in 0..types {
        let fresh = (0..ATTEMPTS).find_map(|_| moves.fresh_pack(random));
        packs.push(fresh.unwrap_or_else(|| vec![0; chain.item_count()]));
    }
    packs
}

/// The packs with an allocation that is near the best, but may break a store's limits. The cost is left unknown. Under
/// a limit on a store's types, nothing is allocated.
pub(crate) fn rough_solution(chain: &Chain, packs: Vec<Pack>) -> Solution {
    let mut allocation = Grid::new(chain.weights.len(), packs.len());
    if chain.terms.types_per_store.is_none() {
        for linked in Links::default().groups(&packs) {
            allocate_linked(chain, &packs, &linked.collect::<Vec<usize>>(), &mut allocation);
        }
    }
    Solution { packs, allocation, loose: None, cost: i64::MAX }
}

/// Allocates the packs at `places`, which share no item with the others, by least squares. If they are too many for
/// that, a store gets the same number of each.
fn allocate_linked(chain: &Chain, packs: &[Pack], places: &[usize], allocation: &mut Grid<u32>) {
    let is_held = |&item: &usize| places.iter().any(|&place| packs[place][item] > 0);
    let held_items: Vec<usize> = (0..chain.item_count()).filter(is_held).collect();
    let contents: Vec<Pack> =
        places.iter().map(|&place| held_items.iter().map(|&item| packs[place][item]).collect()).collect();
    let demand = |store: usize| held_items.iter().map(move |&item| chain.wanted(store, item));

    if places.len() <= MOST_PACKS {
        let mut fit = LeastSquares::new(&contents);
        for store in chain.stores() {
            let copies = fit.copies(demand(store).map(|units| units as f32));
            for (&place, count) in places.iter().zip(copies) {
                allocation[store][place] = count;
            }
        }
    } else {
        let units_in_one_of_each: i64 = contents.iter().map(|pack| i64::from(size(pack))).sum();
        for store in chain.stores() {
            let count = (demand(store).sum::<i64>() / units_in_one_of_each) as u32;
            for &place in places {
                allocation[store][place] = count;
            }
        }
    }
}
