//! Days, weeks and other periods as sales exports write them. A cell alone may mean several, so it gives them all.

use std::sync::LazyLock;

use jiff::ToSpan;
use jiff::civil::Date;
use regex_lite::Regex;

use super::text::words;

/// Day 0, as in a spreadsheet.
const EPOCH: Date = Date::constant(1899, 12, 30);

/// How each month's name begins, in the main European languages.
const MONTHS: [&str; 12] = [
    "jan ene gen sty oca янв",
    "feb fev lut sub фев",
    "mar mrz maa mrt мар",
    "apr avr abr kwi nis апр",
    "may mai mag mei maj маи мая",
    "jun juin giu cze haz июн",
    "jul juil lug lip tem июл",
    "aug aou ago sie agu авг",
    "sep set wrz eyl сен",
    "oct okt ott out paz eki окт",
    "nov lis kas ноя",
    "dec dez dic des gru ara дек",
];

/// What may stand in a date, and says nothing.
const FILLERS: &str =
    "st nd rd th er of de del c e r г ending commencing starting beginning fiscal mon tue wed thu fri sat sun";

static TIME_OF_DAY: LazyLock<Regex> = LazyLock::new(|| {
    let zone = r"(z|utc|gmt|[ecmp][sd]t|[cew]es?t|[bijks]st|ae[sd]t)?\s?([+-]\d\d?:?(\d\d)?)?";
    Regex::new(&format!(r"(?i)(^|[ t,]\s*)\d\d?:\d\d(:\d\d([.,]\d+)?)?\s?([ap]\.?m\.?)?\s?{zone}"))
        .expect("the pattern is valid")
});

/// How long a period is, from the shortest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Span {
    Day,
    Week,
    /// Or one of a retailer's 12 or 13 periods.
    Month,
    Quarter,
    Year,
}

impl Span {
    /// What a column's header, or a word in a cell, says that its numbers count.
    pub fn of_header(header: &str) -> Option<Self> {
        const WORDS: [(Span, &str); 5] = [
            (Span::Week, "week wk w ww fw kw woche semaine sem semana settimana vecka uge tydzien неделя"),
            (Span::Month, "month m monat mois mes mese period p 月"),
            (Span::Day, "date day datum jour fecha data time timestamp дата 日期 日付 日"),
            (Span::Quarter, "quarter qtr q"),
            (Span::Year, "year yr fy jahr annee 年"),
        ];
        let words = words(&super::text::spaced(header));
        let is_named = |list: &str| list.split(' ').any(|word| words.iter().any(|own| own == word));
        WORDS.iter().find(|own| is_named(own.1)).map(|own| own.0)
    }
}

/// A period as a cell gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    /// The day that it is if the day comes first, if the month does, and if the year does.
    Day([Option<i32>; 3]),
    /// The same for a date with dots, whose day comes first unless a user says otherwise.
    Dotted([Option<i32>; 3]),
    /// Such as "Mar-26": a month of the year 2026, or a day of an unknown year.
    MonthOrDay { month: i32, number: i32 },
    /// A week, month or other period by its number, with its year if that is known.
    Numbered { span: Span, number: i32, year: Option<i32> },
}

pub(crate) fn full_year(year: i32) -> i32 {
    if year < 100 { year + if year < 70 { 2000 } else { 1900 } } else { year }
}

/// None unless there is such a day, between 1950 and 2150.
pub(crate) fn day_of(year: i32, month: i32, day: i32) -> Option<i32> {
    let date = Date::new(full_year(year).try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    (1950..2150).contains(&date.year()).then(|| (date - EPOCH).get_days())
}

/// The day as YYYY-MM-DD.
pub(crate) fn spell(day: i32) -> String {
    EPOCH.saturating_add(day.days()).to_string()
}

/// A number in a cell, with its digits and what the word before it calls it.
#[derive(Clone, Copy)]
struct Number {
    value: i32,
    digits: usize,
    span: Option<Span>,
}

impl Stamp {
    /// `span` is what its header says of it. Of a range of days it gives the first.
    pub fn parse(text: &str, span: Option<Span>) -> Option<Self> {
        let text = if text.contains(':') { TIME_OF_DAY.replace_all(text, " ") } else { text.into() };
        let letters: Vec<char> = text.chars().collect();
        let runs: Vec<String> =
            letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter).collect();
        let (mut numbers, mut months, mut named, mut unknown) = (Vec::new(), Vec::new(), None, Vec::new());
        let (all, mut week) = (words(&runs.join(" ")), None);
        for (place, word) in all.iter().cloned().enumerate() {
            let month = MONTHS.iter().position(|list| list.split(' ').any(|start| word.starts_with(start)));
            if word.starts_with(|c: char| c.is_ascii_digit()) {
                let is_week = place > 0 && Span::of_header(&all[place - 1]) == Some(Span::Week);
                // "Week 3 Nov" is a day, unlike "Nov week 3" and "Week 45 (3 Nov)".
                let is_apart = !months.is_empty()
                    || text.contains('(')
                    || all.get(place + 1).is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()));
                week = week.or((is_week && is_apart).then_some(numbers.len()));
                numbers.push(Number { value: word.parse().ok()?, digits: word.len(), span: named.take() });
            } else if let Some(own) = Span::of_header(&word) {
                named = Some(own);
            } else if let Some(month) = month {
                months.push(month as i32 + 1);
            } else if !(FILLERS.split(' ').any(|own| own == word) || word.ends_with("day")) {
                unknown.push(word);
            }
        }
        if let Some(place) = week.filter(|_| !months.is_empty()) {
            numbers.remove(place);
        }
        // Beside a whole date, a short word is the day of the week.
        if unknown.iter().any(|word| numbers.len() + months.len() < 3 || word.chars().count() > 3) {
            return None;
        }
        let known = |day: Option<i32>| day.map(|day| Self::Day([Some(day); 3]));
        match (&months[..], &numbers[..]) {
            (_, &[a, b, c] | &[a, b, c, _, _, _]) if months.is_empty() || (numbers.len() == 3 && months.len() == 1) => {
                let days = match [a, b, c].map(|own| own.value) {
                    [year, month, day] if a.digits == 4 => [day_of(year, month, day); 3],
                    [x, y, z] => [day_of(z, y, x), day_of(z, x, y), day_of(x, y, z).filter(|_| c.digits < 4)],
                };
                Some(if text.contains('.') { Self::Dotted(days) } else { Self::Day(days) })
                    .filter(|_| days != [None; 3])
            }
            (&[first, last], &[day, _, year]) => {
                known(day_of(full_year(year.value) - i32::from(first > last), first, day.value))
            }
            (&[month, _], &[day, year, _, _]) => known(day_of(year.value, month, day.value)),
            (&[.., month], &[year, day]) if year.digits == 4 => known(day_of(year.value, month, day.value)),
            (&[.., month], &[a, b]) => {
                let (usual, reversed) =
                    (day_of(b.value, month, a.value), day_of(a.value, month, b.value).filter(|_| b.digits < 4));
                usual.or(reversed).map(|_| Self::Day([usual, usual, reversed]))
            }
            (&[month], &[own]) if own.digits < 4 => Some(Self::MonthOrDay { month, number: own.value }),
            (&[month], &[year]) => Self::numbered(Span::Month, month, Some(year.value)),
            (&[month], []) => Self::numbered(Span::Month, month, None),
            ([], &[a, b]) => Self::of_two(a, b, span, text.contains('月')),
            ([], &[own]) => Self::of_number(own.value, own.span.or(named).or(span)?),
            _ => None,
        }
    }

    /// A year and a number within it, either way round.
    fn of_two(a: Number, b: Number, span: Option<Span>, is_month: bool) -> Option<Self> {
        let is_part = |own: Number| own.span.is_some_and(|span| span != Span::Year);
        let year_is_first = a.digits == 4 || a.span == Some(Span::Year) || is_part(b);
        let (year, number) = if year_is_first { (a, b) } else { (b, a) };
        if span == Some(Span::Year) && !is_part(number) && (a.value + 1) % 100 == b.value % 100 {
            return Self::numbered(Span::Year, 1, Some(a.value));
        }
        let own = [number.span, a.span, span]
            .into_iter()
            .flatten()
            .find(|own| !matches!(own, Span::Day | Span::Year) && !is_month);
        Self::numbered(own.unwrap_or(Span::Month), number.value, Some(year.value))
    }

    fn of_number(number: i32, span: Span) -> Option<Self> {
        let is_part = !matches!(span, Span::Day | Span::Year);
        let known = |day: Option<i32>| day.map(|day| Self::Day([Some(day); 3]));
        match number {
            19_500_000.. => known(day_of(number / 10_000, number / 100 % 100, number % 100)),
            195_000..215_000 if is_part => Self::numbered(span, number % 100, Some(number / 100)),
            19_900..21_000 if is_part => Self::numbered(span, number % 10, Some(number / 10)),
            20_000..80_000 => known(Some(number)),
            _ if span == Span::Year => Self::numbered(span, 1, Some(number)),
            0..1950 => Some(Self::Numbered { span, number, year: None }),
            _ => None,
        }
    }

    fn numbered(span: Span, number: i32, year: Option<i32>) -> Option<Self> {
        let stamp = Self::Numbered { span, number, year: None };
        year.map_or(Some(stamp), |year| stamp.in_year(year))
    }

    /// Placed in a year, unless it has one of its own. None if no year has it.
    pub fn in_year(self, year: i32) -> Option<Self> {
        match self {
            Self::Numbered { span, number, year: None } => {
                let numbers = match span {
                    Span::Day => return None,
                    Span::Week => 0..=54,
                    Span::Month => 1..=13,
                    Span::Quarter | Span::Year => 1..=4,
                };
                day_of(year, 1, 1).filter(|_| numbers.contains(&number)).map(|_| Self::Numbered {
                    span,
                    number,
                    year: Some(full_year(year)),
                })
            }
            Self::MonthOrDay { month, number } if number != year % 100 => {
                day_of(year, month, number).map(|day| Self::Day([Some(day); 3]))
            }
            _ => Some(self),
        }
    }

    pub fn span(self) -> Span {
        match self {
            Self::Day(_) | Self::Dotted(_) => Span::Day,
            Self::MonthOrDay { .. } => Span::Month,
            Self::Numbered { span, .. } => span,
        }
    }

    pub fn is_day(self) -> bool {
        matches!(self, Self::Day(_) | Self::Dotted(_))
    }

    pub fn has_year(self) -> bool {
        !matches!(self, Self::Numbered { year: None, .. })
    }
}
