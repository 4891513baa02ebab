//! The random draws that the generators share, and the limits on what they draw from.

use prepack_race::InvalidInstance;
use rand::prelude::*;
use rand_distr::StandardNormal;

use crate::model::limits::{CELLS, ITEMS, STORES};
use crate::packs::Random;

/// A random number with a mean of 0 and this standard deviation.
pub(super) fn normal(deviation: f64, random: &mut Random) -> f64 {
    deviation * random.sample::<f64, _>(StandardNormal)
}

/// A random factor with a median of 1, whose logarithm has this standard deviation.
pub(super) fn log_normal(deviation: f64, random: &mut Random) -> f64 {
    normal(deviation, random).exp()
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
