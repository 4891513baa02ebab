//! The engines of the cargo family.

mod mip;
mod search;

use prepack_race::Entrant;

use crate::model::Instance;
use mip::{Matheuristic, Milp};

/// Every built-in engine, with its default settings.
pub fn engines() -> Vec<Entrant<Instance>> {
    vec![
        Entrant::new(search::Search),
        Entrant::new(Matheuristic::Insert),
        Entrant::new(Matheuristic::Fractional),
        Entrant::new(Matheuristic::Relax),
        Entrant::new(Milp),
    ]
}
