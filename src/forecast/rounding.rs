//! Rounds a forecast so that it keeps its total, by the largest remainder method.

/// Scales the cells to add up to exactly `total`, and gives each in thousandths.
///
/// About three digits are kept, so that many cells are equal and share one table of expected costs.
pub(crate) fn round_to_total(cells: &[f64], total: u64) -> Vec<u64> {
    let sum: f64 = cells.iter().sum();
    let thousandths = 1000 * total;
    let mean_cell = thousandths / cells.len().max(1) as u64;
    // Each result is a multiple of this many thousandths.
    let step = match mean_cell {
        ..1_000 => 1,
        1_000..10_000 => 10,
        10_000..100_000 => 100,
        _ => 1_000,
    };
    let total_steps = thousandths / step;

    let exact_steps: Vec<f64> =
        cells.iter().map(|cell| if sum > 0.0 { cell / sum * total_steps as f64 } else { 0.0 }).collect();
    let mut whole_steps: Vec<u64> = exact_steps.iter().map(|&exact| exact as u64).collect();
    let mut by_remainder: Vec<usize> = (0..cells.len()).filter(|&cell| exact_steps[cell] > 0.0).collect();
    by_remainder.sort_by(|&a, &b| exact_steps[b].fract().total_cmp(&exact_steps[a].fract()));
    let missing_steps = total_steps.saturating_sub(whole_steps.iter().sum());
    for cell in by_remainder.into_iter().take(missing_steps as usize) {
        whole_steps[cell] += 1;
    }
    whole_steps.into_iter().map(|steps| steps * step).collect()
}
