//! Takes an instance of a family's own type, as a library's user makes it, for an [`Instance`] of any family,
//! and its plans for JSON.

use std::sync::Arc;

use prepack_race::{Context, Halt, Objective, Problem};
use prepack_retail::season::Season;
use serde_json::Value;

use super::instance::Instance;
use crate::family::interface::Family;
use crate::io::json;

/// A family's instance type, as code that serves every family alike needs it. Its plans are exchanged as JSON.
pub trait JsonPlans: Problem + Sized {
    /// The same instance as one of any family.
    fn into_instance(self: Arc<Self>) -> Instance;

    /// Offers a plan that is written as an outside program would write it, and returns its objective. Packs without an
    /// allocation are allocated, and have no objective if that gives no plan that the `context` wants.
    fn offer_json(&self, text: &str, context: &mut Context<Self>) -> Result<Option<Objective>, Halt>;

    /// The family's own fields of a valid plan's file.
    fn plan_to_json(&self, plan: &Self::Plan) -> String;
}

impl<F: Family> JsonPlans for F {
    fn into_instance(self: Arc<Self>) -> Instance {
        Instance::sharing(self)
    }

    fn offer_json(&self, text: &str, context: &mut Context<Self>) -> Result<Option<Objective>, Halt> {
        let invalid = |cause: String| Halt::Failed(format!("it offered an invalid plan: {cause}"));
        let mut fields: Value = serde_json::from_str(text).map_err(|error| invalid(error.to_string()))?;
        if fields.get(F::PLAN_FIELD).is_none() {
            return Err(invalid(format!("a {} plan needs `{}`", F::NAME, F::PLAN_FIELD)));
        }
        let lacks_allocation = F::add_empty_allocation(&mut fields);
        let wire = json::from_value(fields).map_err(|(field, cause)| invalid(format!("{field}: {cause}")))?;
        let plan = self.plan_from_wire(wire);
        if !lacks_allocation {
            return context.offer(plan).map(Some);
        }
        self.check_packs_of(&plan).map_err(|fault| invalid(fault.to_string()))?;
        self.allocate_packs_of(&plan, context)?.map(|allocated| context.offer(allocated)).transpose()
    }

    fn plan_to_json(&self, plan: &Self::Plan) -> String {
        serde_json::to_string(&self.plan_to_wire(plan)).expect("wire types have string keys")
    }
}

impl From<prepack_retail::Instance> for Instance {
    fn from(instance: prepack_retail::Instance) -> Self {
        Self::of(instance)
    }
}

impl From<Season> for Instance {
    fn from(season: Season) -> Self {
        Self::of(season)
    }
}

impl From<prepack_suitcase::Instance> for Instance {
    fn from(instance: prepack_suitcase::Instance) -> Self {
        Self::of(instance)
    }
}

impl From<prepack_cargo::Instance> for Instance {
    fn from(instance: prepack_cargo::Instance) -> Self {
        Self::of(instance)
    }
}
