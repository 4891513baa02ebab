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

    fn round_bound(&self, bound: Objective) -> Objective {
        self.cost_steps().map_or(bound, |steps| steps.round_up(bound))
    }

    fn scale(&self) -> u64 {
        self.scales.objective()
    }
}

impl Instance {
    /// Checks the rules that concern the packs alone, whatever their allocation.
    #[doc(hidden)]
    pub fn check_packs(&self, packs: &[Vec<u32>]) -> Result<(), Fault> {
        checker::check_shape_of_packs(self.definition(), packs)?;
        checker::check_packs(self.definition(), packs, &mut Audit::first_fault())
    }
}
