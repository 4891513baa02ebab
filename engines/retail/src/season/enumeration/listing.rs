//! Lists every choice of ratios and every set of packs that a small season has.

use std::collections::BTreeSet;

use crate::chain::Chain;
use crate::packs::{Pack, size};
use crate::season::model::{Member, Ratio, Season};

/// A season is small only if no style has more stores than this.
const MOST_STORES: usize = 12;

/// The most possible packs of one style, or of one colour if packs do not mix colours.
const MOST_DESIGNS: usize = 3_000;

/// The most sets of packs, or choices of ratios, that one block may have.
const MOST_SETS: f64 = 400_000.0;

/// More packs than this are not allocated at once.
const MOST_PACKS: usize = 10;

/// Styles that only the budget ties to the others. A *member* is a place among its styles.
pub(super) struct Block {
    pub styles: Vec<usize>,
    packs: Packs,
}

/// Where a block's designed packs come from.
enum Packs {
    /// The block is one style, which may design any of these packs.
    Unshared(Vec<Pack>),
    /// The block is a size range. Each choice is the places of some of the ratios, which all members then share.
    Shared { members: Vec<Member>, ratios: Vec<Ratio>, choices: Vec<Vec<usize>> },
}

/// The season's blocks. None if the season is not small.
pub(super) fn blocks(season: &Season) -> Option<Vec<Block>> {
    if season.styles().any(|style| style.definition().stores.len() > MOST_STORES) {
        return None;
    }
    match season.shared_packs() {
        Some(most) => season.ranges.iter().map(|range| Block::of_range(season, &range.members, most)).collect(),
        None => (0..season.styles.len()).map(|style| Block::of_style(season, style)).collect(),
    }
}

/// The number of packs that are not empty.
pub(super) fn type_count(packs: &[Pack]) -> i64 {
    packs.iter().filter(|pack| size(pack) > 0).count() as i64
}

impl Block {
    /// The block of a style that shares no ratios. None if it has too many sets of packs.
    fn of_style(season: &Season, style: usize) -> Option<Self> {
        let chain = &season.styles[style].chain;
        let item_sets =
            if chain.rules.single_group { chain.rules.groups() } else { vec![(0..chain.item_count()).collect()] };
        let mut packs = Vec::new();
        for items in item_sets {
            packs.extend(designs(chain, &items)?);
        }
        (pack_set_count(chain, packs.len()) <= MOST_SETS)
            .then(|| Self { styles: vec![style], packs: Packs::Unshared(packs) })
    }

    /// The block of a size range's members. None if it has too many choices of ratios or sets of packs.
    fn of_range(season: &Season, members: &[Member], most_ratios: usize) -> Option<Self> {
        let chain_of = |member: &Member| &season.styles[member.style].chain;
        let mut ratios = BTreeSet::new();
        for member in members {
            for colour in &member.colours {
                let items: Vec<usize> = colour.iter().flatten().copied().collect();
                ratios.extend(designs(chain_of(member), &items)?.iter().filter_map(|pack| member.ratio(pack)));
            }
        }
        let chosen = most_ratios.min(ratios.len());
        let sets_of = |member: &Member| {
            let chain = chain_of(member);
            pack_set_count(chain, member.colours.len() * chosen + chain.fixed.len())
        };
        let is_small = binomial(ratios.len(), chosen) * members.len() as f64 <= MOST_SETS
            && members.iter().map(sets_of).sum::<f64>() <= MOST_SETS;
        if !is_small {
            return None;
        }
        let choices = combinations(ratios.len(), chosen, Repeats::Forbidden);
        Some(Self {
            styles: members.iter().map(|member| member.style).collect(),
            packs: Packs::Shared { members: members.to_vec(), ratios: Vec::from_iter(ratios), choices },
        })
    }

    /// The number of choices of ratios. A style that shares none has a single choice.
    pub fn choice_count(&self) -> usize {
        match &self.packs {
            Packs::Unshared(_) => 1,
            Packs::Shared { choices, .. } => choices.len(),
        }
    }

    /// The packs that a member, whose `chain` this is, may design under a choice.
    fn candidates(&self, chain: &Chain, choice: usize, member: usize) -> Vec<Pack> {
        match &self.packs {
            Packs::Unshared(packs) => packs.clone(),
            Packs::Shared { members, ratios, choices } => {
                let member = &members[member];
                // A copy of a fixed pack uses up no ratio.
                let mut packs = BTreeSet::from_iter(chain.fixed_packs());
                for colour in 0..member.colours.len() {
                    packs.extend(choices[choice].iter().filter_map(|&ratio| member.pack(colour, &ratios[ratio])));
                }
                packs.into_iter().filter(|pack| chain.rules.allows(pack)).collect()
            }
        }
    }

    /// A member's fixed packs and every candidate, if those are few and can do all that a set of them can.
    pub fn all_packs(&self, season: &Season, choice: usize, member: usize) -> Option<Vec<Pack>> {
        let chain = &season.styles[self.styles[member]].chain;
        let packs = [chain.fixed_packs(), self.candidates(chain, choice, member)].concat();
        (packs.len() <= MOST_PACKS && repeats_in(chain) == Repeats::Forbidden).then_some(packs)
    }

    /// Each list of packs that a member's best plan may ship. A fixed pack that is left out has an empty place.
    pub fn pack_sets(&self, season: &Season, choice: usize, member: usize) -> Vec<Vec<Pack>> {
        let chain = &season.styles[self.styles[member]].chain;
        let candidates = self.candidates(chain, choice, member);
        let repeats = repeats_in(chain);
        let may_fill_all_types = repeats == Repeats::Allowed && !candidates.is_empty();
        let most_designed = if may_fill_all_types { chain.free_types } else { chain.free_types.min(candidates.len()) };
        // Where types cost nothing, a further pack does no harm, so only the fullest sets are listed.
        let subsets = |total: usize, most: usize, repeats: Repeats| -> Vec<Vec<usize>> {
            let fewest = if chain.terms.pack_type > 0 { 0 } else { most };
            (fewest..=most).flat_map(|count| combinations(total, count, repeats)).collect()
        };
        let fixed_packs = chain.fixed_packs();
        let designed_subsets = subsets(candidates.len(), most_designed, repeats);
        let mut sets = Vec::new();
        for fixed_places in subsets(fixed_packs.len(), fixed_packs.len(), Repeats::Forbidden) {
            let mut fixed = vec![vec![0; chain.item_count()]; fixed_packs.len()];
            for place in fixed_places {
                fixed[place].clone_from(&fixed_packs[place]);
            }
            for designed in &designed_subsets {
                sets.push(fixed.iter().chain(designed.iter().map(|&place| &candidates[place])).cloned().collect());
            }
        }
        sets
    }
}

/// Whether a combination may hold the same thing twice.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeats {
    Allowed,
    Forbidden,
}

/// Two types with the same contents are of use only where a store's copies of one type are limited.
fn repeats_in(chain: &Chain) -> Repeats {
    if chain.terms.copies.is_some() { Repeats::Allowed } else { Repeats::Forbidden }
}

/// Every pack of just these items that the chain may design. None if there are too many.
fn designs(chain: &Chain, items: &[usize]) -> Option<Vec<Pack>> {
    if chain.free_types == 0 {
        return Some(Vec::new());
    }
    let capacities = || chain.rules.capacities.iter().map(|&capacity| capacity as usize);
    let count: f64 = capacities().map(|capacity| binomial(items.len() + capacity - 1, capacity)).sum();
    if count > MOST_DESIGNS as f64 {
        return None;
    }
    let mut packs = Vec::new();
    for units in capacities().flat_map(|capacity| combinations(items.len(), capacity, Repeats::Allowed)) {
        let mut pack = vec![0; chain.item_count()];
        for place in units {
            pack[items[place]] += 1;
        }
        if chain.rules.allows(&pack) {
            packs.push(pack);
        }
    }
    Some(packs)
}

/// At least the number of a style's sets of packs from this many candidates. It is infinite if a set is too large.
fn pack_set_count(chain: &Chain, candidates: usize) -> f64 {
    let choosable = if repeats_in(chain) == Repeats::Allowed { candidates + chain.free_types } else { candidates };
    let most_designed = chain.free_types.min(choosable);
    if most_designed + chain.fixed.len() > MOST_PACKS {
        f64::INFINITY
    } else if chain.terms.pack_type == 0 {
        binomial(choosable, most_designed)
    } else {
        let designed_subsets: f64 = (0..=most_designed).map(|count| binomial(choosable, count)).sum();
        designed_subsets * 2_f64.powi(chain.fixed.len() as i32)
    }
}

fn binomial(total: usize, count: usize) -> f64 {
    (0..count).map(|taken| (total - taken) as f64 / (taken + 1) as f64).product()
}

/// Each ascending list of `count` places below `total`, in lexicographic order.
fn combinations(total: usize, count: usize, repeats: Repeats) -> Vec<Vec<usize>> {
    let mut lists: Vec<Vec<usize>> = vec![Vec::new()];
    for length in 1..=count {
        let mut longer = Vec::new();
        for list in lists {
            let next_places = match repeats {
                Repeats::Allowed => list.last().copied().unwrap_or(0)..total,
                // There must be room above for the rest of the list.
                Repeats::Forbidden => list.last().map_or(0, |last| last + 1)..total + length - count,
            };
            longer.extend(next_places.map(|place| [&list[..], &[place]].concat()));
        }
        lists = longer;
    }
    lists
}
