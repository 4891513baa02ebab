//! The lengths of period that a sales file can count in, and the words that name them.

use crate::io::text::{spaced, words};

/// How long a period is. Shorter spans order first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Span {
    Day,
    Week,
    /// A month, or one of a retailer's 12 or 13 periods.
    Month,
    Quarter,
    Year,
}

/// The words for each span. If a header has words of several spans, the first in this list wins.
const NAMES: [(Span, &str); 5] = [
    (Span::Week, "week wk w ww fw kw woche semaine sem semana settimana vecka uge tydzien неделя"),
    (Span::Month, "month m monat mois mes mese period p 月"),
    (Span::Day, "date day datum jour fecha data time timestamp дата 日期 日付 日"),
    (Span::Quarter, "quarter qtr q"),
    (Span::Year, "year yr fy jahr annee 年"),
];

impl Span {
    /// What a column's header, or a word in a cell, says that its numbers count.
    pub fn of_header(header: &str) -> Option<Self> {
        let header_words = words(&spaced(header));
        let is_in_header = |name: &str| header_words.iter().any(|word| word == name);
        NAMES.into_iter().find(|(_, names)| names.split(' ').any(is_in_header)).map(|(span, _)| span)
    }
}
