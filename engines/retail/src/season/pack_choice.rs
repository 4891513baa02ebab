//! Which of the shared ratios a style is packed in, colour by colour.

use prepack_race::Halt;

use super::model::{Member, Ratio};
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::meter::Meter;
use crate::packs::Pack;

/// Some packs, with what the stores cost under them. It leaves out the cost of types.
struct PackSet {
    packs: Vec<Pack>,
    cost: i64,
}

/// The style's fixed packs, and those packs of the `ratios` that are worth a pack type. A dynamic programme shares the
/// types among the colours.
pub(super) fn choose_packs(
    member: &Member,
    chain: &Chain,
    ratios: &[Ratio],
    meter: &mut dyn Meter,
) -> Result<Vec<Pack>, Halt> {
    let by_colour = candidates(member, chain, ratios);
    if by_colour.iter().map(Vec::len).sum::<usize>() <= chain.free_types && chain.terms.pack_type == 0 {
        return Ok([chain.fixed_packs(), by_colour.concat()].concat());
    }
    // The best packs of the colours so far, for each number of designed ones.
    let mut best = vec![PackSet { packs: chain.fixed_packs(), cost: 0 }];
    for (items, packs) in chain.rules.groups().iter().zip(by_colour) {
        let of_colour = backward_elimination(chain, items, packs, meter)?;
        let most_types = (best.len() + of_colour.len() - 2).min(chain.free_types);
        best = (0..=most_types).filter_map(|types| cheapest_union(&best, &of_colour, types)).collect();
    }
    let with_types = |set: &PackSet| set.cost.saturating_add(chain.terms.pack_type * set.packs.len() as i64);
    Ok(best.into_iter().min_by_key(with_types).map(|set| set.packs).unwrap_or_default())
}

/// For each colour, the packs of these ratios that the style may design.
fn candidates(member: &Member, chain: &Chain, ratios: &[Ratio]) -> Vec<Vec<Pack>> {
    if chain.free_types == 0 {
        return vec![Vec::new(); member.colours.len()];
    }
    let is_designable = |pack: &Pack| chain.rules.allows(pack) && chain.fixed.iter().all(|fixed| fixed.units != *pack);
    let packs_in =
        |colour| ratios.iter().filter_map(|ratio| member.pack(colour, ratio)).filter(is_designable).collect();
    (0..member.colours.len()).map(packs_in).collect()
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
