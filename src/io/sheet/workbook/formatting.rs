//! How a sheet is shown, where that changes what it means. Rows and columns count from 0.

use std::ops::RangeInclusive;

use calamine::Dimensions;

#[derive(Default)]
pub(super) struct Formatting {
    /// In ascending order.
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
    pub merged: Vec<Dimensions>,
    /// Whether a formula that gives "" is saved otherwise than one that was never calculated.
    pub tells_blank_results: bool,
    /// Blocks of cells, in the order of their rows and then of their columns.
    pub numbers: Vec<(Dimensions, NumberFormat)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberFormat {
    /// With leading zeros, as codes are.
    Digits(usize),
    Percent,
}

impl NumberFormat {
    /// From a format code, such as `00000` or `0.0%_);(0.0%)`.
    pub fn of(code: &str) -> Option<Self> {
        // Without its padding, colours and literal text.
        let (mut bare, mut letters) = (String::new(), code.chars());
        while let Some(own) = letters.next() {
            match own {
                ';' => break,
                '_' | '*' | '\\' => drop(letters.next()),
                '"' | '[' => drop(letters.find(|&next| next == if own == '[' { ']' } else { own })),
                ' ' => {}
                _ => bare.push(own),
            }
        }
        let is_padded = (2..=30).contains(&bare.len()) && bare.bytes().all(|byte| byte == b'0');
        if is_padded { Some(Self::Digits(bare.len())) } else { bare.contains('%').then_some(Self::Percent) }
    }
}

impl Formatting {
    pub fn add_number(&mut self, place: (u32, u32), format: Option<NumberFormat>) {
        self.numbers.extend(format.map(|format| (Dimensions { start: place, end: place }, format)));
    }

    pub fn number(&self, (row, column): (u32, u32)) -> Option<NumberFormat> {
        let next =
            self.numbers.partition_point(|(own, _)| own.end.0 < row || (own.start.0 <= row && own.end.1 < column));
        self.numbers.get(next).filter(|own| own.0.contains(row, column)).map(|own| own.1)
    }

    pub fn hides_row(&self, row: u32) -> bool {
        let next = self.hidden_rows.partition_point(|range| *range.end() < row);
        self.hidden_rows.get(next).is_some_and(|range| range.contains(&row))
    }

    pub fn hides_column(&self, column: u32) -> bool {
        self.hidden_columns.iter().any(|range| range.contains(&column))
    }
}
