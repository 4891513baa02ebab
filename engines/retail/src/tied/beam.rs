//! A beam search for one change to each of several shipments. Its state is the rows' sums, so it finds long chains of
//! changes that cancel out.

use std::rc::Rc;

use prepack_race::Halt;
use rustc_hash::FxHashSet;

use super::changes::Menu;
use crate::meter::Meter;

/// What the search thinks of a row's sum, counted from where that is now.
#[derive(Clone, Copy)]
pub(super) struct Charge {
    pub window: [i64; 2],
    pub multiplier: f64,
    pub worth: f64,
    /// A share may be exceeded at its worth, however large the weight.
    pub is_share: bool,
}

impl Charge {
    /// A sum pays its multiplier. With a `weight` of 1, room that is left in the window is wasted, and a sum outside it
    /// pays its worth too.
    #[inline]
    pub fn at(&self, sum: i64, weight: f64) -> f64 {
        let ([least, most], weight) = (self.window, if self.is_share { weight.min(1.0) } else { weight });
        let (below, above) = ((least - sum).max(0) as f64, (sum - most).max(0) as f64);
        let room = if self.multiplier > 0.0 { -sum.min(most) } else { sum.max(least) } as f64;
        self.multiplier * sum as f64
            + weight.min(1.0) * self.multiplier.abs() * room
            + weight * self.worth * (below + above)
    }

    #[inline]
    pub fn is_broken(&self, sum: i64) -> bool {
        !self.is_share && (sum < self.window[0] || sum > self.window[1])
    }
}

/// One shipment, with how many of its changes may be taken.
pub(super) struct Stage {
    pub menu: Rc<Menu>,
    pub count: usize,
}

pub(super) struct Beam {
    pub width: usize,
    /// The weight of the charges rises from the first to the second.
    pub weights: [f64; 2],
    /// Whether the result must keep to every row.
    pub is_strict: bool,
    /// Whether the first shipment must change.
    pub must_change: bool,
}

#[derive(Clone, Copy, Default)]
struct State {
    rank: f64,
    cost: i64,
    /// A linear hash of the sums that matter.
    key: u64,
    parent: usize,
    /// 0 for none, and otherwise one more than its place in the menu.
    change: usize,
}

/// For each stage, the place in its menu of the change that it makes, if any.
type Choices = Vec<Option<usize>>;

impl Beam {
    /// The best choice for each stage, and what it adds to the cost with the charges. `charge` gives a row's.
    pub fn search(
        &self,
        stages: &[Stage],
        charge: impl Fn(usize) -> Charge,
        meter: &mut dyn Meter,
    ) -> Result<Option<(Choices, f64)>, Halt> {
        let mut rows: Vec<(usize, i64)> = Vec::new();
        for Stage { menu, count } in stages {
            for &(row, more) in menu.changes[..*count].iter().flat_map(|change| menu.entries(change)) {
                match rows.binary_search_by_key(&row, |own| own.0) {
                    Ok(place) => rows[place].1 = rows[place].1.max(more.abs()),
                    Err(place) => rows.insert(place, (row, more.abs())),
                }
            }
        }
        let charges: Vec<Charge> = rows.iter().map(|own| charge(own.0)).collect();
        // States that differ only in a row with room to spare count as one.
        let key = |(&(row, step), own): (&(usize, i64), &Charge)| {
            let matters = own.multiplier != 0.0 || own.is_broken(-3 * step) || own.is_broken(3 * step);
            if matters {
                (row as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_pow(3) | 1
            } else {
                0
            }
        };
        let keys: Vec<u64> = rows.iter().zip(&charges).map(key).collect();

        let (mut layers, mut sums, mut seen) =
            (vec![vec![State::default()]], vec![0; rows.len()], FxHashSet::default());
        let (mut entries, mut options, mut now) = (Vec::new(), Vec::new(), vec![0.0; rows.len()]);
        for (depth, Stage { menu, count }) in stages.iter().enumerate() {
            let progress = ((depth + 1) as f64 / stages.len() as f64).powi(4);
            let weight = self.weights[0] * (self.weights[1] / self.weights[0]).powf(progress);
            let is_strict = self.is_strict && depth + 1 == stages.len();
            entries.clear();
            options.clear();
            options.push((0, 0, 0..0));
            for change in &menu.changes[..*count] {
                let (start, place) = (entries.len(), |row: usize| rows.partition_point(|own| own.0 < row));
                entries.extend(menu.entries(change).iter().map(|&(row, more)| (place(row), more)));
                let key = entries[start..]
                    .iter()
                    .fold(0, |key: u64, &(place, more)| key.wrapping_add(keys[place].wrapping_mul(more as u64)));
                options.push((change.cost, key, start..entries.len()));
            }

            let mut next = Vec::with_capacity(layers[depth].len() * options.len());
            for (parent, state) in layers[depth].iter().enumerate() {
                let sums = &sums[parent * rows.len()..][..rows.len()];
                now.iter_mut().zip(charges.iter().zip(sums)).for_each(|(now, (own, &sum))| *now = own.at(sum, weight));
                let charged: f64 = now.iter().sum();
                for (change, (cost, key, range)) in
                    options.iter().enumerate().skip((self.must_change && depth == 0).into())
                {
                    let (cost, own) = (state.cost.saturating_add(*cost), &entries[range.clone()]);
                    let more =
                        own.iter().map(|&(place, more)| charges[place].at(sums[place] + more, weight) - now[place]);
                    // Changing nothing wins a tie.
                    let rank = cost as f64 + charged + more.sum::<f64>() + if change == 0 { 0.0 } else { 1e-6 };
                    let after =
                        |place: usize| sums[place] + own.iter().find(|own| own.0 == place).map_or(0, |own| own.1);
                    if !is_strict || (0..rows.len()).all(|place| !charges[place].is_broken(after(place))) {
                        next.push(State { rank, cost, key: state.key.wrapping_add(*key), parent, change });
                    }
                }
            }
            meter.spend(
                1 + (layers[depth].len() * (3 * entries.len() + 12 * options.len() + 4 * rows.len())) as u64 / 900,
            )?;
            if next.len() > 2 * self.width {
                next.select_nth_unstable_by(2 * self.width, |a, b| a.rank.total_cmp(&b.rank));
                next.truncate(2 * self.width);
            }
            next.sort_unstable_by(|a, b| a.rank.total_cmp(&b.rank));
            seen.clear();
            next.retain(|state| seen.len() < self.width && seen.insert(state.key));
            let mut after = Vec::with_capacity(next.len() * rows.len());
            for state in &next {
                let start = after.len();
                after.extend_from_slice(&sums[state.parent * rows.len()..][..rows.len()]);
                entries[options[state.change].2.clone()].iter().for_each(|&(place, more)| after[start + place] += more);
            }
            sums = after;
            layers.push(next);
        }

        let Some(mut state) = layers[stages.len()].first().copied() else { return Ok(None) };
        let added = state.rank - charges.iter().map(|own| own.at(0, self.weights[1])).sum::<f64>();
        let mut choices = vec![None; stages.len()];
        for (choice, layer) in choices.iter_mut().zip(&layers).rev() {
            (*choice, state) = (state.change.checked_sub(1), layer[state.parent]);
        }
        Ok(Some((choices, added)))
    }
}
