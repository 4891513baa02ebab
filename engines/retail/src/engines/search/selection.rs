//! Adaptive operator selection: which task runs next.
//!
//! Each task gets work in proportion to its weight. The weight falls with the number of tasks that have led to a better
//! whole plan, and with the times that the task has come back with nothing new.

use super::decomposition::Decomposition;
use super::parameters::{Operator, Parameters};
use super::tasks::{Task, open_tasks};

struct Record {
    task: Task,
    spent: u64,
    runs: u32,
    /// The least cost of the part that the task has reached.
    best: Option<i64>,
    /// Runs since then that reached the same cost again.
    repeats: u32,
}

pub(super) struct OperatorSelection<'a> {
    parameters: &'a Parameters,
    records: Vec<Record>,
    chosen: usize,
}

impl<'a> OperatorSelection<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        Self { parameters, records: Vec::new(), chosen: 0 }
    }

    /// The next task and how often it has run, or none if nothing could improve the plan.
    pub fn select(&mut self, decomposition: &mut Decomposition<'_>) -> Option<(Task, u32)> {
        let (parameters, types) = (&self.parameters.selection, decomposition.parts[0].chain.free_types);
        // Each open task's record, the cost of the whole that it has led to, and whether it is promising.
        let mut open = Vec::new();
        for (task, promising) in open_tasks(decomposition, types, self.parameters)
            .into_iter()
            .filter(|(task, _)| parameters.without != task.operator.name())
        {
            let index = self.records.iter().position(|record| record.task == task).unwrap_or_else(|| {
                self.records.push(Record { task, spent: 0, runs: 0, best: None, repeats: 0 });
                self.records.len() - 1
            });
            let rest = decomposition.cost(decomposition.all() & !task.groups, types - task.types);
            open.push((index, self.records[index].best.map_or(i64::MAX, |best| best.saturating_add(rest)), promising));
        }
        // Each run that is priced takes long, so where pooling is the likeliest to pay, the others wait for their turn.
        let is_pooled = open.iter().any(|&(index, ..)| self.records[index].task.operator == Operator::Pool);

        let rivals = || {
            open.iter()
                .map(|&(index, value, _)| (&self.records[index], value))
                .filter(|(r, _)| !matches!(r.task.operator, Operator::Polish | Operator::Vary))
        };
        let priority = |&(index, value, promising): &(usize, i64, bool)| {
            let Record { task, spent, runs, repeats, .. } = self.records[index];
            let ahead = || rivals().filter(|&(_, other)| other < value);
            let rank = 1.0 + ahead().count() as f64;
            let outdone = ahead().any(|(rival, _)| (rival.task.groups, rival.task.types) == (task.groups, task.types));
            let weight = match task.operator {
                _ if runs == 0 => parameters.untried_weight,
                Operator::Polish | Operator::Vary => parameters.polish_weight / f64::from(1 + repeats) / rank.powi(2),
                Operator::Replace if promising && !outdone => {
                    1.0 / f64::from(1 + repeats.min(parameters.replace_repeats))
                }
                _ => (if outdone { parameters.outdone_weight } else { 1.0 }) / rank.powi(2),
            };
            let advance =
                parameters.work_per_squared_group * u64::from(task.groups.count_ones()).pow(2) + task.operator as u64;

            let advance = match task.operator {
                Operator::Pool => advance / u64::from(task.groups.count_ones()),
                _ if is_pooled => advance + parameters.wait_for_pooling * decomposition.parts[0].chain.cell_count(),
                _ => advance,
            };
            weight.max(parameters.least_weight)
                / f64::from(1 + repeats.min(if promising { parameters.promising_repeats } else { u32::MAX })).powi(2)
                / (spent + advance) as f64
        };
        self.chosen = open.iter().map(|entry| (entry.0, priority(entry))).rev().max_by(|a, b| a.1.total_cmp(&b.1))?.0;
        Some((self.records[self.chosen].task, self.records[self.chosen].runs))
    }

    /// Notes the work that the last task took, and the cost that it reached if that says anything about the task.
    pub fn credit(&mut self, cost: Option<i64>, work: u64) {
        let record = &mut self.records[self.chosen];
        (record.spent, record.runs) = (record.spent + work, record.runs + 1);
        match (cost, record.best) {
            (Some(cost), Some(best)) if cost == best => record.repeats += 1,
            (Some(cost), best) if best.is_none_or(|best| cost < best) => {
                (record.best, record.repeats) = (Some(cost), 0)
            }
            _ => {}
        }
    }
}
