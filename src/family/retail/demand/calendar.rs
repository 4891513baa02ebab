//! Finds which column dates the sales, and gives each of its texts a day.

use rustc_hash::FxHashMap;

use super::layout::Layout;
use crate::error::Result;
use crate::io::dates::{Span, Stamp, spell};
use crate::io::sheet::{DateOrder, Row, Sheet};

/// A column is judged on this many rows.
const SAMPLED_ROWS: usize = 200;

/// How a file tells the time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Calendar {
    pub span: Span,
    /// If not, its days are only the numbers of its weeks or months.
    pub has_years: bool,
    order: DateOrder,
}

impl Calendar {
    pub fn spell(&self, day: i32) -> String {
        if self.has_years { spell(day) } else { format!("{} {day}", format!("{:?}", self.span).to_lowercase()) }
    }

    /// The day that a user means by `text`.
    pub fn day(&self, text: &str) -> Option<i32> {
        let stamp = Stamp::parse(text, Some(self.span).filter(|_| !self.has_years || !text.contains(['-', '/'])))?;
        stamp.day(self.order).filter(|_| matches!(stamp, Stamp::Numbered(..)) != self.has_years)
    }
}

/// Numbers the distinct periods of a file as they appear.
pub(super) struct Dates {
    /// The finest column of periods, with what its header says of it.
    column: Option<(u32, Option<Span>)>,
    /// For weeks or months without a year of their own.
    years: Option<u32>,
    places: FxHashMap<String, usize>,
    /// Each with the first cell that has it.
    stamps: Vec<(Stamp, u32, u32, String)>,
    key: String,
}

impl Dates {
    pub fn new(first: &Sheet, layout: &Layout) -> Self {
        let judge = |(column, header): &(u32, String)| {
            let (span, rows) = (Span::of_header(header), first.rows().skip(layout.index + 1).take(SAMPLED_ROWS));
            let stamps: Vec<Option<Stamp>> =
                rows.filter_map(|row| row.get(*column)).map(|cell| Stamp::parse(cell.text, span)).collect();
            let stamp =
                stamps.iter().flatten().next().filter(|_| 2 * stamps.iter().flatten().count() > stamps.len())?;
            // A day of the month says little, and a week without a year less than a month with one.
            let is_numbered = matches!(stamp, Stamp::Numbered(..));
            Some((
                (stamp.span() == Span::Year, is_numbered, is_numbered && stamp.span() == Span::Day, stamp.span()),
                *column,
                span,
            ))
        };
        let columns: Vec<_> = layout.periods.iter().filter_map(judge).collect();
        let (column, years) =
            (columns.iter().min().map(|own| (own.1, own.2)), columns.iter().find(|own| own.0.0).map(|own| own.1));
        Self { column, years, places: FxHashMap::default(), stamps: Vec::new(), key: String::new() }
    }

    pub fn has_column(&self) -> bool {
        self.column.is_some()
    }

    /// The number of a row's period, or of the one that a `heading` in this column gives.
    pub fn number(&mut self, sheet: &Sheet, row: Row<'_>, heading: Option<(u32, &str)>) -> Result<usize> {
        let (column, span, text) = match (heading, self.column) {
            (Some((column, text)), _) => (column, None, Some(text)),
            (None, Some((column, span))) => (column, span, row.get(column).map(|cell| cell.text)),
            (None, None) => return Ok(0),
        };
        let text = text.ok_or_else(|| sheet.error_at(row.number, column, "the date is missing"))?;
        let year = self.years.and_then(|column| row.get(column)).map(|cell| cell.text);
        self.key.clear();
        self.key.extend([text.split_once(':').map_or(text, |parts| parts.0), " ", year.unwrap_or("")]);
        if let Some(&place) = self.places.get(&self.key) {
            return Ok(place);
        }
        let stamp = Stamp::parse(text, span)
            .and_then(|stamp| year.map_or(Some(stamp), |year| stamp.in_year(year.parse().ok()?)));
        let is_numbered = |stamp: &Stamp| matches!(stamp, Stamp::Numbered(..));
        let stamp =
            stamp.filter(|stamp| self.stamps.first().is_none_or(|first| is_numbered(&first.0) == is_numbered(stamp)));
        let stamp = stamp
            .ok_or_else(|| sheet.error_at(row.number, column, format!("{text:?} is not a date like the others")))?;
        self.places.insert(self.key.clone(), self.stamps.len());
        self.stamps.push((stamp, row.number, column, text.to_owned()));
        Ok(self.stamps.len() - 1)
    }

    /// Each period's day, by its number. There is no calendar if nothing was dated.
    pub fn finish(self, sheet: &Sheet, chosen: Option<DateOrder>) -> Result<(Vec<i32>, Option<Calendar>)> {
        let Some(&(first, ..)) = self.stamps.first() else { return Ok((vec![0], None)) };
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
        let proven = self
            .stamps
            .iter()
            .find_map(|own| orders.into_iter().rev().zip(orders).find(|&(other, _)| own.0.day(other).is_none()));
        let order = match (
            chosen.or(proven.map(|own| own.1)),
            self.stamps.iter().find(|own| own.0.day(orders[0]) != own.0.day(orders[1])),
        ) {
            (None, Some((_, row, column, text))) => {
                let error = sheet
                    .error_at(*row, *column, format!("{text:?} could be two dates"))
                    .advise("say which with {date_order=day-first} or {date_order=month-first}")
                    .or_choose("The day comes first", "date_order", "day-first");
                return Err(error.or_choose("The month comes first", "date_order", "month-first"));
            }
            (order, _) => order.unwrap_or(DateOrder::DayFirst),
        };
        let day = |(stamp, row, column, text): &(Stamp, u32, u32, String)| {
            stamp.day(order).ok_or_else(|| {
                sheet.error_at(
                    *row,
                    *column,
                    format!("{text:?} has its day and month the other way round from the rest"),
                )
            })
        };
        let calendar = Calendar { span: first.span(), has_years: !matches!(first, Stamp::Numbered(..)), order };
        Ok((self.stamps.iter().map(day).collect::<Result<_>>()?, Some(calendar)))
    }
}
