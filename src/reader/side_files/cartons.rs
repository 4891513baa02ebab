//! The column of a sheet of packs that says how many cartons of each exist.

use rustc_hash::FxHashMap;

use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Quantities, SheetOptions, letters};
use crate::reader::tables::profile::{Column, names_size};
use crate::reader::tables::table::Table;
use crate::reader::words::names::{Key, LEFT_OUT};
use crate::reader::words::vocabulary::{List, Term};
use crate::schema::WireFixedPack;

pub(crate) struct Cartons {
    /// The header of the column that was read, and then those of other counts of cartons.
    pub headers: Vec<String>,
    /// By pack and colour.
    counts: FxHashMap<(Key, Key), u32>,
    /// Whether some pack's colours have different counts, so that each colour must be a carton of its own.
    pub are_by_colour: bool,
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
        let colours = table.columns.iter().find(|own| own.term() == Some(Term::Colour));
        let (mut counts, mut name, mut colour) = (FxHashMap::default(), "", "");
        for row in table.body() {
            // A pack with a row for each size may be named, and counted, on the first alone.
            name = row.get(names.index).map_or(name, |cell| cell.name());
            colour = colours.and_then(|own| row.get(own.index)).map_or(colour, |cell| cell.name());
            let Some(cell) = row.get(column.index) else { continue };
            let (count, fault) =
                (numbers.read(cell)?, |cause: String| table.sheet.error_at(row.number, column.index, cause));
            if count.scale() > 1 {
                return Err(fault(format!("{count} is not a whole number of cartons")));
            }
            let count = count.scaled(1) as u32;
            let key = (Key::of_name(name), Key::of_name(colour));
            if let Some(other) = counts.insert(key, count).filter(|&other| other != count) {
                let error = fault(format!("pack {name:?} has {count} cartons here and {other} above"));
                return Err(
                    error.advise("give each pack a name of its own, or leave the column out with {ignore_columns}")
                );
            }
        }
        notes.push(format!("read the column {:?} as the cartons that exist", column.name()));
        notes.outline.cartons = Some(column.index);
        let others =
            table.columns.iter().filter(|own| own.index != column.index && counts_cartons(own, names, options));
        let headers = [column].into_iter().chain(others).map(|own| own.name().to_owned()).collect();
        let mut by_pack = FxHashMap::default();
        let are_by_colour = counts.iter().any(|((pack, _), count)| *by_pack.entry(pack).or_insert(count) != count);
        Ok(Some(Self { headers, counts, are_by_colour }))
    }

    /// None where its cell is blank.
    pub fn of(&self, pack: &str, colour: &str) -> Option<u32> {
        let (pack, colour) = (Key::of_name(pack), Key::of_name(colour));
        let is_meant = |key: &(Key, Key)| key.0 == pack && (!self.are_by_colour || key.1 == colour);
        self.counts.iter().find(|own| is_meant(own.0)).map(|own| *own.1)
    }

    /// Warns of what may not be as the sheet's writer meant.
    pub fn doubts(&self, packs: &[WireFixedPack]) -> Option<Note> {
        if let Some(pack) = packs.iter().find(|pack| pack.available.is_none()) {
            return Some(Note::warning(format!(
                "pack {:?} has no number of cartons, so there is no limit on it; write 0 if there are none",
                pack.name
            )));
        }
        let is_size =
            |pack: &WireFixedPack| pack.available.map(|own| own.0) == Some(pack.units.iter().map(|own| own.0).sum());
        packs.iter().all(is_size).then(|| {
            Note::warning(format!("each number under {:?} is also the units in its pack", self.headers[0]))
                .advise("if it is not the cartons that exist, leave it out with {ignore_columns}")
        })
    }
}

/// In a sheet where no cartons were found, warns of a column of numbers that was left out and may be them.
pub(crate) fn overlooked(table: &Table<'_>, options: &SheetOptions, notes: &Notes) -> Option<Note> {
    let is_left_out = |column: &Column<'_>| {
        notes.outline.columns.iter().any(|own| own[0] == letters(column.index) && own[2] == LEFT_OUT)
    };
    let may_be = |column: &&Column<'_>| {
        let is_known =
            says(column, List::NotCartons) || options.ignore_columns.iter().any(|name| column.is_named(name));
        is_left_out(column) && !column.is_text() && !column.name().is_empty() && !is_known
    };
    let name = table.columns.iter().find(may_be)?.name();
    Some(Note::warning(format!("no pack has a limit; if {name:?} is the cartons that exist, head it \"Cartons\"")))
}

fn says(column: &Column<'_>, list: List) -> bool {
    list.is_in(column.name())
}

fn is_present(column: &Column<'_>) -> bool {
    column.term() == Some(Term::Stock) || says(column, List::Present)
}

fn counts_cartons(column: &Column<'_>, names: &Column<'_>, options: &SheetOptions) -> bool {
    let mut named = options.ignore_columns.iter().chain(&options.item_columns).chain(&options.quantity_column);
    let is_taken = column.index == names.index || names_size(column.name()) || named.any(|name| column.is_named(name));
    let is_other = says(column, List::NotCartons) || says(column, List::OtherUnits);
    !is_taken && !column.is_text() && (is_present(column) || says(column, List::Cartons)) && !is_other
}

/// Of several, it is the one that says what is there now.
fn find<'t, 'a>(table: &'t Table<'a>, names: &Column<'_>, options: &SheetOptions) -> Result<Option<&'t Column<'a>>> {
    let mut found: Vec<&Column<'_>> = table.columns.iter().filter(|own| counts_cartons(own, names, options)).collect();
    for test in [&is_present as &dyn Fn(&Column<'_>) -> bool, &|column| says(column, List::Remaining)] {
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
