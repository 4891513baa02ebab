//! Tells a store that opened or closed from one that was merely quiet.

/// A silence counts only if the store would have sold this many units in it.
const MISSED_UNITS: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trading {
    /// The period that it opened in, or 0.
    Since(usize),
    Closed,
}

/// `units` is period by store.
pub(super) fn trading(units: &[Vec<f64>], stores: usize) -> Vec<Trading> {
    let chain: Vec<f64> = units.iter().map(|row| row.iter().sum()).collect();
    let status = |store: usize| {
        let active: Vec<usize> = (0..units.len()).filter(|&period| units[period][store] > 0.0).collect();
        let (Some(&first), Some(&last)) = (active.first(), active.last()) else { return Trading::Closed };
        let share =
            active.iter().map(|&period| units[period][store]).sum::<f64>() / chain[first..=last].iter().sum::<f64>();
        let longest_gap = active.windows(2).map(|pair| pair[1] - pair[0] - 1).max().unwrap_or(0);
        let is_unusual =
            |silence: &[f64]| silence.len() > 2 * longest_gap && share * silence.iter().sum::<f64>() >= MISSED_UNITS;
        // Sending nothing to an open store costs more than sending some to a closed one, so closing takes longer to show.
        let after = &chain[last + 1..];
        match is_unusual(after) && after.len() >= (units.len() / 12).max(2) {
            true => Trading::Closed,
            false => Trading::Since(if is_unusual(&chain[..first]) { first } else { 0 }),
        }
    };
    (0..stores).map(status).collect()
}

/// Whether the store falls silent from the period `cut` on, as it never did before. It may have closed, or be refitted.
pub(super) fn is_interrupted(units: &[Vec<f64>], store: usize, cut: usize) -> bool {
    let Some(first) = units[..cut].iter().position(|row| row[store] > 0.0) else { return false };
    let silences = |rows| <[Vec<f64>]>::split(rows, |row| row[store] > 0.0);
    let (before, chain) = (&units[first..cut], |rows: &[Vec<f64>]| rows.iter().flatten().sum::<f64>());
    let share = before.iter().map(|row| row[store]).sum::<f64>() / chain(before);
    let longest_gap = silences(before).map(<[_]>::len).max().unwrap_or(0);
    silences(&units[cut..]).any(|silence| silence.len() > 2 * longest_gap + 1 && share * chain(silence) >= MISSED_UNITS)
}
