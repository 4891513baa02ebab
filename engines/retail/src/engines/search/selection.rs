//! Adaptive operator selection: which task runs next.
//!
//! Each task gets work in proportion to its weight. The weight falls with the number of tasks that have led to a better
//! whole plan, and with the times that the task has come back with nothing new. A task that has not run yet goes by
//! how its operator has fared elsewhere. Only the search for packs that mix the groups keeps its weight throughout.

use rustc_hash::FxHashMap;

use super::decomposition::{Decomposition, GroupSet};
use super::operator::Role;
use super::parameters::{Parameters, SelectionParameters};
use super::portfolio::OperatorId;
use super::runner::Outcome;
use super::tasks::{OpenTask, Task};

/// What a task has earned and spent so far.
#[derive(Clone, Copy, Default)]
struct Credit {
    work: u64,
    runs: u32,
    /// The least cost of the target that the task has reached.
    best_cost: Option<i64>,
    /// The later runs that reached exactly `best_cost` again.
    repeats: u32,
}

/// An open task with its credit.
struct Contender {
    open: OpenTask,
    credit: Credit,
    /// The cost of the whole with the task's best result, and the best known for all other groups.
    whole_cost: i64,
}

struct Account {
    task: Task,
    credit: Credit,
}

pub(super) struct Selection<'a> {
    parameters: &'a SelectionParameters,
    /// One for each task that has run.
    accounts: Vec<Account>,
    /// For each operator, its first runs on a target since it last improved on any.
    failed_tries: FxHashMap<OperatorId, u32>,
}

impl<'a> Selection<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        Self { parameters: &parameters.selection, accounts: Vec::new(), failed_tries: FxHashMap::default() }
    }

    /// The task that has had least work for its weight. Of several such, the first.
    pub fn select(&self, open_tasks: &[OpenTask], decomposition: &mut Decomposition<'_>) -> Option<Task> {
        let contenders: Vec<Contender> = open_tasks.iter().map(|&open| self.contender(open, decomposition)).collect();
        let has_leader = decomposition.whole.ties_stores() && open_tasks.iter().any(|open| open.role == Role::Leader);
        let wait = if has_leader { self.parameters.wait_for_leader * decomposition.whole.cell_count() } else { 0 };
        let mixing_groups = groups_to_mix(open_tasks, decomposition);

        let mut chosen = None;
        let mut highest_priority = f64::NEG_INFINITY;
        for contender in &contenders {
            let work = contender.credit.work + self.work_in_advance(contender.open, wait);
            let is_mixing =
                contender.open.role == Role::Leader && Some(contender.open.task.target.groups) == mixing_groups;
            let weight = if is_mixing { 1.0 } else { self.weight(contender, &contenders) / self.staleness(contender) };
            let priority = weight / work as f64;
            if priority > highest_priority {
                chosen = Some(contender.open.task);
                highest_priority = priority;
            }
        }
        chosen
    }

    /// Whether the task is for a single group that no task has worked on yet.
    pub fn is_on_new_group(&self, task: Task) -> bool {
        let groups = task.target.groups;
        groups.count_ones() == 1 && self.accounts.iter().all(|account| account.task.target.groups & groups == 0)
    }

    /// How often the task has run.
    pub fn runs_of(&self, task: Task) -> u32 {
        self.credit_of(task).runs
    }

    /// Notes a run of the task.
    pub fn credit(&mut self, task: Task, &Outcome { cost_reached, is_improvement, work, .. }: &Outcome) {
        let mut credit = self.credit_of(task);
        let failed_tries = self.failed_tries.entry(task.operator).or_default();
        if is_improvement {
            *failed_tries = 0;
        } else if credit.runs == 0 {
            *failed_tries += 1;
        }
        credit.work += work;
        credit.runs += 1;
        if let Some(cost) = cost_reached {
            if credit.best_cost == Some(cost) {
                credit.repeats += 1;
            } else if credit.best_cost.is_none_or(|best_cost| cost < best_cost) {
                credit.best_cost = Some(cost);
                credit.repeats = 0;
            }
        }
        match self.accounts.iter_mut().find(|account| account.task == task) {
            Some(account) => account.credit = credit,
            None => self.accounts.push(Account { task, credit }),
        }
    }

    fn credit_of(&self, task: Task) -> Credit {
        self.accounts.iter().find(|account| account.task == task).map(|account| account.credit).unwrap_or_default()
    }

    fn contender(&self, open: OpenTask, decomposition: &mut Decomposition<'_>) -> Contender {
        let target = open.task.target;
        let other_groups = decomposition.all_groups() & !target.groups;
        let mut cost_of_rest = decomposition.cost(other_groups, decomposition.whole.free_types - target.types);
        let credit = self.credit_of(open.task);
        if other_groups != 0 {
            cost_of_rest = cost_of_rest.saturating_add(decomposition.optimism());
        }
        Contender {
            open,
            credit,
            whole_cost: credit.best_cost.map_or(i64::MAX, |cost| cost.saturating_add(cost_of_rest)),
        }
    }

    /// At most 1. It falls with the square of the contender's rank by the cost of the whole.
    fn weight(&self, contender: &Contender, contenders: &[Contender]) -> f64 {
        let parameters = self.parameters;
        let Contender { open, credit, whole_cost } = *contender;
        if credit.runs == 0 {
            return self.untried_weight(open);
        }
        let ahead =
            || contenders.iter().filter(|rival| rival.open.role != Role::Refiner && rival.whole_cost < whole_cost);
        let rank = 1.0 + ahead().count() as f64;
        let is_outdone = ahead().any(|rival| rival.open.task.target == open.task.target);
        let weight = match open.role {
            Role::Refiner => parameters.refiner_weight / f64::from(1 + credit.repeats) / rank.powi(2),
            _ if is_outdone => parameters.outdone_weight / rank.powi(2),
            Role::Matcher if open.is_promising => 1.0 / f64::from(1 + credit.repeats.min(parameters.matcher_repeats)),
            _ => 1.0 / rank.powi(2),
        };
        weight.max(parameters.least_weight)
    }

    /// Where another operator has had a try, it falls with the square of this one's failed tries elsewhere.
    fn untried_weight(&self, open: OpenTask) -> f64 {
        // No plan is any good until every group has packs.
        if self.is_on_new_group(open.task) {
            return 1.0;
        }
        let is_first_on_target = self.accounts.iter().all(|account| account.task.target != open.task.target);
        if is_first_on_target || open.role == Role::Matcher && open.is_promising {
            return self.parameters.untried_weight;
        }
        let failed_tries = self.failed_tries.get(&open.task.operator).copied().unwrap_or(0);
        self.parameters.untried_weight / f64::from(1 + failed_tries).powi(2)
    }

    /// What the weight is divided by because the task keeps reaching the same cost.
    fn staleness(&self, contender: &Contender) -> f64 {
        let most_repeats = if contender.open.is_promising { self.parameters.promising_repeats } else { u32::MAX };
        f64::from(1 + contender.credit.repeats.min(most_repeats)).powi(2)
    }

    /// The work that a task is charged before it runs, which sets the order of first tries. Small parts go first, since
    /// the large ones start from them. Any task but a leader's is also charged `wait`.
    fn work_in_advance(&self, open: OpenTask, wait: u64) -> u64 {
        let group_count = u64::from(open.task.target.groups.count_ones());
        // One unit for each operator that is listed earlier breaks ties in the order of that list.
        let tie_break = open.task.operator as u64;
        let advance = self.parameters.work_per_squared_group * group_count.pow(2) + tie_break;
        if open.role == Role::Leader && wait > 0 { advance / group_count } else { advance + wait }
    }
}

/// All the groups, if the leader is to keep mixing them. Small parts settle long before the whole does, so by its rank
/// the whole would never get the long runs in which mixed packs overtake them. A part that could meet the bound goes
/// first.
fn groups_to_mix(open_tasks: &[OpenTask], decomposition: &Decomposition<'_>) -> Option<GroupSet> {
    let may_mix = decomposition.group_count() > 1 && !decomposition.whole.rules.single_group;
    let is_bound_in_reach = open_tasks.iter().any(|open| open.is_promising);
    (may_mix && !is_bound_in_reach).then(|| decomposition.all_groups())
}
