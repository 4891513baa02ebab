//! From a request to valid styles, and from those to a season.
//!
//! 1. [`styles`] reads the request's files once, and gives each style's draft when it is asked for. From sales, the
//!    [`lineup`] says which styles there are, and the [`forecaster`] makes their demand.
//! 2. [`rules`] sets the request's rules, given packs and stock on a draft.
//! 3. [`season`] does that for all styles, and ties them together.

mod draft;
pub(super) mod forecaster;
mod keeping;
mod lineup;
pub(super) mod rules;
pub(super) mod season;
mod season_style;
mod size_ranges;
pub(super) mod styles;
