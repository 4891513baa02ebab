//! The engines of a season.

use prepack_race::Entrant;

use super::enumeration::Enumeration;
use super::model::Season;
use super::search::Search;

/// Every built-in engine for a season.
pub fn engines() -> Vec<Entrant<Season>> {
    vec![Entrant::new(Search), Entrant::new(Enumeration)]
}
