//! The forecast on chains whose true demand is known.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, Gamma, Poisson};

use super::*;

const STORES: usize = 40;
const CURVE: [f64; 4] = [0.1, 0.4, 0.35, 0.15];

/// Eight styles over twelve weeks. `mean` takes the week, the store and the item. With a `shape`, each store's
/// mean for an item is multiplied by a gamma draw, which changes halfway.
fn chain(shape: Option<f64>, mean: impl Fn(i32, usize, Item) -> f64) -> History {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let items: Vec<Item> = (0..32).map(|item| Item { style: item / 4, colour: 0, size: item % 4 }).collect();
    let mut entries = Vec::new();
    for (store, item) in (0..STORES).flat_map(|store| (0..items.len()).map(move |item| (store, item))) {
        for half in [0..6, 6..12] {
            let luck = shape.map_or(1.0, |shape| Gamma::new(shape, 1.0 / shape).unwrap().sample(&mut random));
            for week in half {
                let units =
                    Poisson::new(luck * mean(week, store, items[item])).map_or(0.0, |draw| draw.sample(&mut random));
                entries.push(Entry { day: 7 * week, store: store as u32, item: item as u32, units });
            }
        }
    }
    let mut history = History { stores: STORES, items, entries };
    history.net_returns();
    history
}

/// The mean weekly sales in a chain whose stores come in four sizes and share one size curve.
fn usual(_week: i32, store: usize, item: Item) -> f64 {
    (1 + store % 4) as f64 * 0.4 * CURVE[item.size]
}

fn first_style(model: &Model) -> Estimate {
    model.estimate(&model.target(vec![0]).unwrap())
}

#[test]
fn shrinking_is_much_nearer_the_truth_than_raw_history() {
    let model = Model::fit(&chain(None, usual));
    let estimate = first_style(&model);
    let error = |cell: &dyn Fn(usize, usize) -> f64| -> f64 {
        let truth = |store: usize, size: usize| (1 + store % 4) as f64 / 100.0 * CURVE[size];
        let error_at = |store: usize, size: usize| (cell(store, size) - truth(store, size)).abs();
        (0..STORES).flat_map(|store| (0..4).map(move |size| error_at(store, size))).sum()
    };
    let total: f64 = estimate.sold.iter().flatten().sum();
    assert!(
        3.0 * error(&|store, size| estimate.shares[store] * estimate.curves[store][size])
            < error(&|store, size| estimate.sold[store][size] / total)
    );
    assert!(model.shape().is_none_or(|shape| shape > 8.0));
}

#[test]
fn a_real_difference_between_stores_is_kept() {
    let mirrored =
        |_, store: usize, item: Item| 6.0 * [0.05, 0.15, 0.3, 0.5][if store < 20 { item.size } else { 3 - item.size }];
    let estimate = first_style(&Model::fit(&chain(None, mirrored)));
    assert!(estimate.curves[0][3] > 0.4 && estimate.curves[39][3] < 0.1);
}

#[test]
fn the_dispersion_is_recovered() {
    let shape = Model::fit(&chain(Some(2.0), |week, store, item| 5.0 * usual(week, store, item))).shape().unwrap();
    assert!((1.6..2.6).contains(&shape), "{shape}");
}

#[test]
fn a_closed_store_gets_nothing_and_a_new_one_its_full_share() {
    let is_shut = |week, store| (store == 3 && week > 6) || (store == 7 && week < 8);
    let model =
        Model::fit(&chain(None, |week, store, item| if is_shut(week, store) { 0.0 } else { usual(week, store, item) }));
    let shares = first_style(&model).shares;
    assert_eq!((0..STORES).filter(|&store| model.is_closed(store)).collect::<Vec<_>>(), [3]);
    assert!(shares[3] == 0.0 && model.opened_late(7) && (shares[7] / 0.04 - 1.0).abs() < 0.25, "{shares:?}");
}

#[test]
fn a_size_that_was_sold_out_gets_its_share_back() {
    let is_out = |day: i32, size: usize| size == 1 && day >= 42;
    let mut history =
        chain(None, |week, store, item| if is_out(7 * week, item.size) { 0.0 } else { 5.0 * usual(week, store, item) });
    let mut stock = Vec::new();
    for store in 0..STORES as u32 {
        for item in 0..32 {
            let days_in_stock = (0..12).map(|week| 7 * week).filter(|&day| !is_out(day, item as usize % 4));
            stock.extend(days_in_stock.map(|day| Entry { day, store, item, units: 1.0 }));
        }
    }
    assert!(first_style(&Model::fit(&history)).chain_curve[1] < 0.3);
    restore_lost_sales(&mut history, &stock, 7);
    assert!((first_style(&Model::fit(&history)).chain_curve[1] - CURVE[1]).abs() < 0.03);
}

#[test]
fn a_return_cancels_an_earlier_sale_and_no_later_one() {
    let entry = |(day, units)| Entry { day, store: 0, item: 0, units };
    let mut history =
        History { entries: [(1, -1.0), (2, 3.0), (3, 1.0), (4, -2.0)].map(entry).to_vec(), ..History::default() };
    assert_eq!((history.net_returns(), history.entries), (2.0, vec![entry((2, 2.0))]));
}

#[test]
fn rounding_keeps_the_total_and_the_zeros() {
    for total in [1, 7, 1_000, 987_654] {
        let cells = round_to_total(&[1.0, 0.0, 1.0, 1.0], total);
        assert_eq!((cells.iter().sum::<u64>(), cells[1]), (1000 * total, 0));
    }
}
