//! What each rule adds to a definition.
//!
//! A rule is fitted to the plain [`Style`] alone, and never to another rule's numbers. That is what lets one rule be
//! lifted while the others stay as they are.

use rand::prelude::*;

use super::draws::{log_normal, normal, one_of, poisson, to_hundredths};
use super::style::{COMMON_CAPACITY, Style};
use crate::model::{Definition, FixedPack};
use crate::packs::Random;

/// Either every item's supply is somewhat off its demand, or every third size is scarce and the others are ample.
pub(super) fn supply(definition: &mut Definition, style: &Style, random: &mut Random) {
    let sizes = style.shape.sizes;
    let has_broken_sizes = random.random_bool(0.3);
    let displayed = style.displayed_items();
    for (index, item) in definition.items.iter_mut().enumerate() {
        let part = if !has_broken_sizes {
            random.random_range(0.65..1.25)
        } else if index % sizes.count % 3 == sizes.first_broken {
            random.random_range(0.35..0.5)
        } else {
            random.random_range(1.1..1.3)
        };
        let for_display = if displayed.contains(&index) { 1.3 * style.store_count() } else { 0.0 };
        item.supply = Some((part * style.demand[index]).max(for_display) as u32);
    }
}

/// Cartons of one colour each, too few for its demand. At least one pack type is left to design, if there are two.
pub(super) fn fixed_packs(definition: &mut Definition, style: &Style, random: &mut Random) {
    let colours = style.shape.colours;
    let count = (colours + random.random_range(0..=1)).min(3).min(style.plain.max_pack_types - 1).max(1);
    let have_own_cost = random.random_bool(0.15);
    for index in 0..count {
        let colour = index % colours;
        let size = style.plain.capacities.choose(random).copied().unwrap_or(COMMON_CAPACITY);
        let mut units = vec![0; style.demand.len()];
        let ratio = apportion(size, &style.shape.sizes.curve(normal(0.07, random)));
        units[style.items_of_colour(colour)].copy_from_slice(&ratio);
        let kinds_of_colour = (count - colour).div_ceil(colours) as f64;
        let stock = random.random_range(0.45..0.95) * style.colour_demand(colour) / kinds_of_colour;
        let cost = to_hundredths(style.plain.overstock_cost.to_f64() * random.random_range(0.1..1.0));
        definition.fixed_packs.push(FixedPack {
            available: Some((stock / f64::from(size)).ceil() as u32),
            cost: have_own_cost.then_some(cost),
            ..FixedPack::new(format!("given-{}", index + 1), units)
        });
    }
}

/// Shares out `units` by rounding the running sum of the `shares`, so that none is lost.
fn apportion(units: u32, shares: &[f64]) -> Vec<u32> {
    let mut parts = Vec::new();
    let mut share_so_far = 0.0;
    let mut units_so_far = 0;
    for share in shares {
        share_so_far += share;
        let part = (share_so_far * f64::from(units)).round() as u32 - units_so_far;
        units_so_far += part;
        parts.push(part);
    }
    parts
}

/// Money for less than the demand. In half of the cases the items differ in what they cost.
pub(super) fn budget(definition: &mut Definition, style: &Style, random: &mut Random) {
    if random.random_bool(0.5) {
        let usual_cost = style.plain.unit_cost.unwrap_or_default().to_f64();
        for item in &mut definition.items {
            item.unit_cost = Some(to_hundredths(usual_cost * one_of([0.8, 1.0, 1.0, 1.3], random)));
        }
    }
    let item_worth = |item| style.demand[item] * definition.unit_cost_of(item).unwrap_or_default().to_f64();
    let worth: f64 = (0..style.demand.len()).map(item_worth).sum();
    definition.budget = Some(to_hundredths((style.shape.bought * worth).round()));
}

/// A window below the demand: either a wide one, or one just wide enough to hold a whole number of packs.
pub(super) fn total_units(definition: &mut Definition, style: &Style, random: &mut Random) {
    let bought = style.shape.bought * style.total_demand();
    let least;
    let most;
    if random.random_bool(0.5) {
        least = (bought * random.random_range(0.7..0.85)) as u64;
        most = least + u64::from(COMMON_CAPACITY) - 1;
    } else {
        least = (bought * 0.65) as u64;
        most = (bought * random.random_range(0.9..1.05)) as u64 + u64::from(COMMON_CAPACITY);
    }
    definition.max_total_units = Some(most);
    if style.may_be_obliged {
        definition.min_total_units = Some(least);
    }
}

/// A commitment to buy far more than the demand. It takes the place of any window.
pub(super) fn overbuy(definition: &mut Definition, style: &Style, random: &mut Random) {
    definition.min_total_units = Some((style.total_demand() * random.random_range(1.5..2.2)) as u64);
    definition.max_total_units = None;
}

/// About the copies that each type would have if all were ordered alike.
pub(super) fn min_order(definition: &mut Definition, style: &Style, random: &mut Random) {
    let units_per_type = style.total_demand() / style.plain.max_pack_types as f64;
    let copies = units_per_type / f64::from(style.largest_capacity()) * random.random_range(0.9..1.6);
    definition.min_order = Some((copies as u32).max(2));
}

/// More than the slowest colour sells, so that it is either overbought or dropped.
pub(super) fn min_group_units(definition: &mut Definition, style: &Style, random: &mut Random) {
    let slowest = (0..style.shape.colours).map(|colour| style.colour_demand(colour)).fold(f64::INFINITY, f64::min);
    definition.min_group_units = Some(((slowest * random.random_range(1.3..2.1)) as u32).max(2));
}

pub(super) fn reserve(definition: &mut Definition, _: &Style, random: &mut Random) {
    definition.reserve = Some(to_hundredths(random.random_range(0.15..0.4)));
}

pub(super) fn loose_cost(definition: &mut Definition, style: &Style, random: &mut Random) {
    definition.loose_cost = Some(to_hundredths(style.plain.understock_cost.to_f64() * random.random_range(0.2..0.5)));
}

pub(super) fn handling_cost(definition: &mut Definition, style: &Style, random: &mut Random) {
    definition.handling_cost = to_hundredths(style.plain.overstock_cost.to_f64() * random.random_range(0.3..2.0));
}

/// About what the last pack type saves.
pub(super) fn pack_type_cost(definition: &mut Definition, style: &Style, random: &mut Random) {
    let units = style.total_demand() * random.random_range(0.03..0.1);
    definition.pack_type_cost = to_hundredths((units * style.plain.overstock_cost.to_f64()).ceil());
}

pub(super) fn overstock_limit(definition: &mut Definition, _: &Style, random: &mut Random) {
    let limit: u32 = random.random_range(2..=3);
    for item in &mut definition.items {
        item.overstock_limit = Some(limit.into());
    }
}

pub(super) fn understock_limit(definition: &mut Definition, style: &Style, random: &mut Random) {
    let limit: u32 = random.random_range(0..=1);
    for item in style.displayed_items() {
        definition.items[item].understock_limit = Some(limit.into());
    }
}

pub(super) fn presentation_minimum(definition: &mut Definition, style: &Style, _: &mut Random) {
    for item in style.displayed_items() {
        definition.items[item].presentation_minimum = 1;
    }
}

/// Every sixth store must get two of each displayed item.
pub(super) fn minimum(definition: &mut Definition, style: &Style, _: &mut Random) {
    let mut minimum = vec![0; style.demand.len()];
    for item in style.displayed_items() {
        minimum[item] = 2;
    }
    for store in definition.stores.iter_mut().step_by(6) {
        store.minimum = Some(minimum.clone());
    }
}

pub(super) fn max_types_per_store(definition: &mut Definition, style: &Style, random: &mut Random) {
    let most = (style.plain.max_pack_types / 2).max(1);
    definition.max_types_per_store = Some(random.random_range(1..=most));
}

/// Enough copies for an average store, and too few for a large one.
pub(super) fn max_copies(definition: &mut Definition, style: &Style, random: &mut Random) {
    let units_per_type = style.total_demand() / style.store_count() / style.plain.max_pack_types as f64;
    let copies = units_per_type / f64::from(style.largest_capacity()) * random.random_range(1.0..1.5);
    definition.max_copies = Some((copies.ceil() as u32).max(1));
}

pub(super) fn single_group_packs(definition: &mut Definition, _: &Style, _: &mut Random) {
    definition.single_group_packs = true;
}

pub(super) fn ship_only_with_demand(definition: &mut Definition, _: &Style, _: &mut Random) {
    definition.ship_without_demand = false;
}

/// A pack with any of a colour has each of its middle sizes.
pub(super) fn min_per_pack(definition: &mut Definition, style: &Style, _: &mut Random) {
    let sizes = style.shape.sizes.count;
    let in_every_pack = sizes.min(COMMON_CAPACITY as usize);
    for colour in definition.items.chunks_mut(sizes) {
        for item in colour.iter_mut().skip((sizes - in_every_pack) / 2).take(in_every_pack) {
            item.min_per_pack = 1;
        }
    }
}

/// The lowest limit under which one colour can still fill a pack.
pub(super) fn max_per_pack(definition: &mut Definition, style: &Style, _: &mut Random) {
    for item in &mut definition.items {
        item.max_per_pack = Some(COMMON_CAPACITY.div_ceil(style.shape.sizes.count as u32));
    }
}

/// Larger sizes weigh more, and only the lighter ones can fill a large pack.
pub(super) fn max_pack_weight(definition: &mut Definition, style: &Style, random: &mut Random) {
    const HEAVIEST: f64 = 1.0;
    let sizes = style.shape.sizes.count;
    for (index, item) in definition.items.iter_mut().enumerate() {
        item.weight = to_hundredths(HEAVIEST * (0.5 + 0.5 * (index % sizes + 1) as f64 / sizes as f64));
    }
    let heaviest_units = f64::from(style.largest_capacity()) * random.random_range(0.5..0.7);
    definition.max_pack_weight = Some(to_hundredths(HEAVIEST * heaviest_units.max(COMMON_CAPACITY.into())));
}

pub(super) fn on_hand(definition: &mut Definition, style: &Style, random: &mut Random) {
    for (store, plain) in definition.stores.iter_mut().zip(&style.plain.stores) {
        let part = random.random_range(0.0..0.3);
        store.on_hand = Some(plain.demand.iter().map(|demand| poisson(part * demand.to_f64(), random)).collect());
    }
}

pub(super) fn item_costs(definition: &mut Definition, style: &Style, random: &mut Random) {
    for item in &mut definition.items {
        item.understock_cost = Some(to_hundredths(style.plain.understock_cost.to_f64() * log_normal(0.4, random)));
        item.overstock_cost = Some(to_hundredths(style.plain.overstock_cost.to_f64() * log_normal(0.4, random)));
    }
}

/// Moves each demand of a unit or more by less than half a unit.
pub(super) fn decimal_demand(definition: &mut Definition, _: &Style, random: &mut Random) {
    for demand in definition.stores.iter_mut().flat_map(|store| &mut store.demand) {
        if *demand >= 1.into() {
            *demand = to_hundredths(demand.to_f64() + random.random_range(-0.49..0.49));
        }
    }
}

pub(super) fn scenarios(definition: &mut Definition, style: &Style, random: &mut Random) {
    let count = random.random_range(3..=6);
    for (store, plain) in definition.stores.iter_mut().zip(&style.plain.stores) {
        let scenario = |_| {
            let factor = log_normal(0.25, random);
            plain.demand.iter().map(|demand| poisson(factor * demand.to_f64(), random).into()).collect()
        };
        store.scenarios = Some((0..count).map(scenario).collect());
    }
}
