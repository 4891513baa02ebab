//! Numbers as people type them. Whether a comma or a point marks decimals is decided once for the whole sheet.

use prepack_race::Decimal;
use unicode_normalization::UnicodeNormalization;

use super::cells::{Cell, Kind, Sheet};
use crate::error::{Note, Notes, Result};

/// What stands between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

impl DecimalMark {
    /// The value of `text` if this marks decimals and the other mark, a space or an apostrophe groups thousands.
    pub(crate) fn read(self, text: &str) -> Option<f64> {
        if text.contains(|c| ('\u{ff01}'..='\u{ff5e}').contains(&c)) {
            return self.read(&text.nfkc().collect::<String>());
        }
        // Accounts write a negative number in brackets, or with the sign last.
        if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).or(text.strip_suffix('-')) {
            return inner.ends_with(|c: char| c.is_ascii_digit()).then(|| self.read(inner).map(|value| -value))?;
        }
        let (mark, other) = if self == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (sign, text) = text
            .strip_prefix(['-', '\u{2212}'])
            .map_or((1.0, text.strip_prefix('+').unwrap_or(text)), |rest| (-1.0, rest));
        let (text, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
        let groups: Vec<&str> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}']).collect();
        let grouped = groups.len() == 1
            || (exponent == "0"
                && (1..=3).contains(&groups[0].len())
                && !groups[0].starts_with('0')
                && groups[1..].iter().all(|group| group.len() == 3));
        let digits = groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
        let value: f64 =
            format!("{}.{fraction}e{exponent}", groups.concat()).parse().ok().filter(|_| grouped && digits)?;
        Some(sign * value)
    }
}

pub(crate) struct Quantities<'a> {
    sheet: &'a Sheet,
    mark: Option<DecimalMark>,
    /// The mark, if it was chosen or proved and is no guess.
    pub certain_mark: Option<DecimalMark>,
    /// Whether that is unknown, and some number could be read under either.
    pub is_in_doubt: bool,
    /// Round to this many decimal places.
    pub places: Option<u32>,
}

impl<'a> Quantities<'a> {
    /// Takes the mark that is `chosen`; or that some of the `cells` prove; or that goes with the delimiter.
    pub fn new(
        sheet: &'a Sheet,
        cells: impl Iterator<Item = Cell<'a>>,
        chosen: Option<DecimalMark>,
        notes: &mut Notes,
    ) -> Self {
        let (mut mark, mut doubtful) = (chosen, Vec::new());
        for cell in cells
            .take_while(|_| chosen.is_none())
            .filter(|cell| cell.kind == Kind::Text && cell.text.contains(['.', ',']))
        {
            mark = match (DecimalMark::Point.read(cell.text), DecimalMark::Comma.read(cell.text)) {
                (Some(_), None) => Some(DecimalMark::Point),
                (None, Some(_)) => Some(DecimalMark::Comma),
                (Some(_), Some(_)) => {
                    doubtful.push(cell.text);
                    continue;
                }
                (None, None) => continue,
            };
            break;
        }
        let certain_mark = mark;
        if let (None, Some(example)) = (mark, doubtful.first()) {
            mark = match sheet.delimiter {
                Some(b',') => Some(DecimalMark::Point),
                Some(b';') if doubtful.iter().all(|text| text.contains('.')) => Some(DecimalMark::Comma),
                _ => None,
            };
            notes.extend(mark.and_then(|mark| mark.read(example)).map(|value| {
                Note::assumption(format!("{example:?} was read as {value}")).advise("{decimal} changes that")
            }));
        }
        Self { sheet, mark, certain_mark, is_in_doubt: certain_mark.is_none() && !doubtful.is_empty(), places: None }
    }

    /// Whether the cell holds a number under either mark.
    pub fn is_number(cell: Cell<'_>) -> bool {
        Self::roughly(cell).is_some()
    }

    /// The cell's number under whichever mark fits, to tell what a row or column is before the mark is known.
    pub fn roughly(cell: Cell<'_>) -> Option<f64> {
        match cell.text.parse::<u32>() {
            Ok(whole) => Some(whole.into()),
            Err(_) if cell.kind == Kind::Date || !cell.text.contains(char::is_numeric) => None,
            Err(_) => DecimalMark::Point.read(cell.text).or_else(|| DecimalMark::Comma.read(cell.text)),
        }
    }

    /// Whether the text stands for 0, as a dash does in accounts.
    pub fn is_none(text: &str) -> bool {
        ["-", "\u{2013}", "\u{2014}"].contains(&text) || text.eq_ignore_ascii_case("not stocked")
    }

    /// Any number.
    pub fn real(&self, cell: Cell<'_>) -> Result<f64> {
        let fault = |cause: String| self.sheet.error_at(cell.row, cell.column, cause);
        let (text, point, comma) = (cell.text, DecimalMark::Point.read(cell.text), DecimalMark::Comma.read(cell.text));
        Ok(match (cell.kind, self.mark, point, comma) {
            _ if cell.fault().is_some() => return Err(fault(cell.fault().unwrap_or_default() + ", not a number")),
            (Kind::Number, _, Some(value), _) => value,
            _ if Self::is_none(text) => 0.0,
            (.., None, None) => return Err(fault(format!("{text:?} is text, not a number"))),
            (_, Some(DecimalMark::Point), Some(value), _) | (_, Some(DecimalMark::Comma), _, Some(value)) => value,
            (_, Some(_), ..) => {
                return Err(fault(format!("{text:?} does not use the same decimal mark as the rest of the file")));
            }
            (_, None, Some(a), Some(b)) if a != b => {
                return Err(fault(format!("{text:?} could be {a} or {b}"))
                    .advise("say which with {decimal=point} or {decimal=comma}")
                    .or_choose(format!("It is {a}"), "decimal", "point")
                    .or_choose(format!("It is {b}"), "decimal", "comma"));
            }
            (_, None, Some(value), _) | (_, None, _, Some(value)) => value,
        })
    }

    pub fn read(&self, cell: Cell<'_>) -> Result<Decimal> {
        if let Ok(whole @ ..1_000_000_000) = cell.text.parse::<u32>() {
            return Ok(whole.into());
        }
        self.decimal(cell, self.real(cell)?)
    }

    /// A number of either sign, in millionths.
    pub fn signed(&self, cell: Cell<'_>) -> Result<i64> {
        if let Ok(whole @ -999_999_999..1_000_000_000) = cell.text.parse::<i64>() {
            return Ok(whole * 1_000_000);
        }
        let value = self.real(cell)?;
        Ok(self.decimal(cell, value.abs())?.scaled(1_000_000) * if value < 0.0 { -1 } else { 1 })
    }

    fn decimal(&self, cell: Cell<'_>, value: f64) -> Result<Decimal> {
        let scale = self.places.map(|places| f64::from(10_u32.pow(places)));
        Decimal::try_from(scale.map_or(value, |scale| (value * scale).round() / scale)).map_err(|error| {
            let error = self.sheet.error_at(cell.row, cell.column, error);
            let label = |places: &str| format!("Round to {places} decimal places");
            match (0.0..1e9).contains(&value) {
                true => error.advise("round it with {round=PLACES}").or_choose_among("round", ["0", "2"], label),
                false => error,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};

    #[test]
    fn each_mark_reads_only_what_is_well_formed_under_it() {
        let cases = [
            ("1,234.5", Some(1234.5), None),
            ("1.234,5", None, Some(1234.5)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,125", None, Some(0.125)),
            ("12\u{a0}000", Some(12_000.0), Some(12_000.0)),
            ("1.570E+03", Some(1570.0), None),
            ("-3", Some(-3.0), Some(-3.0)),
            ("(3)", Some(-3.0), Some(-3.0)),
            ("3-", Some(-3.0), Some(-3.0)),
            ("\u{ff11}\u{ff12}", Some(12.0), Some(12.0)),
            ("1 2", None, None),
            (".", None, None),
            ("inf", None, None),
        ];
        for (text, point, comma) in cases {
            assert_eq!((Point.read(text), Comma.read(text)), (point, comma), "{text}");
        }
    }
}
