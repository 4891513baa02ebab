//! Residuals: what a store's shipments leave missing, for one more pack type to fill.

use rand::prelude::*;

use super::parameters::ReplaceParameters;
use super::shipments::{Shipment, Shipments, Units, size};
use crate::engines::search::surrogate::{Prices, Surrogate};
use crate::packs::{PackRules, Random};

/// What a shipment leaves for some copies of one more pack.
#[derive(Clone, Copy)]
pub(super) struct Residual<const N: usize> {
    pub shipment: Shipment<N>,
    /// The units of each item that are still short.
    pub need: Units<N>,
    pub copies: u8,
}

/// A residual that may be chosen. The least in this order is the likeliest to be filled well.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    rank: i32,
    /// The shipment's place in the store's list.
    shipment: u32,
    copies: u8,
}

/// Chooses the residuals of one store after another.
pub(super) struct ResidualFinder<'a> {
    parameters: &'a ReplaceParameters,
    prices: Prices,
    smallest_pack: i16,
    largest_pack: i16,
    /// Scratch: the current store's possible residuals.
    ranked: Vec<Ranked>,
}

impl<'a> ResidualFinder<'a> {
    pub fn new(surrogate: &Surrogate, parameters: &'a ReplaceParameters) -> Self {
        let rules = &surrogate.chain.rules;
        Self {
            parameters,
            prices: surrogate.prices,
            smallest_pack: rules.smallest() as i16,
            largest_pack: *rules.capacities.last().unwrap_or(&0) as i16,
            ranked: Vec::new(),
        }
    }

    /// Adds to `residuals` those of one store that a new pack is likeliest to fill well. The store has lost a pack,
    /// with which it cost `cost_with_pack`, and it can cost no less than `bound`.
    #[inline(always)]
    pub fn find<const N: usize>(
        &mut self,
        shipments: &Shipments<N>,
        bound: i16,
        cost_with_pack: i16,
        residuals: &mut Vec<Residual<N>>,
        random: &mut Random,
    ) {
        // A new pack must improve on having none, and do at least as well as the old one.
        let cost_to_beat = shipments.least_cost.min(cost_with_pack.saturating_add(1));
        self.rank_residuals(shipments, bound, cost_to_beat, random);
        let most = self.parameters.residuals_per_store;
        if self.ranked.len() > most {
            self.ranked.select_nth_unstable(most);
            self.ranked.truncate(most);
        }
        for ranked in &self.ranked {
            let shipment = shipments.list[ranked.shipment as usize];
            let mut need = shipment.room;
            for (units, &slack) in need.as_flattened_mut().iter_mut().zip(shipments.slack.as_flattened()) {
                *units = units.saturating_sub(slack);
            }
            residuals.push(Residual { shipment, need, copies: ranked.copies });
        }
    }

    /// Ranks each shipment with each number of copies of a new pack that could bring it below `cost_to_beat`.
    #[inline(always)]
    fn rank_residuals<const N: usize>(
        &mut self,
        shipments: &Shipments<N>,
        bound: i16,
        cost_to_beat: i16,
        random: &mut Random,
    ) {
        let Self { prices, smallest_pack, largest_pack, .. } = *self;
        self.ranked.clear();
        for (index, shipment) in shipments.list.iter().enumerate() {
            let overstock_cost = shipment.cost - shipment.short * prices.under;
            let least_with_one_copy = overstock_cost + (shipment.short - largest_pack).max(0) * prices.under;
            if shipment.cost == shipments.least_cost || least_with_one_copy < cost_to_beat {
                let rank = rank(least_with_one_copy.max(bound), shipment.short, random);
                self.ranked.push(Ranked { rank, shipment: index as u32, copies: 1 });
            }
            if overstock_cost >= cost_to_beat || shipment.short <= smallest_pack {
                continue;
            }
            for copies in 2..=self.parameters.most_copies {
                let stranded = stranded_units(shipment, &shipments.slack, copies);
                if overstock_cost + stranded * prices.under >= cost_to_beat {
                    break;
                }
                let missed = stranded.max(shipment.short - i16::from(copies) * largest_pack);
                let surplus = (i16::from(copies) * smallest_pack - shipment.short + missed).max(0);
                let least_cost = (overstock_cost + missed * prices.under + surplus * prices.over).max(bound);
                if least_cost < cost_to_beat {
                    // Each further copy counts as a little dearer.
                    let rank = rank(least_cost + i16::from(copies) - 1, shipment.short, random);
                    self.ranked.push(Ranked { rank, shipment: index as u32, copies });
                }
            }
        }
    }
}

/// The units short that several `copies` of one pack cannot supply, since their item has room for fewer than that.
#[inline(always)]
fn stranded_units<const N: usize>(shipment: &Shipment<N>, slack: &Units<N>, copies: u8) -> i16 {
    let quantities = shipment.room.as_flattened().iter().zip(slack.as_flattened());
    let stranded = quantities.map(|(&room, &slack)| if room < copies { room.saturating_sub(slack) } else { 0 });
    stranded.fold(0, u8::wrapping_add).into()
}

/// Lower is likelier to be filled well: by the cost that could be reached, by how little is missing, and by chance.
#[inline(always)]
fn rank(least_cost: i16, short: i16, random: &mut Random) -> i32 {
    (i32::from(least_cost) * 2 + i32::from(short)) * 16 + (random.random::<u32>() % 128) as i32
}

impl<const N: usize> Residual<N> {
    /// A pack that holds what is missing, divided among the copies and brought to an allowed capacity at random.
    #[inline(always)]
    pub fn filling_pack(
        &self,
        item_count: usize,
        rules: &PackRules,
        round_up_rate: f64,
        random: &mut Random,
    ) -> Units<N> {
        let mut pack = self.need;
        let mut room = self.shipment.room;
        if self.copies > 1 {
            for (units, room) in pack.as_flattened_mut()[..item_count].iter_mut().zip(room.as_flattened_mut()) {
                *room /= self.copies;
                *units = ((*units + random.random_range(0..self.copies)) / self.copies).min(*room);
            }
        }
        let size = size(&pack) as u32;
        let capacity = capacity_near(size, rules, round_up_rate, random);
        let units = &mut pack.as_flattened_mut()[..item_count];
        for size in (capacity + 1..=size).rev() {
            units[item_of_unit(units, random.random_range(0..size))] -= 1;
        }
        for _ in size..capacity {
            units[random_item_with_room(units, room.as_flattened(), random)] += 1;
        }
        pack
    }
}

/// Most often the next capacity up. Otherwise the nearest one, or at times a smaller one.
#[inline(always)]
fn capacity_near(size: u32, rules: &PackRules, round_up_rate: f64, random: &mut Random) -> u32 {
    if let Some(&next_up) = rules.capacities.iter().find(|&&capacity| capacity >= size)
        && random.random_bool(round_up_rate)
    {
        next_up
    } else if random.random_bool(0.5) {
        rules.random_capacity(random).min(rules.nearest_capacity(size, random))
    } else {
        rules.nearest_capacity(size, random)
    }
}

/// The item that has the unit with this number, when a pack's units are numbered from 0 in the order of the items.
#[inline(always)]
fn item_of_unit(pack: &[u8], mut unit: u32) -> usize {
    for (item, &held) in pack.iter().enumerate() {
        if unit < u32::from(held) {
            return item;
        }
        unit -= u32::from(held);
    }
    0
}

/// A random item of which the store has room for more than the pack holds, or any item if there is none.
#[inline(always)]
fn random_item_with_room(pack: &[u8], room: &[u8], random: &mut Random) -> usize {
    let mut items_with_room = 0_u64;
    for (item, (units, room)) in pack.iter().zip(room).enumerate() {
        items_with_room |= u64::from(units < room) << item;
    }
    if items_with_room == 0 {
        return random.random_range(0..pack.len() as u32) as usize;
    }
    for _ in 0..random.random_range(0..items_with_room.count_ones()) {
        // This clears the lowest bit that is set.
        items_with_room &= items_with_room - 1;
    }
    items_with_room.trailing_zeros() as usize
}
