//! Gathers a sheet's rows into stores and items.

use std::collections::HashMap;
use std::hash::Hash;

use prepack_retail::limits;

use super::layout::Layout;
use crate::error::Result;
use crate::family::retail::wire::{WireInstance, WireItem, WireStore};
use crate::io::numbers::Amount;
use crate::io::sheet::{Quantities, Row};

/// Numbers names in order of appearance, whatever their letter case.
struct Numbering<K> {
    as_spelled: HashMap<K, usize>,
    folded: HashMap<String, usize>,
    names: Vec<K>,
}

impl<K: Copy + Eq + Hash> Numbering<K> {
    fn new() -> Self {
        Self { as_spelled: HashMap::new(), folded: HashMap::new(), names: Vec::new() }
    }

    fn number(&mut self, name: K, fold: impl FnOnce() -> String) -> usize {
        *self.as_spelled.entry(name).or_insert_with(|| {
            let number = *self.folded.entry(fold()).or_insert(self.names.len());
            self.names.extend((number == self.names.len()).then_some(name));
            number
        })
    }
}

pub(super) struct Collector<'a, 'b> {
    layout: &'b Layout<'a>,
    quantities: &'b Quantities<'a>,
    /// Whether items' names include their style.
    with_styles: bool,
    stores: Numbering<&'a str>,
    /// Style, colour and size.
    items: Numbering<[&'a str; 3]>,
    /// Store by item: the demand, and the row that gave it, or 0.
    demand: Vec<Vec<(Amount, u32)>>,
}

impl<'a, 'b> Collector<'a, 'b> {
    pub fn new(layout: &'b Layout<'a>, quantities: &'b Quantities<'a>, with_styles: bool) -> Self {
        Self { layout, quantities, with_styles, stores: Numbering::new(), items: Numbering::new(), demand: Vec::new() }
    }

    pub fn collect(mut self, rows: &[Row<'a>]) -> Result<WireInstance> {
        rows.iter().try_for_each(|&row| self.add(row))?;
        let mut groups = Numbering::new();
        let item = |parts: &[&'a str; 3]| {
            let group = groups.number([parts[0], parts[1]], || parts[..2].join("\0").to_lowercase());
            let group = Some(join(&groups.names[group])).filter(|group| !group.is_empty());
            WireItem { name: join(&[group.as_deref().unwrap_or(""), parts[2]]), group, ..WireItem::default() }
        };
        let mut items: Vec<WireItem> = self.items.names.iter().map(item).collect();
        group_by_prefix(&mut items);
        let store = |(name, row): (&str, Vec<(Amount, u32)>)| {
            let demand =
                row.into_iter().map(|cell| cell.0).chain(std::iter::repeat(Amount::default())).take(items.len());
            WireStore { name: name.to_owned(), demand: demand.collect(), ..WireStore::default() }
        };
        let stores = self.stores.names.into_iter().zip(self.demand).map(store).collect();
        Ok(WireInstance { items: Some(items), stores: Some(stores), ..WireInstance::default() })
    }

    fn add(&mut self, row: Row<'a>) -> Result<()> {
        let (layout, sheet) = (self.layout, self.layout.header.sheet);
        layout.header.check_headed(row, Some(layout.store))?;
        let label = |column: Option<u32>, what: &str| match column {
            None => Ok(None),
            Some(column) => match row.get(column) {
                Some(cell) => sheet.label(cell).map(Some),
                None => Err(sheet.error_at(row.number, column, format!("the {what} is missing"))),
            },
        };
        let name = label(Some(layout.store), "store")?.unwrap_or_default();
        let style = label(layout.style.filter(|_| self.with_styles), "style")?.unwrap_or_default();
        let (colour, size) =
            (label(layout.colour.filter(|_| self.has_colours(row)), "colour")?, label(layout.size, "size")?);
        let store = self.stores.number(name, || name.to_lowercase());
        self.demand.resize(self.stores.names.len(), Vec::new());

        for column in &layout.quantities {
            let parts = [style, colour.or(column.colour).unwrap_or_default(), size.unwrap_or(column.size)];
            let item = self.items.number(parts, || parts.join("\0").to_lowercase());
            let fault = |column, cause: String| Err(sheet.error_at(row.number, column, cause));
            let (stores, items) = (self.demand.len(), self.items.names.len());
            if stores > limits::STORES || items > limits::ITEMS || stores * items > limits::CELLS {
                let limits = format!(
                    "{} stores, {} items and {} of both multiplied",
                    limits::STORES,
                    limits::ITEMS,
                    limits::CELLS
                );
                return fault(
                    layout.store,
                    format!("{stores} stores and {items} items are past the limits of {limits}"),
                );
            }
            let units = row.get(column.column).map(|cell| self.quantities.read(cell)).transpose()?.unwrap_or_default();
            if units > limits::DEMAND.into() {
                return fault(column.column, format!("{units} is past the limit of {}", limits::DEMAND));
            }
            let cells = &mut self.demand[store];
            cells.resize(cells.len().max(item + 1), Default::default());
            if let (_, earlier @ 1..) = std::mem::replace(&mut cells[item], (Amount(units), row.number)) {
                let what = if layout.size.is_some() { format!(" with {:?}", join(&parts)) } else { String::new() };
                return fault(layout.store, format!("store {name:?}{what} is repeated from row {earlier}"));
            }
        }
        Ok(())
    }

    /// A colour column may be blank throughout, but not here and there.
    fn has_colours(&self, row: Row<'_>) -> bool {
        self.items.names.first().is_some_and(|first| !first[1].is_empty())
            || self.layout.colour.is_some_and(|column| row.get(column).is_some())
    }
}

fn join(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("-")
}

/// Takes "navy" for the group of "navy-M", if all names are like that and every such group has several items.
fn group_by_prefix(items: &mut [WireItem]) {
    let prefix = |item: &WireItem| {
        let (prefix, _) = item.name.rsplit_once(['-', '_', '/', ' ']).filter(|_| item.group.is_none())?;
        Some(prefix.trim_end_matches(['-', '_', '/', ' ']).to_owned())
            .filter(|prefix| prefix.contains(char::is_alphabetic))
    };
    let Some(prefixes) = items.iter().map(prefix).collect::<Option<Vec<String>>>() else { return };
    if prefixes.iter().all(|own| prefixes.iter().filter(|&other| other == own).count() > 1) {
        items.iter_mut().zip(prefixes).for_each(|(item, prefix)| item.group = Some(prefix));
    }
}
