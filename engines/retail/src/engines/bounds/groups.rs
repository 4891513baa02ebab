//! Bounds by decomposition, where no pack mixes groups: the groups' bounds then add up as their plans do.
//!
//! Each group has a bound for every number of types, and a dynamic programme finds the split of the types whose bounds
//! add up to least. That sum is the instance's bound. A pass of the branch and bound raises one of the bounds in that
//! split, and then the split is found again.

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
    /// Whether a further pass could raise the case's bound.
    is_open: bool,
    /// The work of its passes so far.
    work: u64,
    /// Designed packs that attain the bound, over the group's items.
    best_packs: Option<Vec<Pack>>,
}

struct Group<'a> {
    /// The group's items in the whole chain.
    items: &'a [usize],
    /// The chain of just those items, without rows.
    chain: Chain,
    /// A case for each number of types.
    cases: Vec<Case>,
}

/// A division of the designed types among the groups.
#[derive(Clone, Default)]
struct Split {
    /// Each group's number of types.
    types: Vec<usize>,
    /// The sum of the groups' bounds with those types.
    bound: i64,
}

/// Each group's items, if no pack can mix groups and some group is small enough to search.
pub(super) fn separable_groups(chain: &Chain) -> Option<Vec<Vec<usize>>> {
    if !chain.rules.single_group || chain.rules.group_count() < 2 || chain.free_types == 0 {
        return None;
    }
    let groups = chain.rules.groups();
    let unmixed_fixed_packs: usize = groups.iter().map(|items| chain.fixed_within(items).len()).sum();
    let has_small_group = groups.iter().any(|items| items.len() <= MOST_ITEMS);
    (unmixed_fixed_packs == chain.fixed.len() && has_small_group).then_some(groups)
}

/// Raises the bound until no group of the cheapest split can be bounded further, and then offers that split's packs.
///
/// The rows are left out, and each group may use all of a store's types. Both leave the bound valid.
pub(super) fn search(instance: &Instance, items_by_group: &[Vec<usize>], prover: &mut Prover<'_>) -> Result<(), Halt> {
    let whole = &instance.chain;
    let mut groups = Vec::new();
    for items in items_by_group {
        let group = Group::new(whole, items);
        prover.spend(1 + group.chain.cell_count() / 5)?;
        groups.push(group);
    }
    loop {
        let split = cheapest_split(&groups, whole.free_types);
        prover.spend(1 + (groups.len() * whole.free_types.pow(2)) as u64 / 500)?;
        if split.bound == i64::MAX {
            return Ok(());
        }
        prover.prove(split.bound);
        let Some(next) = quickest_open_group(&groups, &split) else {
            return offer_split(instance, &groups, &split, prover);
        };
        let types = split.types[next];
        let bound_of_others = split.bound - groups[next].cases[types].passes.proven;
        groups[next].raise_bound(types, prover.best().saturating_sub(bound_of_others), prover)?;
    }
}

impl<'a> Group<'a> {
    fn new(whole: &Chain, items: &'a [usize]) -> Self {
        let mut chain = whole.with_items(items);
        chain.rows.clear();
        let passes = Deepening::new(weighted_sum(&chain, &store_bounds(&chain)));
        let case = Case { passes, is_open: true, work: 0, best_packs: None };
        Self { items, chain, cases: vec![case; whole.free_types + 1] }
    }

    /// Makes one pass with this many types toward the bound `enough`, which would rule the split out.
    fn raise_bound(&mut self, types: usize, enough: i64, prover: &mut Prover<'_>) -> Result<(), Halt> {
        // More types cost no more than the best packs with fewer.
        let solved_with_fewer = self.cases[..types].iter().filter(|case| case.best_packs.is_some());
        let surely_beaten = solved_with_fewer.map(|case| case.passes.proven).min().map_or(i64::MAX, |cost| cost + 1);
        let case = &mut self.cases[types];
        let work_before = prover.context.work();
        let threshold = case.passes.threshold(enough.min(surely_beaten));
        let relaxation = Relaxation::new(&self.chain, &[], 1);
        let mut leaves = Leaves::of_part(&relaxation);
        let least_cost = if is_searchable(&self.chain, types) && threshold > case.passes.proven {
            least_below(&mut leaves, types, threshold, prover)?
        } else {
            None
        };
        case.work += prover.context.work() - work_before;
        case.is_open = least_cost == Some(threshold) && threshold < i64::MAX;
        case.best_packs = leaves.best_packs;
        // The bound holds for fewer types too.
        for case in &mut self.cases[..=types] {
            case.passes.proven = case.passes.proven.max(least_cost.unwrap_or(0));
        }
        Ok(())
    }
}

/// Of the groups whose bound in the split could still rise, the one whose next pass should take least work.
fn quickest_open_group(groups: &[Group<'_>], split: &Split) -> Option<usize> {
    let case = |group: usize| &groups[group].cases[split.types[group]];
    // A pass takes a few times the work so far, and far more with each further type.
    let expected_work = |group: usize| case(group).work as f64 + 10_f64.powi(split.types[group] as i32);
    let open = (0..groups.len()).filter(|&group| case(group).is_open);
    open.min_by(|&a, &b| expected_work(a).total_cmp(&expected_work(b)))
}

/// The split of at most this many types whose bounds add up to least.
fn cheapest_split(groups: &[Group<'_>], most_types: usize) -> Split {
    // For each limit on the types, the cheapest split among the groups so far.
    let mut cheapest = vec![Split::default(); most_types + 1];
    for group in groups {
        let with_this_group = |limit: usize| {
            let bound = |types: usize| cheapest[limit - types].bound.saturating_add(group.cases[types].passes.proven);
            let types = (0..=limit).min_by_key(|&types| bound(types)).unwrap_or(0);
            Split { bound: bound(types), types: [&cheapest[limit - types].types[..], &[types]].concat() }
        };
        cheapest = (0..=most_types).map(with_this_group).collect();
    }
    cheapest.swap_remove(most_types)
}

/// Offers the groups' best packs together, if each group has some.
fn offer_split(instance: &Instance, groups: &[Group<'_>], split: &Split, prover: &mut Prover<'_>) -> Result<(), Halt> {
    let whole = &instance.chain;
    let mut packs = whole.fixed_packs();
    for (group, &types) in groups.iter().zip(&split.types) {
        let Some(best_packs) = &group.cases[types].best_packs else { return Ok(()) };
        for group_pack in best_packs {
            let mut pack = vec![0; whole.item_count()];
            for (&item, &units) in group.items.iter().zip(group_pack) {
                pack[item] = units;
            }
            packs.push(pack);
        }
    }
    let plan = Evaluator::exact(whole).plan(&packs, prover)?;
    offer_if_allowed(instance, plan, prover.context)
}
