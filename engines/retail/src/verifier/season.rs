//! The bound of a season: its styles' least values at a price on money, less the budget at that price.

use prepack_race::{Decimal, Objective};
use rayon::prelude::*;

use super::multipliers::{Multipliers, SeasonMultipliers};
use super::precision::{MILLION, TRILLION, divided_up, millionths, rescaled, trillionths};
use super::style::Style;

/// An objective that no valid plan beats, in steps of 1 / `scale`. It is the better of the bounds with the
/// `multipliers` and without any.
pub(crate) fn season_bound(
    styles: &[Style<'_>],
    budget: Option<Decimal>,
    scale: u64,
    multipliers: &SeasonMultipliers,
) -> Objective {
    let none = SeasonMultipliers::default();
    let mut steps = bound_with(styles, budget, scale.into(), &none);
    if *multipliers != none {
        steps = steps.max(bound_with(styles, budget, scale.into(), multipliers));
    }
    // The checker rounds a style's cost down if it has a finer scale than the season, which loses less than a step.
    let is_rounded = |style: &&Style<'_>| style.precision.in_one() / style.precision.per_step > scale.into();
    let steps = steps.unwrap_or(0) - styles.iter().filter(is_rounded).count() as i128;
    steps.max(0).try_into().unwrap_or(Objective::MAX)
}

/// None if the multipliers give no bound, or one that is too large to count.
fn bound_with(
    styles: &[Style<'_>],
    budget: Option<Decimal>,
    scale: i128,
    multipliers: &SeasonMultipliers,
) -> Option<i128> {
    let price = if budget.is_some() { multipliers.budget } else { 0.0 };
    // The styles have ticks of different sizes, so they are added up in millionths of the season's step.
    let in_one = scale * MILLION;
    let none = Multipliers::default();
    let least_value = |style: &Style<'_>| {
        let ticks = style.least_value(multipliers.styles.get(&style.definition.name).unwrap_or(&none), price)?;
        rescaled(ticks, style.precision.in_one(), in_one)
    };
    let values: Vec<i128> = styles.par_iter().map(least_value).collect::<Option<_>>()?;
    let credit = trillionths(price).checked_mul(millionths(budget.unwrap_or_default()))?;
    let bound = values.into_iter().try_fold(rescaled(-credit, TRILLION * MILLION, in_one)?, i128::checked_add)?;
    Some(divided_up(bound.max(0), MILLION))
}
