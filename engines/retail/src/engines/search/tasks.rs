//! What is worth working on: which part, with how many types, by which operator.

use super::decomposition::{Decomposition, Groups};
use super::parameters::{Operator, Parameters};
use super::pricing::is_ruled_by_supply;
use super::surrogate::Scope;
use super::{moments, recount};
use crate::plates::Order;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub groups: Groups,
    pub types: usize,
    pub operator: Operator,
}

/// What could lower the cost of the whole. A task is promising if the other groups are as good as they can be.
pub(super) fn open_tasks(
    decomposition: &mut Decomposition<'_>,
    types: usize,
    parameters: &Parameters,
) -> Vec<(Task, bool)> {
    let (all, mut targets) = (decomposition.all(), Vec::new());
    let is_order = Order::of(&decomposition.parts[0].chain).is_some_and(|order| order.is_deep());
    if is_order && parameters.selection.without != Some(Operator::Plates) {
        let used = decomposition.split(all, types).iter().map(|&(_, used)| used).sum();
        // Recounting moves many slots at once, which pays where a few large plates share all items.
        let is_recounted = (1..=4).contains(&used);
        let tasks = [(types, Operator::Plates)].into_iter().chain(is_recounted.then_some((used, Operator::Recount)));
        return tasks.map(|(types, operator)| (Task { groups: all, types, operator }, false)).collect();
    }
    let singles: Vec<Groups> = (0..all.count_ones()).map(|group| 1 << group).collect();
    let split = decomposition.split(all, types);

    // Each group alone, with a type fewer or more than it has or than an even share would give it.
    for &group in singles.iter().filter(|&&group| group != all) {
        let own = split.iter().find(|&&(part, used)| decomposition.parts[part].groups == group && used > 0);
        let usual = own.map_or(types.div_ceil(singles.len()), |&(_, used)| used);
        targets.extend([usual, usual + 1, usual - 1].map(|types| (group, types)));
        // Its fixed packs may be nearly all that it needs.
        if decomposition.has_fixed_packs(group) {
            targets.extend([(group, 0), (group, 1)]);
        }
    }
    targets.push((all, types));
    // Under a minimum order, packs that were designed to be fewer beat those that are left when some are dropped.
    if decomposition.parts[0].chain.has_min_order() {
        let used: usize = split.iter().map(|&(_, used)| used).sum();
        targets.extend([used, used + 1, used.saturating_sub(1), types.div_ceil(2)].map(|own| (all, own)));
    }

    // A group that is as good as it can be keeps its types, and the others pool theirs.
    let mut settled = vec![(0, 0)];
    for &group in &singles {
        let part = decomposition.part(group);
        if let Some(used) = (0..types).find(|&used| decomposition.cost(group, used) <= decomposition.parts[part].bound)
        {
            let with_group: Vec<_> = settled
                .iter()
                .take(parameters.selection.settled_sets)
                .map(|&(groups, sum)| (groups | group, sum + used))
                .collect();
            settled.extend(with_group);
        }
    }
    targets
        .extend(settled.iter().filter(|&&(_, used)| used < types).map(|&(groups, used)| (all & !groups, types - used)));

    // Two parts of the best split pool their types, in case mixed packs pay.
    for (index, &(a, a_types)) in split.iter().enumerate() {
        targets.push((decomposition.parts[a].groups, a_types));
        for &(b, b_types) in split[..index].iter().filter(|_| a_types > 0) {
            targets.push((decomposition.parts[a].groups | decomposition.parts[b].groups, a_types + b_types));
        }
    }

    let (best, mut tasks) = (decomposition.best_cost(), Vec::new());
    for (groups, own) in targets.into_iter().filter(|&(groups, own)| groups != 0 && own <= types) {
        if own == 0 && !decomposition.has_fixed_packs(groups) {
            continue;
        }
        let known = decomposition.parts.iter().any(|part| part.groups == groups);
        let mixed = groups.count_ones() > 1;
        if !known && decomposition.parts.len() >= parameters.selection.most_parts {
            continue;
        }
        let part = decomposition.part(groups);
        let rest = decomposition.cost(all & !groups, types - own);
        let (bound, chain) = (decomposition.parts[part].bound, &decomposition.parts[part].chain);
        let promising = groups != all && bound.saturating_add(rest) <= decomposition.parts[0].bound;
        let reshapable = Scope::RESHAPE.covers(chain, own);
        let (is_tied, is_supplied) = (chain.ties_stores(), is_ruled_by_supply(chain, &parameters.pricing));
        let is_deep = moments::suits(chain, own, &parameters.screen);
        let recountable = recount::suits(chain, own, &parameters.recount);
        let (replaceable, forbidden) =
            (Scope::REPLACE.covers(chain, own), mixed && chain.rules.single_group && groups != all);
        let hopeless = if mixed || groups == all {
            bound.saturating_add(rest) >= best
        } else {
            decomposition.cost(groups, own) <= bound
        };
        for operator in [
            if reshapable { Operator::Reshape } else { Operator::Anneal },
            Operator::Screen,
            Operator::Replace,
            Operator::Polish,
            Operator::Recount,
            Operator::Pool,
            Operator::Vary,
        ] {
            let task = Task { groups, types: own, operator };
            if !(hopeless || forbidden || tasks.contains(&(task, promising)))
                && (operator != Operator::Screen || is_deep)
                && (operator != Operator::Replace || replaceable)
                && (operator != Operator::Recount || recountable)
                && (operator != Operator::Pool || (is_supplied && own > 0))
                && (operator != Operator::Vary || is_tied)
            {
                tasks.push((task, promising));
            }
        }
    }
    tasks
}
