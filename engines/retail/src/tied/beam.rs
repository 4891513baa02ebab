//! A beam search for at most one change to each of several shipments. Its state is the rows' sums, so it finds long
//! chains of changes that cancel out.

use std::ops::Range;
use std::rc::Rc;

use prepack_race::Halt;
use rustc_hash::FxHashSet;

use super::changes::Menu;
use super::problem::{Entry, Window};
use crate::meter::Meter;

const OPERATIONS_PER_WORK: u64 = 900;

/// The penalty function of one row. Its sums count from the row's present sum, which is therefore 0.
#[derive(Clone, Copy)]
pub(super) struct RowCharge {
    pub window: Window,
    pub multiplier: f64,
    /// About what 1 in the row's sum is worth.
    pub worth: f64,
    /// Whether the row is only a share of a limit. That may be exceeded at its worth, however large the weight.
    pub is_share: bool,
}

impl RowCharge {
    /// The charge for a sum. With a `weight` of 0 the sum only pays its multiplier. With a weight of 1, room that is
    /// left in the window earns nothing, and a sum outside it pays the row's worth too.
    /// A larger weight raises only that payment for a sum outside the window.
    #[inline]
    pub fn at(&self, sum: i64, weight: f64) -> f64 {
        let Window { least, most } = self.window;
        let weight = if self.is_share { weight.min(1.0) } else { weight };
        let violation = (least - sum).max(0) as f64 + (sum - most).max(0) as f64;
        let room = if self.multiplier > 0.0 { -sum.min(most) } else { sum.max(least) };
        self.multiplier * sum as f64
            + weight.min(1.0) * self.multiplier.abs() * room as f64
            + weight * self.worth * violation
    }

    #[inline]
    pub fn is_broken(&self, sum: i64) -> bool {
        !self.is_share && (sum < self.window.least || sum > self.window.most)
    }
}

/// One shipment's turn in the search.
pub(super) struct Stage {
    pub menu: Rc<Menu>,
    /// How many of the menu's first changes may be taken.
    pub count: usize,
}

/// The settings of one search.
pub(super) struct Beam {
    /// The most states that are kept after each stage.
    pub width: usize,
    /// The weight of the rows' charges starts here, and rises to `last_weight` at the last stage.
    pub first_weight: f64,
    pub last_weight: f64,
    /// Whether the result must keep to every row.
    pub is_strict: bool,
    /// Whether the first shipment must change.
    pub must_change: bool,
}

/// The best changes that a search found.
pub(super) struct Outcome {
    /// For each stage, the place in its menu of the change that it makes, if any.
    pub choices: Vec<Option<usize>>,
    /// What the changes add to the cost, with the rows' charges.
    pub added_cost: f64,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// The cost with the rows' charges, by which states are compared.
    rank: f64,
    cost: i64,
    /// A linear hash of the sums that matter.
    hash: u64,
    /// The place, in the layer before, of the state that this one extends.
    parent: usize,
    /// The place of the last move among its stage's [`Moves`].
    last_move: usize,
}

/// The rows that some stage can change. Within the search, a row is known by its place among them.
struct TouchedRows {
    /// Each one's number in the problem, in ascending order.
    numbers: Vec<usize>,
    charges: Vec<RowCharge>,
    /// The factor of each one's sum in a state's hash.
    hash_factors: Vec<u64>,
}

/// What one stage can do. Move 0 changes nothing, and move `m` is change `m - 1` of the stage's menu.
#[derive(Default)]
struct Moves {
    list: Vec<Move>,
    /// What the moves add to the touched rows, one move after another.
    entries: Vec<Entry>,
}

struct Move {
    cost: i64,
    /// What the move adds to a state's hash.
    hash: u64,
    /// Its part of [`Moves::entries`].
    entries: Range<usize>,
}

/// How one stage ranks and filters its states.
struct StageRules {
    weight: f64,
    must_change: bool,
    must_keep_to_rows: bool,
}

impl Beam {
    /// The best choice for each stage; none if the settings rule out all that the beam holds.
    pub fn search(
        &self,
        stages: &[Stage],
        charge_of_row: impl Fn(usize) -> RowCharge,
        meter: &mut dyn Meter,
    ) -> Result<Option<Outcome>, Halt> {
        let rows = TouchedRows::new(stages, charge_of_row);
        let mut layers = vec![vec![State::default()]];
        // The rows' sums in each state of the newest layer, one state after another.
        let mut sums = vec![0; rows.len()];
        let mut moves = Moves::default();
        let mut seen = FxHashSet::default();
        let mut charged = vec![0.0; rows.len()];
        for (depth, stage) in stages.iter().enumerate() {
            moves.set(stage, &rows);
            let rules = self.rules_at(depth, stages.len());
            let mut next = rows.expand(&layers[depth], &sums, &moves, &rules, &mut charged);
            let operations = layers[depth].len() * (3 * moves.entries.len() + 12 * moves.list.len() + 4 * rows.len());
            meter.spend(1 + operations as u64 / OPERATIONS_PER_WORK)?;
            self.keep_best(&mut next, &mut seen);
            sums = rows.sums_after(&next, &sums, &moves);
            layers.push(next);
        }

        let Some(mut state) = layers[stages.len()].first().copied() else { return Ok(None) };
        let added_cost = state.rank - rows.charges.iter().map(|charge| charge.at(0, self.last_weight)).sum::<f64>();
        let mut choices = vec![None; stages.len()];
        for (choice, layer) in choices.iter_mut().zip(&layers).rev() {
            *choice = state.last_move.checked_sub(1);
            state = layer[state.parent];
        }
        Ok(Some(Outcome { choices, added_cost }))
    }

    /// The weight stays low for most stages, so that a row may be broken early and mended late.
    fn rules_at(&self, depth: usize, stage_count: usize) -> StageRules {
        let progress = ((depth + 1) as f64 / stage_count as f64).powi(4);
        StageRules {
            weight: self.first_weight * (self.last_weight / self.first_weight).powf(progress),
            must_change: self.must_change && depth == 0,
            must_keep_to_rows: self.is_strict && depth + 1 == stage_count,
        }
    }

    /// Keeps the best states that differ in their hashes, in order of rank. `seen` is scratch space.
    fn keep_best(&self, states: &mut Vec<State>, seen: &mut FxHashSet<u64>) {
        if states.len() > 2 * self.width {
            states.select_nth_unstable_by(2 * self.width, |a, b| a.rank.total_cmp(&b.rank));
            states.truncate(2 * self.width);
        }
        states.sort_unstable_by(|a, b| a.rank.total_cmp(&b.rank));
        seen.clear();
        states.retain(|state| seen.len() < self.width && seen.insert(state.hash));
    }
}

impl TouchedRows {
    fn new(stages: &[Stage], charge_of_row: impl Fn(usize) -> RowCharge) -> Self {
        let mut largest_changes: Vec<Entry> = Vec::new();
        for Stage { menu, count } in stages {
            for &Entry { row, amount } in menu.changes[..*count].iter().flat_map(|change| menu.entries(change)) {
                match largest_changes.binary_search_by_key(&row, |largest| largest.row) {
                    Ok(place) => largest_changes[place].amount = largest_changes[place].amount.max(amount.abs()),
                    Err(place) => largest_changes.insert(place, Entry { row, amount: amount.abs() }),
                }
            }
        }
        let numbers: Vec<usize> = largest_changes.iter().map(|largest| largest.row).collect();
        let charges: Vec<RowCharge> = numbers.iter().map(|&row| charge_of_row(row)).collect();
        let hash_factors = largest_changes.iter().zip(&charges).map(|(&largest, charge)| hash_factor(largest, charge));
        Self { numbers, hash_factors: hash_factors.collect(), charges }
    }

    fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Each of the `parents`, whose sums are `parent_sums`, with each move. `charged` is scratch space.
    fn expand(
        &self,
        parents: &[State],
        parent_sums: &[i64],
        moves: &Moves,
        rules: &StageRules,
        charged: &mut [f64],
    ) -> Vec<State> {
        let mut children = Vec::with_capacity(parents.len() * moves.list.len());
        for (parent, state) in parents.iter().enumerate() {
            let sums = &parent_sums[parent * self.len()..][..self.len()];
            for ((charged, charge), &sum) in charged.iter_mut().zip(&self.charges).zip(sums) {
                *charged = charge.at(sum, rules.weight);
            }
            let total_charged: f64 = charged.iter().sum();
            let added_charge =
                |&Entry { row, amount }: &Entry| self.charges[row].at(sums[row] + amount, rules.weight) - charged[row];
            for (last_move, candidate) in moves.list.iter().enumerate().skip(usize::from(rules.must_change)) {
                let entries = moves.entries_of(candidate);
                if rules.must_keep_to_rows && !self.hold_after(sums, entries) {
                    continue;
                }
                let cost = state.cost.saturating_add(candidate.cost);
                // Changing nothing wins a tie.
                let tie_break = if last_move == 0 { 0.0 } else { 1e-6 };
                let rank = cost as f64 + total_charged + entries.iter().map(added_charge).sum::<f64>() + tie_break;
                children.push(State { rank, cost, hash: state.hash.wrapping_add(candidate.hash), parent, last_move });
            }
        }
        children
    }

    /// Whether every row holds once the entries are added to the sums.
    fn hold_after(&self, sums: &[i64], entries: &[Entry]) -> bool {
        let added = |row: usize| entries.iter().find(|entry| entry.row == row).map_or(0, |entry| entry.amount);
        (0..self.len()).all(|row| !self.charges[row].is_broken(sums[row] + added(row)))
    }

    /// The sums in each of the `states`, one state after another.
    fn sums_after(&self, states: &[State], parent_sums: &[i64], moves: &Moves) -> Vec<i64> {
        let mut sums = Vec::with_capacity(states.len() * self.len());
        for state in states {
            let start = sums.len();
            sums.extend_from_slice(&parent_sums[state.parent * self.len()..][..self.len()]);
            for entry in moves.entries_of(&moves.list[state.last_move]) {
                sums[start + entry.row] += entry.amount;
            }
        }
        sums
    }
}

/// A row's factor in the hash. It is 0 for a row with no multiplier and room for three of its `largest` changes, so
/// states that differ only in such rows count as one.
fn hash_factor(largest: Entry, charge: &RowCharge) -> u64 {
    if charge.multiplier != 0.0 || charge.is_broken(-3 * largest.amount) || charge.is_broken(3 * largest.amount) {
        (largest.row as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_pow(3) | 1
    } else {
        0
    }
}

impl Moves {
    /// Replaces the moves with those of this stage.
    fn set(&mut self, stage: &Stage, rows: &TouchedRows) {
        self.entries.clear();
        self.list.clear();
        self.list.push(Move { cost: 0, hash: 0, entries: 0..0 });
        for change in &stage.menu.changes[..stage.count] {
            let start = self.entries.len();
            let mut hash = 0_u64;
            for entry in stage.menu.entries(change) {
                let row = rows.numbers.partition_point(|&number| number < entry.row);
                hash = hash.wrapping_add(rows.hash_factors[row].wrapping_mul(entry.amount as u64));
                self.entries.push(Entry { row, amount: entry.amount });
            }
            self.list.push(Move { cost: change.cost, hash, entries: start..self.entries.len() });
        }
    }

    #[inline]
    fn entries_of(&self, chosen: &Move) -> &[Entry] {
        &self.entries[chosen.entries.clone()]
    }
}
