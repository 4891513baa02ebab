//! Where no pack mixes groups, bounds add up as plans do.
//!
//! Each group has a bound for every number of types, and a dynamic programme finds the split of the types whose bounds
//! add up to least. That sum is the instance's bound. A pass raises one of the bounds in that split, and so on.

use prepack_race::Halt;

use super::leaf::Leaves;
use super::tree::{MOST_ITEMS, is_searchable, least_below};
use crate::chain::Chain;
use crate::engines::common::offer_if_allowed;
use crate::engines::proving::{Deepening, Prover};
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::Pack;
use crate::store_bound::{store_bounds, weighted_sum};
use crate::tied::Relaxation;

/// One group with at most some number of designed types.
#[derive(Clone)]
struct Case {
    passes: Deepening,
    /// Whether a further pass could raise its bound.
    is_open: bool,
    work: u64,
    /// Designed packs that attain the bound.
    best: Option<Vec<Pack>>,
}

struct Group {
    chain: Chain,
    /// By the number of types.
    cases: Vec<Case>,
}

/// Each group's items, if no pack can mix groups and some group is small enough to search.
pub(super) fn items(chain: &Chain) -> Option<Vec<Vec<usize>>> {
    if !chain.rules.single_group || chain.rules.group_count() < 2 || chain.free_types == 0 {
        return None;
    }
    let groups = chain.rules.groups();
    let fixed: usize = groups.iter().map(|items| chain.fixed_within(items).len()).sum();
    (fixed == chain.fixed.len() && groups.iter().any(|items| items.len() <= MOST_ITEMS)).then_some(groups)
}

/// The rows are left out, and each group may use all of a store's types. Both leave the bound valid.
pub(super) fn search(instance: &Instance, items: &[Vec<usize>], prover: &mut Prover<'_>) -> Result<(), Halt> {
    let (whole, mut groups) = (&instance.chain, Vec::new());
    for items in items {
        let mut chain = whole.with_items(items);
        chain.rows.clear();
        let passes = Deepening::new(weighted_sum(&chain, &store_bounds(&chain)));
        prover.spend(1 + chain.cell_count() / 5)?;
        groups.push(Group {
            chain,
            cases: vec![Case { passes, is_open: true, work: 0, best: None }; whole.free_types + 1],
        });
    }
    loop {
        let (bound, split) = cheapest_split(&groups, whole.free_types);
        prover.spend(1 + (groups.len() * whole.free_types.pow(2)) as u64 / 500)?;
        if bound == i64::MAX {
            return Ok(());
        }
        prover.prove(bound);
        // The cheapest pass goes first. Each takes a few times the work so far, and far more with each further type.
        let work = |&group: &usize| groups[group].cases[split[group]].work as f64 + 10_f64.powi(split[group] as i32);
        let open = (0..groups.len()).filter(|&group| groups[group].cases[split[group]].is_open);
        let Some(next) = open.min_by(|a, b| work(a).total_cmp(&work(b))) else {
            return offer_split(instance, items, &groups, &split, prover);
        };
        let others = bound - groups[next].cases[split[next]].passes.proven;
        groups[next].raise(split[next], prover.best().saturating_sub(others), prover)?;
    }
}

impl Group {
    /// Makes one pass toward `enough`, which would rule the split out.
    fn raise(&mut self, types: usize, enough: i64, prover: &mut Prover<'_>) -> Result<(), Halt> {
        // More types cost no more than the best packs with fewer.
        let fewer = self.cases[..types].iter().filter(|case| case.best.is_some()).map(|case| case.passes.proven).min();
        let (case, started) = (&mut self.cases[types], prover.context.work());
        let threshold = case.passes.threshold(enough.min(fewer.map_or(i64::MAX, |cost| cost + 1)));
        let relaxation = Relaxation::new(&self.chain, &[], 1);
        let mut leaves = Leaves::of_part(&relaxation);
        let least = match is_searchable(&self.chain, types) && threshold > case.passes.proven {
            true => least_below(&mut leaves, types, threshold, prover)?,
            false => None,
        };
        case.work += prover.context.work() - started;
        (case.is_open, case.best) = (least == Some(threshold) && threshold < i64::MAX, leaves.best);
        let least = least.unwrap_or(0);
        self.cases[..=types].iter_mut().for_each(|case| case.passes.proven = case.passes.proven.max(least));
        Ok(())
    }
}

/// The least sum of bounds, and each group's types in it.
fn cheapest_split(groups: &[Group], types: usize) -> (i64, Vec<usize>) {
    // For each number of types, the best split of at most so many among the groups so far.
    let mut best = vec![(0_i64, Vec::new()); types + 1];
    for group in groups {
        let with = |total: usize| {
            let sum = |own: usize| best[total - own].0.saturating_add(group.cases[own].passes.proven);
            let own = (0..=total).min_by_key(|&own| sum(own)).unwrap_or(0);
            (sum(own), [&best[total - own].1[..], &[own]].concat())
        };
        best = (0..=types).map(with).collect();
    }
    best.swap_remove(types)
}

/// Offers the groups' best packs together, where each has some.
fn offer_split(
    instance: &Instance,
    items: &[Vec<usize>],
    groups: &[Group],
    split: &[usize],
    prover: &mut Prover<'_>,
) -> Result<(), Halt> {
    let (whole, mut packs) = (&instance.chain, instance.chain.fixed_packs());
    for ((items, group), &types) in items.iter().zip(groups).zip(split) {
        let Some(best) = &group.cases[types].best else { return Ok(()) };
        for own in best {
            let mut pack = vec![0; whole.item_count()];
            items.iter().zip(own).for_each(|(&item, &units)| pack[item] = units);
            packs.push(pack);
        }
    }
    let plan = Evaluator::exact(whole).plan(&packs, prover)?;
    offer_if_allowed(instance, plan, prover.context)
}
