//! Taking a family's plans from an outside program.

use prepack_race::{Context, Fault, Halt};
use serde_json::Value;

use super::plan_files::PlanFiles;

/// For the engine that runs a program. The defaults suit a family whose plans have no packs to allocate.
pub(crate) trait Exchanging: PlanFiles {
    /// The field by which a JSON object is seen to be a plan.
    const PLAN_FIELD: &'static str;

    /// Fails with the reason if the instance has a rule that its JSON cannot tell a program.
    fn require_plain_json(&self) -> Result<(), String> {
        Ok(())
    }

    /// Fails if a plan's JSON seems to misspell a field that may be left out, which would else go unnoticed.
    fn check_spelling(_plan: &Value) -> Result<(), String> {
        Ok(())
    }

    /// Gives a plan's JSON an empty allocation where it has none, so that it can be read. Says whether it had none.
    fn add_empty_allocation(_plan: &mut Value) -> bool {
        false
    }

    /// Checks the packs of a plan, whatever their allocation.
    fn check_packs_of(&self, _plan: &Self::Plan) -> Result<(), Fault> {
        Ok(())
    }

    /// Allocates the packs of a plan, which have passed [`check_packs_of`](Self::check_packs_of). It gives `None` if it
    /// finds no valid allocation, and may do so if the `context` wants no plan of that cost.
    fn allocate_packs_of(&self, _plan: &Self::Plan, _context: &mut Context<Self>) -> Result<Option<Self::Plan>, Halt> {
        Ok(None)
    }
}
