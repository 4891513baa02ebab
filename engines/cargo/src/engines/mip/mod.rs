//! The paper's engines, which all solve parts of one formulation.

mod formulation;
mod matheuristic;
mod milp;
mod pairs;

pub(super) use matheuristic::Matheuristic;
pub(super) use milp::Milp;

/// About how many nonzeros the formulation has for so many boxes and candidate containers.
fn nonzeros(boxes: usize, containers: usize) -> u64 {
    let (boxes, containers) = (boxes as u64, containers as u64);
    boxes * boxes * (70 + 8 * containers) + 60 * boxes * containers
}
