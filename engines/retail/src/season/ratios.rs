//! Designs size ratios for the styles of one size range.
//!
//! With shared ratios, those styles are nearly one instance, and a single style's search designs ratios for a
//! [pooled](super::pooling) sample of it. That has only the styles' mean costs and none of their rows. So the ratios are
//! then annealed on [lots](super::lots) of the styles themselves, as a single style's packs are under its rows.

use std::collections::BTreeSet;

use prepack_race::Halt;
use rand::prelude::*;

use super::lots::Lot;
use super::model::{Member, Ratio, Season, SizeRange};
use super::pooling::Pool;
use super::priced::Priced;
use super::ratio_walk::RatioWalk;
use super::workers::Worker;
use crate::engines::Balancing;
use crate::instance::Instance;
use crate::model::Definition;
use crate::packs::size;

/// The triples of style, colour and store that moves on the ratios take their shapes from.
const SHAPING_TRIPLES: usize = 100;

/// Designs and improves the ratios of one size range. A *set* of ratios leaves out those that are kept.
pub(super) struct Designer<'a> {
    pub range: &'a SizeRange,
    /// The members that may have designed packs.
    pub members: Vec<&'a Member>,
    /// The ratios of deliveries that must stay.
    pub kept: Vec<Ratio>,
    /// The most ratios that there may be beside the kept ones.
    pub most_ratios: usize,
}

/// A set of ratios, with its value on some lots.
pub(super) struct ValuedSet {
    pub ratios: Vec<Ratio>,
    pub value: f64,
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
        Self { range, members, kept, most_ratios }
    }

    /// The kept ratios, and then those of the set.
    pub fn with_kept(&self, set: &[Ratio]) -> Vec<Ratio> {
        [&self.kept[..], set].concat()
    }

    /// The set that has these ratios: in order, each once, and none that is empty or kept.
    pub fn set_of(&self, ratios: impl IntoIterator<Item = Ratio>) -> Vec<Ratio> {
        let is_new = |ratio: &Ratio| size(ratio) > 0 && !self.kept.contains(ratio);
        Vec::from_iter(BTreeSet::from_iter(ratios.into_iter().filter(is_new)))
    }

    /// How many ratios the median member has types for in each colour. Designing only that many is worth a try, since
    /// ratios that complement each other are of no use to a colour that can have only one of them.
    pub fn usual_ratio_count(&self, priced: &[Priced]) -> usize {
        let types_per_colour = |member: &&Member| priced[member.style].instance.chain.free_types / member.colours.len();
        let mut counts: Vec<usize> = self.members.iter().map(types_per_colour).collect();
        counts.sort_unstable();
        counts.get(counts.len() / 2).map_or(0, |&median| median.max(1).min(self.most_ratios))
    }

    /// A set of up to `count` fresh ratios, from this much `work` on a sample of this many `triples` of style, colour
    /// and store.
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
        let Ok(pooled) = Instance::new(self.pooled(count, priced, triples, worker)) else { return Ok(Vec::new()) };
        let plan = worker.race(pooled, &["search"], None, work)?.plan;
        Ok(self.set_of(plan.iter().flat_map(|plan| plan.packs.clone())))
    }

    /// The best set on these `lots` that annealing finds from `start`, with this much `work`.
    pub fn anneal(
        &self,
        start: &[Ratio],
        lots: &[Lot],
        priced: &[Priced],
        work: u64,
        worker: &mut Worker<'_>,
    ) -> Result<ValuedSet, Halt> {
        let mut ratios = self.with_kept(start);
        ratios.resize(self.kept.len() + self.most_ratios, vec![0; self.range.sizes.len()]);
        let mut walk = RatioWalk::new(lots, ratios, worker)?;
        if work > 0
            && self.most_ratios > 0
            && let Some(pooled) = self.shaping_instance(priced, worker)
        {
            let mut random = worker.random.fork();
            Balancing::default().anneal(&mut walk, &pooled.chain, &[], work, &mut random, worker)?;
        }
        Ok(ValuedSet { ratios: self.set_of(walk.best), value: walk.best_value })
    }

    /// The members as one instance with types for `count` ratios. One member's rules on packs stand for all.
    fn pooled(&self, count: usize, priced: &[Priced], triples: usize, worker: &mut Worker<'_>) -> Definition {
        let pool = Pool { sizes: &self.range.sizes, members: &self.members, priced };
        pool.definition(triples, &self.kept, count, &mut worker.random)
    }

    /// A small pooled instance for the moves on ratios, which has every capacity that some member allows.
    fn shaping_instance(&self, priced: &[Priced], worker: &mut Worker<'_>) -> Option<Instance> {
        let capacities_of = |member: &&Member| priced[member.style].instance.chain.rules.capacities.clone();
        let capacities = Vec::from_iter(BTreeSet::from_iter(self.members.iter().flat_map(capacities_of)));
        Instance::new(Definition { capacities, ..self.pooled(self.most_ratios, priced, SHAPING_TRIPLES, worker) }).ok()
    }
}
