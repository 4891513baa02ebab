//! Every choice of ratios and of packs that a small season has.

use std::collections::BTreeSet;

use super::model::{Member, Ratio, Season};
use crate::chain::Chain;
use crate::packs::Pack;

/// A season is small if no style has more stores, and no block more designs or sets to go through, than these.
const MOST_STORES: usize = 12;
const MOST_DESIGNS: usize = 3_000;
const MOST_SETS: f64 = 400_000.0;

/// More packs than this are not allocated at once.
const MOST_PACKS: usize = 10;

/// Styles that only the budget ties to the others.
pub(super) struct Block {
    pub styles: Vec<usize>,
    packs: Packs,
}

enum Packs {
    /// All that the one style's rules allow.
    Own(Vec<Pack>),
    /// Each choice is the places of some ratios.
    Shared { members: Vec<Member>, ratios: Vec<Ratio>, choices: Vec<Vec<usize>> },
}

/// None if the season is not small.
pub(super) fn blocks(season: &Season) -> Option<Vec<Block>> {
    if season.styles().any(|style| style.definition().stores.len() > MOST_STORES) {
        return None;
    }
    let chain = |style: usize| &season.styles[style].chain;
    let Some(most) = season.shared_packs() else {
        let block = |style: usize| {
            let (chain, sets) = (chain(style), chain(style).rules.groups());
            let sets = if chain.rules.single_group { sets } else { vec![(0..chain.item_count()).collect()] };
            let packs = sets.iter().map(|items| designs(chain, items)).collect::<Option<Vec<_>>>()?.concat();
            (set_count(chain, packs.len()) <= MOST_SETS)
                .then(|| Block { styles: vec![style], packs: Packs::Own(packs) })
        };
        return (0..season.styles.len()).map(block).collect();
    };
    let block = |members: &Vec<Member>| {
        let mut ratios = BTreeSet::new();
        for (member, items) in members.iter().flat_map(|own| own.colours.iter().map(move |items| (own, items))) {
            let items: Vec<usize> = items.iter().flatten().copied().collect();
            ratios.extend(designs(chain(member.style), &items)?.iter().filter_map(|pack| member.ratio(pack)));
        }
        let (count, styles) = (most.min(ratios.len()), members.iter().map(|member| member.style).collect());
        let sets = |own: &Member| set_count(chain(own.style), own.colours.len() * count + chain(own.style).fixed.len());
        let choice_count = combinations(ratios.len(), count);
        let is_small =
            choice_count * members.len() as f64 <= MOST_SETS && members.iter().map(sets).sum::<f64>() <= MOST_SETS;
        let choices = is_small.then(|| selections(ratios.len(), count, false))?;
        Some(Block {
            styles,
            packs: Packs::Shared { members: members.clone(), ratios: Vec::from_iter(ratios), choices },
        })
    };
    season.ranges.iter().map(|range| block(&range.members)).collect()
}

impl Block {
    pub fn choice_count(&self) -> usize {
        match &self.packs {
            Packs::Own(_) => 1,
            Packs::Shared { choices, .. } => choices.len(),
        }
    }

    /// The packs that a member may design under a choice. A copy of a fixed pack uses up no ratio.
    fn candidates(&self, chain: &Chain, choice: usize, member: usize) -> Vec<Pack> {
        let (member, ratios, choice) = match &self.packs {
            Packs::Own(packs) => return packs.clone(),
            Packs::Shared { members, ratios, choices } => (&members[member], ratios, &choices[choice]),
        };
        let pairs = (0..member.colours.len()).flat_map(|colour| choice.iter().map(move |&ratio| (colour, ratio)));
        let packs = pairs.filter_map(|(colour, ratio)| member.pack(colour, &ratios[ratio])).chain(chain.fixed_packs());
        Vec::from_iter(packs.filter(|pack| chain.rules.allows(pack)).collect::<BTreeSet<_>>())
    }

    /// The fixed packs and every candidate, if those are few and can do all that a set of them can.
    pub fn all_packs(&self, season: &Season, choice: usize, member: usize) -> Option<Vec<Pack>> {
        let chain = &season.styles[self.styles[member]].chain;
        let packs = [chain.fixed_packs(), self.candidates(chain, choice, member)].concat();
        (packs.len() <= MOST_PACKS && chain.terms.copies.is_none()).then_some(packs)
    }

    /// Each list of packs that a best plan may ship. Where a type costs something, a fixed pack's place may be empty.
    pub fn pack_sets(&self, season: &Season, choice: usize, member: usize) -> Vec<Vec<Pack>> {
        let chain = &season.styles[self.styles[member]].chain;
        let (candidates, repeats) = (self.candidates(chain, choice, member), chain.terms.copies.is_some());
        let most =
            if repeats && !candidates.is_empty() { chain.free_types } else { chain.free_types.min(candidates.len()) };
        let fewest = |most: usize| if chain.terms.pack_type > 0 { 0 } else { most };
        let mut sets = Vec::new();
        for given in (fewest(chain.fixed.len())..=chain.fixed.len())
            .flat_map(|count| selections(chain.fixed.len(), count, false))
        {
            let mut fixed = vec![vec![0; chain.item_count()]; chain.fixed.len()];
            given.into_iter().for_each(|place| fixed[place].clone_from(&chain.fixed[place].0));
            for designed in (fewest(most)..=most).flat_map(|count| selections(candidates.len(), count, repeats)) {
                sets.push(fixed.iter().chain(designed.iter().map(|&place| &candidates[place])).cloned().collect());
            }
        }
        sets
    }
}

/// Every allowed pack of just these items. None if there are too many.
fn designs(chain: &Chain, items: &[usize]) -> Option<Vec<Pack>> {
    let capacities = || chain.rules.capacities.iter().map(|&units| units as usize).filter(|_| chain.free_types > 0);
    if capacities().map(|units| combinations(items.len() + units - 1, units)).sum::<f64>() > MOST_DESIGNS as f64 {
        return None;
    }
    let pack = |places: Vec<usize>| {
        let mut pack = vec![0; chain.item_count()];
        places.into_iter().for_each(|place| pack[items[place]] += 1);
        pack
    };
    let all = capacities().flat_map(|units| selections(items.len(), units, true)).map(pack);
    Some(all.filter(|pack| chain.rules.allows(pack)).collect())
}

/// No fewer than the style's sets of packs from so many candidates.
fn set_count(chain: &Chain, candidates: usize) -> f64 {
    let repeats = if chain.terms.copies.is_some() { chain.free_types } else { 0 };
    let most = chain.free_types.min(candidates + repeats);
    match (chain.terms.pack_type, most + chain.fixed.len() > MOST_PACKS) {
        (_, true) => f64::INFINITY,
        (0, _) => combinations(candidates + repeats, most),
        _ => {
            (0..=most).map(|count| combinations(candidates + repeats, count)).sum::<f64>()
                * 2_f64.powi(chain.fixed.len() as i32)
        }
    }
}

fn combinations(of: usize, count: usize) -> f64 {
    (0..count).map(|taken| (of - taken) as f64 / (taken + 1) as f64).product()
}

/// Each ascending list of `count` places below `of`.
fn selections(of: usize, count: usize, repeats: bool) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |lists, length| {
        let end = if repeats { of } else { of + length + 1 - count };
        let longer = |list: Vec<usize>| {
            let first = list.last().map_or(0, |last| last + usize::from(!repeats));
            (first..end).map(move |place| [&list[..], &[place]].concat())
        };
        lists.into_iter().flat_map(longer).collect()
    })
}
