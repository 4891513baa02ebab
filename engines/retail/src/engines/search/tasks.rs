//! What is worth working on: which part, with how many types, by which operator.

use super::decomposition::{Decomposition, Groups};
use super::parameters::{Operator, Parameters};
use super::pricing::is_ruled_by_supply;
use super::surrogate::{Scope, has_even_costs};
use super::{moments, recount};
use crate::chain::Chain;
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
    let order =
        Order::of(&decomposition.parts[0].chain).filter(|_| parameters.selection.without != Operator::Plates.name());
    if order.as_ref().is_some_and(Order::is_deep) {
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

    // So do any two of a few groups, since the best split may have paired them wrongly.
    for (index, &a) in singles.iter().enumerate().filter(|_| singles.len() <= parameters.selection.paired_groups) {
        targets.extend(singles[..index].iter().map(|&b| (a | b, (2 * types).div_ceil(singles.len()))));
    }

    let plates = order.map(|_| (Task { groups: all, types, operator: Operator::Plates }, true));
    let (best, mut tasks) = (decomposition.best_cost(), Vec::from_iter(plates));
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
        let bound = decomposition.parts[part].bound;
        let promising = groups != all && bound.saturating_add(rest) <= decomposition.parts[0].bound;

        let hopeless = if mixed || groups == all {
            bound.saturating_add(rest) >= best
        } else {
            decomposition.cost(groups, own) <= bound
        };
        let chain = &decomposition.parts[part].chain;
        let forbidden = mixed && chain.rules.single_group && groups != all;
        for operator in Operator::ALL.into_iter().filter(|_| !(hopeless || forbidden)) {
            let task = Task { groups, types: own, operator };
            if suits(operator, chain, own, parameters) && !tasks.contains(&(task, promising)) {
                tasks.push((task, promising));
            }
        }
    }
    tasks
}

fn suits(operator: Operator, chain: &Chain, types: usize, parameters: &Parameters) -> bool {
    let runs = |other: Operator| parameters.selection.without != other.name() && suits(other, chain, types, parameters);
    let is_deep = |copies: f64| moments::is_deep(chain, types, copies);
    match operator {
        Operator::Reshape | Operator::Replace
            if is_deep(parameters.screen.sole_copies) && has_even_costs(chain) && runs(Operator::Screen) =>
        {
            false
        }
        Operator::Plates => false,
        Operator::Pool => types > 0 && is_ruled_by_supply(chain, &parameters.pricing),
        Operator::Screen => moments::suits(chain, types, &parameters.screen),
        Operator::Subsets => {
            let is_unscreened =
                types + chain.fixed.len() >= chain.item_count() && is_deep(parameters.screen.least_copies);
            Scope::SCREEN.fits(chain, types) && (is_unscreened || !Scope::SCREEN.covers(chain, types))
        }
        Operator::Reshape => Scope::RESHAPE.covers(chain, types),
        Operator::Anneal => {
            !(Scope::RESHAPE.covers(chain, types) || runs(Operator::Subsets) || runs(Operator::Recount))
        }
        Operator::Replace => Scope::REPLACE.covers(chain, types),
        Operator::Polish => true,
        Operator::Recount => recount::suits(chain, types, &parameters.recount),
        Operator::Vary => chain.ties_stores(),
    }
}
