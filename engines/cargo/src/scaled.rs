//! A bound from conservative scales, which count the room that large boxes waste.
//!
//! Under a scale on each axis, a load's boxes take parts of their container that add up to at most 1. So a plan costs at
//! least the sum, over the boxes, of the cheapest such part in any orientation and any type of container.

use prepack_scales::{Scale, Sums};

use crate::model::{Instance, Parcel};

/// The triples of scales that are tried for each type, times the kinds of box and the types.
const BUDGET: usize = 300_000;
const MOST_LENGTHS: usize = 10;

/// Each kind of box, with how many there are.
type Kinds<'a> = [(&'a Parcel, f64)];

pub(crate) fn bound(instance: &Instance) -> i64 {
    let kinds: Vec<(&Parcel, f64)> =
        instance.parcels.chunk_by(|a, b| a.kind == b.kind).map(|same| (&same[0], same.len() as f64)).collect();
    let types = instance.containers().len();
    let most =
        ((((BUDGET / (kinds.len() * types).max(1)) as f64).cbrt() as usize).saturating_sub(1) / 2).min(MOST_LENGTHS);
    let options: Vec<Vec<Vec<f64>>> = (0..types).map(|kind| prices(instance, &kinds, kind, most)).collect();
    let (mut chosen, mut best) = (vec![0; types], 0.0);
    // Each type in turn takes the scales that raise the bound most.
    for own in (0..types).cycle().take(2 * types) {
        let others = |kind: usize| {
            (0..types)
                .filter(|&other| other != own)
                .map(|other| options[other][chosen[other]][kind])
                .fold(f64::INFINITY, f64::min)
        };
        let elsewhere: Vec<f64> = (0..kinds.len()).map(others).collect();
        for (place, prices) in options[own].iter().enumerate() {
            let total: f64 =
                kinds.iter().zip(prices).zip(&elsewhere).map(|((kind, here), there)| kind.1 * here.min(*there)).sum();
            if total > best {
                (chosen[own], best) = (place, total);
            }
        }
    }
    (best * (1.0 - 1e-9)) as i64
}

/// For each triple of scales on this type of container, the cost of the least part of it that each kind takes.
fn prices(instance: &Instance, kinds: &Kinds<'_>, container: usize, most: usize) -> Vec<Vec<f64>> {
    let (own, cost) = (&instance.containers()[container], instance.costs[container] as f64);
    let fitting = |parcel: &Parcel| {
        let fits = |extents: &&[i32; 3]| {
            parcel.fits >> container & 1 == 1 && (0..3).all(|axis| extents[axis] as u32 <= own.size[axis])
        };
        parcel.orientations.iter().filter(fits).map(|extents| extents.map(|length| length as u32)).collect::<Vec<_>>()
    };
    let orientations: Vec<Vec<[u32; 3]>> = kinds.iter().map(|kind| fitting(kind.0)).collect();
    let [along, across, up] = [0, 1, 2].map(|axis| {
        let mut lengths: Vec<u32> = orientations.iter().flatten().map(|extents| extents[axis]).collect();
        lengths.sort_unstable();
        lengths.dedup();
        // No row of boxes is longer than some sum of their lengths. With many lengths that is the whole side.
        let (mut sums, mut side) = (Sums::default(), own.size[axis]);
        if (1..100).contains(&lengths.len()) {
            sums.set(side, lengths.iter().map(|&length| (length, u32::MAX)));
            side = sums.most_within(side);
        }
        // For each scale, the part of the side that each orientation of each kind takes.
        let parts = |scale: Scale| {
            let part = |extents: &[u32; 3]| f64::from(scale.of(extents[axis])) / f64::from(scale.whole());
            orientations.iter().flatten().map(part).collect::<Vec<_>>()
        };
        Scale::all(side, lengths.into_iter(), most).into_iter().map(parts).collect::<Vec<_>>()
    });
    let pairs = along.iter().flat_map(|x| across.iter().map(move |y| (x, y)));
    let prices = |[x, y, z]: [&Vec<f64>; 3]| {
        let mut parts = x.iter().zip(y).zip(z).map(|((x, y), z)| cost * (x * y * z));
        orientations.iter().map(|own| parts.by_ref().take(own.len()).fold(f64::INFINITY, f64::min)).collect()
    };
    pairs.flat_map(|(x, y)| up.iter().map(move |z| [x, y, z])).map(prices).collect()
}
