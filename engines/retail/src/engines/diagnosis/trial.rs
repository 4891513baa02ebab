//! Trials: short MILP solves that tell whether a changed instance has any plan.

use prepack_mip::{Conclusion, Options, Solver};
use prepack_race::{Context, Halt};

use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;
use crate::model::Definition;

/// The work for one trial.
const TRIAL_WORK: u64 = 30_000;

/// No trial starts after this part of the race's limit. Trials only explain why there is no plan, and if the race ended
/// during one, the proof that there is none would be lost.
const LAST_TRIAL: f64 = 0.6;

#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    Feasible,
    Infeasible,
    /// The changed instance is invalid, or there was not enough time to tell.
    Unknown,
}

/// Runs trials on a lane's core time.
pub(super) struct Trials<'a> {
    pub solver: &'a mut Solver,
    pub context: &'a mut Context<Instance>,
}

impl Trials<'_> {
    /// Whether the `definition` has any plan.
    pub fn run(&mut self, definition: Definition) -> Result<Verdict, Halt> {
        let Ok(Instance { chain, .. }) = Instance::new(definition) else { return Ok(Verdict::Unknown) };
        if self.context.limit_used() > LAST_TRIAL {
            return Ok(Verdict::Unknown);
        }
        let fixed = chain.fixed_packs();
        let model = Formulation::new(&chain, Restriction::none(&chain, &fixed), self.context)?.model;
        let mut options = Options::default();
        options.work_limit = Some(TRIAL_WORK);
        // Any solution answers the question.
        options.target = Some(f64::INFINITY);
        let solved = self.solver.solve(&model, &options, self.context)?;
        if solved.solution.is_some() {
            Ok(Verdict::Feasible)
        } else if solved.conclusion == Conclusion::Infeasible {
            Ok(Verdict::Infeasible)
        } else {
            Ok(Verdict::Unknown)
        }
    }
}
