//! One reading for a whole column of periods: the order of a date's parts, and how weeks and months lie in their years.

use super::dates::{Span, Stamp, day_of, spell};
use super::sheet::DateOrder;

const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

/// A leap year, in which a day without a year is placed.
const ANY_YEAR: i32 = 2000;

/// How a file tells the time. It turns each of the file's stamps into a day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Calendar {
    pub span: Span,
    /// Whether the file gives years. If not, a "day" is only the number of a day, week or month.
    pub has_years: bool,
    /// Whether years begin on the Sunday nearest to 1 February, as in the 4-5-4 calendar of American retailers.
    pub is_retail: bool,
    /// The month with which a fiscal year begins.
    pub first_month: i32,
    order: DateOrder,
    /// Whether a year has 13 periods of four weeks.
    has_13_periods: bool,
    /// Whether "6-Oct" is a day, and not October 2006.
    has_bare_days: bool,
    year_turn: Option<YearTurn>,
}

/// How a history without years runs into the next year, as the weeks 51, 52, 1 and 2 do.
#[derive(Clone, Copy, Debug, PartialEq)]
struct YearTurn {
    /// The number of the history's first period. Lower numbers belong to the next year.
    first_number: i32,
    periods_in_year: i32,
}

/// Why a column has no single reading. Each variant names a stamp by its index.
#[derive(Debug, PartialEq)]
pub(crate) enum Doubt {
    /// All the stamps fit each of these orders, and this stamp is not the same day in all of them.
    Either { stamp: usize, orders: Vec<DateOrder> },
    /// This stamp does not fit the reading of the rest.
    Unlike { stamp: usize },
}

impl Calendar {
    /// The reading that fits all the `stamps`, which must not be empty. `is_fiscal` says that their years are marked
    /// as fiscal ones.
    pub fn of(stamps: &[Stamp], chosen_order: Option<DateOrder>, is_fiscal: bool) -> Result<Self, Doubt> {
        let span = stamps[0].span();
        let mut calendar = Self {
            span,
            has_years: stamps[0].has_year(),
            is_retail: (is_fiscal && span == Span::Week) || stamps.iter().any(is_retail_week_53),
            order: chosen_order.unwrap_or(DateOrder::DayFirst),
            first_month: 1,
            has_13_periods: stamps.iter().any(is_13th_period),
            has_bare_days: false,
            year_turn: None,
        };
        if let Some(odd) = stamps.iter().position(|stamp| stamp.has_year() != calendar.has_years) {
            return Err(Doubt::Unlike { stamp: odd });
        }
        if let Some(with_bare_days) = calendar.as_bare_days(stamps) {
            calendar = with_bare_days;
        }
        if chosen_order.is_none() {
            calendar.order = calendar.likeliest_order(stamps)?;
        }
        if let Some(odd) = calendar.first_misfit(stamps) {
            return Err(Doubt::Unlike { stamp: odd });
        }
        let year_turn = calendar.find_year_turn(stamps);
        if is_fiscal {
            calendar.first_month = calendar.first_fiscal_month(stamps).unwrap_or(1);
        }
        Ok(Self { year_turn, ..calendar })
    }

    /// The index of the first stamp that this calendar cannot read.
    fn first_misfit(&self, stamps: &[Stamp]) -> Option<usize> {
        stamps.iter().position(|&stamp| self.day_of(stamp).is_none())
    }

    /// The days from the earliest stamp to the latest. None unless this calendar can read them all.
    fn spread(&self, stamps: &[Stamp]) -> Option<i32> {
        let days = stamps.iter().map(|&stamp| self.day_of(stamp)).collect::<Option<Vec<i32>>>()?;
        Some(days.iter().max()? - days.iter().min()?)
    }

    /// The calendar that reads "6-Oct" as a day, if the stamps are all like that and make no sense as months of years.
    fn as_bare_days(&self, stamps: &[Stamp]) -> Option<Self> {
        let bare = Self { span: Span::Day, has_years: false, has_bare_days: true, ..*self };
        if !stamps.iter().all(|stamp| matches!(stamp, Stamp::MonthOrDay { .. })) || bare.spread(stamps).is_none() {
            return None;
        }
        let longest_likely_spread = 3 * 365 + 31 * stamps.len() as i32;
        self.spread(stamps).is_none_or(|spread| spread > longest_likely_spread).then_some(bare)
    }

    /// The first month with which a fiscal year could begin so that the rows are in order. Nothing else shows it.
    fn first_fiscal_month(&self, stamps: &[Stamp]) -> Option<i32> {
        (1..=12).find(|&first_month| {
            let calendar = Self { first_month, ..*self };
            stamps.iter().map(|&stamp| calendar.day_of(stamp)).is_sorted()
        })
    }

    fn with_order(&self, order: DateOrder) -> Self {
        Self { order, ..*self }
    }

    /// The order of day, month and year. It is in doubt if two plausible orders read some stamp differently.
    fn likeliest_order(&self, stamps: &[Stamp]) -> Result<DateOrder, Doubt> {
        let plausible = self.plausible_orders(stamps);
        let Some(&usual) = plausible.first() else {
            // No order fits. Take the one that fits longest, so that the error names the stamp that breaks it.
            let candidates = [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter();
            return Ok(candidates
                .max_by_key(|&order| self.with_order(order).first_misfit(stamps))
                .unwrap_or(self.order));
        };
        let is_ambiguous = |&stamp: &Stamp| {
            plausible.iter().any(|&order| self.with_order(order).day_of(stamp) != self.with_order(usual).day_of(stamp))
        };
        match stamps.iter().position(is_ambiguous) {
            Some(index) => Err(Doubt::Either { stamp: index, orders: plausible }),
            None => Ok(usual),
        }
    }

    /// The orders that fit every stamp and give a likely history, the commonest first.
    ///
    /// A day that is taken for a year scatters a history over decades, or puts it far in the past.
    fn plausible_orders(&self, stamps: &[Stamp]) -> Vec<DateOrder> {
        let spreads = ORDERS.map(|order| self.with_order(order).spread(stamps));
        let least_spread = spreads.into_iter().flatten().min().unwrap_or(0);
        let mut orders = Vec::new();
        for (order, spread) in ORDERS.into_iter().zip(spreads) {
            if spread.is_some_and(|spread| spread <= 3 * least_spread + 2 * 365) {
                orders.push(order);
            }
        }
        let Some(&usual) = orders.first() else { return orders };
        let first_day = |order: DateOrder| self.with_order(order).day_of(stamps[0]).unwrap_or(0);
        let is_usual_far_in_past = first_day(usual) < day_of(2015, 1, 1).unwrap_or(0);
        let is_dotted = stamps.iter().any(|stamp| matches!(stamp, Stamp::Dotted(_)));
        orders.retain(|&order| match order {
            _ if order == usual => true,
            DateOrder::YearFirst => is_usual_far_in_past && first_day(order) > first_day(usual),
            _ => !is_dotted,
        });
        orders
    }

    /// Periods without a year run into the next year if they meet at the year's end, and either leave a gap in its
    /// middle or stand in that order in the file.
    fn find_year_turn(&self, stamps: &[Stamp]) -> Option<YearTurn> {
        if self.has_years {
            return None;
        }
        let mut numbers: Vec<i32> = stamps.iter().filter_map(|&stamp| self.day_of(stamp)).collect();
        numbers.dedup();
        let first_in_file = *numbers.first()?;
        let rising_runs = numbers.chunk_by(|a, b| a < b).count();
        let wraps_in_file = numbers.len() >= 6 && rising_runs == 2 && numbers.first() > numbers.last();

        numbers.sort_unstable();
        numbers.dedup();
        let lowest = *numbers.first()?;
        let highest = *numbers.last()?;
        let periods_in_year = match self.span {
            Span::Day if self.has_bare_days => 366,
            Span::Week if highest <= 53 => highest.max(52),
            Span::Month if highest <= 13 => highest.max(12),
            _ => return None,
        };
        let mut gaps: Vec<Gap> =
            numbers.windows(2).map(|pair| Gap { width: pair[1] - pair[0], end: pair[1] }).collect();
        gaps.sort_unstable();
        let widest = gaps.last()?;
        let median_width = gaps[(gaps.len() - 1) / 2].width;
        let first_number = if wraps_in_file {
            first_in_file
        } else if widest.width > 2 * median_width {
            widest.end
        } else {
            return None;
        };
        let width_over_new_year = lowest + periods_in_year - highest;
        (width_over_new_year <= 2 * median_width).then_some(YearTurn { first_number, periods_in_year })
    }

    /// The first day of a stamp's period, or the period's number if the file has no years. None if it does not fit.
    pub fn day_of(&self, stamp: Stamp) -> Option<i32> {
        match stamp {
            Stamp::Day(readings) | Stamp::Dotted(readings) => match self.order {
                DateOrder::DayFirst => readings.day_first,
                DateOrder::MonthFirst => readings.month_first,
                DateOrder::YearFirst => readings.year_first,
            },
            Stamp::MonthOrDay { month, number: day } if self.has_bare_days => {
                Some(self.counted_on(day_of(ANY_YEAR, month, day)? - day_of(ANY_YEAR, 1, 1)?))
            }
            Stamp::MonthOrDay { month, number: year } => day_of(year, month, 1),
            Stamp::Numbered { number, year: None, .. } => Some(self.counted_on(number)),
            Stamp::Numbered { span, number, year: Some(year) } => self.first_day(span, number, year),
        }
    }

    /// A period's number, counted on past the year's end if it falls in the next year: week 1 may become week 53.
    fn counted_on(&self, number: i32) -> i32 {
        match self.year_turn {
            Some(turn) if number < turn.first_number => number + turn.periods_in_year,
            _ => number,
        }
    }

    /// The first day of a numbered period of a year.
    fn first_day(&self, span: Span, number: i32, year: i32) -> Option<i32> {
        let year_start = start_of_week_1(year, self.is_retail);
        let next_year_start = start_of_week_1(year + 1, self.is_retail);
        match span {
            // A week 0, 53 or 54 that the calendar lacks still comes between the years' other weeks.
            Span::Week => Some((year_start + 7 * (number - 1)).clamp(year_start - 2, next_year_start - 57 + number)),
            Span::Month if self.has_13_periods => Some(year_start + 28 * (number - 1)),
            Span::Month if number < self.first_month => day_of(year + 1, number, 1),
            Span::Quarter => day_of(year, 3 * number - 2, 1),
            _ => day_of(year, number, 1),
        }
    }

    /// The day that a user means by `text`, such as the value of an option.
    pub fn day(&self, text: &str) -> Option<i32> {
        let looks_like_date = self.has_years && text.contains(['-', '/']);
        let stamp = Stamp::parse(text, if looks_like_date { None } else { Some(self.span) })?;
        let day = self.day_of(stamp)?;
        let is_like_the_file = stamp.has_year() == self.has_years || (self.has_bare_days && !stamp.is_day());
        is_like_the_file.then_some(day)
    }

    /// A day as a message gives it, such as "2026-03-02", "12-22 (month-day)" or "week 51".
    pub fn spell(&self, day: i32) -> String {
        if self.has_years {
            return spell(day);
        }
        // Bare days count from 0, and other periods from 1.
        let number = match self.year_turn {
            Some(turn) if day > turn.periods_in_year - i32::from(self.has_bare_days) => day - turn.periods_in_year,
            _ => day,
        };
        if self.has_bare_days {
            let date = spell(number + day_of(ANY_YEAR, 1, 1).unwrap_or(0));
            format!("{} (month-day)", &date["YYYY-".len()..])
        } else {
            format!("{} {number}", format!("{:?}", self.span).to_lowercase())
        }
    }
}

/// The step from one period's number to the next number that the file has. Gaps order by their width.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Gap {
    width: i32,
    end: i32,
}

fn is_13th_period(stamp: &Stamp) -> bool {
    matches!(stamp, Stamp::Numbered { span: Span::Month, number: 13.., year: Some(_) })
}

/// Whether the stamp is week 53 of a year that has 53 weeks in the retail calendar, and only 52 in ISO's.
fn is_retail_week_53(stamp: &Stamp) -> bool {
    let &Stamp::Numbered { span: Span::Week, number: 53, year: Some(year) } = stamp else { return false };
    let days_in_year = |is_retail: bool| start_of_week_1(year + 1, is_retail) - start_of_week_1(year, is_retail);
    days_in_year(true) == 53 * 7 && days_in_year(false) == 52 * 7
}

/// The day on which a year's week 1 begins: in the retail calendar the Sunday from 29 January on, and in ISO's the
/// Monday from 29 December on.
fn start_of_week_1(year: i32, is_retail: bool) -> i32 {
    // Day 0 was a Saturday.
    const SUNDAY: i32 = 1;
    const MONDAY: i32 = 2;
    let earliest = if is_retail { day_of(year, 1, 29) } else { day_of(year - 1, 12, 29) };
    let weekday = if is_retail { SUNDAY } else { MONDAY };
    earliest.map_or(0, |day| day + (weekday - day).rem_euclid(7))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first days of the periods in `texts`, which `|` separates. They must come out in rising order.
    fn read(header: &str, texts: &str, order: Option<DateOrder>) -> Result<String, Doubt> {
        let parse = |text| Stamp::parse(text, Span::of_header(header)).unwrap_or_else(|| panic!("{text}"));
        let stamps: Vec<Stamp> = texts.split('|').map(parse).collect();
        let calendar = Calendar::of(&stamps, order, texts.contains("FY"))?;
        let days: Vec<i32> = stamps.iter().map(|&stamp| calendar.day_of(stamp).unwrap()).collect();
        assert!(days.is_sorted_by(|a, b| a < b), "{texts}: {days:?}");
        Ok(days.into_iter().map(|day| calendar.spell(day)).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn every_spelling_of_a_period_gives_its_first_day() {
        let days = "2026-03-02|2026/3/2 14:05|2026-03-02T14:05:00Z|2026-03-02 10:05:00 -0500|02.03.26|2-Mar-26|March 2nd, 2026|\
            Mon 2 Mar 2026|20260302|46083|Mon Mar 02 00:00:00 UTC 2026|2026/03/02 7:05:40 PM GMT+8|2026-03-02/2026-03-08|\
            Mar 2 - Mar 8, 2026|2026年3月2日|Mo 02.03.2026";
        for (header, texts, wanted) in [
            ("Date", days, "2026-03-02"),
            ("Week", "2026-W10|202610|KW 10/2026|KW 10/26|2026-10|26W10", "2026-03-02"),
            ("Month", "2026-03|Mar-26|03/2026|202603|20263|März 2026|2026年3月", "2026-03-01"),
            ("Date", "2025-Q4|Q4 2025|Q4/25", "2025-10-01"),
            ("Datum", "1 maj 2026", "2026-05-01"),
            ("Week", "FY24 W1", "2024-02-04"),
        ] {
            for text in texts.split('|') {
                assert_eq!(read(header, text, None).as_deref(), Ok(wanted), "{text}");
            }
        }
    }

    #[test]
    fn a_column_is_read_in_one_way() {
        for (header, texts, wanted) in [
            ("Date", "25-10-06|25-10-13|26-01-05", "2025-10-06 2025-10-13 2026-01-05"),
            ("Date", "06/10/25|13/10/25|05/01/26", "2025-10-06 2025-10-13 2026-01-05"),
            ("Date", "10/06/2025|10/13/2025", "2025-10-06 2025-10-13"),
            ("Week", "2023-52|2023-53|2024-01", "2024-01-21 2024-01-28 2024-02-04"),
            ("Week", "2025-52|2025-53|2026-00|2026-01", "2025-12-22 2025-12-25 2025-12-27 2025-12-29"),
            ("Period", "2025-12|2025-13|2026-01", "2025-11-03 2025-12-01 2025-12-29"),
            ("Month", "Dec-25|Jan-26", "2025-12-01 2026-01-01"),
            ("Week", "51|52|1|2", "week 51 week 52 week 1 week 2"),
            ("Month", "Apr|Jun|Aug|Oct|Dec|Feb", "month 4 month 6 month 8 month 10 month 12 month 2"),
            ("Week", "Oct Wk4|Nov Wk1", "month 10 month 11"),
            ("Week", "Week 45 (03 Nov 2025)|Week 1 (29 Dec 2025)|w/c 5 Jan 2026", "2025-11-03 2025-12-29 2026-01-05"),
            ("Date", "22-Dec|29-Dec|5-Jan", "12-22 (month-day) 12-29 (month-day) 01-05 (month-day)"),
        ] {
            assert_eq!(read(header, texts, None).as_deref(), Ok(wanted), "{texts}");
        }
        assert_eq!(read("Date", "02.03.2026", Some(DateOrder::MonthFirst)).unwrap(), "2026-02-03");
        assert_eq!(
            read("Date", "1/1/2026|2/3/2026", None),
            Err(Doubt::Either { stamp: 1, orders: ORDERS[..2].to_vec() })
        );
        assert_eq!(read("Date", "13/1/2026|2/13/2026", None), Err(Doubt::Unlike { stamp: 1 }));
    }

    #[test]
    fn other_text_is_no_period() {
        for text in ["2026-02-30", "13/13/2026", "Leeds", "SO-1234", "17", "99999999999", "1 xyz 2026"] {
            assert_eq!(Stamp::parse(text, None), None, "{text}");
        }
    }
}
