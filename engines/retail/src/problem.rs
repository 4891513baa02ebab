//! An instance as a [`Problem`] of the race.

use prepack_race::{Fault, Objective, Problem, Sense};

use crate::checker::Audit;
use crate::instance::Instance;
use crate::model::Plan;
use crate::{checker, root_bound};

impl Problem for Instance {
    type Plan = Plan;
    const SENSE: Sense = Sense::Minimise;

    fn check(&self, plan: &Plan) -> Result<Objective, Fault> {
        checker::check(self.definition(), self.scales, &self.chain.expectations, plan, &mut Audit::first_fault())
    }

    fn bound(&self) -> Result<Objective, Fault> {
        root_bound::bound(self)
    }

    fn scale(&self) -> u64 {
        self.scales.objective()
    }
}
