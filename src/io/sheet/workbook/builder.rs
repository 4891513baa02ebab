//! Turns a workbook's values into a sheet, in the same way for every format.

use std::collections::BTreeSet;

use calamine::{Data, Range};

use super::formatting::{Formatting, NumberFormat};
use crate::error::Note;
use crate::io::sheet::cells::{Kind, Region, Sheet, letters};
use crate::io::sheet::options::Hidden;

/// The most that a workbook may unpack to. 10,000 stores by 60 items, a row each, come to about a third of it.
pub(super) const LARGEST_UNPACKED: u64 = 256 << 20;

const UNCALCULATED: &str = "a formula with no saved value (open the workbook, let it calculate, and save it)";

pub(super) type Failure = Box<dyn std::error::Error>;

/// A sheet, and what to note if it is the one that is read.
pub(super) type Built = Result<(Sheet, Vec<Note>), Failure>;

pub(super) fn too_large() -> String {
    format!("the workbook unpacks past the limit of {} MiB; save the sheet as CSV", LARGEST_UNPACKED >> 20)
}

/// The saved values of a sheet's formulas. Programs that write workbooks cannot calculate, and save 0 or nothing.
#[derive(Default)]
pub(super) struct Formulas {
    blank: usize,
    zero: usize,
    other_numbers: usize,
}

impl Formulas {
    pub fn add(&mut self, value: &Data) {
        match value {
            Data::Int(0) | Data::Float(0.0) => self.zero += 1,
            Data::Int(_) | Data::Float(_) => self.other_numbers += 1,
            _ => self.blank += usize::from(value.to_string().is_empty()),
        }
    }
}

pub(super) struct Builder<'a> {
    sheet: Sheet,
    pub formatting: Formatting,
    formulas: Formulas,
    /// Whether their saved values are only what a program wrote in place of calculating them.
    is_uncalculated: bool,
    hidden: Option<Hidden>,
    /// The text that may still be read, since a long shared string can be repeated without end.
    room: &'a mut usize,
    last: Option<(u32, u32)>,
    /// The hidden rows and columns that hold anything.
    met: [BTreeSet<u32>; 2],
}

impl<'a> Builder<'a> {
    pub fn new(sheet: Sheet, hidden: Option<Hidden>, room: &'a mut usize) -> Self {
        let (formatting, formulas, met) = Default::default();
        Self { sheet, formatting, formulas, is_uncalculated: false, hidden, room, last: None, met }
    }

    /// `awaits_calculation` says that the workbook asks to be calculated when it is opened.
    pub fn set_formulas(&mut self, formulas: Formulas, awaits_calculation: bool) {
        self.is_uncalculated = formulas.other_numbers == 0
            && (awaits_calculation
                || (formulas.blank > 1 && formulas.zero == 0 && !self.formatting.tells_blank_results));
        self.formulas = formulas;
    }

    /// Cells must come in order.
    pub fn push(&mut self, (row, column): (u32, u32), value: &Data, is_formula: bool) -> Result<(), Failure> {
        let (kind, text) = match value {
            _ if is_formula
                && (*value == Data::Empty
                    || (self.is_uncalculated && ["", "0"].contains(&value.to_string().as_str()))) =>
            {
                (Kind::Unusable, UNCALCULATED.to_owned())
            }
            Data::Empty => return Ok(()),
            Data::Int(number) => self.number(*number as f64, (row, column)),
            Data::Float(number) => self.number(*number, (row, column)),
            Data::String(text) => (Kind::Text, text.clone()),
            Data::Bool(truth) => (Kind::Text, truth.to_string()),
            Data::Error(error) => (Kind::Unusable, format!("the error {error}")),
            Data::DateTime(time) => {
                let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
                let clock = if (hour, minute) == (0, 0) { String::new() } else { format!(" {hour:02}:{minute:02}") };
                (Kind::Date, format!("{year}-{month:02}-{day:02}{clock}"))
            }
            Data::DateTimeIso(text) | Data::DurationIso(text) => (Kind::Date, text.clone()),
        };
        *self.room = self.room.checked_sub(text.len()).ok_or_else(too_large)?;
        if self.last.replace((row, column)) >= Some((row, column)) || row.max(column) == u32::MAX {
            return Err("its cells are out of order".into());
        }
        let hidden =
            [self.formatting.hides_row(row).then_some(row), self.formatting.hides_column(column).then_some(column)];
        self.met.iter_mut().zip(hidden).for_each(|(met, place)| met.extend(place));
        if hidden == [None; 2] || self.hidden != Some(Hidden::Skip) {
            self.sheet.push(row + 1, None, column, kind, &text);
        }
        Ok(())
    }

    /// For the formats that calamine reads whole.
    pub fn push_all(&mut self, values: &Range<Data>, formulas: &Range<String>) -> Result<(), Failure> {
        fn places<T: calamine::CellType>(range: &Range<T>) -> impl Iterator<Item = (u32, u32)> {
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().map(move |(row, column, _)| (top + row as u32, left + column as u32))
        }
        let value = |place| values.get_value(place).unwrap_or(&Data::Empty);
        let (calculated, mut saved) = (places(formulas).collect::<BTreeSet<_>>(), Formulas::default());
        calculated.iter().for_each(|&place| saved.add(value(place)));
        self.set_formulas(saved, false);
        for place in places(values).chain(calculated.iter().copied()).collect::<BTreeSet<_>>() {
            self.push(place, value(place), self.is_uncalculated && calculated.contains(&place))?;
        }
        Ok(())
    }

    fn number(&self, number: f64, place: (u32, u32)) -> (Kind, String) {
        match self.formatting.number(place) {
            Some(NumberFormat::Digits(width)) if number.fract() == 0.0 => (Kind::Number, format!("{number:0width$}")),
            Some(NumberFormat::Percent) => (Kind::Text, format!("{}%", (number * 1e4).round() / 1e2)),
            _ => (Kind::Number, number.to_string()),
        }
    }

    pub fn finish(mut self) -> (Sheet, Vec<Note>) {
        let region = |area: &calamine::Dimensions| Region {
            rows: area.start.0.saturating_add(1)..=area.end.0.saturating_add(1),
            columns: area.start.1..=area.end.1,
        };
        self.sheet.merged = self.formatting.merged.iter().map(region).collect();
        let [rows, columns] = &self.met;
        let note = |what: &str, count: usize, first: String| {
            let what =
                format!("{count} hidden or filtered {what}{}, from {what} {first}", if count > 1 { "s" } else { "" });
            match self.hidden {
                None => Some(
                    Note::warning(format!("included {what}"))
                        .advise("choose with {hidden=include} or {hidden=skip}")
                        .or_choose("Include them", "hidden", "include")
                        .or_choose("Leave them out", "hidden", "skip"),
                ),
                Some(Hidden::Skip) => Some(format!("left out {what}").into()),
                Some(Hidden::Include) => None,
            }
        };
        let Formulas { blank, zero, other_numbers } = self.formulas;
        let is_doubtful = other_numbers == 0 && blank + zero > 1 && !self.is_uncalculated;
        let notes = [
            is_doubtful.then(|| Note::warning("every formula gives 0 or nothing, so check that they were calculated")),
            rows.first().and_then(|first| note("row", rows.len(), (first + 1).to_string())),
            columns.first().and_then(|&first| note("column", columns.len(), letters(first))),
        ];
        (self.sheet, notes.into_iter().flatten().collect())
    }
}
