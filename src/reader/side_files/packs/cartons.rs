//! The column of a sheet of packs that says how many cartons of each exist.

use rustc_hash::FxHashMap;

use crate::error::{Error, FileOutline, Note, Notes, Result};
use crate::io::numbers::Count;
use crate::io::sheet::{Quantities, SheetOptions, letters};
use crate::reader::tables::column::Column;
use crate::reader::tables::table::Table;
use crate::reader::words::labels::LEFT_OUT;
use crate::reader::words::names::Key;
use crate::reader::words::terms::names_size;
use crate::reader::words::vocabulary::{List, Term};
use crate::schema::WireFixedPack;

pub(super) struct Cartons {
    /// The header of the column that was read, and then those of other counts of cartons.
    pub headers: Vec<String>,
    counts: FxHashMap<PackColour, u32>,
    /// Whether some pack's colours have different counts, so that each colour must be a carton of its own.
    pub differ_by_colour: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct PackColour {
    pack: Key,
    colour: Key,
}

impl PackColour {
    fn new(pack: &str, colour: &str) -> Self {
        Self { pack: Key::of_name(pack), colour: Key::of_name(colour) }
    }
}

impl Cartons {
    /// None if no column counts cartons. `names` is the column that names the packs.
    pub fn read(
        table: &Table<'_>,
        names: &Column<'_>,
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let candidates: Vec<&Column<'_>> = table
            .columns
            .iter()
            .filter(|column| column.index != names.index && counts_cartons(column, options))
            .collect();
        let Some(column) = choose_column(table, candidates.clone(), options)? else { return Ok(None) };
        let counts = read_counts(table, names, column, options, notes)?;
        notes.push(format!("read the column {:?} as the cartons that exist", column.name()));
        notes.outline.cartons = Some(column.index);

        let mut headers = vec![column.name().to_owned()];
        headers
            .extend(candidates.iter().filter(|other| other.index != column.index).map(|other| other.name().to_owned()));
        let mut count_by_pack = FxHashMap::default();
        let differ_by_colour =
            counts.iter().any(|(key, count)| *count_by_pack.entry(&key.pack).or_insert(count) != count);
        Ok(Some(Self { headers, counts, differ_by_colour }))
    }

    /// The cartons of a pack in one colour. None if its cell is blank.
    pub fn count(&self, pack: &str, colour: &str) -> Option<u32> {
        let wanted = PackColour::new(pack, colour);
        if self.differ_by_colour {
            return self.counts.get(&wanted).copied();
        }
        self.counts.iter().find(|(key, _)| key.pack == wanted.pack).map(|(_, &count)| count)
    }

    /// Warns of a pack without a count, or of counts that look like the packs' sizes.
    pub fn doubt(&self, packs: &[WireFixedPack]) -> Option<Note> {
        if let Some(pack) = packs.iter().find(|pack| pack.available.is_none()) {
            return Some(Note::warning(format!(
                "pack {:?} has no number of cartons, so there is no limit on it; write 0 if there are none",
                pack.name
            )));
        }
        let count_equals_units = |pack: &WireFixedPack| {
            let units: u32 = pack.units.iter().map(|&Count(units)| units).sum();
            pack.available.is_some_and(|Count(cartons)| cartons == units)
        };
        (!packs.is_empty() && packs.iter().all(count_equals_units)).then(|| {
            Note::warning(format!("each number under {:?} is also the units in its pack", self.headers[0]))
                .advise("if it is not the cartons that exist, leave it out with {ignore_columns}")
        })
    }
}

/// Reads the `column` of cartons. Rows of one pack and colour must agree.
fn read_counts(
    table: &Table<'_>,
    names: &Column<'_>,
    column: &Column<'_>,
    options: &SheetOptions,
    notes: &mut Notes,
) -> Result<FxHashMap<PackColour, u32>> {
    let cells = table.body().filter_map(|row| row.get(column.index));
    let numbers = Quantities::new(table.sheet, cells, options.decimal, notes);
    let colours = table.column_about(Term::Colour);
    let mut counts = FxHashMap::default();
    let mut name = "";
    let mut colour = "";
    for row in table.body() {
        // A pack with a row for each size may be named, and counted, on the first alone.
        name = row.get(names.index).map_or(name, |cell| cell.name());
        colour = colours.and_then(|colours| row.get(colours.index)).map_or(colour, |cell| cell.name());
        let Some(cell) = row.get(column.index) else { continue };
        let fault = |cause: String| table.sheet.error_at(row.number, column.index, cause);
        let count = numbers.read(cell)?;
        if count.scale() > 1 {
            return Err(fault(format!("{count} is not a whole number of cartons")));
        }
        let count = count.scaled(1) as u32;
        if let Some(earlier) = counts.insert(PackColour::new(name, colour), count)
            && earlier != count
        {
            let error = fault(format!("pack {name:?} has {count} cartons here and {earlier} above"));
            return Err(error.advise("give each pack a name of its own, or leave the column out with {ignore_columns}"));
        }
    }
    Ok(counts)
}

/// For a sheet in which no cartons were found, warns of a column of numbers that was left out and may be them.
pub(super) fn warn_of_overlooked_cartons(
    table: &Table<'_>,
    options: &SheetOptions,
    outline: &FileOutline,
) -> Option<Note> {
    let was_left_out = |column: &Column<'_>| {
        outline.columns.iter().any(|seen| seen.letter == letters(column.index) && seen.role == LEFT_OUT)
    };
    let may_be_cartons = |column: &&Column<'_>| {
        let is_ruled_out = List::NotCartons.is_in(column.name()) || column.is_among(&options.ignore_columns);
        was_left_out(column) && !column.is_text() && !column.name().is_empty() && !is_ruled_out
    };
    let name = table.columns.iter().find(may_be_cartons)?.name();
    Some(Note::warning(format!("no pack has a limit; if {name:?} is the cartons that exist, head it \"Cartons\"")))
}

/// Whether its header speaks of what is there now, as "On hand" and "Received" do.
fn says_present(column: &Column<'_>) -> bool {
    column.term() == Some(Term::Stock) || List::Present.is_in(column.name())
}

fn says_remaining(column: &Column<'_>) -> bool {
    List::Remaining.is_in(column.name())
}

/// Whether the column holds numbers under a header that suggests cartons, and no option gives it another use.
fn counts_cartons(column: &Column<'_>, options: &SheetOptions) -> bool {
    let header = column.name();
    let has_other_use = column.is_among(&options.ignore_columns)
        || column.is_among(&options.item_columns)
        || column.is_among(options.quantity_column.as_slice());
    let counts_something_else = names_size(header) || List::NotCartons.is_in(header) || List::OtherUnits.is_in(header);
    !column.is_text()
        && (says_present(column) || List::Cartons.is_in(header))
        && !has_other_use
        && !counts_something_else
}

/// Of several counts of cartons, chooses the one that says what is left now. If that leaves several, it asks.
fn choose_column<'t, 'a>(
    table: &Table<'_>,
    mut candidates: Vec<&'t Column<'a>>,
    options: &SheetOptions,
) -> Result<Option<&'t Column<'a>>> {
    for is_preferred in [says_present, says_remaining] {
        if candidates.iter().any(|column| is_preferred(column)) {
            candidates.retain(|column| is_preferred(column));
        }
    }
    if candidates.len() > 1 { Err(ask_which_column(table, &candidates, options)) } else { Ok(candidates.pop()) }
}

/// The error that offers each of two or more `candidates`, by leaving out the others.
fn ask_which_column(table: &Table<'_>, candidates: &[&Column<'_>], options: &SheetOptions) -> Error {
    let cause =
        format!("both {:?} and {:?} could be the cartons that exist", candidates[0].name(), candidates[1].name());
    let mut error = table.error(cause).advise("leave the others out with {ignore_columns}");
    for chosen in candidates {
        let others = candidates.iter().filter(|other| other.index != chosen.index).map(|other| other.name());
        let ignored = serde_json::Value::from_iter(options.ignore_columns.iter().map(String::as_str).chain(others));
        error = error.or_choose(format!("The cartons are under {:?}", chosen.name()), "ignore_columns", ignored);
    }
    error
}
