//! An instance as a [`Problem`] of the race.

use prepack_race::{Fault, Objective, Problem, Sense};

use crate::model::{Instance, Plan};
use crate::{checker, relaxation};

impl Problem for Instance {
    type Plan = Plan;
    const SENSE: Sense = Sense::Maximise;

    fn check(&self, plan: &Plan) -> Result<Objective, Fault> {
        checker::check(self.definition(), self.price_scale, plan)
    }

    fn bound(&self) -> Result<Objective, Fault> {
        Ok(relaxation::root_bound(self))
    }

    fn scale(&self) -> u64 {
        self.price_scale
    }
}
