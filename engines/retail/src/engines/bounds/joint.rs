//! The rows within the tree, for a few stores. Multipliers bound such an instance poorly, so each node also looks for
//! one choice of copies for every store that could keep to the rows together. Every pack must be shipped in it, so that
//! the contents of packs that nobody gets are not gone through.

use rustc_hash::FxHashMap;

use crate::chain::{Chain, Row};
use crate::packs::Pack;

/// Fixed and designed together.
pub(super) const MOST_TYPES: usize = 8;

/// A number for each pack.
pub(super) type PerPack = [u16; MOST_TYPES];

const MOST_STORES: usize = 6;

/// After so many choices, it takes a node for possible.
const MOST_CHOICES: u64 = 20_000;

/// Cutting a coefficient down to this keeps the sums from overflowing.
const LARGEST: i64 = 1 << 40;

type Copies = [i64; MOST_TYPES];

struct Term<'a> {
    row: &'a Row,
    /// The least and the most that a copy of each pack adds, whatever the open items come to.
    each: [Copies; 2],
    /// Whether the sum may be any larger, as with loose units.
    is_open: bool,
    /// Its multiplier, in the costs of the choices.
    charge: f64,
}

pub(super) struct Joint<'a> {
    terms: Vec<Term<'a>>,
    types: usize,
    /// For each store, in order of cost.
    choices: Vec<Vec<(i64, PerPack)>>,
    /// For each store, the least cost and the most copies of those from there on.
    later: Vec<(i64, Copies)>,
    /// For a number of stores and their copies in all, the most that was to spare when they were tried.
    tried: FxHashMap<(usize, Copies), i64>,
    count: u64,
    pub operations: u64,
}

impl<'a> Joint<'a> {
    pub fn suits(chain: &Chain) -> bool {
        (chain.ties_stores() || chain.rules.restricted)
            && chain.weights.len() <= MOST_STORES
            && chain.weights.iter().all(|&weight| weight == 1)
    }

    /// The `packs`, at their `places` in the chain's list, have so many `open` units left for the `undecided` items.
    pub fn new(
        chain: &'a Chain,
        charges: impl Iterator<Item = f64>,
        (packs, places): (&[Pack], &[usize]),
        undecided: &[usize],
        open: PerPack,
    ) -> Self {
        let term = |(row, charge): (&'a Row, f64)| {
            let of = |terms: &[(usize, i64)], index: usize| {
                terms.iter().find(|term| term.0 == index).map_or(0, |term| term.1)
            };
            let coefficients = || undecided.iter().map(|&item| of(&row.units, item));
            let ends = [coefficients().min(), coefficients().max()].map(|end| end.unwrap_or(0));
            let mut each = [[0; MOST_TYPES]; 2];
            for (index, (pack, &place)) in packs.iter().zip(places).enumerate() {
                let is_fixed = place < chain.fixed.len();
                let decided = row.units.iter().filter(|term| is_fixed || !undecided.contains(&term.0));
                let known = of(&row.copies, place) + decided.map(|&(item, n)| n * i64::from(pack[item])).sum::<i64>();
                (0..2).for_each(|side| {
                    each[side][index] = known + if is_fixed { 0 } else { ends[side] * i64::from(open[index]) }
                });
            }
            let is_open =
                (chain.terms.loose.is_some() && !row.units.is_empty()) || each[1].iter().any(|&most| most > LARGEST);
            Term { row, each: each.map(|side| side.map(|each| each.min(LARGEST))), is_open, charge }
        };
        let (terms, (choices, later, tried)) = (chain.rows.iter().zip(charges).map(term).collect(), Default::default());
        Self {
            terms,
            types: packs.len(),
            choices,
            later,
            tried,
            count: 0,
            operations: 200 + 100 * chain.rows.len() as u64,
        }
    }

    pub fn add_store(&mut self, choices: impl Iterator<Item = (i64, PerPack)>) {
        self.choices.push(choices.collect());
    }

    pub fn is_possible_below(&mut self, limit: i64) -> bool {
        let least = |choices: &Vec<(i64, PerPack)>| choices.iter().map(|choice| choice.0).min().unwrap_or(limit);
        let slack = limit - self.choices.iter().map(least).sum::<i64>();
        self.later = vec![(0, [0; MOST_TYPES]); self.choices.len() + 1];
        for (store, choices) in self.choices.iter_mut().enumerate().rev() {
            let (least, (later_cost, later_copies)) = (least(choices), self.later[store + 1]);
            self.operations += 10 * choices.len() as u64;
            choices.retain(|choice| choice.0 < least + slack);
            choices.sort_unstable_by_key(|choice| choice.0);
            let most = |pack: usize| choices.iter().map(|choice| i64::from(choice.1[pack])).fold(0, i64::max);
            self.later[store] = (later_cost + least, std::array::from_fn(|pack| later_copies[pack] + most(pack)));
        }
        self.extend(0, [0; MOST_TYPES], limit)
    }

    /// The stores before `store` have these `copies` in all, and leave so much of the limit to `spare`.
    fn extend(&mut self, store: usize, copies: Copies, spare: i64) -> bool {
        (self.count, self.operations) = (self.count + 1, self.operations + 10 + 5 * self.terms.len() as u64);
        let (later_cost, later_copies) = self.later[store];
        let Some(waste) = self.waste(copies, std::array::from_fn(|pack| copies[pack] + later_copies[pack])) else {
            return false;
        };
        if later_cost + waste >= spare {
            return false;
        } else if store == self.choices.len() || self.count > MOST_CHOICES {
            return true;
        } else if store > 1 {
            let tried = self.tried.entry((store, copies)).or_insert(i64::MIN);
            if spare <= std::mem::replace(tried, spare.max(*tried)) {
                return false;
            }
        }
        for index in 0..self.choices[store].len() {
            let (cost, more) = self.choices[store][index];
            if cost + self.later[store + 1].0 + waste >= spare {
                break;
            } else if self.extend(
                store + 1,
                std::array::from_fn(|pack| copies[pack] + i64::from(more[pack])),
                spare - cost,
            ) {
                return true;
            }
        }
        false
    }

    /// The least worth of the room that is left in the rows, if the copies in all end up between these two. None if a
    /// row must then be broken, or a pack not shipped.
    fn waste(&self, fewest: Copies, most: Copies) -> Option<i64> {
        let sum = |each: &Copies, copies: Copies| (0..self.types).map(|pack| each[pack] * copies[pack]).sum::<i64>();
        let mut waste = Some(0.0).filter(|_| !most[..self.types].contains(&0))?;
        for Term { row, each, is_open, charge } in &self.terms {
            let (low, high) = (sum(&each[0], fewest), if *is_open { i64::MAX } else { sum(&each[1], most) });
            if low > row.most || (high < row.least && !(row.allows_zero && low == 0)) {
                return None;
            }
            waste += charge.abs() * if *charge > 0.0 { row.most - high } else { low - row.least }.max(0) as f64;
        }
        Some((waste * (1.0 - 1e-9)).min(1e12) as i64)
    }
}
