//! The engines of the pre-pack family.

mod bounds;
#[cfg(test)]
mod buying_tests;
#[cfg(test)]
mod certificate_tests;
#[cfg(test)]
mod claim_tests;
mod common;
mod copies;
mod cp;
mod diagnosis;
mod lagrangian;
#[cfg(test)]
mod manual_tests;
mod matheuristic;
mod memetic;
mod milp;
#[cfg(test)]
mod proof_tests;
mod proving;
mod search;
mod selection;
#[cfg(test)]
mod terms_tests;
#[cfg(test)]
mod tests;

use prepack_race::Entrant;

use crate::instance::Instance;
use proving::FULL_SHARE;
pub(crate) use search::{Balancing, Landscape};

/// Every built-in engine, with its default settings.
pub fn engines() -> Vec<Entrant<Instance>> {
    vec![
        Entrant::new(search::Search),
        Entrant::new(matheuristic::Matheuristic),
        Entrant::new(memetic::Memetic),
        Entrant::new(cp::Cp),
        Entrant::new(milp::Milp),
        Entrant::new(bounds::Bounds).with_opening_share(FULL_SHARE),
        Entrant::new(copies::Copies).with_opening_share(FULL_SHARE),
        Entrant::new(lagrangian::Lagrangian).with_opening_share(FULL_SHARE),
    ]
}
