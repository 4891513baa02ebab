//! The neighbourhood of an exchange: the small changes to what a store gets of one linked set, with their costs.

use std::ops::Range;
use std::rc::Rc;

use prepack_race::Halt;
use rustc_hash::FxHashMap;

use super::problem::{Entry, LinkedSet, Section, TiedProblem, add_entries};
use super::steps::{AddedCopies, shortest_steps};
use crate::chain::{Allocation, Chain, Curve};
use crate::meter::Meter;

/// A menu keeps this many of its cheapest changes, and beyond them only those of one copy or one loose unit.
pub(super) const CHEAPEST: usize = 24;

/// The most menus that are cached.
const MOST_CACHED_MENUS: usize = 8_192;

/// What one store gets of one linked set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shipment {
    pub store: usize,
    pub set: usize,
}

/// A change in the copies of a few packs, or of one loose unit, that any store might make.
struct Step {
    /// Empty for a loose unit.
    copies: Vec<AddedCopies>,
    /// The items whose units change.
    units: Vec<AddedUnits>,
    handling: i64,
}

/// Units of an item that are added, or removed if the number is negative.
struct AddedUnits {
    /// The item's place in its linked set.
    place: usize,
    units: i64,
}

/// A step, priced for one shipment.
pub(super) struct Change {
    /// The step's place among those of the linked set.
    step: usize,
    pub cost: i64,
    /// The cost with what the multipliers charge.
    pub reduced_cost: f64,
    /// Its part of the menu's entries.
    entries: Range<usize>,
}

/// One shipment's changes, in order of reduced cost.
pub(super) struct Menu {
    pub changes: Vec<Change>,
    entries: Vec<Entry>,
}

impl Menu {
    /// What a change adds to the rows.
    #[inline]
    pub fn entries(&self, change: &Change) -> &[Entry] {
        &self.entries[change.entries.clone()]
    }
}

/// The units of one item that a store gets.
#[derive(Clone, Copy)]
struct Units {
    packed: i64,
    /// Packed and loose together.
    total: i64,
}

/// One item of a shipment as it is now.
struct HeldItem<'a> {
    curve: Curve<'a>,
    units: Units,
    required: i64,
    cost: i64,
    /// What the multipliers charge for a unit.
    price: f64,
}

/// What the multipliers charge in one section.
struct Prices {
    /// For a unit of each item.
    units: Vec<f64>,
    /// For a copy of each pack, beyond its units.
    copies: Vec<f64>,
}

/// Makes, caches and applies the menus of an allocation's shipments.
pub(super) struct Changes {
    /// Each linked set's steps.
    steps: Vec<Vec<Step>>,
    /// Each section's prices.
    prices: Vec<Prices>,
    menus: FxHashMap<Shipment, Rc<Menu>>,
}

impl Changes {
    pub fn new(problem: &TiedProblem<'_>, multipliers: &[f64]) -> Self {
        let price = |entries: &Vec<Entry>| -> f64 {
            entries.iter().map(|entry| multipliers[entry.row] * entry.amount as f64).sum()
        };
        let prices_in = |section: &Section| Prices {
            units: section.units.iter().map(price).collect(),
            copies: section.copies.iter().map(price).collect(),
        };
        Self {
            steps: problem.sets.iter().map(|set| steps_of(problem, set)).collect(),
            prices: problem.sections.iter().map(prices_in).collect(),
            menus: FxHashMap::default(),
        }
    }

    /// The linked sets in which anything can change.
    pub fn changeable_sets(&self) -> Vec<usize> {
        (0..self.steps.len()).filter(|&set| !self.steps[set].is_empty()).collect()
    }

    /// The shipment's menu. The allocation must change only through [`Self::apply`], or cached menus go stale.
    pub fn menu(
        &mut self,
        problem: &TiedProblem<'_>,
        allocation: &Allocation,
        shipment: Shipment,
        meter: &mut dyn Meter,
    ) -> Result<Rc<Menu>, Halt> {
        if let Some(menu) = self.menus.get(&shipment) {
            return Ok(menu.clone());
        }
        if self.menus.len() >= MOST_CACHED_MENUS {
            self.menus.clear();
        }
        let menu = Rc::new(self.make_menu(problem, allocation, shipment));
        self.menus.insert(shipment, menu.clone());
        let operations = self.steps[shipment.set].len() * (6 + problem.sets[shipment.set].items.len());
        meter.spend(1 + operations as u64 / 120)?;
        Ok(menu)
    }

    /// Makes a change from the shipment's menu.
    pub fn apply(
        &mut self,
        problem: &TiedProblem<'_>,
        allocation: &mut Allocation,
        shipment: Shipment,
        change: &Change,
    ) {
        let Shipment { store, set } = shipment;
        let held = self.held_items(problem, allocation, shipment);
        let step = &self.steps[set][change.step];
        for added in &step.copies {
            let copies = &mut allocation.copies[store][added.pack];
            *copies = (i64::from(*copies) + added.copies) as u32;
        }
        if let Some(loose) = &mut allocation.loose {
            for added in &step.units {
                if let Some(after) = held[added.place].after(step, added.units, problem.chain.terms.loose) {
                    loose[store][problem.sets[set].items[added.place]] = after.loose() as u32;
                }
            }
        }
        self.menus.remove(&shipment);
    }

    /// The shipment's items, in the order of its linked set.
    fn held_items<'a>(
        &self,
        problem: &TiedProblem<'a>,
        allocation: &Allocation,
        Shipment { store, set }: Shipment,
    ) -> Vec<HeldItem<'a>> {
        let chain = problem.chain;
        let set = &problem.sets[set];
        let prices = &self.prices[problem.section_of(store)];
        let held_item = |&item: &usize| {
            let curve = chain.curve_without_loose(store, item);
            let packed = problem.packed(set, &allocation.copies[store], item);
            let total = packed + allocation.loose.as_ref().map_or(0, |loose| loose[store][item].into());
            HeldItem {
                curve,
                units: Units { packed, total },
                required: chain.cells[store][item].required,
                cost: curve.at(total).unwrap_or(0),
                price: prices.units[item],
            }
        };
        set.items.iter().map(held_item).collect()
    }

    fn make_menu(&self, problem: &TiedProblem<'_>, allocation: &Allocation, shipment: Shipment) -> Menu {
        let section = problem.section_of(shipment.store);
        let steps = &self.steps[shipment.set];
        let copies = &allocation.copies[shipment.store];
        let current = CurrentShipment {
            chain: problem.chain,
            section: &problem.sections[section],
            pack_prices: &self.prices[section].copies,
            items: &problem.sets[shipment.set].items,
            held: self.held_items(problem, allocation, shipment),
            copies,
            type_count: copies.iter().filter(|&&count| count > 0).count(),
        };
        let mut changes: Vec<Change> =
            steps.iter().enumerate().filter_map(|(index, step)| current.price(index, step)).collect();
        changes.sort_unstable_by(|a, b| a.reduced_cost.total_cmp(&b.reduced_cost));
        // A repair may need a single copy or loose unit, whatever it costs.
        let mut rank = 0;
        changes.retain(|change| {
            rank += 1;
            rank <= CHEAPEST || steps[change.step].is_single()
        });

        let mut entries = Vec::new();
        let mut scratch = vec![0; problem.rows.len()];
        for change in &mut changes {
            let start = entries.len();
            current.push_entries(&steps[change.step], &mut entries, &mut scratch);
            change.entries = start..entries.len();
        }
        Menu { changes, entries }
    }
}

/// The steps in the copies of a set's packs, and then one loose unit more or fewer of each of its items.
fn steps_of(problem: &TiedProblem<'_>, set: &LinkedSet) -> Vec<Step> {
    let TiedProblem { chain, packs, .. } = problem;
    let mut steps = Vec::new();
    for copies in shortest_steps(packs, &set.packs) {
        let added_units = |(place, &item): (usize, &usize)| AddedUnits {
            place,
            units: copies.iter().map(|added| added.copies * i64::from(packs[added.pack][item])).sum(),
        };
        let units = set.items.iter().enumerate().map(added_units).filter(|added| added.units != 0).collect();
        let handling = copies.iter().map(|added| added.copies * chain.handling(added.pack)).sum();
        steps.push(Step { copies, units, handling });
    }
    if chain.terms.loose.is_some() {
        for place in 0..set.items.len() {
            for units in [1, -1] {
                steps.push(Step { copies: Vec::new(), units: vec![AddedUnits { place, units }], handling: 0 });
            }
        }
    }
    steps
}

impl Step {
    /// Whether it adds or removes just one copy or one loose unit.
    fn is_single(&self) -> bool {
        matches!(self.copies[..], [] | [AddedCopies { copies: 1 | -1, .. }])
    }
}

/// A shipment as it is now, with all that is needed to price steps from it.
struct CurrentShipment<'a> {
    chain: &'a Chain,
    section: &'a Section,
    pack_prices: &'a [f64],
    /// The items of the linked set, which `held` follows.
    items: &'a [usize],
    held: Vec<HeldItem<'a>>,
    /// The store's copies of every pack.
    copies: &'a [u32],
    /// The number of pack types that the store gets.
    type_count: usize,
}

impl CurrentShipment<'_> {
    /// The change that the step at `index` makes, as yet without entries. None if the store's rules forbid it.
    fn price(&self, index: usize, step: &Step) -> Option<Change> {
        let terms = &self.chain.terms;
        let mut type_count = self.type_count;
        let mut cost = step.handling;
        let mut price = 0.0;
        for added in &step.copies {
            let before = i64::from(self.copies[added.pack]);
            let after = before + added.copies;
            if !(0..=terms.most_copies()).contains(&after) {
                return None;
            }
            type_count = type_count + usize::from(after > 0) - usize::from(before > 0);
            price += added.copies as f64 * self.pack_prices[added.pack];
        }
        if terms.types_per_store.is_some_and(|most| type_count > most) {
            return None;
        }
        for added in &step.units {
            let item = &self.held[added.place];
            let after = item.after(step, added.units, terms.loose)?;
            let loose_cost = (after.loose() - item.units.loose()) * terms.loose.unwrap_or(0);
            cost = cost.saturating_add(item.curve.at(after.total)? - item.cost + loose_cost);
            price += (after.total - item.units.total) as f64 * item.price;
        }
        Some(Change { step: index, cost, reduced_cost: cost as f64 + price, entries: 0..0 })
    }

    /// Appends what the step adds to each row that it changes. `sums` is scratch space, all 0 before and after.
    fn push_entries(&self, step: &Step, entries: &mut Vec<Entry>, sums: &mut [i64]) {
        let entries_of_item = |added: &AddedUnits| &self.section.units[self.items[added.place]];
        let entries_of_pack = |added: &AddedCopies| &self.section.copies[added.pack];
        for added in &step.units {
            let item = &self.held[added.place];
            if let Some(after) = item.after(step, added.units, self.chain.terms.loose) {
                add_entries(sums, entries_of_item(added), after.total - item.units.total);
            }
        }
        for added in &step.copies {
            add_entries(sums, entries_of_pack(added), added.copies);
        }
        let touched = step.units.iter().flat_map(entries_of_item).chain(step.copies.iter().flat_map(entries_of_pack));
        for &Entry { row, .. } in touched {
            let amount = std::mem::take(&mut sums[row]);
            if amount != 0 {
                entries.push(Entry { row, amount });
            }
        }
    }
}

impl Units {
    #[inline]
    fn loose(self) -> i64 {
        self.total - self.packed
    }
}

impl HeldItem<'_> {
    /// The item's units after a step that brings it `added` units. Loose units make way for packed ones, and replace
    /// them while that pays. None if the step takes away a unit that the store lacks or must get.
    #[inline]
    fn after(&self, step: &Step, added: i64, loose_cost: Option<i64>) -> Option<Units> {
        let before = self.units;
        let moves_packs = !step.copies.is_empty();
        let packed = if moves_packs { before.packed + added } else { before.packed };
        let total = match loose_cost {
            Some(_) if moves_packs && before.loose() > 0 => before.total.max(packed),
            Some(loose_cost) if moves_packs => {
                let refilled = (packed..before.total).take_while(|&units| self.wants_loose_unit(units, loose_cost));
                packed + refilled.count() as i64
            }
            _ => before.total + added,
        };
        (total >= packed && total >= self.required.min(before.total)).then_some(Units { packed, total })
    }

    /// Whether a loose unit on top of these `units` is required, or saves more than it costs at the multipliers.
    #[inline]
    fn wants_loose_unit(&self, units: i64, loose_cost: i64) -> bool {
        let saving = || Some(self.curve.at(units)? - self.curve.at(units + 1)?);
        units < self.required || saving().is_some_and(|saving| (saving - loose_cost) as f64 > self.price)
    }
}
