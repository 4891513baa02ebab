//! What a plan's bound is about, and how much of it has been verified.

use serde::{Deserialize, Serialize};

use super::numbers::Real;

/// Something that was fixed before a race. Its bound and its proof hold only for the plans that keep to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Restriction {
    /// No pack was designed.
    OnlyGivenPacks,
    /// Given packs took some of the pack types.
    SomeGivenPacks,
    /// Some deliveries of an earlier plan were kept.
    KeptDeliveries,
}

/// What `check` has proved for itself of a stored plan.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Verified {
    /// None in a family that has no verifier of bounds.
    pub bound: Option<Real>,
    /// Whether that bound is exactly the plan's objective.
    pub optimal: bool,
    /// Those of the instance that it was checked against, which may not be the one that it was made for.
    pub restrictions: Vec<Restriction>,
}
