//! What a check has verified of a stored plan, beside what the plan claims.

use serde::Serialize;

use crate::io::claims::Restriction;
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::summary::{PlanStatus, Summary};
use crate::report::claims::{other_problem, scope, unverified_claim};

/// The result of a check in brief. It serialises as these fields:
///
/// | Field | Holds |
/// |---|---|
/// | `objective` | The plan's cost or value, by the checker |
/// | `verified_bound` | An objective that the check has proved no plan to beat, if it could prove any |
/// | `verified_optimal` | Whether that bound is the objective |
/// | `verified_restrictions` | What is fixed in the instance. The verified bound is for the plans that keep to it |
/// | `claimed_status`, `claimed_bound`, `claimed_restrictions` | What the plan's file says |
#[derive(Clone, Debug, Serialize)]
pub struct Verification {
    objective: Real,
    verified_bound: Option<Real>,
    verified_optimal: bool,
    verified_restrictions: Vec<Restriction>,
    claimed_status: PlanStatus,
    claimed_bound: Option<Real>,
    claimed_restrictions: Vec<Restriction>,
    #[serde(skip)]
    text: String,
}

impl Verification {
    /// None unless the summary is that of a checked plan.
    pub(super) fn of(summary: &Summary, objective_name: &str) -> Option<Self> {
        let verified = summary.verified.as_ref()?;
        let objective = summary.objective?;
        let scope = scope(&verified.restrictions);
        let mut text = format!("valid: {objective_name} {objective}\n");
        text += &match verified.bound {
            _ if verified.optimal => format!("verified: it is optimal{scope}\n"),
            Some(bound) => format!("verified: no plan{scope} can beat {bound}\n"),
            None => "verified: no bound\n".to_owned(),
        };
        if let Some(claim) = unverified_claim(summary) {
            text += &format!("claimed by its run, and not verified: {claim}\n");
        }
        if let Some(origin) = other_problem(summary) {
            text += &format!("the plan {origin}\n");
        }
        Some(Self {
            objective,
            verified_bound: verified.bound,
            verified_optimal: verified.optimal,
            verified_restrictions: verified.restrictions.clone(),
            claimed_status: summary.status,
            claimed_bound: summary.bound,
            claimed_restrictions: summary.restrictions.clone(),
            text,
        })
    }

    /// The status that the plan's file states.
    pub fn claimed_status(&self) -> prepack_race::Status {
        self.claimed_status.into()
    }

    /// The bound that the plan's file states.
    pub fn claimed_bound(&self) -> Option<f64> {
        self.claimed_bound.map(|bound| bound.0)
    }

    /// The lines that `prepack check` prints.
    pub fn to_text(&self) -> String {
        self.text.clone()
    }

    /// What `prepack check --json` prints.
    pub fn to_json(&self) -> Vec<u8> {
        json::to_bytes(self)
    }
}
