//! Ruin and recreate: clear a window of the packing, and refill it from everything that is outside.
//!
//! A worse packing may be accepted, as in simulated annealing at a fixed temperature.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use crate::geometry::Rect;
use crate::model::{Instance, Piece, PlacedPiece};
use crate::packing::Packing;
use crate::random::Random;

/// The temperature, as a fraction of the mean price of the cheaper half of the pieces.
const RELATIVE_TEMPERATURE: f64 = 0.3;
/// A piece that takes more than this fraction of the suitcase may be put off until the others have had their turn.
const LARGE_AREA: f64 = 0.02;
/// In a packing of more pieces than this, the small pieces outside the windows are left in place.
const MOST_PIECES_FOR_CLEARING_SMALL: usize = 1_000;

/// Fills `start` up, and returns the best packing met in about `work` units. Each improvement is offered.
pub(super) fn improve<'a>(
    instance: &'a Instance,
    start: Packing<'a>,
    work: u64,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Packing<'a>, Halt> {
    let until = context.work() + work;
    let temperature = temperature(instance);
    let mut current = start;
    refill(instance, &mut current, random, context)?;
    current.offer(context)?;
    let mut best = current.clone();
    while context.work() < until && !current.placed.is_empty() {
        let mut trial = Packing::from_placed(instance, ruin(instance, &current.placed, random), context)?;
        refill(instance, &mut trial, random, context)?;
        if (trial.price - current.price) as f64 >= temperature * random.random::<f64>().ln() {
            current = trial;
            if current.price > best.price {
                current.offer(context)?;
                best.clone_from(&current);
            }
        }
    }
    Ok(best)
}

fn temperature(instance: &Instance) -> f64 {
    let mut prices: Vec<i64> = instance.pieces.iter().map(|piece| piece.price).collect();
    prices.sort_unstable();
    let cheaper_half = &prices[..prices.len().div_ceil(2)];
    RELATIVE_TEMPERATURE * cheaper_half.iter().sum::<i64>() as f64 / cheaper_half.len().max(1) as f64
}

/// Returns the pieces that stay when a window or two is cleared. `placed` must not be empty.
///
/// The smallest pieces are cleared everywhere, since they fit anywhere again. The largest are often spared.
fn ruin(instance: &Instance, placed: &[PlacedPiece], random: &mut Random) -> Vec<PlacedPiece> {
    let window_count = random.random_range(1..=2);
    let windows: Vec<Rect> = (0..window_count).map(|_| random_window(instance, placed, random)).collect();
    let area = |placed: &PlacedPiece| instance.pieces[placed.piece].area();
    let mut cleared_up_to = 0;
    if placed.len() <= MOST_PIECES_FOR_CLEARING_SMALL {
        cleared_up_to = placed.sample(random, 2).map(area).min().unwrap_or(0);
    }
    let largest_in_sample = placed.sample(random, 30).map(area).max().unwrap_or(i64::MAX);
    let spared_above = if random.random_bool(0.6) { largest_in_sample } else { i64::MAX };
    let is_in_window = |placed: &PlacedPiece| windows.iter().any(|window| window.overlaps(&placed.rect));
    let stays =
        |placed: &PlacedPiece| area(placed) > spared_above || (area(placed) > cleared_up_to && !is_in_window(placed));
    placed.iter().copied().filter(stays).collect()
}

/// A random piece's place with a random margin round it, which is usually thin.
fn random_window(instance: &Instance, placed: &[PlacedPiece], random: &mut Random) -> Rect {
    let centre = placed[random.random_range(0..placed.len())].rect;
    let mut margin = |side: u32| 1 + (f64::from(side) * 0.5 * random.random::<f64>().powi(3)) as u32;
    let x_margin = margin(instance.size().width);
    let y_margin = margin(instance.size().height);
    Rect {
        left: centre.left.saturating_sub(x_margin),
        bottom: centre.bottom.saturating_sub(y_margin),
        right: centre.right + x_margin,
        top: centre.top + y_margin,
    }
}

/// Adds every piece that fits, in the order of a random rule, each into a corner of the free rectangle that suits it.
fn refill(
    instance: &Instance,
    packing: &mut Packing<'_>,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let rule = PriorityRule::random(random);
    let mut order: Vec<RankedPiece> = (0..instance.pieces.len())
        .filter(|&piece| packing.may_take(piece))
        .map(|piece| RankedPiece { priority: rule.priority(instance, &instance.pieces[piece], random), piece })
        .collect();
    order.sort_unstable_by(|a, b| b.priority.total_cmp(&a.priority));
    context.spend(1 + order.len() as u64 / 20)?;
    let at_right: bool = random.random();
    let at_top: bool = random.random();
    for RankedPiece { piece, .. } in order {
        if let Some(room) = packing.room_for(piece) {
            let size = instance.pieces[piece].size;
            let left = if at_right { room.right - size.width } else { room.left };
            let bottom = if at_top { room.top - size.height } else { room.bottom };
            packing.put(piece, Rect::at(left, bottom, size));
        }
        packing.charge_work(context)?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct RankedPiece {
    priority: f64,
    piece: usize,
}

/// The order of one refill.
struct PriorityRule {
    /// Whether pieces go by their price for what they use up, or else by their area.
    is_by_value: bool,
    /// The largest fraction that is added to a priority at random.
    noise: f64,
    /// How much area counts in what a piece uses up. Weight counts for the rest.
    area_share: f64,
    /// The power to which what a piece uses up is raised. Below 1 it favours large pieces.
    usage_power: f64,
    /// The chance that a large piece goes after all others. Among few large pieces the best packing often lacks the
    /// largest, which mere noise would always put first.
    delay_chance: f64,
}

impl PriorityRule {
    fn random(random: &mut Random) -> Self {
        Self {
            is_by_value: random.random_bool(0.5),
            noise: 0.5 * random.random::<f64>().powi(2),
            area_share: random.random(),
            usage_power: random.random_range(0.3..1.0),
            delay_chance: if random.random() { 0.0 } else { 0.9 * random.random::<f64>() },
        }
    }

    /// A piece of higher priority goes in earlier.
    fn priority(&self, instance: &Instance, piece: &Piece, random: &mut Random) -> f64 {
        let area = piece.area() as f64 / instance.area() as f64;
        let weight = piece.weight as f64 / (instance.weight_limit as f64).max(1.0);
        let usage = self.area_share * area + (1.0 - self.area_share) * weight;
        let merit = if self.is_by_value { piece.price as f64 / usage.powf(self.usage_power) } else { area };
        let priority = merit * (1.0 + self.noise * random.random::<f64>());
        let is_delayed = area > LARGE_AREA && random.random_bool(self.delay_chance);
        // The negated inverse puts delayed pieces last, and keeps their order among themselves.
        if is_delayed { -1.0 / priority } else { priority }
    }
}
