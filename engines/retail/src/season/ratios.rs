//! Proposes size ratios for the styles of one size range.
//!
//! With shared ratios, those styles are nearly one instance: its stores are the triples of style, colour and store,
//! and its items are the sizes. A single style's search designs ratios for a sample of that. It has to take the styles'
//! mean costs, so small changes to the ratios are then screened on each style's own.

use std::collections::BTreeSet;

use prepack_race::{Decimal, Halt};
use rand::prelude::*;

use super::model::{Member, Ratio, Season, SizeRange};
use super::pack_choice::choose;
use super::priced::Priced;
use super::workers::{Worker, Workers};
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::model::{Definition, FixedPack, Item, Store};
use crate::packs::{Random, size};

/// The stages of the screen: the cells of its sample, and how many times the wanted number of proposals it keeps.
const STAGES: [(u64, usize); 3] = [(2_000, 12), (8_000, 3), (48_000, 1)];

/// A sample takes at least so many of a style's stores, and else leaves styles out.
const LEAST_STORES: u64 = 12;

/// The changes that are screened at a time.
const MOST_NEIGHBOURS: usize = 400;

pub(super) struct Designer<'a> {
    pub range: &'a SizeRange,
    /// The members that may have designed packs.
    members: Vec<&'a Member>,
    /// The ratios that must stay, and how many more there may be.
    kept: Vec<Ratio>,
    pub free: usize,
    capacities: Vec<u32>,
}

impl<'a> Designer<'a> {
    /// Where ratios need not be shared, they are only a quick start, with as many as the styles have types for.
    pub fn new(season: &Season, range: &'a SizeRange) -> Self {
        let chain = |member: &Member| &season.open(member.style).chain;
        let members: Vec<&Member> = range.members.iter().filter(|own| chain(own).free_types > 0).collect();
        let usual = members.iter().map(|own| chain(own).free_types.div_ceil(own.colours.len())).max();
        let kept = if season.shared_packs().is_some() { season.kept_ratios(range) } else { Vec::new() };
        let usable = members.iter().map(|own| chain(own).free_types).sum::<usize>();
        let free = season.shared_packs().or(usual).unwrap_or(0).saturating_sub(kept.len()).min(usable);
        let capacities: BTreeSet<u32> = members.iter().flat_map(|own| chain(own).rules.capacities.clone()).collect();
        Self { range, members, kept, free, capacities: capacities.into_iter().collect() }
    }

    /// The kept ratios, and then these.
    pub fn with_kept(&self, free: &[Ratio]) -> Vec<Ratio> {
        [&self.kept[..], free].concat()
    }

    /// How many ratios to design together. Ratios that complement each other are of no use to a colour that has
    /// types for only one of them, so then the first of two tries has fewer.
    pub fn counts(&self, priced: &[Priced]) -> [usize; 2] {
        let types = |member: &&Member| priced[member.style].instance.chain.free_types / member.colours.len();
        let mut by_colour: Vec<usize> = self.members.iter().map(types).collect();
        by_colour.sort_unstable();
        [by_colour.get(by_colour.len() / 2).map_or(0, |&usual| usual.max(1).min(self.free)), self.free]
    }

    /// So many fresh ratios, from so much `work` on a sample of so many triples.
    pub fn design(
        &self,
        count: usize,
        priced: &[Priced],
        triples: usize,
        work: u64,
        worker: &mut Worker<'_>,
    ) -> Result<Vec<Ratio>, Halt> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut ratios = BTreeSet::new();
        if let Ok(instance) = Instance::new(Definition {
            max_pack_types: self.kept.len() + count,
            ..self.pooled(priced, triples, &mut worker.random)
        }) {
            let outcome = worker.race(instance, &["search"], None, work)?;
            ratios.extend(outcome.plan.iter().flat_map(|plan| plan.packs[self.kept.len()..].iter().cloned()));
        }
        // Small changes can start from any ratio, but not from none.
        for _ in ratios.len()..count {
            ratios.insert(self.random_ratio(&mut worker.random));
        }
        Ok(ratios.into_iter().collect())
    }

    fn random_ratio(&self, random: &mut Random) -> Ratio {
        let mut ratio = vec![0; self.range.sizes.len()];
        for _ in 0..self.capacities.choose(random).copied().unwrap_or(0) {
            ratio[random.random_range(0..self.range.sizes.len())] += 1;
        }
        ratio
    }

    /// The instance of every so many triples, in the order of their demand. The rules of one member stand for all.
    fn pooled(&self, priced: &[Priced], count: usize, random: &mut Random) -> Definition {
        let mut triples = Vec::new();
        for (place, member) in self.members.iter().enumerate() {
            let chain = &priced[member.style].instance.chain;
            for (colour, items) in member.colours.iter().enumerate() {
                let wanted =
                    |&merged: &usize| items.iter().flatten().map(|&item| chain.wanted(merged, item)).sum::<i64>();
                let stores = chain.merged_into.iter().map(wanted).enumerate().filter(|own| own.1 > 0);
                triples.extend(stores.map(|(store, wanted)| (wanted, random.random::<u32>(), place, colour, store)));
            }
        }
        triples.sort_unstable();
        let stride = triples.len().div_ceil(count).max(1);
        let sample: Vec<_> = triples.into_iter().skip(random.random_range(0..stride)).step_by(stride).collect();
        let definition = |place: usize| priced[self.members[place].style].instance.definition();
        let mean = |cost: fn(&Definition, usize) -> Decimal| {
            let sum = sample.iter().map(|own| own.0 as f64 * cost(definition(own.2), 0).to_f64()).sum::<f64>();
            sum / sample.iter().map(|own| own.0 as f64).sum::<f64>().max(1.0)
        };
        let [under, over] = [mean(Definition::understock_cost_of), mean(Definition::overstock_cost_of)];
        // Whole costs keep the evaluator's numbers narrow.
        let whole = |cost: f64| Decimal::from((20.0 * cost / (under + over).max(1e-9)).round() as u32);
        let typical = sample.choose(random).map_or(0, |own| own.2);
        let (member, rules) = (self.members[typical], definition(typical));
        let item = |(place, size): (usize, &String)| {
            let own = member.colours.iter().find_map(|items| items[place]).map(|item| &rules.items[item]);
            let (min_per_pack, max_per_pack, weight) =
                own.map(|own| (own.min_per_pack, own.max_per_pack, own.weight)).unwrap_or_default();
            Item { min_per_pack, max_per_pack, weight, ..Item::new(format!("{place} {size}")) }
        };
        let store = |(number, &(_, _, place, colour, store)): (usize, &(i64, u32, usize, usize, usize))| {
            triple(number, &priced[self.members[place].style].instance, &self.members[place].colours[colour], store)
        };
        let kept = |(number, ratio): (usize, &Ratio)| FixedPack::new(number.to_string(), ratio.clone());
        Definition {
            capacities: rules.capacities.clone(),
            understock_cost: whole(under).max(1.into()),
            overstock_cost: whole(over).max(1.into()),
            handling_cost: whole(rules.handling_cost.to_f64()),
            loose_cost: rules.loose_cost.map(|cost| whole(cost.to_f64())),
            items: self.range.sizes.iter().enumerate().map(item).collect(),
            stores: sample.iter().enumerate().map(store).collect(),
            fixed_packs: self.kept.iter().enumerate().map(kept).collect(),
            ship_without_demand: true,
            uncertainty: rules.uncertainty,
            max_copies: rules.max_copies,
            max_pack_weight: rules.max_pack_weight,
            ..Definition::default()
        }
    }

    /// The sets that differ from `ratios` in one of them: by a unit that moves, or by a step to the next capacity.
    pub fn neighbours(&self, ratios: &[Ratio], random: &mut Random) -> Vec<Vec<Ratio>> {
        let (sizes, mut sets) = (self.range.sizes.len(), BTreeSet::new());
        // A place that is not in use yet is filled by a change to another ratio.
        let places = (0..ratios.len()).map(|place| (place, place));
        let spare = (0..ratios.len()).filter(|_| ratios.len() < self.free).map(|place| (place, ratios.len()));
        for (from, place) in places.chain(spare) {
            let mut changed = vec![self.random_ratio(random)];
            for (gone, come) in (0..sizes).flat_map(|gone| (0..sizes).map(move |come| (gone, come))) {
                let mut ratio = ratios[from].clone();
                ratio[come] += 1;
                changed.extend(ratio[gone].checked_sub(1).map(|left| ratio[gone] = left).map(|()| ratio));
            }
            let next = self.capacities.partition_point(|&capacity| capacity < size(&ratios[from]));
            for &capacity in [next.wrapping_sub(1), next + 1].iter().filter_map(|&own| self.capacities.get(own)) {
                changed.extend((0..4 * sizes).map(|_| resized(&ratios[from], capacity, random)));
            }
            for ratio in changed.into_iter().filter(|ratio| !ratios.contains(ratio) && !self.kept.contains(ratio)) {
                let others = ratios.iter().enumerate().filter(|own| own.0 != place).map(|own| own.1.clone());
                sets.insert(others.chain([ratio]).collect::<BTreeSet<_>>());
            }
        }
        sets.into_iter().map(Vec::from_iter).sample(random, MOST_NEIGHBOURS)
    }

    /// The most promising few, best first, by ever larger samples of the stores. A style's rows are left out.
    pub fn screen(
        &self,
        mut sets: Vec<Vec<Ratio>>,
        wanted: usize,
        priced: &[Priced],
        workers: &mut Workers<'_>,
    ) -> Result<Vec<Vec<Ratio>>, Halt> {
        let chain = |member: &Member| &priced[member.style].instance.chain;
        let all: u64 = self.members.iter().map(|member| chain(member).cell_count()).sum();
        let least: u64 = self.members.iter().map(|own| LEAST_STORES * chain(own).item_count() as u64).sum();
        for (cells, factor) in STAGES {
            let part = (cells as f64 / least as f64).min(1.0);
            let members =
                self.members.iter().sample(&mut workers.random, (part * self.members.len() as f64).ceil() as usize);
            let stride = ((part * all as f64 / cells as f64) as usize).max(1);
            let costs = workers.map(&members, |member, worker| {
                let whole = chain(member);
                let first = worker.random.random_range(0..stride.min(whole.weights.len()));
                let stores: Vec<usize> = whole.stores().skip(first).step_by(stride).collect();
                let mut sample = whole.with_stores(&stores);
                sample.terms.pack_type /= stride as i64;
                let (mut evaluator, scale) =
                    (Evaluator::new(&sample), priced[member.style].instance.scales.objective());
                let mut cost = |set: &Vec<Ratio>| {
                    let packs = choose(member, &sample, &self.with_kept(set), worker)?;
                    worker.spend(2)?;
                    Ok(evaluator.cost(&packs, worker)? as f64 / scale as f64)
                };
                sets.iter().map(&mut cost).collect::<Result<Vec<f64>, Halt>>()
            })?;
            let sums = (0..sets.len()).map(|set| costs.iter().map(|own| own[set]).sum::<f64>());
            let mut ranked: Vec<(f64, Vec<Ratio>)> = sums.zip(std::mem::take(&mut sets)).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            let is_last = stride == 1 && part == 1.0;
            sets = ranked.into_iter().take(wanted * if is_last { 1 } else { factor }).map(|own| own.1).collect();
            if is_last {
                break;
            }
        }
        Ok(sets)
    }
}

/// What one store wants of one colour, as a store whose items are the sizes.
fn triple(number: usize, style: &Instance, items: &[Option<usize>], store: usize) -> Store {
    let (definition, chain) = (style.definition(), &style.chain);
    let (own, cells) = (&definition.stores[store], &chain.cells[chain.merged_into[store]]);
    let row = |value: &dyn Fn(usize) -> u32| Some(items.iter().map(|item| item.map_or(0, value)).collect());
    let limit =
        |item: &Option<usize>| item.map_or(Some(Decimal::default()), |item| definition.overstock_limit_of(own, item));
    Store {
        overstock_limit: Some(items.iter().map(limit).collect()),
        minimum: row(&|item| if own.kept.is_some() { 0 } else { cells[item].required as u32 }),
        on_hand: row(&|item| own.held(item)),
        ..Store::new(
            number.to_string(),
            items.iter().map(|item| item.map(|own_item| own.demand[own_item]).unwrap_or_default()),
        )
    }
}

/// The ratio with units added or taken at random, to this capacity. A long way is mostly gone in proportion.
fn resized(ratio: &[u32], capacity: u32, random: &mut Random) -> Ratio {
    let is_far = size(ratio).abs_diff(capacity) > ratio.len() as u32;
    let scaled = |&units: &u32| {
        if is_far { (u64::from(units) * u64::from(capacity) / u64::from(size(ratio))) as u32 } else { units }
    };
    let mut resized: Ratio = ratio.iter().map(scaled).collect();
    while size(&resized) != capacity {
        let (place, grows) = (random.random_range(0..ratio.len()), size(&resized) < capacity);
        resized[place] = if grows { resized[place] + 1 } else { resized[place].saturating_sub(1) };
    }
    resized
}
