//! An instance as a [`Problem`] of the race.

use prepack_race::{Fault, Objective, Problem, Sense};

use crate::model::{Instance, Plan};
use crate::{bound, checker};

impl Problem for Instance {
    type Plan = Plan;
    const SENSE: Sense = Sense::Minimise;

    fn check(&self, plan: &Plan) -> Result<Objective, Fault> {
        checker::check(self.definition(), self.cost_scale, plan)
    }

    fn bound(&self) -> Result<Objective, Fault> {
        bound::root_bound(self)
    }

    fn scale(&self) -> u64 {
        self.cost_scale
    }
}
