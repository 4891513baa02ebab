//! The column of a sheet of packs that says how many cartons of each exist.

use rustc_hash::FxHashMap;

use super::names::Key;
use super::table::{Column, Table, names_size};
use super::terms::Term;
use crate::error::{Notes, Result};
use crate::io::sheet::{Quantities, SheetOptions};
use crate::io::text::words;

const CARTONS: &str = "cartons carton ctns ctn boxes cases packs prepacks available avail kartons colis cajas colli";
const PRESENT: &str = "left remaining available avail received";

/// Words that make a header about something else, as in "Units per carton" or "Cartons to pick".
const OTHERS: &str = "per size units pcs pieces weight cost price id no code name pick picked order ordered";

pub(super) struct Cartons {
    pub header: String,
    by_pack: FxHashMap<Key, u32>,
}

impl Cartons {
    /// `names` is the column that names the packs.
    pub fn read(
        table: &Table<'_>,
        names: &Column<'_>,
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let Some(column) = find(table, names, options)? else { return Ok(None) };
        let numbers =
            Quantities::new(table.sheet, table.body().filter_map(|row| row.get(column.index)), options.decimal, notes);
        let (mut by_pack, mut name) = (FxHashMap::default(), "");
        for row in table.body() {
            // A pack with a row for each size may be named, and counted, on the first alone.
            name = row.get(names.index).map_or(name, |cell| cell.name());
            let Some(cell) = row.get(column.index) else { continue };
            let (count, fault) =
                (numbers.read(cell)?, |cause: String| table.sheet.error_at(row.number, column.index, cause));
            if count.scale() > 1 {
                return Err(fault(format!("{count} is not a whole number of cartons")));
            }
            let count = count.scaled(1) as u32;
            if let Some(other) = by_pack.insert(Key::of_name(name), count).filter(|&other| other != count) {
                let error = fault(format!("pack {name:?} has {count} cartons here and {other} above"));
                return Err(
                    error.advise("give each pack a name of its own, or leave the column out with {ignore_columns}")
                );
            }
        }
        notes.push(format!("read the column {:?} as the cartons that exist", column.name()));
        Ok(Some(Self { header: column.name().to_owned(), by_pack }))
    }

    /// None where its cell is blank.
    pub fn of(&self, pack: &str) -> Option<u32> {
        self.by_pack.get(&Key::of_name(pack)).copied()
    }
}

/// Of several, it is the one that says what is there now.
fn find<'t, 'a>(table: &'t Table<'a>, names: &Column<'_>, options: &SheetOptions) -> Result<Option<&'t Column<'a>>> {
    let says = |column: &Column<'_>, list: &str| {
        words(column.name()).iter().any(|word| list.split(' ').any(|own| own == word))
    };
    let is_taken = |column: &Column<'_>| {
        let named = options.ignore_columns.iter().chain(&options.item_columns).chain(&options.quantity_column);
        column.index == names.index || names_size(column.name()) || named.into_iter().any(|name| column.is_named(name))
    };
    let is_present = |column: &Column<'_>| column.term() == Some(Term::Stock) || says(column, PRESENT);
    let counts = |own: &&Column<'_>| {
        !is_taken(own) && !own.is_text() && (is_present(own) || says(own, CARTONS)) && !says(own, OTHERS)
    };
    let mut found: Vec<&Column<'_>> = table.columns.iter().filter(counts).collect();
    for test in [&is_present as &dyn Fn(&Column<'_>) -> bool, &|column| says(column, "left remaining")] {
        if found.iter().any(|column| test(column)) {
            found.retain(|column| test(column));
        }
    }
    let [first, second, ..] = found[..] else { return Ok(found.pop()) };
    let error = table.error(format!("both {:?} and {:?} could be the cartons that exist", first.name(), second.name()));
    Err(found.iter().fold(error.advise("leave the others out with {ignore_columns}"), |error, own| {
        let others = found.iter().filter(|other| other.index != own.index).map(|other| other.name().to_owned());
        let ignored = serde_json::Value::from_iter(options.ignore_columns.iter().cloned().chain(others));
        error.or_choose(format!("The cartons are under {:?}", own.name()), "ignore_columns", ignored)
    }))
}
