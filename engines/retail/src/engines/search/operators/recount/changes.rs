//! Recount's moves: random changes to the copies or the size of the few packs in a [`Layout`]. Those packs are in
//! random order, so a move on the first pack is a move on any.

use rand::prelude::*;

use crate::contents::{Layout, dot};
use crate::packs::{PackRules, Random};

/// The chance that a store's total moves toward its demand, and not in a random direction.
const TOWARD_DEMAND_RATE: f64 = 0.7;

/// Makes one random change. `residuals` has the units that each store wants beyond the packs outside the layout.
pub(super) fn change_at_random(layout: &mut Layout, residuals: &[i64], rules: &PackRules, random: &mut Random) {
    let has_several_packs = layout.types() > 1;
    let store = random.random_range(0..layout.copies.len());
    match random.random_range(0..10) {
        0..3 if has_several_packs => transfer_in_every_store(layout, random),
        3..6 if has_several_packs => {
            let copies = layout.copies[store][0];
            transfer(layout, store, log_uniform(copies, random).min(copies));
        }
        6 if rules.capacities.len() > 1 => resize_first_pack(layout, rules.random_capacity(random).into()),
        7 => split_demand_afresh(layout, residuals, random),
        _ => nudge_total(layout, store, residuals[store], random),
    }
}

/// A number from 1 to `most`, with every order of magnitude as likely.
fn log_uniform(most: i64, random: &mut Random) -> i64 {
    (1.0 + most as f64).powf(random.random()) as i64
}

/// A store gives up `copies` of the first pack, and gets about as many units in the last pack.
fn transfer(layout: &mut Layout, store: usize, copies: i64) {
    let last = layout.types() - 1;
    let sizes = layout.sizes;
    layout.copies[store][0] -= copies;
    layout.copies[store][last] += (copies * sizes[0] + sizes[last] / 2) / sizes[last];
}

/// Every store transfers the same part of its copies, rounded at random.
fn transfer_in_every_store(layout: &mut Layout, random: &mut Random) {
    let part = 100_f64.powf(-random.random::<f64>());
    for store in 0..layout.copies.len() {
        let copies = (layout.copies[store][0] as f64 * part + random.random::<f64>()) as i64;
        transfer(layout, store, copies);
    }
}

/// Each store keeps about the units that it had in the first pack.
fn resize_first_pack(layout: &mut Layout, new_size: i64) {
    let old_size = std::mem::replace(&mut layout.sizes[0], new_size);
    for copies in &mut layout.copies {
        copies[0] = (copies[0] * old_size + 1) / new_size;
    }
}

/// Every store splits its residual among the packs in about the same random shares, with some units to spare.
fn split_demand_afresh(layout: &mut Layout, residuals: &[i64], random: &mut Random) {
    let common_shares: Vec<f64> = (0..layout.types()).map(|_| random.random::<f64>().powi(2) + 0.01).collect();
    let spare_factor = 1.0 + random.random::<f64>().powi(6);
    for (copies, &residual) in layout.copies.iter_mut().zip(residuals) {
        let shares: Vec<f64> = common_shares.iter().map(|share| share * random.random_range(0.5..1.5)).collect();
        let units_per_share = spare_factor * residual as f64 / shares.iter().sum::<f64>();
        for (pack, share) in shares.iter().enumerate() {
            copies[pack] = (units_per_share * share / layout.sizes[pack] as f64).round() as i64;
        }
    }
}

/// Changes a store's copies of the first pack, so that its total moves toward its residual, or at times away.
fn nudge_total(layout: &mut Layout, store: usize, residual: i64, random: &mut Random) {
    let copies = &mut layout.copies[store];
    let lacking_copies = (residual - dot(copies, &layout.sizes)) / layout.sizes[0];
    let sign = if lacking_copies != 0 && random.random_bool(TOWARD_DEMAND_RATE) {
        lacking_copies.signum()
    } else {
        [-1, 1][random.random_range(0..2)]
    };
    copies[0] = (copies[0] + sign * log_uniform(1 + lacking_copies.abs(), random)).max(0);
}
