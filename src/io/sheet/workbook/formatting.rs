//! How a sheet is shown, where that changes what it means. Rows and columns count from 0.

use std::ops::RangeInclusive;

use calamine::Dimensions;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Formatting {
    /// In ascending order.
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
    pub merged: Vec<Dimensions>,
    pub numbers: FxHashMap<(u32, u32), NumberFormat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberFormat {
    /// With leading zeros, as codes are.
    Digits(usize),
    Percent,
}

impl NumberFormat {
    /// From a format code, such as `00000` or `0.0%`.
    pub fn of(code: &str) -> Option<Self> {
        let code = code.split(';').next().unwrap_or(code);
        if (2..=30).contains(&code.len()) && code.bytes().all(|byte| byte == b'0') {
            return Some(Self::Digits(code.len()));
        }
        (code.ends_with("0%") || code.ends_with("0 %")).then_some(Self::Percent)
    }
}

impl Formatting {
    pub fn hides_row(&self, row: u32) -> bool {
        let next = self.hidden_rows.partition_point(|range| *range.end() < row);
        self.hidden_rows.get(next).is_some_and(|range| range.contains(&row))
    }

    pub fn hides_column(&self, column: u32) -> bool {
        self.hidden_columns.iter().any(|range| range.contains(&column))
    }
}
