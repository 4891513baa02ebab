//! One-dimensional knapsacks, for bounds and for choosing what to pack.

use prepack_scales::Scale;

use crate::model::Instance;

/// Capacities are counted in coarser units until the table has no more cells than this.
const BOUND_CELLS: i64 = 50_000_000;
pub(crate) const CHOICE_CELLS: i64 = 4_000_000;
/// The pairs of scales that are tried, times the pieces, and the lengths on each axis that they are made from.
const SCALED_PIECES: usize = 30_000;
const MOST_LENGTHS: usize = 12;

/// One limit on what is packed: each piece's size, and the room for all.
pub(crate) struct Dimension {
    pub sizes: Vec<i64>,
    pub capacity: i64,
}

/// The weight, the area, and at most `count` areas under conservative scales: those that bound the price best.
pub(crate) fn dimensions(instance: &Instance, count: usize) -> Vec<Dimension> {
    let (pieces, definition) = (&instance.pieces, instance.definition());
    let most = ((SCALED_PIECES / pieces.len().max(1)).isqrt() / 2).min(MOST_LENGTHS);
    let across = Scale::all(definition.width, pieces.iter().map(|piece| piece.width), most);
    let up = Scale::all(definition.height, pieces.iter().map(|piece| piece.height), most);
    let area = |[x, y]: [Scale; 2]| Dimension {
        sizes: pieces.iter().map(|piece| i64::from(x.of(piece.width)) * i64::from(y.of(piece.height))).collect(),
        capacity: i64::from(x.whole()) * i64::from(y.whole()),
    };
    let pairs = across.iter().flat_map(|&x| up.iter().map(move |&y| [x, y])).skip(1);
    let mut ranked: Vec<(i64, [Scale; 2])> =
        pairs.map(|pair| (area(pair).bound_by(instance, fractional), pair)).collect();
    ranked.sort_by_key(|own| own.0);
    ranked.dedup_by_key(|own| own.0);
    let weight =
        Dimension { sizes: pieces.iter().map(|piece| piece.weight).collect(), capacity: instance.weight_limit };
    [weight, area([across[0], up[0]])]
        .into_iter()
        .chain(ranked.into_iter().take(count).map(|own| area(own.1)))
        .collect()
}

impl Dimension {
    fn bound_by(&self, instance: &Instance, knapsack: impl Fn(&[(i64, i64)], i64) -> i64) -> i64 {
        knapsack(
            &instance.pieces.iter().map(|piece| piece.price).zip(self.sizes.iter().copied()).collect::<Vec<_>>(),
            self.capacity,
        )
    }
}

/// The least of the knapsacks in each dimension.
pub(crate) fn bound(instance: &Instance) -> i64 {
    let bound = |(place, own): (usize, &Dimension)| {
        let cells = if place < 2 { BOUND_CELLS } else { BOUND_CELLS / 100 };
        own.bound_by(instance, |entries, capacity| most_value(entries, capacity, cells))
    };
    dimensions(instance, 8).iter().enumerate().map(bound).min().unwrap_or(0)
}

/// At least the most value that fits, and exactly that when the table is small enough. Entries are value and size.
fn most_value(entries: &[(i64, i64)], capacity: i64, cells: i64) -> i64 {
    if entries.iter().map(|entry| i128::from(entry.1)).sum::<i128>() <= capacity.into() {
        return entries.iter().map(|entry| entry.0).sum();
    }
    // Rounding sizes down keeps every feasible choice feasible.
    let unit = 1 + capacity / (cells / entries.len() as i64).clamp(1, 1 << 20);
    let mut best = vec![0; (capacity / unit) as usize + 1];
    for &(value, size) in entries {
        let size = (size / unit) as usize;
        (size..best.len()).rev().for_each(|room| best[room] = best[room].max(best[room - size] + value));
    }
    best[best.len() - 1].min(fractional(entries, capacity))
}

/// Dantzig's bound.
fn fractional(entries: &[(i64, i64)], capacity: i64) -> i64 {
    let mut entries: Vec<(i128, i128)> = entries.iter().map(|&(value, size)| (value.into(), size.into())).collect();
    entries.sort_unstable_by(|a, b| (b.0 * a.1).cmp(&(a.0 * b.1)));
    let mut room = i128::from(capacity);
    let take = |(value, size): (i128, i128)| {
        let taken = size.min(room);
        room -= taken;
        if taken == size { value } else { value * taken / size }
    };
    entries.into_iter().map(take).sum::<i128>() as i64
}

/// The places of entries that fit together, and are the best such when the table is small enough.
pub(crate) fn choose(entries: &[(f64, i64)], capacity: i64) -> Vec<usize> {
    let worthwhile = || (0..entries.len()).filter(|&index| entries[index].0 > 0.0);
    if worthwhile().map(|index| i128::from(entries[index].1)).sum::<i128>() <= capacity.into() {
        return worthwhile().collect();
    }
    let unit = 1 + capacity / (CHOICE_CELLS / entries.len() as i64).min(1 << 18);
    let (rooms, size) =
        ((capacity / unit) as usize + 1, |index: usize| ((entries[index].1 + unit - 1) / unit) as usize);
    let (mut best, mut taken) = (vec![0.0; rooms], vec![false; rooms * entries.len()]);
    for index in worthwhile() {
        let (size, value) = (size(index), entries[index].0);
        for room in (size..rooms).rev() {
            if best[room - size] + value > best[room] {
                (best[room], taken[index * rooms + room]) = (best[room - size] + value, true);
            }
        }
    }
    let mut room = rooms - 1;
    (0..entries.len())
        .rev()
        .filter(|&index| taken[index * rooms + room].then(|| room -= size(index)).is_some())
        .collect()
}
