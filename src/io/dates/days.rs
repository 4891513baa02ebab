//! Days as numbers, counted as a spreadsheet counts them.

use jiff::ToSpan;
use jiff::civil::Date;

/// Day 0.
const EPOCH: Date = Date::constant(1899, 12, 30);

/// A year of two digits is taken to lie between 1970 and 2069.
pub(super) fn full_year(year: i32) -> i32 {
    match year {
        ..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    }
}

/// The number of a date's day. None unless there is such a day, between 1950 and 2150.
pub(crate) fn day_of(year: i32, month: i32, day: i32) -> Option<i32> {
    let date = Date::new(full_year(year).try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    (1950..2150).contains(&date.year()).then(|| (date - EPOCH).get_days())
}

/// The day as YYYY-MM-DD.
pub(crate) fn spell(day: i32) -> String {
    EPOCH.saturating_add(day.days()).to_string()
}
