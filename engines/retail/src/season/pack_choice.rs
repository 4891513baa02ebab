//! Which of the shared ratios a style is packed in, colour by colour.

use prepack_race::Halt;

use super::model::{Member, Ratio};
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::meter::Meter;
use crate::packs::Pack;

/// For each colour, the packs of these ratios that the style's rules allow.
fn candidates(member: &Member, chain: &Chain, ratios: &[Ratio]) -> Vec<Vec<Pack>> {
    let is_new = |pack: &Pack| chain.rules.allows(pack) && chain.fixed.iter().all(|fixed| fixed.0 != *pack);
    let packs = |colour| ratios.iter().filter_map(|ratio| member.pack(colour, ratio)).filter(is_new).collect();
    (0..member.colours.len()).map(|colour| if chain.free_types > 0 { packs(colour) } else { Vec::new() }).collect()
}

/// The fixed packs, and the candidates that are worth a pack type. A dynamic programme shares the types among the
/// colours.
pub(super) fn choose(
    member: &Member,
    chain: &Chain,
    ratios: &[Ratio],
    meter: &mut dyn Meter,
) -> Result<Vec<Pack>, Halt> {
    let by_colour = candidates(member, chain, ratios);
    if by_colour.iter().map(Vec::len).sum::<usize>() <= chain.free_types && chain.terms.pack_type == 0 {
        return Ok([chain.fixed_packs(), by_colour.concat()].concat());
    }
    // The best packs so far, for each number of them.
    let mut best: Vec<(i64, Vec<Pack>)> = vec![(0, chain.fixed_packs())];
    for (items, packs) in chain.rules.groups().iter().zip(by_colour) {
        let (own, mut next) = (ever_fewer(chain, items, packs, meter)?, Vec::new());
        for count in 0..(best.len() + own.len() - 1).min(chain.free_types + 1) {
            let pairs =
                own.iter().enumerate().filter_map(|(used, own)| Some((best.get(count.checked_sub(used)?)?, own)));
            let joined = pairs.map(|(a, b)| (a.0.saturating_add(b.0), &a.1, &b.1)).min_by_key(|own| own.0);
            next.extend(joined.map(|(cost, a, b)| (cost, [&a[..], b].concat())));
        }
        best = next;
    }
    let cost = |own: &(i64, Vec<Pack>)| own.0.saturating_add(chain.terms.pack_type * own.1.len() as i64);
    Ok(best.into_iter().min_by_key(cost).map(|own| own.1).unwrap_or_default())
}

/// For each number of a colour's packs, their cost and which they are. The one that is missed least goes first.
fn ever_fewer(
    chain: &Chain,
    items: &[usize],
    packs: Vec<Pack>,
    meter: &mut dyn Meter,
) -> Result<Vec<(i64, Vec<Pack>)>, Halt> {
    let colour = Chain { free_types: packs.len(), ..chain.with_items(items) };
    let mut evaluator = Evaluator::new(&colour);
    let mut priced = |packs: Vec<Pack>| {
        let narrowed = packs.iter().map(|pack| items.iter().map(|&item| pack[item]).collect());
        let all: Vec<Pack> = colour.fixed_packs().into_iter().chain(narrowed).collect();
        evaluator.cost(&all, meter).map(|cost| (cost, packs))
    };
    let mut steps = vec![priced(packs)?];
    while let Some((_, last)) = steps.last().filter(|last| !last.1.is_empty()) {
        let without = |place: usize| priced([&last[..place], &last[place + 1..]].concat());
        let fewer = (0..last.len()).map(without).collect::<Result<Vec<_>, _>>()?;
        steps.extend(fewer.into_iter().min_by_key(|own| own.0));
    }
    steps.reverse();
    Ok(steps)
}
