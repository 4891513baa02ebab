//! Figures as reports state them.

use super::table::Cell;
use crate::io::numbers::Real;

/// Such as "2 units short", or "1 unit short".
pub(crate) fn counted(value: impl std::fmt::Display, label: &str) -> String {
    let (value, label) = (value.to_string(), format!("{label} "));
    let plural = if label.contains("xes ") { "es " } else { "s " };
    format!("{value} {}", label.replacen(plural, " ", usize::from(value == "1")).trim_end())
}

/// The distance between a plan and the bound, as a percentage of the larger.
pub fn gap(objective: f64, bound: f64) -> f64 {
    if objective == bound { 0.0 } else { 100.0 * (objective - bound).abs() / objective.abs().max(bound.abs()) }
}

/// A cost or a value as a planner reads it: to two decimal places at most, or four if it is below 1.
pub fn rounded_cost(cost: f64) -> String {
    Cell::cost(Real(cost)).to_string()
}

/// The first five names, and how many more there are.
pub(crate) fn first_few(names: &[String]) -> String {
    let (first, rest) = names.split_at(names.len().min(5));
    if rest.is_empty() { first.join(", ") } else { format!("{} and {} more", first.join(", "), rest.len()) }
}
