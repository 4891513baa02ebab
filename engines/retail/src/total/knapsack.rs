//! One choice for each store, so that their units add up to within a window at least cost.

use std::ops::RangeInclusive;

use prepack_race::Halt;

use crate::meter::Meter;

/// The dynamic programme gives up after so many states.
const MOST_STATES: usize = 3_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice {
    pub units: i64,
    pub cost: i64,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Found {
    /// The cost, and the place of each store's choice.
    Best(i64, Vec<usize>),
    Nothing,
    TooLarge,
}

/// Only the sums for which `is_promising` holds are extended. It is told how many stores a sum is over.
pub(super) fn cheapest(
    choices: &[Vec<Choice>],
    window: &RangeInclusive<i64>,
    is_promising: impl Fn(usize, Choice) -> bool,
    meter: &mut dyn Meter,
) -> Result<Found, Halt> {
    let span = |own: &Vec<Choice>| own.iter().fold([i64::MAX, i64::MIN], |[a, b], c| [a.min(c.units), b.max(c.units)]);
    if choices.iter().any(Vec::is_empty) {
        return Ok(Found::Nothing);
    }
    let mut later = choices.iter().map(span).fold([0, 0], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
    // Each state is a sum, with its parent and its last choice.
    let (mut layers, mut states) = (vec![vec![(Choice::default(), 0, 0)]], 0);
    for (store, own) in choices.iter().enumerate() {
        later = std::array::from_fn(|side| later[side] - span(own)[side]);
        let (mut next, tried) = (Vec::new(), layers[store].len() * own.len());
        states += tried;
        if states > MOST_STATES {
            return Ok(Found::TooLarge);
        }
        for (parent, (before, ..)) in layers[store].iter().enumerate() {
            for (place, choice) in own.iter().enumerate() {
                let sum = Choice { units: before.units + choice.units, cost: before.cost.saturating_add(choice.cost) };
                let is_in_reach = sum.units + later[0] <= *window.end() && sum.units + later[1] >= *window.start();
                next.extend((is_in_reach && is_promising(store + 1, sum)).then_some((sum, parent, place)));
            }
        }
        meter.spend(1 + (tried + 10 * next.len()) as u64 / 500)?;
        next.sort_unstable();
        next.dedup_by_key(|state| state.0.units);
        layers.push(next);
    }
    let Some(&last) = layers[choices.len()].iter().min_by_key(|state| state.0.cost) else { return Ok(Found::Nothing) };
    let (mut state, mut taken) = (last, vec![0; choices.len()]);
    for store in (0..choices.len()).rev() {
        (taken[store], state) = (state.2, layers[store][state.1]);
    }
    Ok(Found::Best(last.0.cost, taken))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::Unmetered;

    #[test]
    fn it_pays_for_the_window_where_that_is_cheapest() {
        let list = |pairs: &[(i64, i64)]| pairs.iter().map(|&(units, cost)| Choice { units, cost }).collect();
        let choices = [list(&[(0, 0), (4, 3), (6, 9)]), list(&[(0, 0), (4, 5), (6, 6)])];
        let found = |window| cheapest(&choices, &window, |_, _| true, &mut Unmetered).unwrap();
        assert_eq!([found(5..=9), found(9..=11)], [Found::Best(6, vec![0, 2]), Found::Best(9, vec![1, 2])]);
        assert_eq!(found(7..=7), Found::Nothing);
    }
}
