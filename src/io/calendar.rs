//! One reading for a whole column of periods: the order of a date's parts, and how weeks and months lie in their years.

use super::dates::{Span, Stamp, day_of, spell};
use super::sheet::DateOrder;

const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

/// A leap year, in which a day without a year is placed.
const ANY_YEAR: i32 = 2000;

/// How a file tells the time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Calendar {
    pub span: Span,
    /// If not, its days are only the numbers of its days, weeks or months.
    pub has_years: bool,
    /// Whether its years begin on the Sunday nearest to 1 February, as in the 4-5-4 calendar of American retailers.
    pub is_retail: bool,
    /// The month with which a fiscal year begins.
    pub first_month: i32,
    order: DateOrder,
    /// Whether a year has 13 periods of four weeks.
    has_13_periods: bool,
    /// Whether "6-Oct" is a day, and not October 2006.
    has_bare_days: bool,
    /// Without years, the first number of a history that runs into the next year, and the numbers in a year.
    turn: Option<(i32, i32)>,
}

/// Why a column has no one reading. Each names a stamp by its place.
#[derive(Debug, PartialEq)]
pub(crate) enum Doubt {
    /// It is another day in each of these orders, and all the stamps fit them.
    Either(usize, Vec<DateOrder>),
    /// It does not fit the reading of the rest.
    Unlike(usize),
}

impl Calendar {
    /// The reading that all the `stamps` fit, of which there must be some. `is_fiscal` says that their years are marked so.
    pub fn of(stamps: &[Stamp], chosen: Option<DateOrder>, is_fiscal: bool) -> Result<Self, Doubt> {
        let has = |wanted: Span, least: i32| {
            stamps.iter().any(|own| matches!(*own, Stamp::Numbered { span, number, year: Some(_) } if span == wanted && number >= least))
        };
        // Other calendars have a short week 53 in most years.
        let is_retail_week_53 = |own: &Stamp| match *own {
            Stamp::Numbered { span: Span::Week, number: 53, year: Some(year) } => {
                [true, false].map(|is_retail| first_week(year + 1, is_retail) - first_week(year, is_retail))
                    == [371, 364]
            }
            _ => false,
        };
        let mut calendar = Self {
            span: stamps[0].span(),
            has_years: stamps[0].has_year(),
            is_retail: (is_fiscal && stamps[0].span() == Span::Week) || stamps.iter().any(is_retail_week_53),
            order: chosen.unwrap_or(DateOrder::DayFirst),
            first_month: 1,
            has_13_periods: has(Span::Month, 13),
            has_bare_days: false,
            turn: None,
        };
        if let Some(odd) = stamps.iter().position(|own| own.has_year() != calendar.has_years) {
            return Err(Doubt::Unlike(odd));
        }
        let bare = Self { span: Span::Day, has_years: false, has_bare_days: true, ..calendar };
        let are_bare = stamps.iter().all(|own| matches!(own, Stamp::MonthOrDay { .. }));
        if are_bare
            && bare.spread(stamps).is_some_and(|_| {
                calendar.spread(stamps).is_none_or(|spread| spread > 3 * 365 + 31 * stamps.len() as i32)
            })
        {
            calendar = bare;
        }
        calendar.order = chosen.map_or_else(|| calendar.likeliest_order(stamps), Ok)?;
        if let Some(odd) = stamps.iter().position(|&own| calendar.day_of(own).is_none()) {
            return Err(Doubt::Unlike(odd));
        }
        // A fiscal year may begin in any month, and only the order of the rows shows which.
        let is_in_order = |own: &Self| stamps.iter().map(|&stamp| own.day_of(stamp)).is_sorted();
        let mut starts = (1..=12).filter(|_| is_fiscal).map(|first_month| Self { first_month, ..calendar });
        Ok(Self { turn: calendar.turn_of_the_year(stamps), ..starts.find(is_in_order).unwrap_or(calendar) })
    }

    /// The days from the first stamp to the last; none unless all fit.
    fn spread(&self, stamps: &[Stamp]) -> Option<i32> {
        let days = stamps.iter().map(|&own| self.day_of(own)).collect::<Option<Vec<i32>>>()?;
        Some(days.iter().max()? - days.iter().min()?)
    }

    /// A day that is taken for a year scatters a history over decades, or puts it far in the past.
    fn likeliest_order(&self, stamps: &[Stamp]) -> Result<DateOrder, Doubt> {
        let under = |order: DateOrder| Self { order, ..*self };
        let mut fitting: Vec<(DateOrder, i32)> =
            ORDERS.into_iter().filter_map(|order| Some((order, under(order).spread(stamps)?))).collect();
        let is_dotted = stamps.iter().any(|own| matches!(own, Stamp::Dotted(_)));
        let least = fitting.iter().map(|own| own.1).min().unwrap_or(0);
        fitting.retain(|own| own.1 <= 3 * least + 2 * 365);
        let first_day = |order: DateOrder| under(order).day_of(stamps[0]).unwrap_or(0);
        let usual = fitting.first().map(|own| own.0);
        fitting.retain(|&(order, _)| match order {
            _ if Some(order) == usual => true,
            DateOrder::YearFirst => usual.is_some_and(|usual| {
                first_day(order) > first_day(usual) && first_day(usual) < day_of(2015, 1, 1).unwrap_or(0)
            }),
            _ => !is_dotted,
        });
        let differs = |&own: &Stamp| {
            fitting.iter().any(|other| Some(under(other.0).day_of(own)) != usual.map(|usual| under(usual).day_of(own)))
        };
        match (usual, stamps.iter().position(differs)) {
            (_, Some(place)) => Err(Doubt::Either(place, fitting.into_iter().map(|own| own.0).collect())),
            (Some(order), _) => Ok(order),
            // The order that lasts longest, so that the first stamp that breaks it is named.
            _ => Ok(ORDERS[..2]
                .iter()
                .copied()
                .max_by_key(|&order| stamps.iter().position(|&own| under(order).day_of(own).is_none()))
                .unwrap_or(self.order)),
        }
    }

    /// Periods without a year run into the next one if they meet at its end, and either leave a gap in its middle or
    /// stand in that order.
    fn turn_of_the_year(&self, stamps: &[Stamp]) -> Option<(i32, i32)> {
        let mut numbers: Vec<i32> =
            stamps.iter().filter(|_| !self.has_years).filter_map(|&own| self.day_of(own)).collect();
        numbers.dedup();
        let is_rolling =
            numbers.len() >= 6 && numbers.chunk_by(|a, b| a < b).count() == 2 && numbers.first() > numbers.last();
        let opening = numbers.first().copied().filter(|_| is_rolling);
        numbers.sort_unstable();
        numbers.dedup();
        let (&first, &last) = numbers.first().zip(numbers.last())?;
        let cycle = match self.span {
            Span::Day if self.has_bare_days => 366,
            Span::Week if last <= 53 => last.max(52),
            Span::Month if last <= 13 => last.max(12),
            _ => return None,
        };
        let mut gaps: Vec<(i32, i32)> = numbers.windows(2).map(|pair| (pair[1] - pair[0], pair[1])).collect();
        gaps.sort_unstable();
        let (usual, (widest, start)) = (gaps.get(gaps.len().saturating_sub(1) / 2)?.0, *gaps.last()?);
        let start = opening.or(Some(start).filter(|_| widest > 2 * usual))?;
        (first + cycle - last <= 2 * usual).then_some((start, cycle))
    }

    /// Its first day, or its number if the file has no years.
    pub fn day_of(&self, stamp: Stamp) -> Option<i32> {
        let number = match stamp {
            Stamp::Day(days) | Stamp::Dotted(days) => return days[ORDERS.iter().position(|&own| own == self.order)?],
            Stamp::MonthOrDay { month, number } if self.has_bare_days => {
                day_of(ANY_YEAR, month, number)? - day_of(ANY_YEAR, 1, 1)?
            }
            Stamp::MonthOrDay { month, number } => return day_of(number, month, 1),
            Stamp::Numbered { number, year: None, .. } => number,
            Stamp::Numbered { span, number, year: Some(year) } => return self.first_day(span, number, year),
        };
        Some(number + self.turn.filter(|turn| number < turn.0).map_or(0, |turn| turn.1))
    }

    fn first_day(&self, span: Span, number: i32, year: i32) -> Option<i32> {
        let [start, end] = [year, year + 1].map(|year| first_week(year, self.is_retail));
        match span {
            // A week 0, 53 or 54 that the calendar lacks still comes between the years' other weeks.
            Span::Week => Some((start + 7 * (number - 1)).clamp(start - 2, end - 57 + number)),
            Span::Month if self.has_13_periods => Some(start + 28 * (number - 1)),
            Span::Quarter => day_of(year, 3 * number - 2, 1),
            _ => day_of(year + i32::from(span == Span::Month && number < self.first_month), number, 1),
        }
    }

    /// The day that a user means by `text`.
    pub fn day(&self, text: &str) -> Option<i32> {
        let stamp = Stamp::parse(text, Some(self.span).filter(|_| !self.has_years || !text.contains(['-', '/'])))?;
        self.day_of(stamp).filter(|_| stamp.has_year() == self.has_years || (self.has_bare_days && !stamp.is_day()))
    }

    pub fn spell(&self, day: i32) -> String {
        let number =
            self.turn.filter(|turn| day > turn.1 - i32::from(self.has_bare_days)).map_or(day, |turn| day - turn.1);
        match () {
            () if self.has_years => spell(day),
            () if self.has_bare_days => {
                format!("{} (month-day)", &spell(number + day_of(ANY_YEAR, 1, 1).unwrap_or(0))[5..])
            }
            () => format!("{} {number}", format!("{:?}", self.span).to_lowercase()),
        }
    }
}

/// The day on which a year's week 1 begins: the Sunday from 29 January on, or else the Monday from 29 December on.
fn first_week(year: i32, is_retail: bool) -> i32 {
    let (earliest, weekday) = if is_retail { (day_of(year, 1, 29), 1) } else { (day_of(year - 1, 12, 29), 2) };
    // Day 0 was a Saturday.
    earliest.map_or(0, |day| day + (weekday - day).rem_euclid(7))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(header: &str, texts: &str, order: Option<DateOrder>) -> Result<String, Doubt> {
        let parse = |text| Stamp::parse(text, Span::of_header(header)).unwrap_or_else(|| panic!("{text}"));
        let stamps: Vec<Stamp> = texts.split('|').map(parse).collect();
        let calendar = Calendar::of(&stamps, order, texts.contains("FY"))?;
        let days: Vec<i32> = stamps.iter().map(|&own| calendar.day_of(own).unwrap()).collect();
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
            texts.split('|').for_each(|text| assert_eq!(read(header, text, None).as_deref(), Ok(wanted), "{text}"));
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
        assert_eq!(read("Date", "1/1/2026|2/3/2026", None), Err(Doubt::Either(1, ORDERS[..2].to_vec())));
        assert_eq!(read("Date", "13/1/2026|2/13/2026", None), Err(Doubt::Unlike(1)));
    }

    #[test]
    fn other_text_is_no_period() {
        for text in ["2026-02-30", "13/13/2026", "Leeds", "SO-1234", "17", "99999999999", "1 xyz 2026"] {
            assert_eq!(Stamp::parse(text, None), None, "{text}");
        }
    }
}
