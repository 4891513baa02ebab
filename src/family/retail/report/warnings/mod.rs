//! What is surprising in a plan, each with the setting behind it.

mod idle_rules;
mod unbought;
mod unserved;
mod whole_buy;

use rayon::prelude::*;

use super::buy::{Buy, StyleBuy};
use crate::error::Note;
use crate::family::retail::style_notes::StyleNotes;
use crate::io::threads::with_threads;

/// The warnings about the buy as a whole, and then those about its styles.
pub(crate) fn warnings(buy: &Buy<'_>) -> Vec<Note> {
    let mut warnings = whole_buy::warnings(buy);
    let shares_a_budget = buy.season.is_some() && whole_buy::binding_budget(buy).is_some();
    if let Some(style) = buy.only_style() {
        warnings.extend(of_style(style, shares_a_budget));
        return warnings;
    }
    // A warning about the whole buy has named the styles that get nothing, so only their idle rules remain to be said.
    let of_member = |style: &StyleBuy<'_>| {
        if whole_buy::is_dropped(&style.figures()) {
            idle_rules::warnings(style.definition)
        } else {
            of_style(style, shares_a_budget)
        }
    };
    let by_style: Vec<Vec<Note>> = with_threads(|| buy.styles.par_iter().map(of_member).collect());
    let mut gathered = StyleNotes::default();
    for (style, style_warnings) in buy.styles.iter().zip(by_style) {
        for warning in style_warnings {
            gathered.add(style.name(), warning);
        }
    }
    warnings.extend(gathered.into_notes(buy.styles.len()));
    warnings
}

/// `shares_a_budget` says that a season's budget binds, which the style's own rules do not show.
fn of_style(style: &StyleBuy<'_>, shares_a_budget: bool) -> Vec<Note> {
    let blame = unserved::Blame::of(style);
    let mut warnings = idle_rules::warnings(style.definition);
    warnings.extend(unbought::warning(style, blame.explains_items(), shares_a_budget));
    warnings.extend(blame.into_warnings());
    warnings
}
