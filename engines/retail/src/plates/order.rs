//! An order, what its plates cost, and whole numbers of sheets for them.

use rand::prelude::*;

use crate::chain::Chain;
use crate::grid::Grid;
use crate::packs::{Pack, Random};

/// A set of plates is the bits of one word.
pub(super) const MOST_PLATES: usize = 64;

/// The tree that proves an order takes no more than these.
const MOST_ITEMS: usize = 200;
const MOST_SLOTS: usize = 128;

/// An order is deep if its fewest plates would have this many sheets each.
const DEEP_SHEETS: i64 = 100;

/// The tries at rounding the sheets better.
const ROUNDINGS: usize = 40;

pub(crate) struct Order {
    /// The units of each item that is wanted, from the most to the fewest.
    pub(super) demand: Vec<i64>,
    /// Where each of those is among the chain's items, and how many these are.
    places: Vec<usize>,
    item_count: usize,
    pub(super) slots: usize,
    pub(super) most_plates: usize,
    pub(super) plate_cost: i64,
    pub(super) sheet_cost: i64,
    /// What makes up the chain's cost. It is negative where excess costs, since a sheet's cost counts all its units.
    offset: i64,
}

/// Plates with whole numbers of sheets that cover the order.
#[derive(Clone)]
pub(crate) struct Printing {
    /// Item by plate.
    slots: Grid<u32>,
    sheets: Vec<i64>,
    pub cost: i64,
}

impl Order {
    /// None unless the chain is such an order, with no other rule.
    pub fn of(chain: &Chain) -> Option<Self> {
        let (terms, &[slots]) = (&chain.terms, &chain.rules.capacities[..]) else { return None };
        let has_rules =
            chain.rules.restricted || terms.loose.is_some() || terms.copies.is_some() || chain.ties_stores();
        if chain.weights != [1] || has_rules || chain.has_tables() || !chain.fixed.is_empty() {
            return None;
        }
        let (cells, over) = (&chain.cells[0], chain.items[0].over);
        let mut places: Vec<usize> = (0..cells.len()).filter(|&item| cells[item].required > 0).collect();
        places.sort_by_key(|&item| -cells[item].required);
        let demand: Vec<i64> = places.iter().map(|&item| cells[item].required).collect();
        let units: i64 = demand.iter().sum();
        let is_plain = |item: usize| {
            let (cell, own) = (cells[item], chain.items[item]);
            let is_unlimited = cell.required == 0 || cell.ceiling >= units * i64::from(slots);
            cell.required * terms.quantity_scale >= cell.demand
                && is_unlimited
                && (own.over, own.multiplier) == (over, 0)
        };
        let most_plates = chain.free_types.min(terms.types_per_store.unwrap_or(usize::MAX)).min(places.len());
        let fits = (1..=most_plates * slots as usize).contains(&places.len());
        if !fits || !(0..cells.len()).all(is_plain) {
            return None;
        }
        let exact: Option<i64> = places.iter().map(|&item| chain.curve(0, item).at(cells[item].required)).sum();
        Some(Self {
            offset: exact? - over * units,
            sheet_cost: terms.handling + over * i64::from(slots),
            plate_cost: terms.pack_type,
            slots: slots as usize,
            item_count: cells.len(),
            demand,
            places,
            most_plates,
        })
    }

    /// Whether annealing the slots is all that it needs: the plates are few, and the rounding of their sheets matters
    /// little beside the linear programme.
    pub fn is_deep(&self) -> bool {
        self.fewest_plates() <= MOST_PLATES
            && self.demand.iter().sum::<i64>() >= DEEP_SHEETS * (self.slots * self.fewest_plates()) as i64
    }

    /// Whether a tree can take it.
    pub fn is_small(&self) -> bool {
        self.demand.len() <= MOST_ITEMS && self.slots <= MOST_SLOTS && self.fewest_plates() <= MOST_PLATES
    }

    pub(super) fn fewest_plates(&self) -> usize {
        self.demand.len().div_ceil(self.slots)
    }

    pub(super) fn cost(&self, plates: usize, sheets: i64) -> i64 {
        self.offset + plates as i64 * self.plate_cost + sheets * self.sheet_cost
    }

    /// The cost of so many plates if nothing were printed in excess.
    pub(super) fn least_cost(&self, plates: usize) -> i64 {
        self.cost(plates, (self.demand.iter().sum::<i64>() + self.slots as i64 - 1) / self.slots as i64)
    }

    /// Rounds the sheets up. Then one plate at a time gets a sheet more, in case that lets others drop two.
    pub(super) fn rounded(&self, slots: Grid<u32>, sheets: &[f64], random: &mut Random) -> Printing {
        let items = || 0..self.demand.len();
        let mut sheets: Vec<i64> = sheets.iter().map(|own| own.max(0.0) as i64 + 1).collect();
        let excess = |sheets: &[i64], item: usize| {
            slots[item].iter().zip(sheets).map(|(&own, sheets)| i64::from(own) * sheets).sum::<i64>()
                - self.demand[item]
        };
        for item in items() {
            if let Some(plate) = slots[item].iter().position(|&own| own > 0) {
                sheets[plate] -= excess(&sheets, item).min(0);
            }
        }
        let mut plates: Vec<usize> = (0..sheets.len()).collect();
        for _ in 0..ROUNDINGS {
            plates.shuffle(random);
            sheets[plates[0]] += 1;
            for &plate in plates.iter().rev() {
                let held = items().filter(|&item| slots[item][plate] > 0);
                let spare = held.map(|item| excess(&sheets, item) / i64::from(slots[item][plate]));
                sheets[plate] -= spare.fold(sheets[plate], i64::min);
            }
        }
        let cost = self.cost(sheets.iter().filter(|&&own| own > 0).count(), sheets.iter().sum());
        Printing { slots, sheets, cost }
    }

    /// As the chain's packs, with its one store's copies.
    pub fn packs(&self, printing: &Printing) -> (Vec<Pack>, Grid<u32>) {
        let mut packs = vec![vec![0; self.item_count]; printing.sheets.len()];
        for (item, &place) in self.places.iter().enumerate() {
            packs.iter_mut().zip(&printing.slots[item]).for_each(|(pack, &slots)| pack[place] = slots);
        }
        let mut copies = Grid::new(1, packs.len());
        copies[0].iter_mut().zip(&printing.sheets).for_each(|(copies, &sheets)| *copies = sheets as u32);
        (packs, copies)
    }
}
