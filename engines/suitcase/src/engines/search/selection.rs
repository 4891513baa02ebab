//! Selects valuable pieces within the limits on weight and on area, regardless of their shapes.
//!
//! The tighter limit is solved as a knapsack. The other is relaxed with a Lagrange multiplier, and bisection looks for
//! the least multiplier at which the knapsack's choice respects it.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use crate::knapsack::{self, Candidate};
use crate::model::Instance;
use crate::random::Random;
use crate::relaxation::Dimension;

const BISECTION_STEPS: usize = 9;

/// The largest fraction that is added to a price at random.
const MOST_NOISE: f64 = 0.2;

/// The indices of pieces that fill at most the fraction `density` of the area. If `is_noisy`, prices are perturbed.
pub(super) fn select(
    instance: &Instance,
    density: f64,
    is_noisy: bool,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Vec<usize>, Halt> {
    let noise = if is_noisy { MOST_NOISE * random.random::<f64>().powi(3) } else { 0.0 };
    let values: Vec<f64> =
        instance.pieces.iter().map(|piece| piece.price as f64 * (1.0 + noise * random.random::<f64>())).collect();
    let area = Dimension { capacity: (instance.area() as f64 * density) as i64, ..Dimension::area(instance) };
    let mut limits = [Dimension::weight(instance), area];
    limits.sort_by(|a, b| tightness(b).total_cmp(&tightness(a)));
    let [exact, relaxed] = &limits;
    bisect_multiplier(&values, exact, relaxed, context)
}

/// The knapsack's choice at the least multiplier found to keep it within the `relaxed` limit, or else no pieces.
fn bisect_multiplier(
    values: &[f64],
    exact: &Dimension,
    relaxed: &Dimension,
    context: &mut Context<Instance>,
) -> Result<Vec<usize>, Halt> {
    let is_feasible =
        |chosen: &[usize]| chosen.iter().map(|&piece| relaxed.sizes[piece]).sum::<i64>() <= relaxed.capacity;
    let without_multiplier = solve_lagrangian(values, exact, relaxed, 0.0, context)?;
    if is_feasible(&without_multiplier) {
        return Ok(without_multiplier);
    }
    let mut low = 0.0;
    let mut high = 2.0 * values.iter().sum::<f64>() / (relaxed.capacity as f64).max(1.0);
    let mut best = Vec::new();
    for _ in 0..BISECTION_STEPS {
        let multiplier = (low + high) / 2.0;
        let chosen = solve_lagrangian(values, exact, relaxed, multiplier, context)?;
        if is_feasible(&chosen) {
            high = multiplier;
            best = chosen;
        } else {
            low = multiplier;
        }
    }
    Ok(best)
}

/// The total size of all pieces, as a multiple of the capacity.
fn tightness(limit: &Dimension) -> f64 {
    limit.sizes.iter().map(|&size| size as f64).sum::<f64>() / (limit.capacity as f64).max(1e-9)
}

/// Solves the knapsack of the `exact` limit, with each piece charged `multiplier` times its size in the `relaxed` one.
fn solve_lagrangian(
    values: &[f64],
    exact: &Dimension,
    relaxed: &Dimension,
    multiplier: f64,
    context: &mut Context<Instance>,
) -> Result<Vec<usize>, Halt> {
    let candidate = |piece: usize| Candidate {
        value: values[piece] - multiplier * relaxed.sizes[piece] as f64,
        size: exact.sizes[piece],
    };
    let candidates: Vec<Candidate<f64>> = (0..values.len()).map(candidate).collect();
    let chosen = knapsack::choose(&candidates, exact.capacity);
    let cells = (values.len() as i64).saturating_mul(exact.capacity).min(knapsack::CHOICE_CELLS);
    context.spend(1 + cells as u64 / 1_000)?;
    Ok(chosen)
}
