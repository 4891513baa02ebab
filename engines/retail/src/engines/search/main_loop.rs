//! The search's main loop: adaptive operator selection over the entries of a decomposition.

use prepack_race::{Context, Halt};

use super::decomposition::Decomposition;
use super::parameters::Parameters;
use super::portfolio::Portfolio;
use super::runner::Runner;
use super::selection::Selection;
use super::tasks::open_tasks;
use crate::instance::Instance;
use crate::packs::Random;

pub(super) struct MainLoop<'a> {
    parameters: &'a Parameters,
    portfolio: Portfolio,
    selection: Selection<'a>,
    runner: Runner<'a>,
}

impl<'a> MainLoop<'a> {
    pub fn new(parameters: &'a Parameters, portfolio: Portfolio, random: Random) -> Self {
        Self { parameters, portfolio, selection: Selection::new(parameters), runner: Runner::new(parameters, random) }
    }

    /// Improves the decomposition while `proceed` says so, or until no task could improve the plan.
    pub fn run(
        &mut self,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
        mut proceed: impl FnMut(&mut Decomposition<'_>, &mut Context<Instance>) -> Result<bool, Halt>,
    ) -> Result<(), Halt> {
        let Self { parameters, portfolio, selection, runner } = self;
        while proceed(decomposition, context)? {
            // 1. Select a task: a part, a number of types and an operator.
            let candidates = open_tasks(decomposition, portfolio, parameters);
            let Some(task) = selection.select(&candidates, decomposition) else { break };

            // 2. Apply the operator, for longer each time that the task runs.
            let operator = portfolio.operator_mut(task.operator);
            let outcome = runner.run(operator, task.target, selection.runs_of(task), decomposition, context)?;

            // 3. Credit the task with the cost that it reached and the work that it took.
            selection.credit(task, &outcome);

            // 4. Record the result, from which the dynamic programme makes the plan.
            if let Some(solution) = outcome.solution {
                decomposition.record_with_projections(outcome.part, solution);
            }
            if !candidates.iter().any(|open| selection.is_on_new_group(open.task)) {
                runner.allocate_parts_together(decomposition, context)?;
            }
        }
        Ok(())
    }

    /// Runs until the lane has spent `lane_work` in all.
    pub fn run_until(
        &mut self,
        lane_work: u64,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        self.run(decomposition, context, |_, context| Ok(context.work() < lane_work))
    }
}
