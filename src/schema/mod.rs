//! What the request, the reader and the families must agree on: the kinds of problem, and a pre-pack instance's fields.

mod instance;
mod kind;
mod prices;

pub(crate) use instance::{WireFixedPack, WireInstance, WireItem, WireStore, WireTotal, WireUncertainty};
pub use kind::ProblemKind;
pub(crate) use prices::implied_salvage;

/// The title of the sheet of a plan's workbook that lists what each pack holds. Reports write it, and it reads back.
pub(crate) const PACK_CONTENTS: &str = "Pack contents";
