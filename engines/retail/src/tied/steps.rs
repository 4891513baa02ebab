//! The steps that an exchange tries on a store's copies: combinations of packs that change its units only a little.

use rustc_hash::FxHashSet;

use crate::grid::Grid;
use crate::packs::Pack;

/// The most steps that add or remove more than one copy.
const MOST_COMBINATIONS: usize = 250;

/// The most copies that one step adds and removes in all.
const MOST_COPIES: usize = 6;

/// Copies of a pack that are added, or removed if the number is negative.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct AddedCopies {
    pub pack: usize,
    pub copies: i64,
}

/// One copy more or fewer of each of the `used` packs, and then the combinations of overlapping packs that change the
/// units least. A beam search grows the combinations by one copy at a time. Each step lists its packs in order.
pub(super) fn shortest_steps(packs: &[Pack], used: &[usize]) -> Vec<Vec<AddedCopies>> {
    let gram = gram_matrix(packs, used);
    let singles: Vec<Vec<AddedCopies>> =
        used.iter().flat_map(|&pack| [1, -1].map(|copies| vec![AddedCopies { pack, copies }])).collect();
    let mut seen = FxHashSet::default();
    let mut combinations = Vec::new();
    let mut frontier = singles.clone();
    for _ in 1..MOST_COPIES {
        let mut next = Vec::new();
        for step in &frontier {
            for longer in singles.iter().filter_map(|single| extended(step, single[0], &gram)) {
                if seen.insert(longer.clone()) {
                    next.push(longer);
                }
            }
        }
        next.sort_by_cached_key(|step| squared_length(step, &gram));
        next.truncate(MOST_COMBINATIONS / 2);
        combinations.extend_from_slice(&next);
        frontier = next;
    }
    combinations.sort_by_cached_key(|step| squared_length(step, &gram));
    combinations.truncate(MOST_COMBINATIONS.min(5 * used.len().pow(2)));
    [singles, combinations].concat()
}

/// The inner product of every two `used` packs. It is positive if they share an item.
fn gram_matrix(packs: &[Pack], used: &[usize]) -> Grid<i64> {
    let mut gram = Grid::new(packs.len(), packs.len());
    for &first in used {
        for &second in used {
            let units = packs[first].iter().zip(&packs[second]);
            gram[first][second] = units.map(|(&left, &right)| i64::from(left) * i64::from(right)).sum();
        }
    }
    gram
}

/// The sum over the items of the squared change in units.
fn squared_length(step: &[AddedCopies], gram: &Grid<i64>) -> i64 {
    let mut length = 0;
    for first in step {
        for second in step {
            length += first.copies * second.copies * gram[first.pack][second.pack];
        }
    }
    length
}

/// The step with a `single` copy more. None if that would undo a part of the step, or shares no item with it.
fn extended(step: &[AddedCopies], single: AddedCopies, gram: &Grid<i64>) -> Option<Vec<AddedCopies>> {
    let mut step = step.to_vec();
    match step.binary_search_by_key(&single.pack, |added| added.pack) {
        Ok(place) if step[place].copies.signum() == single.copies => step[place].copies += single.copies,
        Err(place) if step.iter().any(|added| gram[added.pack][single.pack] > 0) => step.insert(place, single),
        _ => return None,
    }
    Some(step)
}
