//! Finds the best value of one multiplier. A Lagrangian bound is concave in it, so golden-section search does.

use super::hurry::Hurry;

/// A search prices about this many cells in all, within the limits on its trials.
const CELLS_PER_SEARCH: usize = 200_000;
const FEWEST_TRIALS: usize = 14;
const MOST_TRIALS: usize = 50;

/// A multiplier below this part of its ceiling is taken for 0.
const NEGLIGIBLE: f64 = 1e-7;

/// The part of the interval that each trial leaves.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// The trials that a search can afford, if each prices this many cells.
pub(crate) fn trials_for(cells: usize) -> usize {
    (CELLS_PER_SEARCH / cells.max(1)).clamp(FEWEST_TRIALS, MOST_TRIALS)
}

#[derive(Clone, Copy)]
struct Trial {
    multiplier: f64,
    bound: f64,
}

/// The multiplier from 0 to `ceiling` with the highest `bound`. That may be minus infinity from some multiplier up.
pub(crate) fn best_multiplier(ceiling: f64, trials: usize, hurry: Hurry<'_>, bound: impl Fn(f64) -> f64) -> f64 {
    let trial = |multiplier: f64| Trial { multiplier, bound: bound(multiplier) };
    if hurry.is_set() || bound(NEGLIGIBLE * ceiling) <= bound(0.0) {
        return 0.0;
    }
    // The best may be far below the ceiling, so the first steps are by ratios.
    let mut high = ceiling;
    let mut best = trial(ceiling);
    while best.multiplier > NEGLIGIBLE * ceiling && !hurry.is_set() {
        let lower = trial(best.multiplier / 3.0);
        if lower.bound < best.bound {
            break;
        }
        high = best.multiplier;
        best = lower;
    }
    let mut low = best.multiplier / 3.0;
    for _ in (0..trials).take_while(|_| !hurry.is_set()) {
        let far_end = if high - best.multiplier > best.multiplier - low { high } else { low };
        let mut other = trial(far_end + GOLDEN * (best.multiplier - far_end));
        if other.bound > best.bound {
            std::mem::swap(&mut best, &mut other);
        }
        if other.multiplier < best.multiplier {
            low = other.multiplier;
        } else {
            high = other.multiplier;
        }
    }
    best.multiplier
}
