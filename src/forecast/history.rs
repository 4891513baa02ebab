//! Sales or stock over time. Stores, items, styles, colours and sizes are known by their indices.

/// One size in one colour of a style.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub style: usize,
    pub colour: usize,
    pub size: usize,
}

/// The units of an item that a store sold on a day, or had in stock. A return has negative units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub day: i32,
    pub store: u32,
    /// An index into [`History::items`].
    pub item: u32,
    pub units: f64,
}

#[derive(Clone, Default)]
pub(crate) struct History {
    /// The number of stores.
    pub stores: usize,
    pub items: Vec<Item>,
    pub entries: Vec<Entry>,
}

impl History {
    /// The number of styles.
    pub fn styles(&self) -> usize {
        self.items.iter().map(|item| item.style + 1).max().unwrap_or(0)
    }

    pub fn item(&self, entry: &Entry) -> Item {
        self.items[entry.item as usize]
    }

    /// The history of only those days that are kept.
    pub fn during(&self, is_kept: impl Fn(i32) -> bool) -> Self {
        let entries = self.entries.iter().filter(|entry| is_kept(entry.day)).copied().collect();
        Self { stores: self.stores, items: self.items.clone(), entries }
    }

    pub fn units_by_style(&self) -> Vec<f64> {
        let mut units = vec![0.0; self.styles()];
        for sale in &self.entries {
            units[self.item(sale).style] += sale.units;
        }
        units
    }

    pub(super) fn units_by_item(&self) -> Vec<f64> {
        let mut units = vec![0.0; self.items.len()];
        for sale in &self.entries {
            units[sale.item as usize] += sale.units;
        }
        units
    }

    /// Subtracts each return from the store's latest earlier sales of the item, and gives the units subtracted. A
    /// return of something that was sold before the history began changes nothing.
    pub fn net_returns(&mut self) -> f64 {
        let mut netted = 0.0;
        if self.entries.iter().any(|sale| sale.units < 0.0) {
            self.entries.sort_unstable_by_key(|sale| (sale.item, sale.store, sale.day, sale.units < 0.0));
            for sales_of_item in self.entries.chunk_by_mut(|a, b| a.item == b.item && a.store == b.store) {
                let mut unmatched_returns = 0.0;
                for sale in sales_of_item.iter_mut().rev() {
                    // For a return this is negative, which moves its units to the unmatched ones.
                    let cancelled = sale.units.min(unmatched_returns);
                    sale.units -= cancelled;
                    unmatched_returns -= cancelled;
                    netted += cancelled.max(0.0);
                }
            }
        }
        self.entries.retain(|sale| sale.units > 0.0);
        netted
    }
}

/// Scales the values to add up to 1, unless all are 0.
pub(super) fn normalise(values: &mut [f64]) {
    let sum: f64 = values.iter().sum();
    if sum > 0.0 {
        for value in values {
            *value /= sum;
        }
    }
}
