//! What a sweep covers.

use std::time::Instant;

use prepack_race::Decimal;

use crate::error::Result;
use crate::planning::limits::Limits;
use crate::request::Request;
use crate::schema::ProblemKind;

/// What a sweep covers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// What bounds and seeds the whole sweep.
    pub limits: Limits,
    /// The fewest pack types to try. The default is 1, or the number of fixed packs.
    pub from: Option<usize>,
    /// The most pack types to try. The default is the instance's `max_pack_types`.
    pub to: Option<usize>,
    /// When the time limit began, if it is to cover what came before, such as reading the instance.
    pub started: Option<Instant>,
    /// Prices these totals to buy instead, with the instance's own pack types. A plan ships the total, or less by
    /// under one of the smallest packs.
    pub totals: Vec<u64>,
    /// Prices these budgets instead. For a season, `from` and `to` count its shared ratios, and may be given too.
    pub budgets: Vec<Decimal>,
}

impl SweepOptions {
    /// Prepares a request to be read for this sweep. It becomes one of pre-packs or of a season, and `to` becomes its
    /// number of pack types or of shared ratios.
    pub fn adapt(&self, request: &mut Request) -> Result<()> {
        let is_season = ProblemKind::of(&request.demand()?, request) == ProblemKind::Season;
        let kind = if is_season { ProblemKind::Season } else { ProblemKind::Prepack };
        request.set("problem", kind.name())?;
        if let Some(most) = self.to {
            let option = if is_season { "shared_packs" } else { "max_pack_types" };
            request.set(option, &most.to_string())?;
        }
        Ok(())
    }
}
