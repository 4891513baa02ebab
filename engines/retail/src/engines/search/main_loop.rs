//! The search's main loop.

use prepack_race::{Context, Halt};

use super::decomposition::Decomposition;
use super::operators::Operators;
use super::parameters::Parameters;
use super::selection::OperatorSelection;
use crate::instance::Instance;
use crate::packs::Random;

pub(super) struct MainLoop<'a> {
    selection: OperatorSelection<'a>,
    operators: Operators<'a>,
}

impl<'a> MainLoop<'a> {
    pub fn new(parameters: &'a Parameters, random: Random) -> Self {
        Self { selection: OperatorSelection::new(parameters), operators: Operators::new(parameters, random) }
    }

    /// Improves the decomposition while `proceed` says so, or until no part could improve the plan.
    pub fn run(
        &mut self,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
        mut proceed: impl FnMut(&mut Decomposition<'_>, &mut Context<Instance>) -> Result<bool, Halt>,
    ) -> Result<(), Halt> {
        while proceed(decomposition, context)? {
            // 1. Select a task: a part, a number of types and an operator.
            let Some((task, earlier_runs)) = self.selection.select(decomposition) else { break };
            // 2. Apply the operator, for longer each time.
            let run = self.operators.apply(task, earlier_runs, decomposition, context)?;
            // 3. Credit the task with what it reached.
            self.selection.credit(run.score, run.work);
            // 4. Record the result, from which the dynamic programme makes the plan.
            run.solution.into_iter().for_each(|solution| decomposition.record_with_shares(run.part, solution));
            self.operators.combine(decomposition, context)?;
        }
        Ok(())
    }

    /// Runs until the lane has spent this much work in all.
    pub fn run_until(
        &mut self,
        work: u64,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        self.run(decomposition, context, |_, context| Ok(context.work() < work))
    }
}
