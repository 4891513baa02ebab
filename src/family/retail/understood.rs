//! The demand as it was understood, laid out as planners do: a row for each colour, and a column for each size.

use prepack_race::Decimal;
use prepack_retail::Definition;

use crate::error::FileOutline;
use crate::reader::Sales;
use crate::reader::sizes::{size_of, sort_by_size, wearing_order};
use crate::report::table::{Cell, Table, row};
use crate::report::words::counted;

const SHOWN_ROWS: usize = 20;

/// With more sizes than this, they are likely to be free names, and each gets a row.
const MOST_SIZES: usize = 24;

pub(super) struct Grid<'a> {
    definition: &'a Definition,
    /// In wearing order. There are none if the items are too varied.
    pub sizes: Vec<&'a str>,
    /// The items of each row.
    groups: Vec<Vec<usize>>,
}

impl<'a> Grid<'a> {
    pub fn new(definition: &'a Definition) -> Self {
        let (mut groups, mut sizes) = (wearing_order(&definition.items), Vec::new());
        for size in groups.iter().flatten().map(|&item| size_of(&definition.items[item])) {
            sizes.extend((!sizes.contains(&size)).then_some(size));
        }
        sort_by_size(&mut sizes, |size| size);
        if sizes.len() > MOST_SIZES {
            (groups, sizes) = (groups.concat().into_iter().map(|item| vec![item]).collect(), Vec::new());
        }
        Self { definition, sizes, groups }
    }

    /// The rows of each named list of millionths, and then the totals.
    fn table(&self, title: &str, owner: Option<&str>, lists: impl Iterator<Item = (&'a str, Vec<i128>)>) -> Table {
        let items = &self.definition.items;
        let has_names = self.sizes.is_empty() || items.iter().any(|item| item.group.is_some());
        let names = has_names.then_some(if self.sizes.is_empty() { "item" } else { "colour" });
        let mut table =
            Table::new(title, owner.into_iter().chain(names).chain(self.sizes.iter().copied()).chain(["total"]));
        for (name, units) in lists {
            let mut rows: Vec<(Option<&str>, &[usize])> = Vec::new();
            for group in &self.groups {
                let first = &items[group[0]];
                rows.push((if self.sizes.is_empty() { Some(&first.name) } else { first.group.as_deref() }, group));
            }
            let all = self.groups.concat();
            table.totals = usize::from(owner.is_none() && rows.len() > 1);
            rows.extend((table.totals > 0).then_some((Some("Total"), &all[..])));
            for (label, members) in rows {
                let sum = |size: Option<&str>| {
                    let own = members.iter().filter(|&&item| size.is_none_or(|size| size_of(&items[item]) == size));
                    Cell::from(own.map(|&item| units[item]).reduce(|a, b| a + b).map(|sum| sum as f64 / 1e6))
                };
                let labels = owner.map(|_| name.into()).into_iter().chain(names.map(|_| label.into()));
                table.push(labels.chain(self.sizes.iter().map(|&size| sum(Some(size)))).chain([sum(None)]).collect());
            }
        }
        table
    }
}

fn millionths(units: &Decimal) -> i128 {
    units.scaled(1_000_000).into()
}

pub(crate) fn totals(definition: &Definition) -> Table {
    let sum = |item: usize| definition.stores.iter().map(|store| millionths(&store.demand[item])).sum();
    Grid::new(definition).table(
        "Demand in all",
        None,
        [("", (0..definition.items.len()).map(sum).collect())].into_iter(),
    )
}

/// The first stores, the totals, and any given packs.
pub(crate) fn tables(definition: &Definition) -> Vec<Table> {
    let grid = Grid::new(definition);
    let (shown, all) = ((SHOWN_ROWS / grid.groups.len().max(1)).max(1), definition.stores.len());
    let title = if shown < all { format!("Demand of the first {shown} of {all} stores") } else { "Demand".to_owned() };
    let stores = definition
        .stores
        .iter()
        .take(shown)
        .map(|store| (store.name.as_str(), store.demand.iter().map(millionths).collect()));
    let packs = definition
        .fixed_packs
        .iter()
        .map(|pack| (pack.name.as_str(), pack.units.iter().map(|&units| millionths(&units.into())).collect()));
    let tables =
        [grid.table(&title, Some("store"), stores), totals(definition), grid.table("Given packs", Some("pack"), packs)];
    tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
}

/// A chain's sales that are too many for one instance: their size in a few words, and the best sellers.
pub(crate) fn of_sales(sales: &Sales) -> (String, Table) {
    let (ledger, units) = (&sales.ledger, sales.ledger.history.units_by_style());
    let mut styles: Vec<usize> = (0..units.len()).collect();
    styles.sort_by(|&a, &b| units[b].total_cmp(&units[a]));
    let mut table =
        Table::new(format!("The best sellers of {}", counted(styles.len(), "styles")), ["style", "items", "units"]);
    for style in styles.into_iter().take(SHOWN_ROWS) {
        table.push(row![
            &ledger.styles[style],
            ledger.history.items.iter().filter(|item| item.style == style).count(),
            units[style]
        ]);
    }
    let (stores, items) = (counted(ledger.stores.len(), "stores"), counted(ledger.history.items.len(), "items"));
    (format!("{stores}, {items}, {} units", (units.iter().sum::<f64>() * 1e3).round() / 1e3), table)
}

/// What each column of a spreadsheet was read as.
pub(crate) fn columns(outline: &FileOutline) -> Option<Table> {
    let title = format!("Columns, by the header in row {}", outline.header_row);
    let mut table = Table::new(title, ["column", "header", "read as", "why"]);
    outline.columns.iter().for_each(|[letter, header, role, why]| table.push(row![letter, header, role, why]));
    Some(table).filter(|table| !table.rows.is_empty())
}
