//! Figures as reports state them.

use super::table::Cell;
use crate::io::numbers::Real;

/// A count with its plural `label`, which is made singular for 1: "2 units short", "1 unit short", "1 box".
pub(crate) fn counted(value: impl std::fmt::Display, label: &str) -> String {
    let value = value.to_string();
    // With a space after every word, the plural is the first word that ends in "s ".
    let mut label = format!("{label} ");
    if value == "1" {
        let plural_ending = if label.contains("xes ") { "es " } else { "s " };
        label = label.replacen(plural_ending, " ", 1);
    }
    format!("{value} {}", label.trim_end())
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
