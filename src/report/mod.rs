//! What people read: progress, results and tables.

pub(crate) mod chart;
pub(crate) mod document;
pub(crate) mod files;
pub(crate) mod markup;
pub(crate) mod page;
pub(crate) mod progress;
pub(crate) mod result;
pub(crate) mod sweep;
pub(crate) mod table;

/// The distance between a plan and the bound, as a percentage of the larger.
pub(crate) fn gap(objective: f64, bound: f64) -> f64 {
    if objective == bound { 0.0 } else { 100.0 * (objective - bound).abs() / objective.abs().max(bound.abs()) }
}
