//! The one-dimensional 0-1 knapsack: Dantzig's bound, and dynamic programming for bounds and for choices.
//!
//! Where a table over every capacity would be too large, sizes are counted in a coarser unit.

/// The table for a choice has about this many cells at most.
pub(crate) const CHOICE_CELLS: i64 = 4_000_000;

/// Something that may go into a knapsack.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<Value> {
    pub value: Value,
    pub size: i64,
}

/// Whether all the sizes together are within the capacity.
pub(crate) fn all_fit(sizes: impl Iterator<Item = i64>, capacity: i64) -> bool {
    sizes.map(i128::from).sum::<i128>() <= capacity.into()
}

/// One step of the dynamic programme: updates the best value for each capacity with one more candidate.
pub(crate) fn add_to_table(best_by_capacity: &mut [i64], size: usize, value: i64) {
    for room in (size..best_by_capacity.len()).rev() {
        best_by_capacity[room] = best_by_capacity[room].max(best_by_capacity[room - size] + value);
    }
}

/// An upper bound on the value that fits. It is exact if a table of `most_cells` can count sizes in units of 1.
pub(crate) fn upper_bound(candidates: &[Candidate<i64>], capacity: i64, most_cells: i64) -> i64 {
    if all_fit(candidates.iter().map(|candidate| candidate.size), capacity) {
        return candidates.iter().map(|candidate| candidate.value).sum();
    }
    // Rounding sizes down keeps every feasible choice feasible.
    let unit = 1 + capacity / (most_cells / candidates.len() as i64).clamp(1, 1 << 20);
    let full_capacity = (capacity / unit) as usize;
    let mut best_by_capacity = vec![0; full_capacity + 1];
    for candidate in candidates {
        add_to_table(&mut best_by_capacity, (candidate.size / unit) as usize, candidate.value);
    }
    best_by_capacity[full_capacity].min(dantzig_bound(candidates, capacity))
}

/// The value of the LP relaxation, rounded down: candidates go in by value per size, and the last may be cut.
pub(crate) fn dantzig_bound(candidates: &[Candidate<i64>], capacity: i64) -> i64 {
    let product = |value: i64, size: i64| i128::from(value) * i128::from(size);
    let mut densest_first = candidates.to_vec();
    densest_first.sort_unstable_by(|a, b| product(b.value, a.size).cmp(&product(a.value, b.size)));
    let mut room = capacity;
    let mut total = 0;
    for Candidate { value, size } in densest_first {
        if size > room {
            return total + (product(value, room) / i128::from(size)) as i64;
        }
        room -= size;
        total += value;
    }
    total
}

/// The indices of candidates that fit together. They are the most valuable such, if sizes can be counted in units of 1.
pub(crate) fn choose(candidates: &[Candidate<f64>], capacity: i64) -> Vec<usize> {
    let worthwhile = || (0..candidates.len()).filter(|&index| candidates[index].value > 0.0);
    if all_fit(worthwhile().map(|index| candidates[index].size), capacity) {
        return worthwhile().collect();
    }
    // Rounding sizes up keeps the choice feasible.
    let unit = 1 + capacity / (CHOICE_CELLS / candidates.len() as i64).min(1 << 18);
    let rounded_size = |index: usize| ((candidates[index].size + unit - 1) / unit) as usize;
    let row_length = (capacity / unit) as usize + 1;
    let mut best_by_capacity = vec![0.0; row_length];
    // A row for each candidate: whether taking it improved the best value at each capacity.
    let mut is_taken = vec![false; row_length * candidates.len()];
    for index in worthwhile() {
        let size = rounded_size(index);
        let value = candidates[index].value;
        for room in (size..row_length).rev() {
            let value_with = best_by_capacity[room - size] + value;
            if value_with > best_by_capacity[room] {
                best_by_capacity[room] = value_with;
                is_taken[index * row_length + room] = true;
            }
        }
    }
    let mut chosen = Vec::new();
    let mut room = row_length - 1;
    for index in (0..candidates.len()).rev() {
        if is_taken[index * row_length + room] {
            chosen.push(index);
            room -= rounded_size(index);
        }
    }
    chosen
}
