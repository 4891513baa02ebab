//! Finds which column dates the sales, and gives each of its texts a day.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Note, Notes, Result};
use crate::io::calendar::{Calendar, Doubt};
use crate::io::dates::{Span, Stamp};
use crate::io::sheet::{DateOrder, Row, Sheet};
use crate::io::text::{spaced, words};
use crate::reader::layout::columns::Layout;
use crate::reader::words::terms::Phrase;
use crate::reader::words::vocabulary::{List, Term};

/// A column is judged on this many rows.
const SAMPLED_ROWS: usize = 200;

/// A column of periods.
#[derive(Clone)]
struct Source {
    column: u32,
    header: String,
    /// What its header says that its numbers count.
    span: Option<Span>,
    /// Whether its dates are those on which goods were to arrive or leave.
    is_of_delivery: bool,
}

/// Numbers the distinct periods of a file as they appear.
pub(crate) struct Dates {
    /// The finest and fullest column of periods.
    source: Option<Source>,
    /// For weeks or months without a year of their own.
    years: Option<u32>,
    /// The header of a column that should hold dates, if none was found to.
    unread: Option<String>,
    /// Whether the source was one of several.
    was_chosen: bool,
    is_fiscal: bool,
    places: FxHashMap<String, usize>,
    stamps: Vec<Stamp>,
    /// The row, column and text of the first cell with each.
    cells: Vec<(u32, u32, String)>,
    key: String,
}

fn says_fiscal(text: &str) -> bool {
    words(&spaced(text)).iter().any(|word| ["fy", "fw", "fisc", "fiscal"].contains(&word.as_str()))
}

/// Whether the first column numbers the weeks anew in each month of the second.
fn counts_within(sheet: &Sheet, layout: &Layout, columns: [u32; 2]) -> bool {
    let pair = |row: Row<'_>| Some((row.get(columns[0])?.text.to_owned(), row.get(columns[1])?.text.to_owned()));
    let pairs: FxHashSet<_> = sheet.rows().skip(layout.index + 1).filter_map(pair).collect();
    let weeks = pairs.iter().map(|pair| &pair.0).collect::<FxHashSet<_>>().len();
    weeks <= 6 && pairs.len() > weeks + 2
}

impl Dates {
    pub fn new(first: &Sheet, layout: &Layout) -> Self {
        let judge = |(column, header): &(u32, String)| {
            let (span, rows) = (Span::of_header(header), first.rows().skip(layout.index + 1).take(SAMPLED_ROWS));
            let stamps: Vec<Option<Stamp>> =
                rows.filter_map(|row| row.get(*column)).map(|cell| Stamp::parse(cell.text, span)).collect();
            let stamp =
                stamps.iter().flatten().next().filter(|_| 2 * stamps.iter().flatten().count() > stamps.len())?;
            let is_of_delivery = List::Deliveries.is_in(&spaced(header));
            let is_cancellation = layout.markers.iter().any(|own| own.0 == *column);
            // A day of the month says little, and a week without a year less than a month with one.
            let is_bare = !stamp.has_year();
            let rank = (
                stamp.span() == Span::Year,
                List::NotSales.is_in(&spaced(header)) || Phrase::of(header).word(Term::Style).is_some(),
                is_of_delivery,
                is_bare,
                is_bare && stamp.span() == Span::Day,
                stamp.span(),
                SAMPLED_ROWS - stamps.len(),
            );
            (!is_cancellation).then(|| (rank, Source { column: *column, header: header.clone(), span, is_of_delivery }))
        };
        let mut columns: Vec<_> = layout.periods.iter().filter_map(judge).collect();
        let month = columns.iter().find(|own| own.1.span == Some(Span::Month)).map(|own| own.1.column);
        columns.retain(|(_, own)| {
            own.span != Some(Span::Week) || month.is_none_or(|month| !counts_within(first, layout, [own.column, month]))
        });
        let (source, years) = (columns.iter().min_by_key(|own| own.0), columns.iter().find(|own| own.0.0));
        let unread = layout.periods.iter().find(|own| source.is_none() && Span::of_header(&own.1).is_some());
        Self {
            is_fiscal: source.iter().chain(&years).any(|own| says_fiscal(&own.1.header)),
            was_chosen: columns.len() > 1 + usize::from(years.is_some()),
            source: source.map(|own| own.1.clone()),
            years: years.map(|own| own.1.column),
            unread: unread.map(|own| own.1.clone()),
            places: FxHashMap::default(),
            stamps: Vec::new(),
            cells: Vec::new(),
            key: String::new(),
        }
    }

    /// Whether some column has the days on which things were sold.
    pub fn are_of_sales(&self) -> bool {
        self.source.as_ref().is_some_and(|own| !own.is_of_delivery)
    }

    /// The number of a row's period, or of the one that a `heading` in this column gives.
    pub fn number(&mut self, sheet: &Sheet, row: Row<'_>, heading: Option<(u32, &str)>) -> Result<usize> {
        let (column, span, text) = match (heading, &self.source) {
            (Some((column, text)), _) => (column, None, Some(text)),
            (None, Some(own)) => (own.column, own.span, row.get(own.column).map(|cell| cell.text)),
            (None, None) => return Ok(0),
        };
        let text = text.ok_or_else(|| sheet.error_at(row.number, column, "the date is missing"))?;
        let year = self.years.and_then(|column| row.get(column)).map(|cell| cell.text);
        // The minutes make no difference, but a year may follow them.
        let (day, time) = text.split_once(':').unwrap_or((text, ""));
        self.key.clear();
        self.key.extend([day, " ", time.rsplit_once(' ').map_or("", |parts| parts.1), " ", year.unwrap_or("")]);
        if let Some(&place) = self.places.get(&self.key) {
            return Ok(place);
        }
        let in_year = |stamp: Stamp, year: &str| match Stamp::parse(year, Some(Span::Year))? {
            Stamp::Numbered { year, .. } => stamp.in_year(year?),
            _ => None,
        };
        let stamp = Stamp::parse(text, span).and_then(|stamp| year.map_or(Some(stamp), |year| in_year(stamp, year)));
        let stamp = stamp
            .ok_or_else(|| sheet.error_at(row.number, column, format!("{text:?} is not a date like the others")))?;
        self.is_fiscal |= self.stamps.is_empty() && [text, year.unwrap_or("")].into_iter().any(says_fiscal);
        self.places.insert(self.key.clone(), self.stamps.len());
        self.stamps.push(stamp);
        self.cells.push((row.number, column, text.to_owned()));
        Ok(self.stamps.len() - 1)
    }

    /// Each period's day, by its number. There is no calendar if nothing was dated.
    pub fn finish(
        self,
        sheet: &Sheet,
        chosen: Option<DateOrder>,
        notes: &mut Notes,
    ) -> Result<(Vec<i32>, Option<Calendar>)> {
        if self.stamps.is_empty() {
            notes.extend(
                self.unread.map(|header| Note::warning(format!("could not read the values under {header:?} as dates"))),
            );
            return Ok((vec![0], None));
        }
        let calendar =
            Calendar::of(&self.stamps, chosen, self.is_fiscal).map_err(|doubt| self.question(sheet, doubt))?;
        notes.extend(
            calendar
                .is_retail
                .then_some("counted the weeks as the 4-5-4 retail calendar does, from the start of February"),
        );
        if self.is_fiscal && calendar.span == Span::Month && calendar.has_years {
            notes.push(format!(
                "took month {} for the first of each fiscal year, as the rows' order suggests",
                calendar.first_month
            ));
        }
        let chosen = self.source.as_ref().filter(|_| self.was_chosen);
        notes.extend(chosen.map(|own| Note::detail(format!("took the dates from {:?}", own.header))));
        notes.extend(self.source.filter(|own| own.is_of_delivery).map(|own| {
            Note::warning(format!(
                "{:?} holds dates of delivery: if they are orders to come, they are no sales to forecast from",
                own.header
            ))
        }));
        Ok((self.stamps.iter().filter_map(|&own| calendar.day_of(own)).collect(), Some(calendar)))
    }

    fn question(&self, sheet: &Sheet, doubt: Doubt) -> Error {
        let fault = |place: usize, cause: &str| {
            let (row, column, text) = &self.cells[place];
            sheet.error_at(*row, *column, format!("{text:?} {cause}"))
        };
        match doubt {
            Doubt::Unlike(place) if self.stamps[place].is_day() => {
                fault(place, "has its day and month the other way round from the rest")
            }
            Doubt::Unlike(place) => fault(place, "is not a date like the others"),
            Doubt::Either(place, orders) => {
                orders.into_iter().fold(fault(place, "could be two dates"), |error, order| {
                    let (advice, part) = match order {
                        DateOrder::DayFirst => ("say which with {date_order=day-first}", "day"),
                        DateOrder::MonthFirst => ("with {date_order=month-first}", "month"),
                        DateOrder::YearFirst => ("with {date_order=year-first}", "year"),
                    };
                    error.advise(advice).or_choose(
                        format!("The {part} comes first"),
                        "date_order",
                        format!("{part}-first"),
                    )
                })
            }
        }
    }
}
