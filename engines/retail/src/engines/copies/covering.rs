//! A bound on one store's cost over whole ranges of copies, which takes the packs' capacities into account.
//!
//! Every unit shipped is charged in advance as overstock, at the least such cost of any item. That charge depends on
//! the copies alone, and is least at the fewest. What is left of an item's cost is its *shortfall*, which never rises
//! with more units, and so is least at the most copies. It remains to ask whether the packs have room to keep the
//! shortfalls low enough, and that is a [`Knapsack`].

use std::cmp::Reverse;

use prepack_race::Halt;

use super::ranges::Ranges;
use crate::chain::{Chain, ConvexCost, FORBIDDEN};
use crate::contents::{Layout, MOST_TYPES, PerType, UnitRange, dot};
use crate::knapsack::{Knapsack, RESOURCES, Usage};
use crate::meter::{Meter, Tally};

/// The knapsack's resources are the room in each pack type, and then the cost of shortfalls.
const SHORTFALL: usize = RESOURCES - 1;
const _: () = assert!(MOST_TYPES <= SHORTFALL);

/// The bound gives up on ranges whose items take more steps than this to list.
const MOST_LISTING_STEPS: u64 = 200_000;

/// The steps of listing in one unit of work.
const STEPS_PER_WORK: u64 = 120;

/// Setting up a listing takes as long as this many of its steps.
const SETUP_STEPS: u64 = 30;

/// One item's cost at the store.
struct ItemCost {
    cost: ConvexCost,
    /// The fewest units with no shortfall.
    enough: i64,
    cost_of_enough: i64,
}

/// The covering bound for one store.
pub(super) struct Covering {
    items: Vec<ItemCost>,
    /// What every unit shipped is charged in advance.
    unit_charge: i64,
    /// The items' cost with no shortfall, less the charge on their units.
    base_cost: i128,
    knapsack: Knapsack,
    tally: Tally,
}

impl Covering {
    pub fn new(chain: &Chain, store: usize) -> Self {
        let unit_charge = chain.items.iter().map(|item| item.over).min().unwrap_or(0);
        let mut items = Vec::new();
        let mut base_cost = 0;
        for item in 0..chain.item_count() {
            let cost = ConvexCost::new(chain, store, [item]);
            let enough = chain.curve(store, item).steeper_than(unit_charge);
            let cost_of_enough = cost.at(enough);
            base_cost += i128::from(cost_of_enough) - i128::from(unit_charge) * i128::from(enough);
            items.push(ItemCost { cost, enough, cost_of_enough });
        }
        Self { items, unit_charge, base_cost, knapsack: Knapsack::new(), tally: Tally::per_work(STEPS_PER_WORK) }
    }

    /// False only if the store costs more than `budget` for all copies in the `ranges`, whatever the packs hold. The
    /// cost includes the `handling` of a copy of each type.
    pub fn may_cost_at_most(
        &mut self,
        budget: i64,
        ranges: &Ranges,
        layout: &Layout,
        handling: &PerType,
        meter: &mut dyn Meter,
    ) -> Result<bool, Halt> {
        let charge = |pack_type: usize| {
            i128::from(self.unit_charge) * i128::from(layout.sizes[pack_type]) + i128::from(handling[pack_type])
        };
        let fewest = ranges.fewest.map(i128::from);
        let least_charge: i128 = (0..MOST_TYPES).map(|pack_type| charge(pack_type) * fewest[pack_type]).sum();
        // What the budget leaves for further copies and for shortfalls.
        let allowance = i128::from(budget) - self.base_cost - least_charge;
        if allowance < 0 {
            return Ok(false);
        }
        let most_affordable = std::array::from_fn(|pack_type| {
            // Copies that are charged nothing have no limit but their range.
            let further_copies = allowance.checked_div(charge(pack_type)).unwrap_or(i64::MAX.into());
            (fewest[pack_type] + further_copies).min(ranges.most[pack_type].into()) as i64
        });

        let steps = self.list_options(layout, most_affordable, allowance);
        self.tally.add(SETUP_STEPS + steps, meter)?;
        if steps > MOST_LISTING_STEPS {
            return Ok(true);
        }
        let mut limits = usage_of(&layout.sizes);
        limits[SHORTFALL] = allowance as f64;
        self.knapsack.may_fit(&limits, meter)
    }

    /// Fills the knapsack with every item's options at these `copies`, and returns the steps that it took.
    fn list_options(&mut self, layout: &Layout, copies: PerType, allowance: i128) -> u64 {
        // With the types of most copies first, no option has a unit that it could do without.
        let mut order: [usize; MOST_TYPES] = std::array::from_fn(|pack_type| pack_type);
        order.sort_unstable_by_key(|&pack_type| Reverse(copies[pack_type]));
        let shipped_types = copies.iter().filter(|&&count| count > 0).count();
        self.knapsack.clear();
        let mut steps = 0;
        for (item, UnitRange { fewest, most }) in self.items.iter().zip(&layout.ranges) {
            let mut listing = Listing {
                item,
                unit_charge: self.unit_charge,
                allowance,
                copies,
                addable: std::array::from_fn(|pack_type| most[pack_type] - fewest[pack_type]),
                knapsack: &mut self.knapsack,
                steps: &mut steps,
            };
            listing.extend(&order[..shipped_types], usage_of(fewest), item.enough - dot(fewest, &copies));
            self.knapsack.close_class();
        }
        steps
    }
}

/// The usage of so many `units` in each pack type, with no shortfall.
fn usage_of(units: &PerType) -> Usage {
    std::array::from_fn(|resource| units.get(resource).map_or(0.0, |&count| count as f64))
}

/// Lists one item's options: its units in each pack type, with no more than it takes to have enough.
struct Listing<'a> {
    item: &'a ItemCost,
    unit_charge: i64,
    /// The most that a shortfall may cost.
    allowance: i128,
    copies: PerType,
    /// The units that each pack type may hold beyond the fewest.
    addable: PerType,
    knapsack: &'a mut Knapsack,
    steps: &'a mut u64,
}

impl Listing<'_> {
    /// Adds units in the `open_types` to a `usage` that leaves the store `lacking` so many. It goes from most to
    /// fewest, and returns whether it found any option.
    fn extend(&mut self, open_types: &[usize], usage: Usage, lacking: i64) -> bool {
        *self.steps += 1;
        if lacking <= 0 {
            self.knapsack.add_option(usage);
            return true;
        }
        let Some((&pack_type, later_types)) = open_types.split_first() else { return self.fall_short(usage, lacking) };
        let copies = self.copies[pack_type];
        let most = ((lacking + copies - 1) / copies).min(self.addable[pack_type]);
        let mut has_option = false;
        for units in (0..=most).rev() {
            let mut extended = usage;
            extended[pack_type] += units as f64;
            // If these units leave too great a shortfall, so do fewer.
            if *self.steps > MOST_LISTING_STEPS || !self.extend(later_types, extended, lacking - units * copies) {
                break;
            }
            has_option = true;
        }
        has_option
    }

    /// Adds the option of `lacking` so many units, if the allowance pays for it, and returns whether it does.
    fn fall_short(&mut self, mut usage: Usage, lacking: i64) -> bool {
        let cost = self.item.cost.at(self.item.enough - lacking);
        let charge = i128::from(self.unit_charge) * i128::from(lacking);
        let shortfall = i128::from(cost) - i128::from(self.item.cost_of_enough) + charge;
        if cost == FORBIDDEN || shortfall > self.allowance {
            return false;
        }
        // A conversion from 128 bits is slow, and a shortfall that is too low only weakens the bound.
        usage[SHORTFALL] = shortfall.min(i64::MAX.into()) as i64 as f64;
        self.knapsack.add_option(usage);
        true
    }
}
