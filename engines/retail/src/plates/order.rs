//! A cover-printing order, what its plates cost, and whole numbers of sheets for them.
//!
//! A plate is a pack type, a slot is room for one unit on it, and a sheet is a copy of it.

use rand::prelude::*;

use crate::chain::Chain;
use crate::grid::Grid;
use crate::packs::{Pack, Random};

/// The most plates that are searched, so that a set of plates is the bits of one word.
pub(super) const MOST_PLATES: usize = 64;

/// The most items, and slots on a plate, of an order that branch and bound takes.
const MOST_ITEMS: usize = 200;
const MOST_SLOTS: usize = 128;

/// An order is deep if its fewest plates would have this many sheets each.
const DEEP_SHEETS: i64 = 100;

/// The tries at rounding the sheets better.
const ROUNDINGS: usize = 40;

/// One store's demand that must be covered in full. Its items are numbered as in `demand`.
pub(crate) struct Order {
    /// The units of each item that is wanted, from the most to the fewest.
    pub(super) demand: Vec<i64>,
    /// Each wanted item's place among the chain's items.
    places: Vec<usize>,
    /// The number of the chain's items, wanted or not.
    item_count: usize,
    /// The slots on every plate.
    pub(super) slots: usize,
    pub(super) most_plates: usize,
    pub(super) plate_cost: i64,
    pub(super) sheet_cost: i64,
    /// What is added to the cost of plates and sheets to make the chain's cost. It is negative where excess costs,
    /// since a sheet's cost counts all its units as excess.
    offset: i64,
}

/// Plates with whole numbers of sheets that cover the order.
#[derive(Clone)]
pub(crate) struct Printing {
    /// Each item's slots on each plate.
    slots: Grid<u32>,
    sheets: Vec<i64>,
    pub cost: i64,
}

/// A [`Printing`] in the chain's terms.
pub(crate) struct PrintedPacks {
    /// A pack for each plate.
    pub packs: Vec<Pack>,
    /// The sheets of each plate, as the one store's copies of each pack.
    pub copies: Grid<u32>,
}

impl Order {
    /// None unless the chain is such an order, with no other rule.
    pub fn of(chain: &Chain) -> Option<Self> {
        let terms = &chain.terms;
        let &[slots] = &chain.rules.capacities[..] else { return None };
        let has_rules =
            chain.rules.restricted || terms.loose.is_some() || terms.copies.is_some() || chain.ties_stores();
        if chain.weights != [1] || has_rules || chain.has_tables() || !chain.fixed.is_empty() {
            return None;
        }
        let cells = &chain.cells[0];
        let excess_cost = chain.items[0].over;
        let mut places: Vec<usize> = (0..cells.len()).filter(|&item| cells[item].required > 0).collect();
        places.sort_by_key(|&item| -cells[item].required);
        let demand: Vec<i64> = places.iter().map(|&item| cells[item].required).collect();
        let total_units: i64 = demand.iter().sum();
        let is_plain = |item: usize| {
            let cell = cells[item];
            let is_all_required = cell.required * terms.quantity_scale >= cell.demand;
            let is_unlimited = cell.required == 0 || cell.ceiling >= total_units * i64::from(slots);
            let has_common_cost = chain.items[item].over == excess_cost && chain.items[item].multiplier == 0;
            is_all_required && is_unlimited && has_common_cost
        };
        let most_plates = chain.free_types.min(terms.types_per_store.unwrap_or(usize::MAX)).min(places.len());
        let fits = (1..=most_plates * slots as usize).contains(&places.len());
        if !fits || !(0..cells.len()).all(is_plain) {
            return None;
        }
        let cost_without_excess: Option<i64> =
            places.iter().map(|&item| chain.curve(0, item).at(cells[item].required)).sum();
        Some(Self {
            offset: cost_without_excess? - excess_cost * total_units,
            sheet_cost: terms.handling + excess_cost * i64::from(slots),
            plate_cost: terms.pack_type,
            slots: slots as usize,
            item_count: cells.len(),
            demand,
            places,
            most_plates,
        })
    }

    /// Whether annealing the slots is all that the order needs: the plates are few, and the rounding of their sheets
    /// matters little beside the linear programme.
    pub fn is_deep(&self) -> bool {
        self.fewest_plates() <= MOST_PLATES
            && self.demand.iter().sum::<i64>() >= DEEP_SHEETS * (self.slots * self.fewest_plates()) as i64
    }

    /// Whether branch and bound can take the order.
    pub fn is_small(&self) -> bool {
        self.demand.len() <= MOST_ITEMS && self.slots <= MOST_SLOTS && self.fewest_plates() <= MOST_PLATES
    }

    pub(super) fn fewest_plates(&self) -> usize {
        self.demand.len().div_ceil(self.slots)
    }

    pub(super) fn cost(&self, plates: usize, sheets: i64) -> i64 {
        self.offset + plates as i64 * self.plate_cost + sheets * self.sheet_cost
    }

    /// The cost of this many plates if nothing were printed in excess.
    pub(super) fn least_cost(&self, plates: usize) -> i64 {
        self.cost(plates, (self.demand.iter().sum::<i64>() + self.slots as i64 - 1) / self.slots as i64)
    }

    /// Rounds the sheets up. Then one plate at a time gets a sheet more, in case that lets others drop two.
    pub(super) fn rounded(&self, slots: Grid<u32>, real_sheets: &[f64], random: &mut Random) -> Printing {
        let mut sheets: Vec<i64> = real_sheets.iter().map(|real| real.max(0.0) as i64 + 1).collect();
        // A linear programme that stalled may have left an item short.
        for item in 0..self.demand.len() {
            if let Some(plate) = slots[item].iter().position(|&count| count > 0) {
                sheets[plate] -= self.excess(&slots, &sheets, item).min(0);
            }
        }
        let mut plates: Vec<usize> = (0..sheets.len()).collect();
        for _ in 0..ROUNDINGS {
            plates.shuffle(random);
            sheets[plates[0]] += 1;
            for &plate in plates.iter().rev() {
                sheets[plate] -= self.spare_sheets(&slots, &sheets, plate);
            }
        }
        let plates_used = sheets.iter().filter(|&&count| count > 0).count();
        Printing { cost: self.cost(plates_used, sheets.iter().sum()), slots, sheets }
    }

    /// The units of an item that are printed beyond its demand.
    fn excess(&self, slots: &Grid<u32>, sheets: &[i64], item: usize) -> i64 {
        let printed: i64 = slots[item].iter().zip(sheets).map(|(&slots, sheets)| i64::from(slots) * sheets).sum();
        printed - self.demand[item]
    }

    /// How many sheets of a plate can go without leaving any item short.
    fn spare_sheets(&self, slots: &Grid<u32>, sheets: &[i64], plate: usize) -> i64 {
        let items_on_plate = (0..self.demand.len()).filter(|&item| slots[item][plate] > 0);
        let spare_by_item = items_on_plate.map(|item| self.excess(slots, sheets, item) / i64::from(slots[item][plate]));
        spare_by_item.fold(sheets[plate], i64::min)
    }

    /// The printing as the chain's packs, and its one store's copies of each.
    pub fn packs(&self, printing: &Printing) -> PrintedPacks {
        let mut packs = vec![vec![0; self.item_count]; printing.sheets.len()];
        for (item, &place) in self.places.iter().enumerate() {
            for (pack, &slots) in packs.iter_mut().zip(&printing.slots[item]) {
                pack[place] = slots;
            }
        }
        let mut copies = Grid::new(1, packs.len());
        for (copies, &sheets) in copies[0].iter_mut().zip(&printing.sheets) {
            *copies = sheets as u32;
        }
        PrintedPacks { packs, copies }
    }
}
