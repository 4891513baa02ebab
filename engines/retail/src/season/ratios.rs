//! Proposes size ratios for the styles of one size range.
//!
//! With shared ratios, those styles are nearly one instance, and a single style's search designs ratios for a
//! [pooled](super::pooling) sample of it. That has only the styles' mean costs, so small changes to the ratios are then
//! screened on each style's true costs, by successive halving.

use std::collections::BTreeSet;

use prepack_race::Halt;
use rand::prelude::*;

use super::model::{Member, Ratio, Season, SizeRange};
use super::pack_choice::choose_packs;
use super::pooling::Pool;
use super::priced::Priced;
use super::workers::{Worker, Workers};
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::{Random, size};

/// One stage of the screen.
struct Stage {
    /// The stores times items of its sample.
    cells: u64,
    /// How many sets of ratios it keeps for each that is wanted in the end.
    kept_per_wanted: usize,
}

const STAGES: [Stage; 3] = [
    Stage { cells: 2_000, kept_per_wanted: 12 },
    Stage { cells: 8_000, kept_per_wanted: 3 },
    Stage { cells: 48_000, kept_per_wanted: 1 },
];

/// A sample leaves styles out sooner than take fewer of a style's stores than this.
const LEAST_STORES: u64 = 12;

/// The most changes that are screened at a time.
const MOST_NEIGHBOURS: usize = 400;

/// Designs, varies and screens the ratios of one size range. A *set* of ratios leaves out those that are kept.
pub(super) struct Designer<'a> {
    pub range: &'a SizeRange,
    /// The members that may have designed packs.
    members: Vec<&'a Member>,
    /// The ratios of deliveries that must stay.
    kept: Vec<Ratio>,
    /// The most ratios that there may be beside the kept ones.
    pub most_ratios: usize,
    /// Every capacity that some member allows, in ascending order.
    capacities: Vec<u32>,
}

impl<'a> Designer<'a> {
    /// Where ratios need not be shared, they are only a quick start, with as many as the styles have types for.
    pub fn new(season: &Season, range: &'a SizeRange) -> Self {
        let chain_of = |member: &Member| &season.to_plan(member.style).chain;
        let members: Vec<&Member> = range.members.iter().filter(|member| chain_of(member).free_types > 0).collect();
        let types_per_colour = members.iter().map(|member| chain_of(member).free_types.div_ceil(member.colours.len()));
        let allowed = season.shared_packs().or(types_per_colour.max()).unwrap_or(0);
        let kept = if season.shared_packs().is_some() { season.kept_ratios(range) } else { Vec::new() };
        let usable: usize = members.iter().map(|member| chain_of(member).free_types).sum();
        let most_ratios = allowed.saturating_sub(kept.len()).min(usable);
        let capacities: BTreeSet<u32> =
            members.iter().flat_map(|member| chain_of(member).rules.capacities.clone()).collect();
        Self { range, members, kept, most_ratios, capacities: Vec::from_iter(capacities) }
    }

    /// The kept ratios, and then those of the set.
    pub fn with_kept(&self, set: &[Ratio]) -> Vec<Ratio> {
        [&self.kept[..], set].concat()
    }

    /// How many ratios the median member has types for in each colour. Designing only that many is worth a try, since
    /// ratios that complement each other are of no use to a colour that can have only one of them.
    pub fn usual_ratio_count(&self, priced: &[Priced]) -> usize {
        let types_per_colour = |member: &&Member| priced[member.style].instance.chain.free_types / member.colours.len();
        let mut counts: Vec<usize> = self.members.iter().map(types_per_colour).collect();
        counts.sort_unstable();
        counts.get(counts.len() / 2).map_or(0, |&median| median.max(1).min(self.most_ratios))
    }

    /// A set of `count` fresh ratios, from this much `work` on a sample of this many `triples` of style, colour and
    /// store.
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
        let pool = Pool { sizes: &self.range.sizes, members: &self.members, priced };
        let mut ratios = BTreeSet::new();
        if let Ok(instance) = Instance::new(pool.definition(triples, &self.kept, count, &mut worker.random))
            && let Some(plan) = worker.race(instance, &["search"], None, work)?.plan
        {
            ratios.extend(plan.packs[self.kept.len()..].iter().cloned());
        }
        // Small changes can start from any ratio, but not from none.
        for _ in ratios.len()..count {
            ratios.insert(self.random_ratio(&mut worker.random));
        }
        Ok(Vec::from_iter(ratios))
    }

    fn random_ratio(&self, random: &mut Random) -> Ratio {
        let mut ratio = vec![0; self.range.sizes.len()];
        let capacity = self.capacities.choose(random).copied().unwrap_or(0);
        for _ in 0..capacity {
            ratio[random.random_range(0..self.range.sizes.len())] += 1;
        }
        ratio
    }

    /// A sample of the sets in which a variant of one of the `ratios` replaces it, or joins it if there is room.
    pub fn neighbours(&self, ratios: &[Ratio], random: &mut Random) -> Vec<Vec<Ratio>> {
        let mut sets = BTreeSet::new();
        let mut add_variants = |original: &Ratio, others: &[Ratio]| {
            for variant in self.variants(original, random) {
                if !ratios.contains(&variant) && !self.kept.contains(&variant) {
                    let set: BTreeSet<Ratio> = others.iter().cloned().chain([variant]).collect();
                    sets.insert(set);
                }
            }
        };
        for (place, ratio) in ratios.iter().enumerate() {
            add_variants(ratio, &[&ratios[..place], &ratios[place + 1..]].concat());
        }
        if ratios.len() < self.most_ratios {
            for ratio in ratios {
                add_variants(ratio, ratios);
            }
        }
        sets.into_iter().map(Vec::from_iter).sample(random, MOST_NEIGHBOURS)
    }

    /// A random ratio, every move of one unit to another size, and some steps to the next capacity down and up.
    fn variants(&self, ratio: &Ratio, random: &mut Random) -> Vec<Ratio> {
        let size_count = self.range.sizes.len();
        let mut variants = vec![self.random_ratio(random)];
        for from in (0..size_count).filter(|&from| ratio[from] > 0) {
            for to in 0..size_count {
                let mut variant = ratio.clone();
                variant[from] -= 1;
                variant[to] += 1;
                variants.push(variant);
            }
        }
        let place = self.capacities.partition_point(|&capacity| capacity < size(ratio));
        let next_smaller = self.capacities[..place].last();
        let next_larger = self.capacities.get(place + 1);
        for &capacity in next_smaller.into_iter().chain(next_larger) {
            variants.extend((0..4 * size_count).map(|_| resized(ratio, capacity, random)));
        }
        variants
    }

    /// The `wanted` most promising sets, best first, by ever larger samples of the stores. A style's rows are left out.
    pub fn screen(
        &self,
        mut sets: Vec<Vec<Ratio>>,
        wanted: usize,
        priced: &[Priced],
        workers: &mut Workers<'_>,
    ) -> Result<Vec<Vec<Ratio>>, Halt> {
        let chains = || self.members.iter().map(|member| &priced[member.style].instance.chain);
        let all_cells: u64 = chains().map(|chain| chain.cell_count()).sum();
        let least_cells: u64 = chains().map(|chain| LEAST_STORES * chain.item_count() as u64).sum();
        for stage in STAGES {
            let part_of_members = (stage.cells as f64 / least_cells as f64).min(1.0);
            let member_count = (part_of_members * self.members.len() as f64).ceil() as usize;
            let members = self.members.iter().sample(&mut workers.random, member_count);
            let stride = ((part_of_members * all_cells as f64 / stage.cells as f64) as usize).max(1);
            let costs_by_member = workers.map(&members, |member, worker| {
                self.sampled_costs(&sets, member, &priced[member.style].instance, stride, worker)
            })?;
            sets = cheapest_first(sets, &costs_by_member);
            let saw_every_store = stride == 1 && part_of_members == 1.0;
            if saw_every_store {
                sets.truncate(wanted);
                break;
            }
            sets.truncate(wanted * stage.kept_per_wanted);
        }
        Ok(sets)
    }

    /// What each set of ratios costs every `stride`th store of one member, in the user's units.
    fn sampled_costs(
        &self,
        sets: &[Vec<Ratio>],
        member: &Member,
        style: &Instance,
        stride: usize,
        worker: &mut Worker<'_>,
    ) -> Result<Vec<f64>, Halt> {
        let first_store = worker.random.random_range(0..stride.min(style.chain.weights.len()));
        let stores: Vec<usize> = style.chain.stores().skip(first_store).step_by(stride).collect();
        let mut sample = style.chain.with_stores(&stores);
        sample.terms.pack_type /= stride as i64;
        let mut evaluator = Evaluator::new(&sample);
        let mut costs = Vec::new();
        for set in sets {
            let packs = choose_packs(member, &sample, &self.with_kept(set), worker)?;
            worker.spend(2)?;
            costs.push(evaluator.cost(&packs, worker)? as f64 / style.scales.objective() as f64);
        }
        Ok(costs)
    }
}

/// The sets in the order of their total cost. Each member has a cost for each set.
fn cheapest_first(sets: Vec<Vec<Ratio>>, costs_by_member: &[Vec<f64>]) -> Vec<Vec<Ratio>> {
    let totals = (0..sets.len()).map(|set| costs_by_member.iter().map(|costs| costs[set]).sum::<f64>());
    let mut ranked: Vec<_> = totals.zip(sets).collect();
    ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    ranked.into_iter().map(|(_, set)| set).collect()
}

/// The ratio with units added or taken at random, to this capacity. A long way is mostly gone in proportion.
fn resized(ratio: &[u32], capacity: u32, random: &mut Random) -> Ratio {
    let mut resized = ratio.to_vec();
    if size(ratio).abs_diff(capacity) > ratio.len() as u32 {
        for units in &mut resized {
            *units = (u64::from(*units) * u64::from(capacity) / u64::from(size(ratio))) as u32;
        }
    }
    while size(&resized) != capacity {
        let place = random.random_range(0..ratio.len());
        if size(&resized) < capacity {
            resized[place] += 1;
        } else {
            resized[place] = resized[place].saturating_sub(1);
        }
    }
    resized
}
