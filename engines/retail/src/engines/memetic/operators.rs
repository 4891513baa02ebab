//! The crossover and mutation of Hoskins et al., section 4, and the random changes to a pack that they are made of.

use rand::prelude::*;

use crate::packs::{Pack, PackRules, Random, random_unit, size};

/// Horizontal-vertical crossover (the paper's figure 1), on parents seen as tables with a row for each pack and a
/// column for each item. Two offspring exchange the rows below a random cut, and two the columns to the right of one.
pub(super) fn crossover(mother: &[Pack], father: &[Pack], rules: &PackRules, random: &mut Random) -> [Vec<Pack>; 4] {
    let row = random.random_range(1..mother.len().max(2));
    let column = random.random_range(1..mother[0].len().max(2));
    let horizontal = |top: &[Pack], bottom: &[Pack]| [&top[..row], &bottom[row..]].concat();
    let mut vertical = |left: &[Pack], right: &[Pack]| {
        left.iter().zip(right).map(|(left, right)| splice(&left[..column], &right[column..], rules, random)).collect()
    };
    [horizontal(mother, father), horizontal(father, mother), vertical(mother, father), vertical(father, mother)]
}

/// Joins the first items of one pack to the last items of another, and resizes the result to the nearest capacity.
fn splice(head: &[u32], tail: &[u32], rules: &PackRules, random: &mut Random) -> Pack {
    let mut pack = [head, tail].concat();
    let capacity = rules.nearest_capacity(size(&pack), random);
    resize(&mut pack, capacity, random);
    pack
}

/// Removes or adds random units until the pack holds `capacity` of them.
pub(super) fn resize(pack: &mut [u32], capacity: u32, random: &mut Random) {
    let units = size(pack);
    for _ in capacity..units {
        remove_random_unit(pack, random);
    }
    for _ in units..capacity {
        add_random_unit(pack, random);
    }
}

pub(super) fn remove_random_unit(pack: &mut [u32], random: &mut Random) {
    let item = random_unit(pack, random);
    pack[item] -= 1;
}

pub(super) fn add_random_unit(pack: &mut [u32], random: &mut Random) {
    let item = random.random_range(0..pack.len());
    pack[item] += 1;
}

/// In about two of the packs, swaps the units of two items.
pub(super) fn mutate(packs: &mut [Pack], random: &mut Random) {
    let chance = (2.0 / packs.len() as f64).min(1.0);
    for pack in packs {
        if random.random_bool(chance) {
            let held_item = random_unit(pack, random);
            let any_item = random.random_range(0..pack.len());
            pack.swap(held_item, any_item);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::instance;

    #[test]
    fn crossover_cuts_both_ways_and_keeps_packs_full() {
        let rules = instance(2, &[4, 6], &[&[1, 1]]).chain.rules;
        let mother = [vec![1, 3], vec![4, 0]];
        let father = [vec![3, 3], vec![2, 2]];
        let offspring = crossover(&mother, &father, &rules, &mut Random::seed_from_u64(1));
        assert_eq!(offspring[..3], [[[1, 3], [2, 2]], [[3, 3], [4, 0]], [[1, 3], [4, 2]]]);
        assert!(offspring[3].iter().all(|pack| [4, 6].contains(&size(pack))), "(2, 0) is refitted");
    }
}
