//! Tells a store that opened or closed from one that was merely quiet.
//!
//! A silence is a run of periods in which a store sold nothing. Every function here takes `units[period][store]`.

/// A silence counts only if the store would have sold this many units in it, at its usual share of the chain's sales.
const MISSED_UNITS: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trading {
    /// The store has been open since this period, which is 0 if it was open from the start.
    Since(usize),
    Closed,
}

/// For each store, when it opened, or that it has closed.
pub(super) fn trading_by_store(units: &[Vec<f64>], stores: usize) -> Vec<Trading> {
    let chain_units: Vec<f64> = units.iter().map(|by_store| by_store.iter().sum()).collect();
    (0..stores).map(|store| trading_of(store, units, &chain_units)).collect()
}

/// A store opened late, or has closed, if its first or last silence is over twice as long as any between its sales.
fn trading_of(store: usize, units: &[Vec<f64>], chain_units: &[f64]) -> Trading {
    let active: Vec<usize> = (0..units.len()).filter(|&period| units[period][store] > 0.0).collect();
    let (Some(&first), Some(&last)) = (active.first(), active.last()) else { return Trading::Closed };
    let store_units: f64 = active.iter().map(|&period| units[period][store]).sum();
    let share = store_units / chain_units[first..=last].iter().sum::<f64>();
    let longest_gap = active.windows(2).map(|pair| pair[1] - pair[0] - 1).max().unwrap_or(0);
    let is_unusual =
        |silence: &[f64]| silence.len() > 2 * longest_gap && share * silence.iter().sum::<f64>() >= MISSED_UNITS;

    let first_silence = &chain_units[..first];
    let last_silence = &chain_units[last + 1..];
    // Sending nothing to an open store costs more than sending some to a closed one, so closing takes longer to show.
    let periods_to_close = (units.len() / 12).max(2);
    if is_unusual(last_silence) && last_silence.len() >= periods_to_close {
        Trading::Closed
    } else if is_unusual(first_silence) {
        Trading::Since(first)
    } else {
        Trading::Since(0)
    }
}

/// Whether the store has a silence from the period `cut` on that is far longer than any before, as in a refit.
pub(super) fn is_interrupted(units: &[Vec<f64>], store: usize, cut: usize) -> bool {
    let Some(first) = units[..cut].iter().position(|by_store| by_store[store] > 0.0) else { return false };
    let before = &units[first..cut];
    let share = before.iter().map(|by_store| by_store[store]).sum::<f64>() / chain_total(before);
    let longest_gap = silences(before, store).map(|silence| silence.len()).max().unwrap_or(0);
    silences(&units[cut..], store)
        .any(|silence| silence.len() > 2 * longest_gap + 1 && share * chain_total(silence) >= MISSED_UNITS)
}

fn silences(units: &[Vec<f64>], store: usize) -> impl Iterator<Item = &[Vec<f64>]> {
    units.split(move |by_store| by_store[store] > 0.0)
}

fn chain_total(units: &[Vec<f64>]) -> f64 {
    units.iter().flatten().sum()
}
