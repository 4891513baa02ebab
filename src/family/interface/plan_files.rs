//! Storing a family's plans, and reading them back.

use std::sync::atomic::AtomicBool;

use prepack_race::{Fault, Objective};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::identity::Identity;
use crate::error::{Error, Notes, Result};
use crate::io::claims::Restriction;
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

    /// What is fixed in the instance that would otherwise be the plan's to choose.
    fn restrictions(&self) -> Vec<Restriction> {
        Vec::new()
    }

    /// Whether the instance has limits for which a [`certificate`](Self::certificate) could hold multipliers.
    fn has_multipliers(&self) -> bool {
        false
    }

    /// What a plan carries so that a better bound can be verified. Setting `hurry` cuts the work short.
    fn certificate(&self, _hurry: &AtomicBool) -> Option<Value> {
        None
    }

    /// An objective that no plan beats, proved without the engines, whatever the certificate holds. It is None if the
    /// family has no verifier, and fails with the cause if the certificate cannot be read.
    fn verify_bound(&self, _certificate: Option<&Value>) -> std::result::Result<Option<Objective>, String> {
        Ok(None)
    }

    /// A valid plan as a solution of the instance's MPS model.
    fn model_solution(&self, _plan: &Self::Plan) -> Result<Vec<u8>> {
        Err(Error::input(format!("a {} plan has no model to be a solution of", Self::NAME)))
    }

    /// The plan in a solver's solution of the instance's MPS model. It need not be valid.
    fn plan_from_model_solution(&self, file: &Source) -> Result<Self::Plan> {
        Err(file.error(format!("a {} instance has no model for this to be a solution of", Self::NAME)))
    }
}
