//! How a sheet is shown, where that changes what it means. Rows and columns count from 0.

use std::ops::RangeInclusive;

use calamine::Dimensions;

/// Where a cell is. Positions order row by row, and from left to right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub row: u32,
    pub column: u32,
}

#[derive(Default)]
pub(super) struct Formatting {
    /// The ranges of hidden rows, in ascending order.
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
    pub merged: Vec<Dimensions>,
    /// Whether the format tells a formula that gives "" from one that was never calculated.
    pub tells_blank_results: bool,
    /// The cells with a number format that matters, in the order of their positions.
    pub number_formats: Vec<FormattedBlock>,
}

/// A rectangle of cells with one number format. It includes both corners.
pub(super) struct FormattedBlock {
    pub first: Position,
    pub last: Position,
    pub format: NumberFormat,
}

/// The number formats that change what a cell means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberFormat {
    /// Padded with leading zeros to this many digits, as codes are.
    Digits(usize),
    Percent,
}

impl NumberFormat {
    /// Reads a format code, such as `00000` or `0.0%_);(0.0%)`. None if the format changes no meaning.
    pub fn of(code: &str) -> Option<Self> {
        let pattern = bare_pattern(code);
        if (2..=30).contains(&pattern.len()) && pattern.bytes().all(|byte| byte == b'0') {
            Some(Self::Digits(pattern.len()))
        } else if pattern.contains('%') {
            Some(Self::Percent)
        } else {
            None
        }
    }
}

/// A format code's section for positive numbers, without its padding, colours and literal text.
fn bare_pattern(code: &str) -> String {
    let mut pattern = String::new();
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '_' | '*' | '\\' => _ = characters.next(),
            '"' => _ = characters.find(|&next| next == '"'),
            '[' => _ = characters.find(|&next| next == ']'),
            ' ' => {}
            _ => pattern.push(character),
        }
    }
    pattern
}

impl Formatting {
    pub fn add_number_format(&mut self, cell: Position, format: NumberFormat) {
        self.number_formats.push(FormattedBlock { first: cell, last: cell, format });
    }

    pub fn number_format(&self, Position { row, column }: Position) -> Option<NumberFormat> {
        let is_before_cell =
            |block: &FormattedBlock| block.last.row < row || (block.first.row <= row && block.last.column < column);
        let block = self.number_formats.get(self.number_formats.partition_point(is_before_cell))?;
        let holds_cell = (block.first.row..=block.last.row).contains(&row)
            && (block.first.column..=block.last.column).contains(&column);
        holds_cell.then_some(block.format)
    }

    pub fn hides_row(&self, row: u32) -> bool {
        let next = self.hidden_rows.partition_point(|range| *range.end() < row);
        self.hidden_rows.get(next).is_some_and(|range| range.contains(&row))
    }

    pub fn hides_column(&self, column: u32) -> bool {
        self.hidden_columns.iter().any(|range| range.contains(&column))
    }
}
