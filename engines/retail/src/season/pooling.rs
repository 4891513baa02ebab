//! Pools the styles of one size range into a single instance, on which ratios can be designed for all of them.
//!
//! The pooled instance's items are the sizes, and its stores are a sample of the *triples* of style, colour and store.
//! It has the styles' mean costs, and the other rules of one style stand for all.

use prepack_race::Decimal;
use rand::prelude::*;

use super::model::{Member, Ratio};
use super::priced::Priced;
use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Item, Store};
use crate::packs::Random;

/// Costs are made whole, which keeps the evaluator's numbers narrow. Understock and overstock add up to about this.
const COST_STEPS: f64 = 20.0;

/// What one store wants of one colour of one style. Triples are ordered by their demand.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Triple {
    units_wanted: i64,
    tie_break: u32,
    /// The style's place among the pooled members.
    member: usize,
    colour: usize,
    store: usize,
}

/// The styles that are to be pooled.
pub(super) struct Pool<'a> {
    pub sizes: &'a [String],
    pub members: &'a [&'a Member],
    /// Every style of the season, at the price on money.
    pub priced: &'a [Priced],
}

impl Pool<'_> {
    /// The pooled instance of at most this many triples. The `kept` ratios are its fixed packs, and it has types for
    /// `designed` more.
    pub fn definition(&self, triples: usize, kept: &[Ratio], designed: usize, random: &mut Random) -> Definition {
        let sample = self.sample(triples, random);
        let under = self.mean_cost(&sample, Definition::understock_cost_of);
        let over = self.mean_cost(&sample, Definition::overstock_cost_of);
        let whole = |cost: f64| Decimal::from((COST_STEPS * cost / (under + over).max(1e-9)).round() as u32);
        let typical = sample.choose(random).map_or(0, |triple| triple.member);
        let rules = self.style(typical).definition();
        let fixed_pack = |(number, ratio): (usize, &Ratio)| FixedPack::new(number.to_string(), ratio.clone());
        Definition {
            max_pack_types: kept.len() + designed,
            capacities: rules.capacities.clone(),
            understock_cost: whole(under).max(1.into()),
            overstock_cost: whole(over).max(1.into()),
            handling_cost: whole(rules.handling_cost.to_f64()),
            loose_cost: rules.loose_cost.map(|cost| whole(cost.to_f64())),
            items: (0..self.sizes.len()).map(|size| self.item(size, typical)).collect(),
            stores: sample.iter().enumerate().map(|(number, triple)| self.store(number, triple)).collect(),
            fixed_packs: kept.iter().enumerate().map(fixed_pack).collect(),
            ship_without_demand: true,
            uncertainty: rules.uncertainty,
            max_copies: rules.max_copies,
            max_pack_weight: rules.max_pack_weight,
            ..Definition::default()
        }
    }

    fn style(&self, member: usize) -> &Instance {
        &self.priced[self.members[member].style].instance
    }

    /// A systematic sample of at most `count` triples that have demand, evenly spread in the order of their demand.
    fn sample(&self, count: usize, random: &mut Random) -> Vec<Triple> {
        let mut triples = Vec::new();
        for member in 0..self.members.len() {
            let chain = &self.style(member).chain;
            for (colour, items) in self.members[member].colours.iter().enumerate() {
                for (store, &merged) in chain.merged_into.iter().enumerate() {
                    let units_wanted: i64 = items.iter().flatten().map(|&item| chain.wanted(merged, item)).sum();
                    if units_wanted > 0 {
                        triples.push(Triple { units_wanted, tie_break: random.random(), member, colour, store });
                    }
                }
            }
        }
        triples.sort_unstable();
        let stride = triples.len().div_ceil(count).max(1);
        triples.into_iter().skip(random.random_range(0..stride)).step_by(stride).collect()
    }

    /// The mean of one cost over the sample, weighted by demand. A style's first item stands for all of its items.
    fn mean_cost(&self, sample: &[Triple], cost_of_item: fn(&Definition, usize) -> Decimal) -> f64 {
        let cost = |triple: &Triple| cost_of_item(self.style(triple.member).definition(), 0).to_f64();
        let total_cost: f64 = sample.iter().map(|triple| triple.units_wanted as f64 * cost(triple)).sum();
        let total_units: f64 = sample.iter().map(|triple| triple.units_wanted as f64).sum();
        total_cost / total_units.max(1.0)
    }

    /// A size as an item, under the limits that it has in the packs of the `typical` member.
    fn item(&self, size: usize, typical: usize) -> Item {
        let pooled = Item::new(format!("{size} {}", self.sizes[size]));
        let Some(item) = self.members[typical].colours.iter().find_map(|items| items[size]) else { return pooled };
        let Item { min_per_pack, max_per_pack, weight, .. } = self.style(typical).definition().items[item];
        Item { min_per_pack, max_per_pack, weight, ..pooled }
    }

    /// A triple as a store whose items are the sizes. It may get nothing of a size that its colour lacks.
    fn store(&self, number: usize, triple: &Triple) -> Store {
        let style = self.style(triple.member);
        let definition = style.definition();
        let store = &definition.stores[triple.store];
        let cells = &style.chain.cells[style.chain.merged_into[triple.store]];
        let items = &self.members[triple.member].colours[triple.colour];
        let minimum = |item: usize| if store.kept.is_some() { 0 } else { cells[item].required as u32 };
        let overstock_limit = |item: &Option<usize>| match *item {
            Some(item) => definition.overstock_limit_of(store, item),
            None => Some(Decimal::default()),
        };
        let demand = items.iter().map(|item| item.map_or(Decimal::default(), |item| store.demand[item]));
        Store {
            overstock_limit: Some(items.iter().map(overstock_limit).collect()),
            minimum: Some(items.iter().map(|item| item.map_or(0, minimum)).collect()),
            on_hand: Some(items.iter().map(|item| item.map_or(0, |item| store.held(item))).collect()),
            ..Store::new(number.to_string(), demand)
        }
    }
}
