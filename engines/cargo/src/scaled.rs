//! A bound from Fekete and Schepers' conservative scales, which count the room that large boxes waste.
//!
//! Under a scale on each axis, a load's boxes take fractions of their container that add up to at most 1. So a plan
//! costs at least the sum, over the boxes, of the cheapest such fraction in any orientation and any type of container.

use prepack_scales::{Scale, Sums};

use crate::model::{Instance, Parcel};

/// About the most prices that are worked out: triples of scales, times kinds of box, times types of container.
const MOST_PRICES: usize = 300_000;
/// The most box lengths on one axis that scales are made from.
const MOST_LENGTHS: usize = 10;

/// The boxes of one kind.
struct Kind<'a> {
    parcel: &'a Parcel,
    quantity: f64,
}

/// For each kind of box, the least cost of its fraction of one type of container, under one triple of scales.
type Prices = Vec<f64>;

/// A cost that no plan can beat.
pub(crate) fn bound(instance: &Instance) -> i64 {
    let kinds: Vec<Kind<'_>> = instance
        .parcels
        .chunk_by(|a, b| a.kind == b.kind)
        .map(|parcels| Kind { parcel: &parcels[0], quantity: parcels.len() as f64 })
        .collect();
    let type_count = instance.containers().len();
    let triples = MOST_PRICES / (kinds.len() * type_count).max(1);
    // Each length gives two scales, and the identity is one more.
    let scales_per_axis = (triples as f64).cbrt() as usize;
    let most_lengths = (scales_per_axis.saturating_sub(1) / 2).min(MOST_LENGTHS);
    let prices_by_type: Vec<Vec<Prices>> = (0..type_count)
        .map(|container_type| prices_by_triple(instance, &kinds, container_type, most_lengths))
        .collect();
    (best_total(&kinds, &prices_by_type) * (1.0 - 1e-9)) as i64
}

/// Coordinate ascent: twice over, each type of container in turn takes the triple of scales that raises the bound most.
fn best_total(kinds: &[Kind<'_>], prices_by_type: &[Vec<Prices>]) -> f64 {
    let type_count = prices_by_type.len();
    let mut chosen_triples = vec![0; type_count];
    let mut best = 0.0;
    for container_type in (0..type_count).cycle().take(2 * type_count) {
        let cheapest_in_other_types = |kind: usize| {
            (0..type_count)
                .filter(|&other| other != container_type)
                .map(|other| prices_by_type[other][chosen_triples[other]][kind])
                .fold(f64::INFINITY, f64::min)
        };
        let prices_elsewhere: Prices = (0..kinds.len()).map(cheapest_in_other_types).collect();
        for (triple, prices) in prices_by_type[container_type].iter().enumerate() {
            let cheapest = prices.iter().zip(&prices_elsewhere).map(|(here, elsewhere)| here.min(*elsewhere));
            let total: f64 = kinds.iter().zip(cheapest).map(|(kind, price)| kind.quantity * price).sum();
            if total > best {
                chosen_triples[container_type] = triple;
                best = total;
            }
        }
    }
    best
}

/// The prices in one type of container under each triple of scales. A kind that does not fit has an infinite price.
fn prices_by_triple(
    instance: &Instance,
    kinds: &[Kind<'_>],
    container_type: usize,
    most_lengths: usize,
) -> Vec<Prices> {
    let size = instance.containers()[container_type].size;
    let cost = instance.costs[container_type] as f64;
    let fitting_orientations = |kind: &Kind<'_>| {
        let orientations = kind.parcel.orientations.iter().map(|extents| extents.map(|length| length as u32));
        orientations
            .filter(|extents| kind.parcel.fits(container_type) && (0..3).all(|axis| extents[axis] <= size[axis]))
            .collect()
    };
    let orientations_by_kind: Vec<Vec<[u32; 3]>> = kinds.iter().map(fitting_orientations).collect();
    let [x_scales, y_scales, z_scales] = [0, 1, 2].map(|axis| {
        let lengths: Vec<u32> = orientations_by_kind.iter().flatten().map(|extents| extents[axis]).collect();
        fractions_by_scale(size[axis], &lengths, most_lengths)
    });
    let mut price_lists = Vec::new();
    for x_fractions in &x_scales {
        for y_fractions in &y_scales {
            for z_fractions in &z_scales {
                // One cost for each orientation of each kind, kind after kind.
                let mut costs =
                    x_fractions.iter().zip(y_fractions).zip(z_fractions).map(|((x, y), z)| cost * (x * y * z));
                let prices = orientations_by_kind
                    .iter()
                    .map(|orientations| costs.by_ref().take(orientations.len()).fold(f64::INFINITY, f64::min));
                price_lists.push(prices.collect());
            }
        }
    }
    price_lists
}

/// For each scale on a container's `side`, the fraction of that side that each of the `lengths` takes.
fn fractions_by_scale(mut side: u32, lengths: &[u32], most_lengths: usize) -> Vec<Vec<f64>> {
    let mut distinct = lengths.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    // No row of boxes is longer than some sum of their lengths. With many lengths that is the whole side.
    if (1..100).contains(&distinct.len()) {
        let mut sums = Sums::default();
        sums.set(side, distinct.iter().map(|&length| (length, u32::MAX)));
        side = sums.most_within(side);
    }
    let fractions =
        |scale: Scale| lengths.iter().map(|&length| f64::from(scale.of(length)) / f64::from(scale.whole())).collect();
    Scale::all(side, distinct.into_iter(), most_lengths).into_iter().map(fractions).collect()
}
