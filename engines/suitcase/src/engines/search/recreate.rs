//! Ruin and recreate: clear a window of the packing, and refill it from everything that is outside.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use crate::maxrects::Rect;
use crate::model::Instance;
use crate::packing::Packing;
use crate::random::Random;

/// A worse packing is kept with a chance that falls off at this part of the mean price of the cheapest pieces.
const HEAT: f64 = 0.3;
/// A piece of this part of the suitcase may be put off until the others have had their turn.
const LARGE: f64 = 0.02;

/// The best packing met in about `work` units, starting from `start` filled up. Each improvement is offered.
pub(super) fn improve<'a>(
    instance: &'a Instance,
    start: Packing<'a>,
    work: u64,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Packing<'a>, Halt> {
    let (until, mut current) = (context.work() + work, start);
    let mut prices: Vec<i64> = instance.pieces.iter().map(|piece| piece.price).collect();
    prices.sort_unstable();
    let cheapest = &prices[..prices.len().div_ceil(2)];
    let temperature = HEAT * cheapest.iter().sum::<i64>() as f64 / cheapest.len().max(1) as f64;
    refill(instance, &mut current, random, context)?;
    current.offer(context)?;
    let mut best = current.clone();
    while context.work() < until && !current.placed.is_empty() {
        let mut trial = Packing::of(instance, ruin(instance, &current, random), context)?;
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

/// What stays when a window or two is cleared, and perhaps the smallest pieces everywhere, which fit anywhere again.
fn ruin(instance: &Instance, packing: &Packing<'_>, random: &mut Random) -> Vec<(usize, Rect)> {
    let mut windows = Vec::new();
    for _ in 0..random.random_range(1..=2) {
        let (_, centre) = packing.placed[random.random_range(0..packing.placed.len())];
        let mut reach = |side: u32| 1 + (f64::from(side) * 0.5 * random.random::<f64>().powi(3)) as u32;
        let (across, up) = (reach(instance.definition().width), reach(instance.definition().height));
        let (left, bottom) = (centre.left.saturating_sub(across), centre.bottom.saturating_sub(up));
        windows.push(Rect { left, bottom, right: centre.right + across, top: centre.top + up });
    }
    let area = |piece: usize| instance.pieces[piece].area();
    let mut sample =
        |draws: usize| packing.placed.sample(random, draws).map(|&(piece, _)| area(piece)).collect::<Vec<i64>>();
    let small = if packing.placed.len() <= 1_000 { sample(2).into_iter().min().unwrap_or(0) } else { 0 };
    let spared = sample(30).into_iter().max().filter(|_| random.random_bool(0.6)).unwrap_or(i64::MAX);
    let stays = |&(piece, place): &(usize, Rect)| {
        area(piece) > spared || (area(piece) > small && !windows.iter().any(|window| window.overlaps(&place)))
    };
    packing.placed.iter().copied().filter(stays).collect()
}

/// Adds pieces in a noisy order between largest first and best value first, each into a snug corner.
fn refill(
    instance: &Instance,
    packing: &mut Packing<'_>,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (by_value, noise) = (random.random_bool(0.5), 0.5 * random.random::<f64>().powi(2));
    let (area_weight, area_power) = (random.random::<f64>(), random.random_range(0.3..1.0));
    // Among few large pieces the best packing often lacks the largest, which mere noise would always put first.
    let delayed = if random.random() { 0.0 } else { 0.9 * random.random::<f64>() };
    let mut rank = |piece: usize| {
        let own = &instance.pieces[piece];
        let (area, weight) =
            (own.area() as f64 / instance.area() as f64, own.weight as f64 / (instance.weight_limit as f64).max(1.0));
        let worth = if by_value {
            own.price as f64 / (area_weight * area + (1.0 - area_weight) * weight).powf(area_power)
        } else {
            area
        };
        let worth = worth * (1.0 + noise * random.random::<f64>());
        let is_large = area > LARGE;
        if is_large && random.random_bool(delayed) { -1.0 / worth } else { worth }
    };
    let mut order: Vec<(f64, usize)> =
        (0..instance.pieces.len()).filter(|&piece| packing.may_take(piece)).map(|piece| (rank(piece), piece)).collect();
    order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    context.spend(1 + order.len() as u64 / 20)?;
    let corner = [random.random::<bool>(), random.random()];
    for (_, piece) in order {
        let (width, height) = (instance.pieces[piece].width, instance.pieces[piece].height);
        if let Some(free) = packing.room_for(piece) {
            let left = if corner[0] { free.right - width } else { free.left };
            packing.put(piece, Rect::at(left, if corner[1] { free.top - height } else { free.bottom }, width, height));
        }
        packing.charge(context)?;
    }
    Ok(())
}
