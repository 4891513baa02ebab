//! Storing a family's plans, and reading them back.

use prepack_race::Fault;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::identity::Identity;
use crate::error::{Error, Notes, Result};
use crate::io::source::Source;

/// For the jobs that save or check a plan.
pub(crate) trait PlanFiles: Identity {
    /// The family's fields of a plan's JSON, beside the summary that every plan has.
    type WirePlan: Serialize + DeserializeOwned;

    fn plan_to_wire(&self, plan: &Self::Plan) -> Self::WirePlan;

    /// The plan need not be valid.
    fn plan_from_wire(&self, wire: Self::WirePlan) -> Self::Plan;

    /// The plan in a workbook that was written for this instance, and perhaps edited. It need not be valid.
    fn plan_from_workbook(&self, workbook: &Source, _notes: &mut Notes) -> Result<Self::Plan> {
        let cause = format!("a {} plan is read from its JSON; only a season's is read from its workbook", Self::NAME);
        Err(workbook.error(cause))
    }

    /// Checks the objectives that a valid plan's file states for its parts, such as a season's styles.
    fn check_parts(&self, _plan: &Self::Plan, _file: &Source) -> std::result::Result<(), String> {
        Ok(())
    }

    /// Says what is wrong with a plan, in which the checker met `first_fault`.
    fn explain(&self, _plan: &Self::Plan, first_fault: Fault) -> String {
        first_fault.to_string()
    }

    /// The relative error that is allowed in the objective that a plan's file states.
    fn tolerance(&self) -> f64 {
        1e-14
    }

    /// The instance with the coarser rounding under which a stored plan may have been costed, if there is one.
    fn with_coarser_rounding(&self) -> Option<Self> {
        None
    }

    /// A valid plan as a solution of the instance's MPS model.
    fn model_solution(&self, _plan: &Self::Plan) -> Result<Vec<u8>> {
        Err(Error::input(format!("a {} plan has no model to be a solution of", Self::NAME)))
    }
}
