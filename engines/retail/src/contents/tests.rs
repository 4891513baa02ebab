//! The dynamic programme against every choice of contents.

use rand::prelude::*;

use super::layout::UnitRange;
use super::programme::FilledPacks;
use super::{Contents, Layout};
use crate::chain::ConvexCost;
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::packs::Random;
use crate::testing::{STORE_RULES, add_rule, product, random_definition};

#[test]
fn it_finds_the_cheapest_contents_for_given_copies() {
    let mut solved = 0;
    for seed in 0..400 {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 2, 3, 2, 30);
        add_rule(&mut definition, STORE_RULES[seed as usize % STORE_RULES.len()], &mut random);
        definition.items.iter_mut().for_each(|item| item.overstock_limit = None);
        definition.ship_without_demand = true;
        let chain = Instance::new(definition).unwrap().chain;
        let copies = chain.stores().map(|_| [random.random_range(0..9), random.random_range(0..9), 0, 0]).collect();
        let range = UnitRange { fewest: [0; 4], most: [4, 3, 0, 0] };
        let layout = Layout { sizes: [4, 5, 0, 0], ranges: vec![range; 3], copies };

        let packs_of = |size: u32, most: u32| {
            product(vec![(0..=most).collect(); 3]).into_iter().filter(|pack| pack.iter().sum::<u32>() == size).collect()
        };
        let cost = |packs: &Vec<Vec<u32>>| {
            let mut cost = 0_i64;
            for store in chain.stores() {
                for item in 0..3 {
                    let shipped = packs.iter().zip(layout.copies[store]);
                    let units = shipped.map(|(pack, copies)| i64::from(pack[item]) * copies).sum();
                    let item_cost = ConvexCost::new(&chain, store, [item]).at(units);
                    cost = cost.saturating_add(item_cost.saturating_mul(chain.weights[store]));
                }
            }
            cost
        };
        let least = product([packs_of(4, 4), packs_of(5, 3)]).iter().map(cost).min().filter(|&cost| cost < i64::MAX);

        let mut contents = Contents::new(&chain, 1_000);
        let found = contents.solve(&layout, i64::MAX, &mut Unmetered).unwrap();
        assert_eq!(found.as_ref().map(|filled| filled.item_cost), least, "seed {seed}");
        if let Some(FilledPacks { packs, item_cost: least }) = found {
            assert_eq!(cost(&packs), least, "seed {seed}");
            assert!(contents.solve(&layout, least, &mut Unmetered).unwrap().is_none(), "seed {seed}");
            assert!(contents.solve(&layout, least + 1, &mut Unmetered).unwrap().is_some(), "seed {seed}");
            solved += 1;
        }
        assert!(!contents.is_truncated);
    }
    assert!(solved > 300, "{solved}");
}
