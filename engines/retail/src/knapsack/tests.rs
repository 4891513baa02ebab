//! The knapsack against every choice of options.

use rand::prelude::*;

use super::{Knapsack, RESOURCES, Usage};
use crate::meter::Unmetered;
use crate::packs::Random;
use crate::testing::product;

#[test]
fn it_never_refutes_limits_that_a_choice_keeps_to_and_refutes_most_others() {
    let mut knapsack = Knapsack::new();
    let mut fitting = 0;
    let mut refuted = 0;
    for seed in 0..1_000 {
        let mut random = Random::seed_from_u64(seed);
        let in_use = random.random_range(2..=RESOURCES);
        let mut draw = |least: u32, most: u32| -> Usage {
            let amounts: Usage = std::array::from_fn(|_| random.random_range(least..=most).into());
            std::array::from_fn(|resource| if resource + in_use >= RESOURCES { amounts[resource] } else { 0.0 })
        };
        let classes: Vec<Vec<Usage>> = (0..5).map(|_| (0..3).map(|_| draw(0, 4)).collect()).collect();
        let limits = draw(6, 11);
        let keeps_to_limits = |choice: &Vec<Usage>| {
            (0..RESOURCES).all(|resource| choice.iter().map(|usage| usage[resource]).sum::<f64>() <= limits[resource])
        };
        let fits = product(classes.clone()).iter().any(keeps_to_limits);

        knapsack.clear();
        for options in classes {
            options.into_iter().for_each(|usage| knapsack.add_option(usage));
            knapsack.close_class();
        }
        let may_fit = knapsack.may_fit(&limits, &mut Unmetered).unwrap();
        assert!(may_fit || !fits, "seed {seed}");
        fitting += u32::from(fits);
        refuted += u32::from(!may_fit);
    }
    assert!(fitting > 200 && 4 * refuted > 3 * (1_000 - fitting), "{fitting} {refuted}");
}
