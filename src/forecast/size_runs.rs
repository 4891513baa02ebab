//! Groups the styles that sell in the same sizes, which are likely to sell to the same people.

use std::collections::BTreeMap;

use super::history::History;

/// The part of two size curves that must coincide.
const OVERLAP: f64 = 0.8;
const MOST_RUNS: usize = 64;

/// Each style's run. From the best seller down, a style joins the run whose first style is most like it, or starts one.
pub(super) fn size_runs(history: &History) -> Vec<usize> {
    let (totals, mut by_item) = (history.units_by_style(), vec![0.0; history.items.len()]);
    history.entries.iter().for_each(|entry| by_item[entry.item as usize] += entry.units);
    let mut curves = vec![BTreeMap::<usize, f64>::new(); totals.len()];
    for (item, units) in history.items.iter().zip(by_item).filter(|own| own.1 > 0.0) {
        *curves[item.style].entry(item.size).or_default() += units / totals[item.style];
    }
    let overlap = |a: usize, b: usize| -> f64 {
        curves[a].iter().filter_map(|(size, share)| Some(share.min(*curves[b].get(size)?))).sum()
    };
    let mut order: Vec<usize> = (0..totals.len()).collect();
    order.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
    let (mut firsts, mut runs) = (Vec::new(), vec![0; totals.len()]);
    for style in order {
        // A curve from a few sales differs by chance.
        let needed = OVERLAP - totals[style].powf(-0.5).min(OVERLAP - 0.01);
        let nearest = firsts.iter().map(|&first| overlap(style, first)).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let joined = nearest.filter(|own| own.1 >= needed || firsts.len() == MOST_RUNS || totals[style] == 0.0);
        runs[style] = joined.map_or(firsts.len(), |own| own.0);
        firsts.extend(joined.is_none().then_some(style));
    }
    runs
}
