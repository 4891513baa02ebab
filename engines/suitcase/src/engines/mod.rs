//! The engines of the suitcase family.

mod heuristics;
mod milp;
mod search;
mod selections;

use prepack_race::Entrant;

use crate::model::Instance;

/// Every built-in engine, with its default settings.
pub fn engines() -> Vec<Entrant<Instance>> {
    vec![
        Entrant::new(search::Search),
        Entrant::new(heuristics::Heuristic::Greedy),
        Entrant::new(heuristics::Heuristic::LocalSearch),
        Entrant::new(heuristics::Heuristic::Grasp),
        Entrant::new(milp::Milp::Relative),
        Entrant::new(milp::Milp::Grid),
        Entrant::new(selections::Selections),
    ]
}
