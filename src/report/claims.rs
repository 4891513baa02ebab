//! The words for what a bound is about, and for what a stored plan claims beyond what was verified.

use super::table::Cell;
use crate::io::claims::Restriction;
use crate::io::summary::{PlanStatus, Summary};

/// The words that follow "plan" or "optimal", with a space before them. They are empty if nothing was restricted.
pub(crate) fn scope(restrictions: &[Restriction]) -> String {
    let words = |restriction: &Restriction| match restriction {
        Restriction::OnlyGivenPacks => "only the given packs",
        Restriction::SomeGivenPacks => "the given packs among its types",
        Restriction::KeptDeliveries => "the kept deliveries",
    };
    let phrases: Vec<&str> = restrictions.iter().map(words).collect();
    if phrases.is_empty() { String::new() } else { format!(" with {}", phrases.join(" and ")) }
}

/// What a stored plan claims and was not verified, such as "it is optimal" or "the bound is 12".
pub(crate) fn unverified_claim(summary: &Summary) -> Option<String> {
    let bound = summary.unverified_bound()?;
    let scope = scope(&summary.restrictions);
    Some(if summary.status == PlanStatus::Optimal {
        format!("it is optimal{scope}")
    } else {
        format!("the bound{scope} is {}", Cell::cost(bound))
    })
}

/// Says so if a stored plan was made under a restriction that the instance does not have.
pub(crate) fn other_problem(summary: &Summary) -> Option<String> {
    let verified = summary.verified.as_ref()?;
    let was_restricted = summary.restrictions.iter().any(|restriction| !verified.restrictions.contains(restriction));
    was_restricted.then(|| format!("was made{}, so its run says nothing of other plans", scope(&summary.restrictions)))
}
