//! Which stores carry which style: a row for each pair, or a grid.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Cell, Quantities, Row, Sheet};
use crate::io::text::{fold, words};
use crate::reader::words::names::{Finder, Key, did_you_mean};
use crate::reader::words::terms::meaning;
use crate::reader::words::vocabulary::{List, Term};
use crate::report::words::{counted, first_few};
use crate::request::Request;

/// The header must be among this many first rows.
const SEARCHED_ROWS: usize = 50;

/// So many unknown names are compared with the known ones.
const MOST_HINTS: usize = 200;

/// For each style that the sheet names, by its place, the names of the stores that carry it.
#[derive(Default)]
pub(crate) struct Range(FxHashMap<usize, FxHashSet<String>>);

/// A style, a store, and whether the one goes to the other.
type Pair<'a> = (&'a str, &'a str, bool);

impl Range {
    /// The request's range, of these styles and stores. It is empty if there is none.
    pub fn read(styles: &[&str], stores: &[&str], request: &Request, notes: &mut Notes) -> Result<Self> {
        let Some(source) = request.open("range")? else { return Ok(Self::default()) };
        let finders = [styles, stores].map(|names| Finder::new(names.iter().copied()));
        request.read_file("range", &source, notes, |request, notes| {
            if !Sheet::is_spreadsheet(&source) {
                return Err(source.error("a range is read from a spreadsheet or CSV file, and this is neither"));
            }
            let options = request.sheet_options("range");
            let fit = |sheet: &Sheet| {
                (
                    sheet.name().is_some_and(|name| fold(name).contains("range")),
                    pairs(sheet, &finders, &options.ignore_columns, &mut Notes::default()).is_ok(),
                )
            };
            let sheet = Sheet::read(&source, &options, fit, notes)?;
            let (mut range, mut unknown) = (Self::default(), [Vec::new(), Vec::new()]);
            let mut seen = FxHashMap::default();
            for (style, store, is_carried) in pairs(&sheet, &finders, &options.ignore_columns, notes)? {
                let [style, store] = [(0, style), (1, store)].map(|(side, name)| {
                    *seen.entry((side, name)).or_insert_with(|| {
                        let place = finders[side].find(name);
                        unknown[side].extend(place.is_none().then_some(name));
                        place
                    })
                });
                let Some(carriers) = style.map(|style| range.0.entry(style).or_default()) else { continue };
                carriers.extend(store.filter(|_| is_carried).map(|store| stores[store].to_owned()));
            }
            // A name is more likely a slip if the one that it resembles is missing from the sheet.
            let named = |side: usize| {
                FxHashSet::from_iter(seen.iter().filter(|(key, _)| key.0 == side).filter_map(|(_, place)| *place))
            };
            let [styles, stores] = [(0, styles), (1, stores)].map(|(side, known)| {
                let named = named(side);
                let likely =
                    || (0..known.len()).filter(|place| side == 1 || !named.contains(place)).map(|place| known[place]);
                let hints = unknown[side].iter().take(MOST_HINTS).map(|name| did_you_mean(name, likely()));
                let mut names = Vec::from_iter(unknown[side].iter().zip(hints.chain(std::iter::repeat(String::new()))));
                names.sort_by_key(|(_, hint)| hint.is_empty());
                let is_slip = names.first().is_some_and(|(_, hint)| !hint.is_empty());
                (
                    names.len(),
                    first_few(&Vec::from_iter(names.iter().map(|(name, hint)| format!("{name:?}{hint}")))),
                    is_slip,
                )
            });
            if seen.is_empty() {
                return Err(sheet.error("there are no rows below the header"));
            } else if range.0.is_empty() {
                return Err(sheet.error(format!("none of its styles, such as {}, is to be planned", styles.1)));
            }
            if seen.iter().all(|(key, place)| key.0 == 0 || place.is_none()) {
                let cause = format!(
                    "none of its stores, such as {}, is in the sales; give each store a row or a column",
                    stores.1
                );
                return Err(sheet.error(cause));
            }
            let text = format!("left out {} not to be planned: {}", counted(styles.0, "styles"), styles.1);
            notes.extend((styles.0 > 0).then(|| if styles.2 { Note::warning(text) } else { Note::assumption(text) }));
            notes.extend((stores.0 > 0).then(|| {
                Note::warning(format!("left out {} that the sales lack: {}", counted(stores.0, "stores"), stores.1))
                    .advise("{new_stores} adds a store")
            }));
            Ok(range)
        })
    }

    /// None if the style goes to every store.
    pub fn carriers(&self, style: usize) -> Option<&FxHashSet<String>> {
        self.0.get(&style)
    }
}

/// `finders` are for the styles and the stores.
fn pairs<'a>(sheet: &'a Sheet, finders: &[Finder; 2], ignored: &[String], notes: &mut Notes) -> Result<Vec<Pair<'a>>> {
    let is_open = |cell: &Cell<'_>| !ignored.iter().any(|name| Key::of_name(name) == Key::of_name(cell.text));
    let known = |side: usize, cells: &mut dyn Iterator<Item = Cell<'_>>| {
        cells.filter(|cell| finders[side].find(cell.name()).is_some()).count()
    };
    for (index, header) in sheet.rows().enumerate().take(SEARCHED_ROWS) {
        let body = || sheet.rows().skip(index + 1);
        let down = |side: usize, column: u32| known(side, &mut body().take(500).filter_map(|row| row.get(column)));
        let headed = |side: usize, term: Term| {
            let columns = header.cells().filter(|cell| meaning(cell.text).is_some_and(|own| own.term == term));
            columns.map(|cell| cell.column).rev().max_by_key(|&column| down(side, column))
        };
        let across = [0, 1].map(|side| known(side, &mut header.cells().filter(|cell| cell.column > 0)));
        if let Some(columns) = headed(0, Term::Style).zip(headed(1, Term::Store)).filter(|_| across == [0, 0]) {
            let others = header.cells().filter(is_open).filter(|cell| ![columns.0, columns.1].contains(&cell.column));
            return listed(sheet, &answers(sheet, others, body(), notes)?, body(), columns);
        }
        // Codes of stores and of styles may look alike, so the labels down the side have a say too.
        let grids = [0, 1]
            .into_iter()
            .filter(|&side| across[side] > 0)
            .flat_map(|side| (0..3).map(move |column| (side, column)));
        let grid = grids
            .filter(|&(side, column)| down(1 - side, column) > 0)
            .rev()
            .max_by_key(|&(side, column)| across[side] * down(1 - side, column));
        if let Some((side, column)) = grid {
            let mut pairs = Vec::new();
            for (row, label) in body().filter_map(|row| Some((row, row.get(column)?.name()))) {
                let is_name = |cell: &Cell<'_>| {
                    cell.column > column && (finders[side].find(cell.name()).is_some() || meaning(cell.text).is_none())
                };
                for heading in header.cells().filter(is_open).filter(is_name) {
                    let is_carried = row.get(heading.column).map_or(Ok(false), |cell| mark(sheet, cell))?;
                    pairs.push(if side == 0 {
                        (heading.name(), label, is_carried)
                    } else {
                        (label, heading.name(), is_carried)
                    });
                }
            }
            return Ok(pairs);
        }
    }
    Err(sheet.error("found neither columns of styles and stores, nor a grid with the one across and the other down"))
}

/// Those of a list's `other` columns that say whether the store carries the style. Any that says yes or no to
/// something else might mean the opposite, and is refused.
fn answers<'a>(
    sheet: &'a Sheet,
    others: impl Iterator<Item = Cell<'a>>,
    rows: impl Iterator<Item = Row<'a>> + Clone,
    notes: &mut Notes,
) -> Result<Vec<u32>> {
    let mut columns = Vec::new();
    for heading in others {
        let (mut cells, words) =
            (rows.clone().filter_map(|row| row.get(heading.column)).peekable(), words(heading.text));
        let is_answer = |cell: Cell<'_>| {
            ["0", "1"].contains(&cell.text) || (!Quantities::is_number(cell) && mark(sheet, cell).is_ok())
        };
        let is_negated = words.iter().any(|word| List::Negations.has(word) || List::Crosses.has(word));
        if cells.peek().is_some() && !is_negated && words.iter().any(|word| List::Carrying.has(word)) {
            columns.push(heading.column);
        } else if cells.peek().is_some() && cells.all(is_answer) {
            let cause = format!(
                "{:?} says yes or no; if a yes means that the store carries the style, call it \"Carried\"",
                heading.text
            );
            let error = sheet.error_at(heading.row, heading.column, cause).advise("{ignore_columns} leaves it out");
            return Err(error.or_choose_among("ignore_columns", [heading.text], |name| format!("Leave out {name:?}")));
        } else if meaning(heading.text).is_some_and(|own| matches!(own.term, Term::Colour | Term::Size)) {
            let text = "a store that carries a style gets all its colours and sizes";
            notes.push(Note::warning(format!("left out the column {:?}: {text}", heading.text)));
        } else {
            notes.push(format!("left out the column {:?}", heading.text));
        }
    }
    Ok(columns)
}

fn listed<'a>(
    sheet: &'a Sheet,
    answers: &[u32],
    rows: impl Iterator<Item = Row<'a>>,
    (style, store): (u32, u32),
) -> Result<Vec<Pair<'a>>> {
    let mut pairs = Vec::new();
    for row in rows {
        let name = |column: u32, what: &str| match row.get(column) {
            Some(cell) => sheet.label(cell),
            None => Err(sheet.error_at(row.number, column, format!("the {what} is missing"))),
        };
        let answer = |all: bool, &column: &u32| {
            row.get(column).map_or(Ok(false), |cell| mark(sheet, cell)).map(|yes| all && yes)
        };
        pairs.push((name(style, "style")?, name(store, "store")?, answers.iter().try_fold(true, answer)?));
    }
    Ok(pairs)
}

fn mark(sheet: &Sheet, cell: Cell<'_>) -> Result<bool> {
    match (Quantities::roughly(cell), fold(cell.text)) {
        (Some(number), _) => Ok(number > 0.0),
        (_, word) if List::Ticks.has(&word) => Ok(true),
        (_, word) if List::Crosses.has(&word) || Quantities::is_none(cell.text) => Ok(false),
        _ => Err(sheet.error_at(
            cell.row,
            cell.column,
            format!("{:?} is neither a yes, such as x or 1, nor a no", cell.text),
        )),
    }
}
