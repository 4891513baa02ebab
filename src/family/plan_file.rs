//! A plan's file: the summary that every family has, and the family's own fields.

use prepack_race::Outcome;
use serde::Serialize;

use super::interface::Family;
use crate::error::{Error, Notes, Result};
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::io::summary::{PlanStatus, Summary};

pub(crate) fn summarise<F: Family>(instance: &F, outcome: &Outcome<F::Plan>, seed: u64) -> Summary {
    let (problem, name) = (F::NAME.to_owned(), instance.name().to_owned());
    Summary { problem, instance: name, ..Summary::of(outcome, instance.scale(), seed) }
}

pub(crate) fn to_bytes<F: Family>(instance: &F, summary: &Summary, plan: Option<&F::Plan>) -> Vec<u8> {
    #[derive(Serialize)]
    struct PlanFile<'a, Body> {
        #[serde(flatten)]
        summary: &'a Summary,
        #[serde(flatten)]
        body: Option<Body>,
    }
    json::to_bytes(&PlanFile { summary, body: plan.map(|plan| instance.plan_to_wire(plan)) })
}

/// A plan that has passed the checker.
pub(crate) struct CheckedPlan<F: Family> {
    /// Its `objective` is the checker's.
    pub summary: Summary,
    pub plan: F::Plan,
    pub notes: Notes,
}

/// Reads and checks a plan. A file that is not JSON of a known version is bad input; any other fault is a failure.
pub(crate) fn read_checked<F: Family>(instance: &F, source: &Source) -> Result<CheckedPlan<F>> {
    let (is_workbook, mut notes) = (Sheet::is_spreadsheet(source), Notes::default());
    let mut summary: Summary = match is_workbook {
        true => Summary { problem: F::NAME.to_owned(), instance: instance.name().to_owned(), ..Summary::default() },
        false => json::read(source)?,
    };
    let invalid = |fault: String| Error::failed(format!("{}: invalid plan: {fault}", source.path.display()));
    if !["", F::NAME].contains(&summary.problem.as_str()) {
        return Err(invalid(format!("it is a {} plan, and the instance is a {} one", summary.problem, F::NAME)));
    }
    if matches!(summary.status, PlanStatus::Infeasible | PlanStatus::Unknown) {
        return Err(invalid("its status says that it holds no plan".to_owned()));
    }
    let plan = match is_workbook {
        true => instance.plan_from_workbook(source, &mut notes)?,
        false => instance.plan_from_wire(json::parse(&source.text()?).map_err(invalid)?),
    };
    let objective = instance.check(&plan).map_err(|fault| invalid(instance.explain(&plan, fault)))?;
    let objective = Real::of(objective, instance.scale());
    if !is_workbook {
        instance.check_parts(&plan, source).map_err(invalid)?;
    }
    if let Err(fault) = summary.check_claims(objective, F::SENSE, instance.tolerance()) {
        let before = instance.as_counted_before().and_then(|own| Some(Real::of(own.check(&plan).ok()?, own.scale())));
        before
            .and_then(|own| summary.check_claims(own, F::SENSE, instance.tolerance()).ok())
            .ok_or_else(|| invalid(fault))?;
        // Its proof was about the other count.
        (summary.status, summary.bound) = (PlanStatus::Feasible, None);
    }
    summary.objective = Some(objective);
    Ok(CheckedPlan { summary, plan, notes })
}
