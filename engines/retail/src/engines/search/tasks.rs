//! What is worth working on: which part, with how many types, by which operator.

use super::decomposition::{Decomposition, GroupSet, Piece, WHOLE};
use super::operator::{Claim, Role, Subproblem};
use super::parameters::{Parameters, TaskParameters};
use super::portfolio::{OperatorId, Portfolio};

/// An entry of the decomposition: some groups of items, with a number of pack types to design for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub groups: GroupSet,
    pub types: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub target: Target,
    pub operator: OperatorId,
}

/// A task that could lower the cost of the whole.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct OpenTask {
    pub task: Task,
    /// The role of the task's operator.
    pub role: Role,
    /// Whether the whole would meet its bound if the target met its own.
    pub is_promising: bool,
}

impl OpenTask {
    fn new(target: Target, operator: OperatorId, is_promising: bool, portfolio: &Portfolio) -> Self {
        Self { task: Task { target, operator }, role: portfolio.operator(operator).profile().role, is_promising }
    }
}

/// The tasks that could lower the cost of the whole. It adds the parts that they need to the decomposition.
pub(super) fn open_tasks(
    decomposition: &mut Decomposition<'_>,
    portfolio: &Portfolio,
    parameters: &Parameters,
) -> Vec<OpenTask> {
    let whole = Target { groups: decomposition.all_groups(), types: decomposition.whole.free_types };
    let split = decomposition.best_split(whole.groups, whole.types);
    let types_in_use = split.iter().map(|piece| piece.types).sum();

    let mut tasks = Vec::new();
    for operator in portfolio.enabled() {
        match portfolio.operator(operator).claim(decomposition.whole, types_in_use) {
            None => {}
            Some(Claim::Shared) => tasks.push(OpenTask::new(whole, operator, true, portfolio)),
            Some(Claim::Exclusive { helpers }) => {
                let in_use = Target { types: types_in_use, ..whole };
                let mut tasks = vec![OpenTask::new(whole, operator, false, portfolio)];
                for helper in helpers.iter().filter_map(|name| portfolio.named(name)) {
                    tasks.push(OpenTask::new(in_use, helper, false, portfolio));
                }
                return tasks;
            }
        }
    }

    let mut targets = single_groups(decomposition, &split, whole);
    targets.push(whole);
    // Under a minimum order, packs that were designed to be fewer beat those that are left when some are dropped.
    if decomposition.whole.has_min_order() {
        let counts = [types_in_use, types_in_use + 1, types_in_use.saturating_sub(1), whole.types.div_ceil(2)];
        targets.extend(counts.map(|types| Target { types, ..whole }));
    }
    targets.extend(unsettled_groups(decomposition, whole, &parameters.tasks));
    targets.extend(pieces_and_their_pairs(decomposition, &split));
    targets.extend(pairs_of_groups(decomposition, whole, &parameters.tasks));

    let best_cost = decomposition.best_cost();
    for target in targets {
        let Some(prospect) = prospect_of(target, whole, best_cost, decomposition, &parameters.tasks) else { continue };
        let chain = &decomposition.parts[prospect.part].chain;
        let subproblem = Subproblem { chain, types: target.types };
        for operator in portfolio.suited_to(&subproblem) {
            let task = OpenTask::new(target, operator, prospect.is_promising, portfolio);
            if !tasks.contains(&task) {
                tasks.push(task);
            }
        }
    }
    tasks
}

/// Each group alone, with the types that it has, one more and one fewer. A group that has none takes an even share.
fn single_groups(decomposition: &Decomposition<'_>, split: &[Piece], whole: Target) -> Vec<Target> {
    let mut targets = Vec::new();
    for group in decomposition.single_groups().filter(|&group| group != whole.groups) {
        let piece = split.iter().find(|piece| decomposition.parts[piece.part].groups == group && piece.types > 0);
        let usual = piece.map_or(whole.types.div_ceil(decomposition.group_count()), |piece| piece.types);
        targets.extend([usual, usual + 1, usual - 1].map(|types| Target { groups: group, types }));
        // The group's fixed packs may be nearly all that it needs.
        if decomposition.has_fixed_packs(group) {
            targets.extend([0, 1].map(|types| Target { groups: group, types }));
        }
    }
    targets
}

/// Groups that have met their bounds are settled, and keep their types. For some sets of settled groups, this gives all
/// the other groups together, with all the other types.
fn unsettled_groups(decomposition: &mut Decomposition<'_>, whole: Target, parameters: &TaskParameters) -> Vec<Target> {
    let mut settled_sets = vec![Target { groups: 0, types: 0 }];
    for group in decomposition.single_groups() {
        let part = decomposition.part_with(group);
        let bound = decomposition.parts[part].bound;
        let Some(types) = (0..whole.types).find(|&types| decomposition.cost(group, types) <= bound) else { continue };
        for index in 0..settled_sets.len().min(parameters.settled_sets) {
            let settled = settled_sets[index];
            settled_sets.push(Target { groups: settled.groups | group, types: settled.types + types });
        }
    }
    settled_sets.retain(|settled| settled.types < whole.types);
    let rest = |settled: Target| Target { groups: whole.groups & !settled.groups, types: whole.types - settled.types };
    settled_sets.into_iter().map(rest).collect()
}

/// Each piece of the best split, and each two of them with their types pooled, in case mixed packs pay.
fn pieces_and_their_pairs(decomposition: &Decomposition<'_>, split: &[Piece]) -> Vec<Target> {
    let mut targets = Vec::new();
    for (index, piece) in split.iter().enumerate() {
        let groups = decomposition.parts[piece.part].groups;
        targets.push(Target { groups, types: piece.types });
        if piece.types > 0 {
            for other in &split[..index] {
                let other_groups = decomposition.parts[other.part].groups;
                targets.push(Target { groups: groups | other_groups, types: piece.types + other.types });
            }
        }
    }
    targets
}

/// Where groups are few, each two with an even share of the types, since the best split may have paired them wrongly.
fn pairs_of_groups(decomposition: &Decomposition<'_>, whole: Target, parameters: &TaskParameters) -> Vec<Target> {
    let mut targets = Vec::new();
    if decomposition.group_count() <= parameters.paired_groups {
        let types = (2 * whole.types).div_ceil(decomposition.group_count());
        for (index, group) in decomposition.single_groups().enumerate() {
            let earlier_groups = decomposition.single_groups().take(index);
            targets.extend(earlier_groups.map(|other| Target { groups: group | other, types }));
        }
    }
    targets
}

/// What is known of a target that is worth working on.
struct Prospect {
    part: usize,
    /// Whether the whole would meet its bound if the target met its own.
    is_promising: bool,
}

/// None if the target is empty, needs a part too many, cannot improve, or mixes groups that no pack may mix.
fn prospect_of(
    target: Target,
    whole: Target,
    best_cost: i64,
    decomposition: &mut Decomposition<'_>,
    parameters: &TaskParameters,
) -> Option<Prospect> {
    let Target { groups, types } = target;
    let has_packs = types > 0 || decomposition.has_fixed_packs(groups);
    if groups == 0 || types > whole.types || !has_packs || !decomposition.has_room_for(groups, parameters.most_parts) {
        return None;
    }
    let part = decomposition.part_with(groups);
    let bound = decomposition.parts[part].bound;
    let cost_of_rest = decomposition.cost(whole.groups & !groups, whole.types - types);
    let least_whole_cost = bound.saturating_add(cost_of_rest);

    let is_whole = groups == whole.groups;
    let is_mixed = groups.count_ones() > 1;
    let can_improve =
        if is_mixed || is_whole { least_whole_cost < best_cost } else { decomposition.cost(groups, types) > bound };
    let is_forbidden = is_mixed && !is_whole && decomposition.parts[part].chain.rules.single_group;
    if !can_improve || is_forbidden {
        return None;
    }
    Some(Prospect { part, is_promising: !is_whole && least_whole_cost <= decomposition.parts[WHOLE].bound })
}
