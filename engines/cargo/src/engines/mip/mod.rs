//! The engines of Paquay et al., which all solve one MILP formulation, whole or in parts.

mod formulation;
mod matheuristic;
mod milp;

pub(super) use matheuristic::Matheuristic;
pub(super) use milp::Milp;
