//! One style's plan while it is cut or filled to a budget, and the single changes that can be made to it.
//!
//! A change takes a pack or a loose unit from a store, gives it one, or does both. It keeps to the style's rules.

use std::cmp::Ordering;

use prepack_race::Halt;

use super::check::spending;
use super::model::unit_costs;
use crate::chain::Curve;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::model::Plan;

/// A pack, or a loose unit of an item.
struct Parcel {
    contents: Vec<ItemUnits>,
    /// What one costs to buy, in millionths.
    money: i128,
    handling: i64,
    /// What one adds to each row that counts it.
    entries: Vec<RowEntry>,
    /// How many are shipped to all stores together.
    copies: i64,
}

struct ItemUnits {
    item: usize,
    units: i64,
}

struct RowEntry {
    row: usize,
    amount: i64,
}

/// The parcel that a store gives up, and the one that it gets.
#[derive(Clone, Copy)]
pub(super) struct Change {
    taken: Option<usize>,
    given: Option<usize>,
}

/// One half of a change.
struct Side {
    parcel: usize,
    /// -1 for the parcel that is taken, and 1 for the one that is given.
    sign: i64,
}

/// A valid plan of one style, as it is being changed.
pub(super) struct Purchase<'a> {
    style: &'a Instance,
    plan: Plan,
    /// The plan's packs, and then a loose unit of each item if the plan may have those.
    parcels: Vec<Parcel>,
    /// The changes that are tried on every store.
    changes: Vec<Change>,
    /// Each row's sum.
    sums: Vec<i64>,
    /// What the plan costs to buy, in millionths.
    pub spent: i128,
}

#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// To spend less, at the least cost for the money.
    SpendLess,
    /// To lower the cost, with no more than the money that is left, in millionths.
    CostLess { money_left: i128 },
}

/// A change to one store. Moves are ordered by merit, and the greater one is the better.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// The cost that it saves, for each millionth by which it changes the spending.
    merit: f64,
    pub style: usize,
    pub store: usize,
    pub change: Change,
}

/// What one store gets of one item.
struct Cell<'a> {
    curve: Curve<'a>,
    units: i64,
    cost: i64,
    required: i64,
    /// Scratch: what a change adds to the units.
    added: i64,
}

impl Change {
    fn sides(self) -> impl Iterator<Item = Side> {
        let taken = self.taken.map(|parcel| Side { parcel, sign: -1 });
        let given = self.given.map(|parcel| Side { parcel, sign: 1 });
        taken.into_iter().chain(given)
    }
}

impl Parcel {
    fn shares_an_item_with(&self, other: &Self) -> bool {
        self.contents.iter().any(|held| other.contents.iter().any(|other_held| held.item == other_held.item))
    }

    fn added_to(&self, row: usize) -> i64 {
        self.entries.iter().find(|entry| entry.row == row).map_or(0, |entry| entry.amount)
    }
}

/// The plan's packs as parcels, and then its loose units.
fn parcels_of(style: &Instance, plan: &Plan) -> Vec<Parcel> {
    let definition = style.definition();
    let chain = &style.chain;
    let unit_costs = unit_costs(definition);
    // `place` is a pack's place in the chain's list of packs, by which the rows know it.
    let parcel = |units: Vec<i64>, place: Option<usize>, handling: i64, copies: i64| {
        let mut packs = vec![0; definition.max_pack_types];
        if let Some(place) = place {
            packs[place] = 1;
        }
        let amounts = chain.rows.iter().map(|row| row.sum(&units, &packs));
        let entries = amounts.enumerate().map(|(row, amount)| RowEntry { row, amount });
        let contents = units.iter().enumerate().map(|(item, &units)| ItemUnits { item, units });
        Parcel {
            contents: contents.filter(|held| held.units > 0).collect(),
            money: units.iter().zip(&unit_costs).map(|(&units, &cost)| i128::from(units) * i128::from(cost)).sum(),
            handling,
            entries: entries.filter(|entry| entry.amount > 0).collect(),
            copies,
        }
    };
    let mut parcels = Vec::new();
    for (column, (pack, place)) in plan.packs.iter().zip(places_in_chain(style, plan)).enumerate() {
        let units = pack.iter().map(|&units| units.into()).collect();
        parcels.push(parcel(units, Some(place), chain.handling(place), plan.ordered(column) as i64));
    }
    if let Some((loose, loose_cost)) = plan.loose.as_ref().zip(chain.terms.loose) {
        for item in 0..unit_costs.len() {
            let mut units = vec![0; unit_costs.len()];
            units[item] = 1;
            parcels.push(parcel(units, None, loose_cost, loose.iter().map(|of_store| i64::from(of_store[item])).sum()));
        }
    }
    parcels
}

/// The place of each of the plan's packs in the chain's list, which has the fixed packs first.
fn places_in_chain(style: &Instance, plan: &Plan) -> Vec<usize> {
    let definition = style.definition();
    let mut next_designed = style.chain.fixed.len();
    let mut places = Vec::new();
    for matched in definition.match_fixed_packs(&plan.packs) {
        match matched.and_then(|matched| definition.fixed_packs.iter().position(|fixed| fixed.name == matched.name)) {
            Some(place) => places.push(place),
            None => {
                places.push(next_designed);
                next_designed += 1;
            }
        }
    }
    places
}

/// Taking or giving any one parcel, and swapping two that share an item.
fn changes_among(parcels: &[Parcel]) -> Vec<Change> {
    let parcel_or_none = || (0..parcels.len()).map(Some).chain([None]);
    let mut changes = Vec::new();
    for taken in parcel_or_none() {
        for given in parcel_or_none().filter(|&given| given != taken) {
            if taken.zip(given).is_none_or(|(taken, given)| parcels[taken].shares_an_item_with(&parcels[given])) {
                changes.push(Change { taken, given });
            }
        }
    }
    changes
}

impl<'a> Purchase<'a> {
    pub fn new(style: &'a Instance, plan: Plan) -> Self {
        let parcels = parcels_of(style, &plan);
        let mut sums = vec![0; style.chain.rows.len()];
        for parcel in &parcels {
            for entry in &parcel.entries {
                sums[entry.row] += entry.amount * parcel.copies;
            }
        }
        Self { style, spent: spending(style, &plan), plan, changes: changes_among(&parcels), parcels, sums }
    }

    /// The plan as it is now, without the designed packs that nobody gets any more.
    pub fn plan(&self) -> Plan {
        let mut plan = self.plan.clone();
        let fixed = self.style.definition().match_fixed_packs(&self.plan.packs);
        for pack in (0..fixed.len()).rev().filter(|&pack| fixed[pack].is_none() && self.parcels[pack].copies == 0) {
            plan.packs.remove(pack);
            for copies in &mut plan.allocation {
                copies.remove(pack);
            }
        }
        plan
    }

    /// Each store's best move. `style` is this purchase's place among those of the season.
    pub fn best_moves(&self, style: usize, goal: Goal, meter: &mut dyn Meter) -> Result<Vec<Move>, Halt> {
        let store_count = self.plan.allocation.len();
        meter.spend(self.work_per_store() * store_count as u64)?;
        Ok((0..store_count).filter_map(|store| self.best_move(style, store, goal)).collect())
    }

    /// The work units charged for finding one store's best move.
    pub fn work_per_store(&self) -> u64 {
        1 + self.changes.len() as u64 / 25
    }

    /// How many of a parcel the store gets.
    fn held(&self, store: usize, parcel: usize) -> u32 {
        match parcel.checked_sub(self.plan.packs.len()) {
            None => self.plan.allocation[store][parcel],
            Some(item) => self.plan.loose.as_ref().map_or(0, |loose| loose[store][item]),
        }
    }

    /// What a change adds to the spending, in millionths.
    pub fn added_spending(&self, change: Change) -> i128 {
        let money = |parcel: Option<usize>| parcel.map_or(0, |parcel| self.parcels[parcel].money);
        money(change.given) - money(change.taken)
    }

    /// The store's allowed change of the greatest merit. None if it has none toward the goal, or its delivery is kept.
    pub fn best_move(&self, style: usize, store: usize, goal: Goal) -> Option<Move> {
        if self.style.definition().stores[store].kept.is_some() {
            return None;
        }
        let mut cells = self.cells(store)?;
        let mut best: Option<Move> = None;
        for &change in &self.changes {
            if change.taken.is_some_and(|taken| self.held(store, taken) == 0) {
                continue;
            }
            let Some(merit) = self.merit(&mut cells, change, goal) else { continue };
            if best.is_none_or(|best| merit > best.merit) && self.allows(store, change) {
                best = Some(Move { merit, style, store, change });
            }
        }
        best
    }

    /// A cell for each item. None if the store has more of some item than its cost curve covers.
    fn cells(&self, store: usize) -> Option<Vec<Cell<'a>>> {
        let chain = &self.style.chain;
        let merged = chain.merged_into[store];
        let cell = |(item, units): (usize, u64)| {
            let curve = chain.curve_without_loose(merged, item);
            let units = units as i64;
            Some(Cell { cost: curve.at(units)?, curve, units, required: chain.cells[merged][item].required, added: 0 })
        };
        self.plan.shipped(store, chain.item_count()).into_iter().enumerate().map(cell).collect()
    }

    /// The [merit](Move::merit) of a change to the store of these cells. None if it does not serve the goal.
    fn merit(&self, cells: &mut [Cell<'_>], change: Change, goal: Goal) -> Option<f64> {
        let added_spending = self.added_spending(change);
        let saving = |added_cost: i64| -added_cost as f64 / self.style.scales.objective() as f64;
        match goal {
            Goal::SpendLess if added_spending < 0 => {
                Some(saving(self.added_cost(cells, change)?) / -added_spending as f64)
            }
            Goal::CostLess { money_left } if added_spending <= money_left => {
                let added_cost = self.added_cost(cells, change)?;
                (added_cost < 0).then(|| saving(added_cost) / added_spending.max(1) as f64)
            }
            _ => None,
        }
    }

    /// What a change to the store of these cells adds to the cost. None if it would get too few or too many of an item.
    fn added_cost(&self, cells: &mut [Cell<'_>], change: Change) -> Option<i64> {
        let mut added_cost = 0;
        for Side { parcel: place, sign } in change.sides() {
            let parcel = &self.parcels[place];
            added_cost += sign * parcel.handling;
            let is_pack = place < self.plan.packs.len();
            let is_only_copy = parcel.copies.min(parcel.copies + sign) == 0;
            if is_pack && is_only_copy {
                added_cost += sign * self.style.chain.terms.pack_type;
            }
            for held in &parcel.contents {
                cells[held.item].added += sign * held.units;
            }
        }
        // Every cell's scratch must be cleared, so this goes on after a limit is broken. Clearing also makes sure that
        // an item in both parcels is priced once.
        let mut is_within_limits = true;
        for held in change.sides().flat_map(|side| &self.parcels[side.parcel].contents) {
            let cell = &mut cells[held.item];
            let units = cell.units + std::mem::take(&mut cell.added);
            if units == cell.units {
                continue;
            }
            match cell.curve.at(units) {
                Some(cost) if is_within_limits && units >= cell.required => added_cost += cost - cell.cost,
                _ => is_within_limits = false,
            }
        }
        is_within_limits.then_some(added_cost)
    }

    /// Whether the change keeps to the rows, and to the limits on a store's packs.
    fn allows(&self, store: usize, change: Change) -> bool {
        let chain = &self.style.chain;
        let pack_count = self.plan.packs.len();
        let row_holds = |&RowEntry { row, .. }: &RowEntry| {
            let added: i64 = change.sides().map(|side| side.sign * self.parcels[side.parcel].added_to(row)).sum();
            chain.rows[row].violation(self.sums[row] + added) == 0
        };
        let copies_after = |pack: usize| {
            i64::from(self.held(store, pack)) + i64::from(change.given == Some(pack))
                - i64::from(change.taken == Some(pack))
        };
        let types_after = || (0..pack_count).filter(|&pack| copies_after(pack) > 0).count();
        change.sides().flat_map(|side| &self.parcels[side.parcel].entries).all(row_holds)
            && change.given.is_none_or(|given| given >= pack_count || copies_after(given) <= chain.terms.most_copies())
            && chain.terms.types_per_store.is_none_or(|most| types_after() <= most)
    }

    pub fn apply(&mut self, store: usize, change: Change) {
        self.spent += self.added_spending(change);
        for Side { parcel, sign } in change.sides() {
            self.parcels[parcel].copies += sign;
            for entry in &self.parcels[parcel].entries {
                self.sums[entry.row] += sign * entry.amount;
            }
            let count = match (parcel.checked_sub(self.plan.packs.len()), &mut self.plan.loose) {
                (Some(item), Some(loose)) => &mut loose[store][item],
                _ => &mut self.plan.allocation[store][parcel],
            };
            *count = count.saturating_add_signed(sign as i32);
        }
    }
}

impl Ord for Move {
    fn cmp(&self, other: &Self) -> Ordering {
        self.merit.total_cmp(&other.merit).then(self.store.cmp(&other.store)).then(self.style.cmp(&other.style))
    }
}

impl PartialOrd for Move {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Move {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Move {}
