//! What a row's cells can name, and what is to be read from a sheet.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// What is to be read from a sheet that may hold several things.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Demand,
    Stock,
    /// Stock whose items go by their codes or their whole names, as the demand's do.
    StockByCode,
    /// Counts of stock, perhaps on several dates.
    DatedStock,
    /// The items alone.
    Items,
}

impl Wanted {
    pub fn is_undated_stock(self) -> bool {
        matches!(self, Self::Stock | Self::StockByCode)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Store,
    Style,
    Colour,
    Size,
    SecondSize,
    /// A key of the item list.
    Code,
}

impl Label {
    pub const ALL: [Self; 6] = [Self::Store, Self::Style, Self::Colour, Self::Size, Self::SecondSize, Self::Code];

    pub fn word(self) -> &'static str {
        ["store", "style", "colour", "size", "second size", "item code"][self as usize]
    }
}

/// Something for each label that there is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Labels<T>(pub [Option<T>; 6]);

impl<T> Default for Labels<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<T> Index<Label> for Labels<T> {
    type Output = Option<T>;

    fn index(&self, label: Label) -> &Option<T> {
        &self.0[label as usize]
    }
}

impl<T> IndexMut<Label> for Labels<T> {
    fn index_mut(&mut self, label: Label) -> &mut Option<T> {
        &mut self.0[label as usize]
    }
}
