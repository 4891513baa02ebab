//! Groups styles into size runs: styles that sell in the same sizes, and so are likely to sell to the same people.
//!
//! The method is leader clustering on the styles' size curves.

use std::collections::BTreeMap;

use super::history::History;

/// The part of two size curves that must coincide for their styles to share a run.
const LEAST_OVERLAP: f64 = 0.8;
const MOST_RUNS: usize = 64;

/// Each size's share of a style's sales.
type SizeCurve = BTreeMap<usize, f64>;

/// Each style's run. From the best seller down, a style joins the run whose leader is most like it, or leads a new one.
pub(super) fn size_runs(history: &History) -> Vec<usize> {
    let units = history.units_by_style();
    let curves = size_curves(history, &units);
    let mut best_sellers_first: Vec<usize> = (0..units.len()).collect();
    best_sellers_first.sort_by(|&a, &b| units[b].total_cmp(&units[a]));

    let mut leaders: Vec<usize> = Vec::new();
    let mut run_of = vec![0; units.len()];
    for style in best_sellers_first {
        // A curve from a few sales differs by chance, so it needs less overlap.
        let needed_overlap = LEAST_OVERLAP - units[style].powf(-0.5).min(LEAST_OVERLAP - 0.01);
        let must_join = leaders.len() == MOST_RUNS || units[style] == 0.0;
        let overlaps: Vec<f64> = leaders.iter().map(|&leader| overlap(&curves[style], &curves[leader])).collect();
        let nearest_run = (0..leaders.len()).max_by(|&a, &b| overlaps[a].total_cmp(&overlaps[b]));
        match nearest_run {
            Some(run) if overlaps[run] >= needed_overlap || must_join => run_of[style] = run,
            _ => {
                run_of[style] = leaders.len();
                leaders.push(style);
            }
        }
    }
    run_of
}

fn size_curves(history: &History, units_by_style: &[f64]) -> Vec<SizeCurve> {
    let mut curves = vec![SizeCurve::new(); units_by_style.len()];
    for (item, units) in history.items.iter().zip(history.units_by_item()) {
        if units > 0.0 {
            *curves[item.style].entry(item.size).or_default() += units / units_by_style[item.style];
        }
    }
    curves
}

/// The area that two curves have in common: 1 if they are equal, and 0 if they share no size.
fn overlap(a: &SizeCurve, b: &SizeCurve) -> f64 {
    a.iter().filter_map(|(size, share)| Some(share.min(*b.get(size)?))).sum()
}
