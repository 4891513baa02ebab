//! Which of the shared ratios a style is packed in, colour by colour.

use prepack_race::Halt;

use super::model::{Member, Ratio};
use super::packer::Packer;
use super::priced::Priced;
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::meter::Meter;
use crate::packs::{Pack, size};

/// Some packs, with what the stores cost under them. It leaves out the cost of types.
struct PackSet {
    packs: Vec<Pack>,
    cost: i64,
}

/// The chain's fixed packs, and then the pack of each ratio in each colour. One that may not be designed is empty.
pub(super) fn candidates(member: &Member, chain: &Chain, ratios: &[Ratio]) -> Vec<Pack> {
    let is_designable = |pack: &Pack| {
        chain.free_types > 0 && chain.rules.allows(pack) && chain.fixed.iter().all(|fixed| fixed.units != *pack)
    };
    let mut packs = chain.fixed_packs();
    for ratio in ratios {
        for colour in 0..member.colours.len() {
            let pack = member.pack(colour, ratio).filter(is_designable);
            packs.push(pack.unwrap_or_else(|| vec![0; chain.item_count()]));
        }
    }
    packs
}

/// The packs of the `ratios` that a style is allocated from. Under rows, a [`Packer`] chooses among all of them as it
/// allocates. Otherwise they are chosen here. `unpriced` is the style's chain without a price on money.
pub(super) fn packs_to_offer(
    member: &Member,
    unpriced: &Chain,
    priced: &Priced,
    ratios: &[Ratio],
    meter: &mut dyn Meter,
) -> Result<Vec<Pack>, Halt> {
    let mut packs = candidates(member, unpriced, ratios);
    packs.retain(|pack| size(pack) > 0);
    if Packer::allocates(unpriced, packs.len()) {
        return Ok(packs);
    }
    choose_packs(&priced.instance.chain, packs, meter)
}

/// The chain's fixed packs, and those of the other `candidates` that are worth a pack type if the rows are left out. A
/// dynamic programme shares the types among the colours.
fn choose_packs(chain: &Chain, candidates: Vec<Pack>, meter: &mut dyn Meter) -> Result<Vec<Pack>, Halt> {
    let designed = &candidates[chain.fixed.len()..];
    if designed.len() <= chain.free_types && chain.terms.pack_type == 0 {
        return Ok(candidates);
    }
    // The best packs of the colours so far, for each number of designed ones.
    let mut best = vec![PackSet { packs: chain.fixed_packs(), cost: 0 }];
    for items in chain.rules.groups() {
        let is_of_colour = |pack: &&Pack| items.iter().any(|&item| pack[item] > 0);
        let packs = designed.iter().filter(is_of_colour).cloned().collect();
        let of_colour = backward_elimination(chain, &items, packs, meter)?;
        let most_types = (best.len() + of_colour.len() - 2).min(chain.free_types);
        best = (0..=most_types).filter_map(|types| cheapest_union(&best, &of_colour, types)).collect();
    }
    let with_types = |set: &PackSet| set.cost.saturating_add(chain.terms.pack_type * set.packs.len() as i64);
    Ok(best.into_iter().min_by_key(with_types).map(|set| set.packs).unwrap_or_default())
}

/// The cheapest union of a set from each list that has this many `types` in all. A set's place is its number of types.
fn cheapest_union(earlier: &[PackSet], added: &[PackSet], types: usize) -> Option<PackSet> {
    let pair_with = |added_types: usize| earlier.get(types - added_types).zip(added.get(added_types));
    let cost = |(first, second): &(&PackSet, &PackSet)| first.cost.saturating_add(second.cost);
    let cheapest = (0..=types).filter_map(pair_with).min_by_key(cost)?;
    let (first, second) = cheapest;
    Some(PackSet { packs: [&first.packs[..], &second.packs].concat(), cost: cost(&cheapest) })
}

/// A good set of each size from 0 up, of the `packs` of the colour that has these `items`. It starts from all of them,
/// and each time drops the pack that is missed least.
fn backward_elimination(
    chain: &Chain,
    items: &[usize],
    packs: Vec<Pack>,
    meter: &mut dyn Meter,
) -> Result<Vec<PackSet>, Halt> {
    let colour = Chain { free_types: packs.len(), ..chain.with_items(items) };
    let mut evaluator = Evaluator::new(&colour);
    let mut evaluate = |packs: Vec<Pack>| -> Result<PackSet, Halt> {
        let mut colour_packs = colour.fixed_packs();
        colour_packs.extend(packs.iter().map(|pack| items.iter().map(|&item| pack[item]).collect()));
        Ok(PackSet { cost: evaluator.cost(&colour_packs, meter)?, packs })
    };
    let mut sets = vec![evaluate(packs)?];
    loop {
        let smallest = &sets[sets.len() - 1].packs;
        let without = |place: usize| evaluate([&smallest[..place], &smallest[place + 1..]].concat());
        let smaller: Vec<PackSet> = (0..smallest.len()).map(without).collect::<Result<_, _>>()?;
        let Some(cheapest) = smaller.into_iter().min_by_key(|set| set.cost) else { break };
        sets.push(cheapest);
    }
    sets.reverse();
    Ok(sets)
}
