//! Fits the multipliers that a plan carries, so that the verifier can prove a bound from them.
//!
//! Nothing here needs to be right for that bound to hold. A poor fit only makes it weak.

mod fit;
mod hurry;
mod line_search;

use std::sync::atomic::AtomicBool;

use prepack_race::Objective;

pub(crate) use fit::{fit_multipliers, has_rows_to_price, sample_of};
pub(crate) use hurry::Hurry;
pub(crate) use line_search::{best_multiplier, trials_for};

use crate::instance::Instance;
use crate::root_bound::conflict_in_style;
use crate::verifier::{Multipliers, Style};

impl Instance {
    /// An objective that no valid plan beats, whatever the `multipliers` are. No engine's code takes part.
    #[doc(hidden)]
    pub fn verified_bound(&self, multipliers: &Multipliers) -> Objective {
        self.for_verifier().bound(multipliers)
    }

    /// Multipliers that give a good [`verified_bound`](Self::verified_bound). Setting `hurry` cuts the fit short.
    #[doc(hidden)]
    pub fn fit_multipliers(&self, hurry: &AtomicBool) -> Multipliers {
        if !has_rows_to_price(self) || conflict_in_style(self, false).is_some() {
            return Multipliers::default();
        }
        fit_multipliers(&self.for_verifier(), self, 0.0, Hurry(hurry))
    }

    pub(crate) fn for_verifier(&self) -> Style<'_> {
        Style::new(self.definition(), self.scales, &self.chain.expectations)
    }
}
