//! Days, weeks and months as sales exports write them.

use jiff::ToSpan;
use jiff::civil::{Date, ISOWeekDate, Weekday};

use super::sheet::DateOrder;
use super::text::words;

/// Day 0, as in a spreadsheet.
const EPOCH: Date = Date::constant(1899, 12, 30);
/// How each month's name begins, in the main European languages.
const MONTHS: [&str; 12] = [
    "jan ene gen",
    "feb fev",
    "mar mrz maa mrt",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
];

/// How long a period is, from the shortest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Span {
    Day,
    Week,
    Month,
    Year,
}

impl Span {
    /// What a column's header says that its numbers count.
    pub fn of_header(header: &str) -> Option<Self> {
        const WORDS: [(Span, &str); 4] = [
            (Span::Week, "week wk w kw woche semaine sem semana settimana vecka uge tydzien неделя"),
            (Span::Month, "month monat mois mes mese period"),
            (Span::Day, "date day datum jour fecha data time timestamp дата 日期 日付"),
            (Span::Year, "year jahr annee"),
        ];
        let words = words(header);
        let is_named = |list: &str| list.split(' ').any(|word| words.iter().any(|own| own == word));
        WORDS.iter().find(|own| is_named(own.1)).map(|own| own.0)
    }
}

/// A period as a cell gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    /// Its first day.
    Known(Span, i32),
    /// That day if the day comes first, and if the month does.
    Either([Option<i32>; 2]),
    /// Its number within a year that it does not give.
    Numbered(Span, i16),
}

fn day_of(date: Result<Date, jiff::Error>) -> Option<i32> {
    date.ok().filter(|date| (1950..2150).contains(&date.year())).map(|date| (date - EPOCH).get_days())
}

fn calendar(year: i32, month: i32, day: i32) -> Option<i32> {
    let year = if year < 100 { year + if year < 70 { 2000 } else { 1900 } } else { year };
    day_of(Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?))
}

/// The day as YYYY-MM-DD.
pub(crate) fn spell(day: i32) -> String {
    EPOCH.saturating_add(day.days()).to_string()
}

impl Stamp {
    /// `span` is what its header says of it.
    pub fn parse(text: &str, span: Option<Span>) -> Option<Self> {
        // The time of day follows a space or a T, and makes no difference.
        let time = text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T']));
        let text = &text[..time.unwrap_or(text.len())];
        let letters: Vec<char> = text.chars().collect();
        let runs: Vec<String> =
            letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter).collect();
        let parts = words(&runs.join(" "));
        let (numbers, letters): (Vec<&String>, Vec<_>) =
            parts.iter().partition(|part| part.starts_with(|c: char| c.is_ascii_digit()));
        let values: Vec<i32> = numbers.iter().map(|number| number.parse().ok()).collect::<Option<_>>()?;
        let month_of =
            |word: &&String| MONTHS.iter().position(|list| list.split(' ').any(|start| word.starts_with(start)));
        let month = letters.iter().rev().find_map(month_of).map(|place| place as i32 + 1);
        let own_span = letters.iter().find_map(|word| Span::of_header(word));
        let is_date_word =
            |word: &&String| word.chars().count() <= 3 || word.ends_with("day") || Span::of_header(word).is_some();
        if month.is_none() && !letters.iter().all(is_date_word) {
            return None;
        }
        let (span, year_first) = (own_span.or(span), numbers.first().is_some_and(|number| number.len() == 4));
        let known = |span, day: Option<i32>| day.map(|day| Self::Known(span, day));
        match (month, &values[..]) {
            (Some(month), &[]) => Some(Self::Numbered(Span::Month, month as i16)),
            (Some(month), &[year]) => known(Span::Month, calendar(year, month, 1)),
            (Some(month), &[year, day]) if year_first => known(Span::Day, calendar(year, month, day)),
            (Some(month), &[day, year]) => known(Span::Day, calendar(year, month, day)),
            (None, &[year, month, day]) if year_first => known(Span::Day, calendar(year, month, day)),
            (None, &[day, month, year]) if text.contains('.') => known(Span::Day, calendar(year, month, day)),
            (None, &[a, b, year]) => {
                Some([calendar(year, b, a), calendar(year, a, b)]).filter(|days| *days != [None; 2]).map(Self::Either)
            }
            (None, &[a, b]) => {
                let (year, number) = if year_first { (a, b) } else { (b, a) };
                Self::Numbered(span.filter(|&span| span == Span::Week).unwrap_or(Span::Month), number.try_into().ok()?)
                    .in_year(year)
            }
            (None, &[number]) if letters.is_empty() || own_span.is_some() || span == Some(Span::Month) => {
                Self::of_number(number, span?)
            }
            _ => None,
        }
    }

    fn of_number(number: i32, span: Span) -> Option<Self> {
        match (number, span) {
            (19_500_000.., _) => {
                calendar(number / 10_000, number / 100 % 100, number % 100).map(|day| Self::Known(Span::Day, day))
            }
            (195_000..215_000, Span::Week | Span::Month) => {
                Self::Numbered(span, (number % 100) as i16).in_year(number / 100)
            }
            (20_000..80_000, _) => Some(Self::Known(Span::Day, number)),
            (1950..2150, Span::Year) => calendar(number, 1, 1).map(|day| Self::Known(Span::Year, day)),
            (0..1950, Span::Day | Span::Week | Span::Month) => Some(Self::Numbered(span, number as i16)),
            _ => None,
        }
    }

    /// A numbered week or month, placed in a year.
    pub fn in_year(self, year: i32) -> Option<Self> {
        let day = match self {
            // Retailers' years have a week 53, or a week 0, where the ISO's do not.
            Self::Numbered(Span::Week, week @ 0..=53) => {
                let first = ISOWeekDate::new(year.try_into().ok()?, 1, Weekday::Monday).map(ISOWeekDate::date);
                day_of(first).map(|day| day + 7 * (i32::from(week) - 1))
            }
            Self::Numbered(Span::Month, month) => calendar(year, month.into(), 1),
            Self::Numbered(..) => None,
            _ => return Some(self),
        };
        day.map(|day| Self::Known(self.span(), day))
    }

    pub fn span(self) -> Span {
        match self {
            Self::Known(span, _) | Self::Numbered(span, _) => span,
            Self::Either(_) => Span::Day,
        }
    }

    /// Its first day, or its number if it has no year.
    pub fn day(self, order: DateOrder) -> Option<i32> {
        match self {
            Self::Known(_, day) => Some(day),
            Self::Either(days) => days[usize::from(order == DateOrder::MonthFirst)],
            Self::Numbered(_, number) => Some(number.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(text: &str, header: &str, order: DateOrder) -> Option<String> {
        Stamp::parse(text, Span::of_header(header))?.day(order).map(spell)
    }

    #[test]
    fn every_spelling_of_a_period_gives_its_first_day() {
        let days = "2026-03-02|2026/3/2 14:05|2026-03-02T14:05:00Z|02.03.26|2/3/2026|2-Mar-26|March 2nd, 2026|Mon 2 Mar 2026|20260302|46083|w/c 02/03/2026";
        let cases = [
            (days, "Date", "2026-03-02"),
            ("2026-W10|202610|KW 10/2026|2026-10", "Week", "2026-03-02"),
            ("2026-03|Mar-26|03/2026|202603|März 2026", "Month", "2026-03-01"),
        ];
        for (texts, header, wanted) in cases {
            texts
                .split('|')
                .for_each(|text| assert_eq!(day(text, header, DateOrder::DayFirst).as_deref(), Some(wanted), "{text}"));
        }
        assert_eq!(day("2/3/2026", "", DateOrder::MonthFirst).unwrap(), "2026-02-03");
    }

    #[test]
    fn other_text_is_no_period() {
        for text in ["2026-02-30", "13/13/2026", "Leeds", "SO-1234", "17", "99999999999"] {
            assert_eq!(Stamp::parse(text, None), None, "{text}");
        }
    }
}
