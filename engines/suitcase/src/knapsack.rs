//! One-dimensional knapsacks, for bounds and for choosing what to pack.

use crate::model::{Instance, Piece};

/// Capacities are counted in coarser units until the table has no more cells than this.
const BOUND_CELLS: i64 = 50_000_000;
pub(crate) const CHOICE_CELLS: i64 = 4_000_000;

/// The least of the knapsacks on weight, on area, and on an area that counts what large items waste.
pub(crate) fn bound(instance: &Instance) -> i64 {
    let (width, height) = (i64::from(instance.definition().width), i64::from(instance.definition().height));
    // No two items fit side by side that both take over half a side. Beside one, there is room for none of `small` or
    // more if it leaves less than that, so it may count as the whole side when all smaller ones count as nothing.
    let stretch = |length: u32, side: i64, small: i64| match i64::from(length) {
        length if length > side - small => side,
        length if length < small => 0,
        length => length,
    };
    let by = |size: &dyn Fn(&Piece) -> i64, capacity: i64| {
        most_value(&instance.pieces.iter().map(|piece| (piece.price, size(piece))).collect::<Vec<_>>(), capacity)
    };
    let mut bound = by(&|piece| piece.weight, instance.weight_limit).min(by(&Piece::area, width * height));
    let smalls = |side: i64| 0..=(side + 1) / 2;
    if instance.pieces.len().max(1) as i64 * (width * height).saturating_pow(2).min(BOUND_CELLS) < BOUND_CELLS {
        for (across, up) in smalls(width).flat_map(|across| smalls(height).map(move |up| (across, up))) {
            bound = bound.min(by(
                &|piece| stretch(piece.width, width, across) * stretch(piece.height, height, up),
                width * height,
            ));
        }
    }
    bound
}

/// At least the most value that fits, and exactly that when the table is small enough. Entries are value and size.
fn most_value(entries: &[(i64, i64)], capacity: i64) -> i64 {
    if entries.iter().map(|entry| i128::from(entry.1)).sum::<i128>() <= capacity.into() {
        return entries.iter().map(|entry| entry.0).sum();
    }
    // Rounding sizes down keeps every feasible choice feasible.
    let unit = 1 + capacity / (BOUND_CELLS / entries.len() as i64).min(1 << 20);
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
    entries.sort_by(|a, b| (b.0 * a.1).cmp(&(a.0 * b.1)));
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
