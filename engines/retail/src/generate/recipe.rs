//! Chains of a stated size, with noisy or with planted demand.

use prepack_race::InvalidInstance;
use rand::prelude::*;
use rand_distr::{Poisson, StandardNormal};

use super::draws::{check_depth, check_size, log_normal};
use crate::instance::Instance;
use crate::model::{Definition, Item, Store, limits};
use crate::packs::Random;

/// What to generate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recipe {
    /// The number of stores.
    pub stores: usize,
    /// The number of colours, each a group.
    pub colours: usize,
    /// The number of sizes in each colour.
    pub sizes: usize,
    /// The most pack types.
    pub pack_types: usize,
    /// The sizes that a pack may have.
    pub capacities: Vec<u32>,
    /// A typical store's demand for one item.
    pub depth: f64,
    /// Every item's overstock limit.
    pub overstock_limit: Option<u32>,
    /// Makes a chain's demand like a season's sales: a few stores are far larger than the rest, and each figure is a
    /// Poisson draw. A store may take what it did not sell, and a unit short costs 3 and not 10.
    pub sales: bool,
    /// Requires all demand to be covered, as in template design and cut-order planning.
    pub cover: bool,
    /// Limits each item's supply to this part of its demand.
    pub supply: Option<f64>,
    /// The most pack types that one store may get.
    pub types_per_store: Option<usize>,
    /// The same recipe and seed always give the same instance.
    pub seed: u64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            stores: 200,
            colours: 1,
            sizes: 6,
            pack_types: 4,
            capacities: vec![6, 8, 10, 12],
            depth: 3.5,
            overstock_limit: Some(2),
            sales: false,
            cover: false,
            supply: None,
            types_per_store: None,
            seed: 0,
        }
    }
}

impl Recipe {
    /// A chain whose stores differ in volume, in their size curves and in the colours that they carry.
    pub fn chain(&self) -> Result<Instance, InvalidInstance> {
        let mut random = Random::seed_from_u64(self.seed);
        self.instance("chain", || self.store_demand(&mut random))
    }

    /// Draws one store's demand: a volume, a bell curve over the sizes, and noise for each colour and item.
    fn store_demand(&self, random: &mut Random) -> Vec<u32> {
        let volume = self.depth * log_normal(if self.sales { 0.75 } else { 0.45 }, random);
        let peak = 0.5 + 0.11 * random.sample::<f64, _>(StandardNormal);
        let bell = |size: usize| (-0.5 * (((size as f64 + 0.5) / self.sizes as f64 - peak) / 0.25).powi(2)).exp();
        let mean_of_bell = (0..self.sizes).map(bell).sum::<f64>() / self.sizes as f64;
        let mut demand = Vec::new();
        for colour in 0..self.colours {
            let is_carried = colour == 0 || random.random_bool(0.75);
            let colour_volume = volume * log_normal(0.2, random) / mean_of_bell;
            for size in 0..self.sizes {
                let mean = colour_volume * bell(size) * log_normal(0.15, random);
                let units = match Poisson::new(mean) {
                    Ok(poisson) if self.sales => random.sample(poisson),
                    _ => mean.round().max(1.0),
                };
                demand.push(if is_carried { (units as u32).min(limits::DEMAND) } else { 0 });
            }
        }
        demand
    }

    /// Demand that is an exact sum of hidden packs, so that the optimum is 0.
    pub fn planted(&self) -> Result<Instance, InvalidInstance> {
        let mut random = Random::seed_from_u64(self.seed);
        let item_count = self.item_count();
        // Each hidden pack lists the item of each of its units. They are drawn only once the settings prove valid.
        let mut hidden: Vec<Vec<usize>> = Vec::new();
        self.instance("planted", || {
            while hidden.len() < self.pack_types {
                let capacity = self.capacities.choose(&mut random).copied().unwrap_or(0);
                hidden.push((0..capacity).map(|_| random.random_range(0..item_count)).collect());
            }
            let mut demand = vec![0; item_count];
            let wanted = (self.depth * item_count as f64 * random.random_range(0.5..1.5)).max(1.0);
            let mut total = 0;
            while (total as f64) < wanted {
                let pack = &hidden[random.random_range(0..hidden.len())];
                for &item in pack {
                    demand[item] += 1;
                }
                total += pack.len();
            }
            demand
        })
    }

    fn item_count(&self) -> usize {
        self.colours.saturating_mul(self.sizes)
    }

    /// An instance with this recipe's settings, named for its `kind`. `draw_demand` is called once for each store.
    fn instance(&self, kind: &str, mut draw_demand: impl FnMut() -> Vec<u32>) -> Result<Instance, InvalidInstance> {
        self.check_limits()?;
        let item_count = self.item_count();
        let mut definition = Definition {
            name: format!("{kind}-{}x{item_count}-seed{}", self.stores, self.seed),
            max_pack_types: self.pack_types,
            capacities: self.capacities.clone(),
            max_types_per_store: self.types_per_store,
            ship_without_demand: self.sales || self.cover,
            understock_cost: if self.sales { 3 } else { 10 }.into(),
            overstock_cost: 1.into(),
            items: (0..item_count).map(|index| self.item(index)).collect(),
            stores: vec![Store::new("probe", vec![0; item_count])],
            ..Definition::default()
        };
        // The settings are validated before demand is drawn from them.
        Instance::new(definition.clone())?;
        definition.stores =
            (1..=self.stores).map(|store| Store::new(format!("store-{store}"), draw_demand())).collect();
        if let Some(fraction) = self.supply {
            for (index, item) in definition.items.iter_mut().enumerate() {
                let demand: f64 = definition.stores.iter().map(|store| store.demand[index].to_f64()).sum();
                item.supply = Some((fraction * demand) as u32);
            }
        }
        Instance::new(definition)
    }

    fn check_limits(&self) -> Result<(), InvalidInstance> {
        check_size(self.stores, self.item_count())?;
        check_depth(self.depth)?;
        if self.supply.is_some_and(|fraction| !(0.0..=10.0).contains(&fraction)) {
            return Err(InvalidInstance::new("supply", "it is a part of the demand, from 0 to 10"));
        }
        Ok(())
    }

    /// The item at `index`, where the sizes of each colour come together.
    fn item(&self, index: usize) -> Item {
        let colour = format!("c{}", index / self.sizes + 1);
        let mut item = Item::new(format!("{colour}-s{}", index % self.sizes + 1));
        item.group = Some(colour);
        if self.cover {
            item.understock_limit = Some(0.into());
        } else {
            item.overstock_limit = self.overstock_limit.map(Into::into);
        }
        item
    }
}
