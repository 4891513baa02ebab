//! Sales or stock over time, with everything numbered.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub style: usize,
    pub colour: usize,
    pub size: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub day: i32,
    pub store: u32,
    pub item: u32,
    pub units: f64,
}

#[derive(Clone, Default)]
pub(crate) struct History {
    pub stores: usize,
    pub items: Vec<Item>,
    pub entries: Vec<Entry>,
}

impl History {
    pub fn styles(&self) -> usize {
        self.items.iter().map(|item| item.style + 1).max().unwrap_or(0)
    }

    pub fn item(&self, entry: &Entry) -> Item {
        self.items[entry.item as usize]
    }

    /// The part of it whose days pass.
    pub fn during(&self, is_kept: impl Fn(i32) -> bool) -> Self {
        let entries = self.entries.iter().filter(|entry| is_kept(entry.day)).copied().collect();
        Self { stores: self.stores, items: self.items.clone(), entries }
    }

    pub fn units_by_style(&self) -> Vec<f64> {
        let mut units = vec![0.0; self.styles()];
        self.entries.iter().for_each(|entry| units[self.item(entry).style] += entry.units);
        units
    }

    /// Takes each return off the store's latest earlier sales of the item, and gives the units so taken. A return of
    /// something that was sold before the history began changes nothing.
    pub fn net_returns(&mut self) -> f64 {
        let mut netted = 0.0;
        if self.entries.iter().any(|entry| entry.units < 0.0) {
            self.entries.sort_unstable_by_key(|entry| (entry.item, entry.store, entry.day, entry.units < 0.0));
            for cell in self.entries.chunk_by_mut(|a, b| (a.item, a.store) == (b.item, b.store)) {
                let mut returned = 0.0;
                for entry in cell.iter_mut().rev() {
                    let taken = entry.units.min(returned);
                    (entry.units, returned, netted) = (entry.units - taken, returned - taken, netted + taken.max(0.0));
                }
            }
        }
        self.entries.retain(|entry| entry.units > 0.0);
        netted
    }
}

/// Scales the values to add up to 1, unless all are 0.
pub(super) fn normalise(values: &mut [f64]) {
    let sum: f64 = values.iter().sum();
    values.iter_mut().filter(|_| sum > 0.0).for_each(|value| *value /= sum);
}
