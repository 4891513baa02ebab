//! A further test of a node of the branch and bound, for a few stores that rows tie together.
//!
//! Multipliers bound such an instance poorly. So a depth-first search looks for one choice of copies for every store
//! that could keep to the rows together, and the node is pruned if there is none. Every pack must be shipped in it, so
//! that the contents of packs that nobody gets are not gone through.

use rustc_hash::FxHashMap;

use crate::chain::{Chain, Row, RowTerm};
use crate::packs::Pack;

/// The most pack types, fixed and designed together.
pub(super) const MOST_TYPES: usize = 8;

/// A number for each pack.
pub(super) type PerPack = [u16; MOST_TYPES];

/// A number for each pack that may be a sum over the stores, or a row's coefficient.
type WidePerPack = [i64; MOST_TYPES];

const MOST_STORES: usize = 6;

/// After this many visits the search gives up, and takes the node for possible.
const MOST_VISITS: u64 = 20_000;

/// Cutting a coefficient down to this keeps the sums from overflowing.
const LARGEST_COEFFICIENT: i64 = 1 << 40;

/// The packs at a node, in which the units of some items are not decided yet.
pub(super) struct PartialPacks<'a> {
    pub packs: &'a [Pack],
    /// Each pack's place in the chain's list of packs.
    pub places: &'a [usize],
    pub undecided_items: &'a [usize],
    /// Each pack's units that are left for the undecided items.
    pub open_units: PerPack,
}

/// Copies that one store could take, with a bound on its cost then.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub cost: i64,
    pub copies: PerPack,
}

/// What is known of a row's sum while some items are undecided.
struct PartialRow<'a> {
    row: &'a Row,
    /// The least that a copy of each pack adds, whatever the undecided items come to.
    least_per_copy: WidePerPack,
    /// The most that a copy of each pack adds, unless the row `is_unbounded`.
    most_per_copy: WidePerPack,
    /// Whether the sum may be any larger, as with loose units.
    is_unbounded: bool,
    /// The row's multiplier, in the costs of the choices.
    multiplier: f64,
}

/// What the stores from some store on can do together.
#[derive(Clone, Copy, Default)]
struct Remainder {
    least_cost: i64,
    most_copies: WidePerPack,
}

/// A state of the search: the stores before `store` have these `copies` in all.
#[derive(PartialEq, Eq, Hash)]
struct State {
    store: usize,
    copies: WidePerPack,
}

pub(super) struct Joint<'a> {
    rows: Vec<PartialRow<'a>>,
    pack_count: usize,
    /// Each store's choices. The search puts them in order of cost.
    choices: Vec<Vec<Choice>>,
    /// The remainder from each store on, and then the empty one.
    remainders: Vec<Remainder>,
    /// The largest budget with which each state has been tried.
    tried: FxHashMap<State, i64>,
    visits: u64,
    /// The arithmetic done, for the caller to charge as work.
    pub operations: u64,
}

impl<'a> Joint<'a> {
    /// Whether the test is worth making on this chain.
    pub fn suits(chain: &Chain) -> bool {
        (chain.ties_stores() || chain.rules.restricted)
            && chain.weights.len() <= MOST_STORES
            && chain.weights.iter().all(|&weight| weight == 1)
    }

    /// A search with no stores yet. There is one of the `multipliers` for each of the chain's rows.
    pub fn new(chain: &'a Chain, multipliers: impl Iterator<Item = f64>, node: &PartialPacks<'_>) -> Self {
        let rows = chain.rows.iter().zip(multipliers);
        Self {
            rows: rows.map(|(row, multiplier)| PartialRow::new(chain, row, multiplier, node)).collect(),
            pack_count: node.packs.len(),
            choices: Vec::new(),
            remainders: Vec::new(),
            tried: FxHashMap::default(),
            visits: 0,
            operations: 200 + 100 * chain.rows.len() as u64,
        }
    }

    pub fn add_store(&mut self, choices: impl Iterator<Item = Choice>) {
        self.choices.push(choices.collect());
    }

    /// False only if no choices for all stores can keep to the rows and cost less than `limit`.
    pub fn is_possible_below(&mut self, limit: i64) -> bool {
        let least_cost = |choices: &Vec<Choice>| choices.iter().map(|choice| choice.cost).min().unwrap_or(limit);
        // A choice is of use only if it costs less than this much above its store's cheapest.
        let gap = limit - self.choices.iter().map(least_cost).sum::<i64>();
        self.remainders = vec![Remainder::default(); self.choices.len() + 1];
        for (store, choices) in self.choices.iter_mut().enumerate().rev() {
            let least_cost = least_cost(choices);
            self.operations += 10 * choices.len() as u64;
            choices.retain(|choice| choice.cost < least_cost + gap);
            choices.sort_unstable_by_key(|choice| choice.cost);
            let most = |pack: usize| choices.iter().map(|choice| i64::from(choice.copies[pack])).fold(0, i64::max);
            let later = self.remainders[store + 1];
            self.remainders[store] = Remainder {
                least_cost: later.least_cost + least_cost,
                most_copies: std::array::from_fn(|pack| later.most_copies[pack] + most(pack)),
            };
        }
        self.can_complete(0, [0; MOST_TYPES], limit)
    }

    /// Whether the stores from `store` on could cost less than `budget`, when the others have these `copies` in all.
    fn can_complete(&mut self, store: usize, copies: WidePerPack, budget: i64) -> bool {
        self.visits += 1;
        self.operations += 10 + 5 * self.rows.len() as u64;
        let remainder = self.remainders[store];
        let most_copies = std::array::from_fn(|pack| copies[pack] + remainder.most_copies[pack]);
        let Some(waste) = self.least_waste(copies, most_copies) else { return false };
        if remainder.least_cost + waste >= budget {
            return false;
        }
        if store == self.choices.len() || self.visits > MOST_VISITS {
            return true;
        }
        // Skip a state that has failed with as large a budget. No state can repeat until two stores have chosen.
        if store > 1 {
            let largest_budget = self.tried.entry(State { store, copies }).or_insert(i64::MIN);
            if budget <= *largest_budget {
                return false;
            }
            *largest_budget = budget;
        }
        for index in 0..self.choices[store].len() {
            let choice = self.choices[store][index];
            if choice.cost + self.remainders[store + 1].least_cost + waste >= budget {
                break;
            }
            let with_choice = std::array::from_fn(|pack| copies[pack] + i64::from(choice.copies[pack]));
            if self.can_complete(store + 1, with_choice, budget - choice.cost) {
                return true;
            }
        }
        false
    }

    /// A lower bound on what the Lagrangian costs leave out: each row's slack times its multiplier, summed over the
    /// rows. It holds if each pack's copies in all end up between `fewest` and `most`. None if a row must then be
    /// broken, or a pack not shipped.
    fn least_waste(&self, fewest: WidePerPack, most: WidePerPack) -> Option<i64> {
        if most[..self.pack_count].contains(&0) {
            return None;
        }
        let row_sum = |per_copy: &WidePerPack, copies: WidePerPack| -> i64 {
            (0..self.pack_count).map(|pack| per_copy[pack] * copies[pack]).sum()
        };
        let mut waste = 0.0;
        for PartialRow { row, least_per_copy, most_per_copy, is_unbounded, multiplier } in &self.rows {
            let least_sum = row_sum(least_per_copy, fewest);
            let most_sum = if *is_unbounded { i64::MAX } else { row_sum(most_per_copy, most) };
            let may_stay_zero = row.allows_zero && least_sum == 0;
            if least_sum > row.most || (most_sum < row.least && !may_stay_zero) {
                return None;
            }
            let slack = if *multiplier > 0.0 { row.most - most_sum } else { least_sum - row.least };
            waste += multiplier.abs() * slack.max(0) as f64;
        }
        // The margin keeps rounding errors from raising the bound, and the cap keeps later sums from overflowing.
        Some((waste * (1.0 - 1e-9)).min(1e12) as i64)
    }
}

impl<'a> PartialRow<'a> {
    fn new(chain: &Chain, row: &'a Row, multiplier: f64, node: &PartialPacks<'_>) -> Self {
        let undecided_coefficients = || node.undecided_items.iter().map(|&item| coefficient_of(&row.units, item));
        let smallest = undecided_coefficients().min().unwrap_or(0);
        let largest = undecided_coefficients().max().unwrap_or(0);
        let mut least_per_copy = [0; MOST_TYPES];
        let mut most_per_copy = [0; MOST_TYPES];
        for (index, (pack, &place)) in node.packs.iter().zip(node.places).enumerate() {
            let is_fixed = place < chain.fixed.len();
            let mut known = coefficient_of(&row.copies, place);
            for &RowTerm { index: item, coefficient } in &row.units {
                if is_fixed || !node.undecided_items.contains(&item) {
                    known += coefficient * i64::from(pack[item]);
                }
            }
            let open_units = if is_fixed { 0 } else { i64::from(node.open_units[index]) };
            least_per_copy[index] = known + smallest * open_units;
            most_per_copy[index] = known + largest * open_units;
        }
        let counts_loose_units = chain.terms.loose.is_some() && !row.units.is_empty();
        Self {
            row,
            least_per_copy: least_per_copy.map(|amount| amount.min(LARGEST_COEFFICIENT)),
            most_per_copy: most_per_copy.map(|amount| amount.min(LARGEST_COEFFICIENT)),
            is_unbounded: counts_loose_units || most_per_copy.iter().any(|&amount| amount > LARGEST_COEFFICIENT),
            multiplier,
        }
    }
}

/// The coefficient of an item or a pack among a row's terms, or 0 if the row does not count it.
fn coefficient_of(terms: &[RowTerm], wanted: usize) -> i64 {
    terms.iter().find(|term| term.index == wanted).map_or(0, |term| term.coefficient)
}
