//! One made-up style before any rule is added, and the figures that the rules are fitted to.

use std::ops::Range;

use prepack_race::{Decimal, InvalidInstance};
use rand::prelude::*;

use super::draws::{check_depth, check_size, log_normal, normal, one_of, poisson, to_hundredths};
use crate::model::{Definition, Item, Store, Uncertainty, limits, validate};
use crate::packs::Random;

/// Every list of capacities has this size, so a rule that leaves room for such a pack leaves a plan.
pub(super) const COMMON_CAPACITY: u32 = 6;

/// How one store differs from the others, in every style.
pub(super) struct StoreProfile {
    /// Its demand, as a multiple of the typical store's.
    volume: f64,
    /// How far it leans to the large sizes, as a part of the size range.
    leaning: f64,
}

impl StoreProfile {
    pub fn draw_many(stores: usize, random: &mut Random) -> Result<Vec<Self>, InvalidInstance> {
        check_size(stores, 1)?;
        Ok((0..stores).map(|_| Self { volume: log_normal(0.5, random), leaning: normal(0.08, random) }).collect())
    }
}

/// The sizes that a style comes in.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub count: usize,
    /// The letter before each size's number.
    pub letter: char,
    /// Where a supply has broken sizes, they are every third size from this one.
    pub first_broken: usize,
}

impl Sizes {
    pub fn draw(stated: Option<usize>, letter: char, random: &mut Random) -> Self {
        Self { count: stated.unwrap_or(random.random_range(4..=8)), letter, first_broken: random.random_range(0..3) }
    }

    /// Each size's share of the units: a bell curve whose peak is `leaning` from the middle of the range.
    pub fn curve(self, leaning: f64) -> Vec<f64> {
        let distance = |size: usize| (size as f64 + 0.5) / self.count as f64 - 0.5 - leaning;
        shares((0..self.count).map(|size| (-0.5 * (distance(size) / 0.27).powi(2)).exp()).collect())
    }
}

/// What a style's demand is drawn from.
pub(super) struct Shape {
    pub colours: usize,
    pub sizes: Sizes,
    /// A typical store's demand for one item.
    pub depth: f64,
    /// The part of the demand that the buyer means to buy. Upper limits lie near it and lower limits below it, so that
    /// they seldom conflict.
    pub bought: f64,
}

/// A style with no rules yet. The sizes of each colour come together among its items.
pub(super) struct Style {
    pub plain: Definition,
    pub shape: Shape,
    /// Whether a rule may oblige a plan to ship some of it. A season's budget may not pay for that.
    pub may_be_obliged: bool,
    /// For each item, the demand of all stores together.
    pub demand: Vec<f64>,
}

impl Style {
    /// Gives items, stores and demand to a definition that has only its `terms`, such as costs and capacities.
    pub fn draw(
        terms: Definition,
        shape: Shape,
        stores: &[StoreProfile],
        random: &mut Random,
    ) -> Result<Self, InvalidInstance> {
        check_size(stores.len(), shape.colours.max(1).saturating_mul(shape.sizes.count.max(1)))?;
        check_depth(shape.depth)?;
        let mut plain = Definition { items: items_of(&shape), ship_without_demand: true, ..terms };
        let popularity = |colour: usize| 0.75_f64.powi(colour as i32) * log_normal(0.15, random);
        let colour_shares = shares((0..shape.colours).map(popularity).collect());
        let leaning = normal(0.04, random);
        for (index, store) in stores.iter().enumerate() {
            let store_units = shape.depth * store.volume * plain.items.len() as f64;
            let curve = shape.sizes.curve(leaning + store.leaning);
            let mut demand = Vec::new();
            for colour_share in &colour_shares {
                let colour_units = store_units * colour_share * log_normal(0.3, random);
                demand.extend(curve.iter().map(|share| demand_at(colour_units * share, plain.uncertainty, random)));
            }
            plain.stores.push(Store::new(format!("store-{}", index + 1), demand));
        }
        validate(&plain)?;
        let item_demand = |item: usize| plain.stores.iter().map(|store| store.demand[item].to_f64()).sum();
        let demand = (0..plain.items.len()).map(item_demand).collect();
        Ok(Self { plain, shape, may_be_obliged: true, demand })
    }

    pub fn store_count(&self) -> f64 {
        self.plain.stores.len() as f64
    }

    pub fn total_demand(&self) -> f64 {
        self.demand.iter().sum()
    }

    pub fn items_of_colour(&self, colour: usize) -> Range<usize> {
        colour * self.shape.sizes.count..(colour + 1) * self.shape.sizes.count
    }

    pub fn colour_demand(&self, colour: usize) -> f64 {
        self.demand[self.items_of_colour(colour)].iter().sum()
    }

    /// What all the demand would cost to buy.
    pub fn worth(&self) -> f64 {
        self.total_demand() * self.plain.unit_cost.unwrap_or_default().to_f64()
    }

    pub fn largest_capacity(&self) -> u32 {
        self.plain.capacities.last().copied().unwrap_or(COMMON_CAPACITY)
    }

    /// The items that a rule may oblige stores to get. One pack holds them all, and the buy has room for such a pack in
    /// every store. They are of the last colour that sells so well, which a plan would be the likeliest to neglect.
    pub fn displayed_items(&self) -> Vec<usize> {
        let fills_a_pack = |&colour: &usize| self.shape.bought * self.colour_demand(colour) >= 8.0 * self.store_count();
        let colour = (0..self.shape.colours).rfind(fills_a_pack).filter(|_| self.may_be_obliged);
        let mut items: Vec<usize> = colour.map_or(0..0, |colour| self.items_of_colour(colour)).collect();
        items.retain(|&item| self.demand[item] >= 1.3 * self.store_count());
        items.sort_by(|&a, &b| self.demand[b].total_cmp(&self.demand[a]));
        items.truncate(COMMON_CAPACITY as usize);
        items
    }
}

/// The pack sizes of an instance or a season.
pub(super) fn draw_capacities(random: &mut Random) -> Vec<u32> {
    const USUAL: &[u32] = &[6, 8, 10, 12];
    one_of([USUAL, USUAL, USUAL, USUAL, &[6, 8, 10], &[6, 8, 10], &[4, 6, 8], &[6, 7, 8, 9, 10, 11, 12]], random)
        .to_vec()
}

/// The distribution of the demand, or `None` if it is certain.
pub(super) fn draw_uncertainty(stated: Option<bool>, random: &mut Random) -> Option<Uncertainty> {
    let negative_binomial = |shape: u32| Uncertainty::NegativeBinomial(shape.into());
    let distribution = one_of([Uncertainty::Poisson, negative_binomial(4), negative_binomial(6)], random);
    stated.unwrap_or(random.random_bool(0.35)).then_some(distribution)
}

/// A depth from light to `deepest`, of which the light ones are the likelier.
pub(super) fn draw_depth(deepest: f64, random: &mut Random) -> f64 {
    const LIGHTEST: f64 = 1.1;
    LIGHTEST * (deepest / LIGHTEST).powf(random.random())
}

fn items_of(shape: &Shape) -> Vec<Item> {
    let mut items = Vec::new();
    for colour in 1..=shape.colours {
        for number in 1..=shape.sizes.count {
            let size = format!("{}{number}", shape.sizes.letter);
            let named = Item::new(format!("c{colour}-{size}"));
            items.push(Item { group: Some(format!("c{colour}")), size: Some(size), ..named });
        }
    }
    items
}

/// An uncertain demand is stated as its mean, and a certain one is a draw with that mean.
fn demand_at(mean: f64, uncertainty: Option<Uncertainty>, random: &mut Random) -> Decimal {
    match uncertainty {
        Some(_) => to_hundredths(mean.min(limits::DEMAND.into())),
        None => poisson(mean, random).into(),
    }
}

/// Scales the weights so that they add up to 1.
fn shares(weights: Vec<f64>) -> Vec<f64> {
    let sum: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / sum).collect()
}
