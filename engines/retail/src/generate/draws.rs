//! The random draws that the generators share, and the limits on what they draw from.

use prepack_race::{Decimal, InvalidInstance};
use rand::prelude::*;
use rand_distr::{Poisson, StandardNormal};

use crate::model::limits::{CELLS, DEMAND, ITEMS, STORES};
use crate::packs::Random;

/// The random numbers that a seed has for one purpose. What is drawn for one purpose changes no other.
pub(super) fn stream(seed: u64, purpose: &str) -> Random {
    // This is the FNV-1a hash, which is the same on every platform.
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for byte in purpose.bytes().chain(seed.to_le_bytes()) {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    }
    Random::seed_from_u64(hash)
}

/// One of the `options`, each as likely as the others.
pub(super) fn one_of<T: Copy, const COUNT: usize>(options: [T; COUNT], random: &mut Random) -> T {
    options[random.random_range(0..COUNT)]
}

/// A random number with a mean of 0 and this standard deviation.
pub(super) fn normal(deviation: f64, random: &mut Random) -> f64 {
    deviation * random.sample::<f64, _>(StandardNormal)
}

/// A random factor with a median of 1, whose logarithm has this standard deviation.
pub(super) fn log_normal(deviation: f64, random: &mut Random) -> f64 {
    normal(deviation, random).exp()
}

/// A Poisson draw of units with this mean.
pub(super) fn poisson(mean: f64, random: &mut Random) -> u32 {
    Poisson::new(mean).map_or(0, |distribution| (random.sample(distribution) as u32).min(DEMAND))
}

/// The nearest decimal with two places.
pub(super) fn to_hundredths(number: f64) -> Decimal {
    Decimal::try_from((number.clamp(0.0, 1e9) * 100.0).round() / 100.0).unwrap_or_default()
}

/// Refuses an instance that would be too large, before its demand is drawn.
pub(super) fn check_size(stores: usize, items: usize) -> Result<(), InvalidInstance> {
    if items > ITEMS || stores > STORES || items * stores > CELLS {
        let cause = format!("the limits are {STORES} stores, {ITEMS} items and {CELLS} of both multiplied");
        return Err(InvalidInstance::new("size", cause));
    }
    Ok(())
}

/// Checks a typical store's demand for one item.
pub(super) fn check_depth(depth: f64) -> Result<(), InvalidInstance> {
    if !(depth > 0.0 && depth <= 10_000.0) {
        return Err(InvalidInstance::new("depth", "it must be above 0 and at most 10000"));
    }
    Ok(())
}
