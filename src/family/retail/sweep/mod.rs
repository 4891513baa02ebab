//! The variants of a style or a season that a sweep races, and what each race tells of the others.

mod budgets;
mod pack_types;

use prepack_retail::{Instance, limits};

pub(super) use budgets::sweep as of_season;

use super::report::season_of_one;
use crate::error::{Error, Result};
use crate::family::interface::{SweepDriver, SweepPoint, SweepRange};

/// The most numbers of pack types in a comparison.
const MOST_COMPARED: usize = 10;

/// Sweeps a style's pack types or totals. Its budget is swept as that of a season of one.
pub(super) fn of_style(
    style: &Instance,
    range: &SweepRange<'_>,
    driver: &mut impl SweepDriver,
) -> Result<Vec<SweepPoint>> {
    if range.budgets.is_empty() {
        return pack_types::sweep(style, range, driver);
    }
    of_season(&season_of_one(style).map_err(Error::input)?, range, driver)
}

/// From the number of `given` packs to half as many again as the `chosen` number, which is among them, in even steps.
pub(super) fn pack_types_to_compare(given: usize, chosen: usize) -> Vec<usize> {
    let fewest = given.max(1);
    let most = (chosen + 2).max(chosen * 3 / 2).min(limits::PACK_TYPES);
    let step = (most + 1 - fewest).div_ceil(MOST_COMPARED);
    (fewest..=most).filter(|types| types.abs_diff(chosen) % step == 0).collect()
}

#[cfg(test)]
mod tests {
    use super::pack_types_to_compare;

    #[test]
    fn a_comparison_has_few_points_and_the_chosen_number_among_them() {
        assert_eq!(pack_types_to_compare(0, 4), [1, 2, 3, 4, 5, 6]);
        assert_eq!(pack_types_to_compare(2, 2), [2, 3, 4]);
        assert_eq!(pack_types_to_compare(0, 15), [3, 6, 9, 12, 15, 18, 21]);
    }
}
