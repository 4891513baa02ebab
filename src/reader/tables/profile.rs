//! What each column holds, summed up once: its header, its kind of value, and how it varies with the others.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::io::dates::Stamp;
use crate::io::sheet::{Cell, Kind, PART, Quantities, Row, Sheet, letters};
use crate::io::text::shortened;
use crate::reader::words::colours::is_colour;
use crate::reader::words::labels::Label;
use crate::reader::words::sizes::Size;
use crate::reader::words::terms::{Meaning, Phrase, grid_cell, is_period, meaning};
use crate::reader::words::vocabulary::{List, Term};

/// What a column's texts are is judged on this many of them.
const SAMPLED_TEXTS: usize = 200;

/// How it varies with the others is judged on this many rows.
pub(crate) const SAMPLED_ROWS: usize = 3_000;

#[derive(Default)]
pub(crate) struct Column<'a> {
    pub index: u32,
    pub heading: Option<Cell<'a>>,
    /// The cell of the row above that it lies under, as if that were merged up to the next.
    pub above: Option<Cell<'a>>,
    pub meaning: Option<Meaning>,
    pub phrase: Phrase,
    pub filled: usize,
    /// The cells that are numbers, or errors in place of them.
    pub numbers: usize,
    pub has_fractions: bool,
    pub repeats: bool,
    /// The first of its distinct texts.
    pub texts: Vec<Cell<'a>>,
    /// For each sampled row, the number of its text from 1, or 0 if it is blank.
    pub values: Vec<u32>,
    /// The distinct texts in those rows.
    pub distinct: usize,
    are_dates: OnceLock<bool>,
}

impl<'a> Column<'a> {
    pub fn name(&self) -> &'a str {
        self.heading.map_or("", Cell::name)
    }

    /// What it is, if it was unfolded from a name or from options.
    pub fn part(&self) -> Option<Label> {
        Some(Label::ALL[(self.index / PART) as usize]).filter(|_| self.index >= PART)
    }

    pub fn term(&self) -> Option<Term> {
        self.meaning.map(|meaning| meaning.term)
    }

    pub fn exact_term(&self) -> Option<Term> {
        self.meaning.filter(|meaning| meaning.is_exact).map(|meaning| meaning.term)
    }

    /// A column without a header goes by its letters.
    pub fn is_named(&self, name: &str) -> bool {
        self.heading.map_or_else(|| letters(self.index) == name, |cell| is_named(cell, name))
    }

    pub fn is_text(&self) -> bool {
        2 * self.numbers < self.filled
    }

    /// The part of its distinct texts that pass.
    pub fn share(&self, test: impl Fn(Cell<'a>) -> bool) -> f64 {
        self.texts.iter().filter(|&&cell| test(cell)).count() as f64 / self.texts.len().max(1) as f64
    }

    /// Whether at least half of them do.
    pub fn mostly(&self, test: impl Fn(Cell<'a>) -> bool) -> bool {
        self.share(test) >= 0.5
    }

    /// The part of it that is sizes. Where people type them, each odd answer is a text of its own, so rows count too.
    pub fn share_of_sizes(&self) -> f64 {
        let are_sizes = Vec::from_iter(self.texts.iter().map(|cell| Size::parse(cell.text).is_some()));
        let part = |of: &mut dyn Iterator<Item = bool>| {
            let (count, all) = of.fold((0, 0), |(count, all), own| (count + u32::from(own), all + 1));
            f64::from(count) / f64::from(all.max(1))
        };
        let is_typed = self.is_text() && are_sizes.iter().filter(|&&own| own).count() > 2;
        let rows = self.values.iter().filter(|&&own| own > 0 && is_typed);
        let of_rows = part(&mut rows.map(|&own| are_sizes.get(own as usize - 1) == Some(&true)));
        part(&mut are_sizes.iter().copied()).max(of_rows)
    }

    pub fn holds_sizes(&self) -> bool {
        self.share_of_sizes() >= 0.5
    }

    pub fn holds_yes_or_no(&self) -> bool {
        let is_answer = |cell: Cell<'_>| List::YesOrNo.has(&cell.text.to_lowercase());
        self.share(is_answer) > if self.distinct <= 2 { 0.0 } else { 0.9 }
    }

    pub fn holds_dates(&self) -> bool {
        *self.are_dates.get_or_init(|| self.mostly(is_dated))
    }

    pub fn holds_addresses(&self) -> bool {
        self.mostly(|cell| {
            cell.text.contains("://") || cell.text.split_once('@').is_some_and(|own| own.1.contains('.'))
        })
    }

    /// Whether it is a date, a week or an order, by its header or its values.
    pub fn is_period(&self) -> bool {
        let is_headed = self.term() == Some(Term::Period) && !self.heading.is_some_and(is_dated);
        self.part().is_none() && (is_headed || self.holds_dates())
    }

    /// Whether most of its values stand in one row only, as names of people and numbers of lines do.
    pub fn is_mostly_unique(&self) -> bool {
        let filled = self.values.iter().filter(|&&value| value > 0).count();
        filled >= 6 && 4 * self.distinct > 3 * filled
    }

    /// Whether rows that agree in it also agree in the `other` values.
    pub fn determines(&self, other: impl IntoIterator<Item = u32>) -> bool {
        let mut seen = vec![None; self.distinct + 1];
        let pairs = self.values.iter().zip(other);
        pairs.filter(|pair| *pair.0 > 0).all(|(&own, other)| *seen[own as usize].get_or_insert(other) == other)
    }

    /// Its header with its first few values, for a question.
    pub fn with_examples(&self) -> String {
        let examples: Vec<String> =
            self.texts.iter().take(3).map(|cell| cell.text.chars().take(30).collect()).collect();
        format!(
            "{:?} ({})",
            shortened(self.name(), 100),
            if examples.is_empty() { "blank".to_owned() } else { examples.join(", ") }
        )
    }
}

pub(crate) fn is_named(cell: Cell<'_>, name: &str) -> bool {
    cell.text.to_lowercase() == name.trim().to_lowercase()
}

pub(crate) fn is_dated(cell: Cell<'_>) -> bool {
    let is_spelled_out = || {
        cell.text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() == 4)
            && Stamp::parse(cell.text, None).is_some_and(Stamp::is_day)
    };
    cell.kind == Kind::Date || ((is_period(cell.text) || is_spelled_out()) && Size::parse(cell.text).is_none())
}

/// Whether a header is a size, or an item such as "navy-M".
pub(crate) fn names_size(text: &str) -> bool {
    let with_group = |(group, size): (&str, &str)| {
        Size::parse(size).is_some() && (is_colour(group) || !size.bytes().all(|byte| byte.is_ascii_digit()))
    };
    Size::parse(text).is_some()
        || grid_cell(text).is_some()
        || text.rsplit_once(['-', '_', '/', ' ']).is_some_and(with_group)
}

/// The columns under the header at this place among the sheet's rows.
pub(crate) fn profile(sheet: &Sheet, index: usize) -> Vec<Column<'_>> {
    let (header, above) = (sheet.row(index), index.checked_sub(1).map(|above| sheet.row(above)));
    let mut columns: BTreeMap<u32, (Column<'_>, FxHashMap<&str, u32>)> =
        header.cells().map(|cell| (cell.column, Default::default())).collect();
    let sampled = (sheet.len() - index - 1).min(SAMPLED_ROWS);
    for (place, cell) in
        sheet.rows().skip(index + 1).enumerate().flat_map(|(at, row)| row.cells().map(move |own| (at, own)))
    {
        let (column, seen) = columns.entry(cell.column).or_default();
        let number = Quantities::roughly(cell);
        let is_error =
            cell.kind == Kind::Unusable || (cell.text.starts_with('#') && cell.text.ends_with(['!', '?', 'A']));
        column.filled += 1;
        column.numbers += usize::from(number.is_some() || is_error || Quantities::is_none(cell.text));
        column.has_fractions |= number.is_some()
            && cell.text.rsplit_once(['.', ',']).is_some_and(|parts| parts.1.len() != 3 && parts.1 != "0");
        if place < sampled || column.texts.len() < SAMPLED_TEXTS {
            let next = seen.len() as u32 + 1;
            let value = *seen.entry(cell.text).or_insert(next);
            column.repeats |= value < next;
            column.texts.extend((value == next && column.texts.len() < SAMPLED_TEXTS).then_some(cell));
            if place < sampled {
                column.values.resize(sampled, 0);
                (column.values[place], column.distinct) = (value, seen.len());
            }
        } else if !column.repeats {
            column.repeats = seen.contains_key(cell.text);
        }
    }
    let mut all = Vec::new();
    for (index, (mut column, _)) in columns {
        let is_adjacent = |above: &Row<'_>| above.number + 1 == header.number && above.cells().len() > 1;
        let own = header.get(index % PART);
        let heading = own.or_else(|| above.filter(is_adjacent)?.get(index));
        let above = own.and(above).and_then(|above| above.cells().rfind(|cell| cell.column <= index));
        let text = heading.filter(|_| index < PART).map_or("", |cell| cell.text);
        column.values.resize(sampled, 0);
        let above = above.filter(|cell| header.get(cell.column).is_some());
        all.push(Column { index, heading, above, meaning: meaning(text), phrase: Phrase::of(text), ..column });
    }
    all
}
