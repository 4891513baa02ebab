//! The plain verifier of bounds. Like the checker, it reads the definition and shares no code with the engines.
//!
//! It solves a Lagrangian relaxation. Each limit that ties the stores is replaced by a charge on what it counts, and
//! each store may then have any units whose total some packs can make. That is a lower bound whatever the multipliers
//! are, so they need no trust. All sums are in whole numbers, and whatever is rounded is rounded toward a lower bound.

mod blocks;
mod cell;
mod charges;
mod delivery;
mod multipliers;
mod precision;
mod season;
mod style;
mod totals;

pub use multipliers::{Multipliers, SeasonMultipliers};
pub(crate) use season::season_bound;
pub(crate) use style::Style;
