//! The changes to a store's copies that an exchange tries.

use rustc_hash::FxHashSet;

use crate::grid::Grid;
use crate::packs::Pack;

/// The most that combine several packs.
const MOST_STEPS: usize = 250;

/// Each of the `used` packs alone, and then the combinations of overlapping ones that change the shipment least.
pub(super) fn shortest_steps(packs: &[Pack], used: &[usize]) -> Vec<Vec<(usize, i64)>> {
    let product = |a: usize, b: usize| packs[a].iter().zip(&packs[b]).map(|(&x, &y)| i64::from(x) * i64::from(y)).sum();
    let mut gram: Grid<i64> = Grid::new(packs.len(), packs.len());
    used.iter().for_each(|&a| used.iter().for_each(|&b| gram[a][b] = product(a, b)));
    let length = |step: &Vec<(usize, i64)>| {
        step.iter()
            .flat_map(|&(a, m)| step.iter().map(move |&(b, n)| (a, b, m * n)))
            .map(|(a, b, n)| n * gram[a][b])
            .sum::<i64>()
    };
    let singles: Vec<Vec<(usize, i64)>> = used.iter().flat_map(|&pack| [vec![(pack, 1)], vec![(pack, -1)]]).collect();
    let (mut seen, mut longer, mut frontier) = (FxHashSet::default(), Vec::new(), singles.clone());
    for _ in 0..5 {
        let mut next = Vec::new();
        for (step, single) in frontier.iter().flat_map(|step| singles.iter().map(move |single| (step, single[0]))) {
            let mut step = step.clone();
            match step.binary_search_by_key(&single.0, |own| own.0) {
                Ok(place) if step[place].1.signum() == single.1 => step[place].1 += single.1,
                Err(place) if step.iter().any(|own| gram[own.0][single.0] > 0) => step.insert(place, single),
                _ => continue,
            }
            next.extend(seen.insert(step.clone()).then_some(step));
        }
        next.sort_by_cached_key(length);
        next.truncate(MOST_STEPS / 2);
        longer.extend_from_slice(&next);
        frontier = next;
    }
    longer.sort_by_cached_key(length);
    longer.truncate(MOST_STEPS.min(5 * used.len().pow(2)));
    [singles, longer].concat()
}
