//! Reads the pairs of a style and a store from the sheet of a range. The sheet is a list with a row for each pair, or a
//! grid with the styles across and the stores down, or the other way round.

use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Cell, Quantities, Row, Sheet};
use crate::io::text::{fold, words};
use crate::reader::words::lookup::Finder;
use crate::reader::words::names::Key;
use crate::reader::words::terms::meaning;
use crate::reader::words::vocabulary::{List, Term};

/// The header must be among this many first rows.
const SEARCHED_ROWS: usize = 50;

/// A column is judged on this many rows.
const SAMPLED_ROWS: usize = 500;

/// A grid's labels must be in one of this many first columns.
const SEARCHED_COLUMNS: u32 = 3;

/// A style and a store, as the sheet spells them.
pub(super) struct Pair<'a> {
    pub style: &'a str,
    pub store: &'a str,
    pub is_carried: bool,
}

/// Finds the sheet's shape by where the known styles and stores stand in it.
pub(super) struct PairReader<'r> {
    pub styles: &'r Finder,
    pub stores: &'r Finder,
    /// The headers of the columns to leave out.
    pub ignored: &'r [String],
}

/// A sheet with one of its rows taken for the header.
#[derive(Clone, Copy)]
struct HeadedSheet<'a> {
    sheet: &'a Sheet,
    header_index: usize,
}

struct ListColumns {
    style: u32,
    store: u32,
}

#[derive(Clone, Copy)]
struct Grid {
    has_styles_across: bool,
    /// The column that names the rows.
    label_column: u32,
}

impl PairReader<'_> {
    pub fn read<'a>(&self, sheet: &'a Sheet, notes: &mut Notes) -> Result<Vec<Pair<'a>>> {
        for header_index in 0..sheet.len().min(SEARCHED_ROWS) {
            let table = HeadedSheet { sheet, header_index };
            if let Some(columns) = self.find_list(table) {
                return self.read_list(table, &columns, notes);
            }
            if let Some(grid) = self.find_grid(table) {
                return self.read_grid(table, grid);
            }
        }
        Err(sheet
            .error("found neither columns of styles and stores, nor a grid with the one across and the other down"))
    }

    fn is_ignored(&self, heading: Cell<'_>) -> bool {
        self.ignored.iter().any(|name| Key::of_name(name) == Key::of_name(heading.text))
    }

    /// A list has headers that mean a style and a store, and no known name among its headers.
    fn find_list(&self, table: HeadedSheet<'_>) -> Option<ListColumns> {
        if table.known_across(self.styles) > 0 || table.known_across(self.stores) > 0 {
            return None;
        }
        let best_column = |term: Term, finder: &Finder| {
            let headings = table.header().cells().filter(|&cell| term_of(cell) == Some(term));
            // Reversed, so that the first of equal columns wins.
            headings.map(|cell| cell.column).rev().max_by_key(|&column| table.known_down(finder, column))
        };
        Some(ListColumns {
            style: best_column(Term::Style, self.styles)?,
            store: best_column(Term::Store, self.stores)?,
        })
    }

    /// The first grid with most known pairs. Codes of stores and of styles may look alike, so both ways are tried.
    fn find_grid(&self, table: HeadedSheet<'_>) -> Option<Grid> {
        let mut best = None;
        let mut most_pairs = 0;
        for (has_styles_across, across, down) in [(true, self.styles, self.stores), (false, self.stores, self.styles)] {
            let known_across = table.known_across(across);
            if known_across == 0 {
                continue;
            }
            for label_column in 0..SEARCHED_COLUMNS {
                let known_pairs = known_across * table.known_down(down, label_column);
                if known_pairs > most_pairs {
                    most_pairs = known_pairs;
                    best = Some(Grid { has_styles_across, label_column });
                }
            }
        }
        best
    }

    fn read_grid<'a>(&self, table: HeadedSheet<'a>, grid: Grid) -> Result<Vec<Pair<'a>>> {
        let across = if grid.has_styles_across { self.styles } else { self.stores };
        let is_name = |&heading: &Cell<'_>| {
            heading.column > grid.label_column
                && !self.is_ignored(heading)
                && (across.find(heading.name()).is_some() || term_of(heading).is_none())
        };
        let headings: Vec<Cell<'a>> = table.header().cells().filter(is_name).collect();
        let mut pairs = Vec::new();
        for row in table.body() {
            let Some(label) = row.get(grid.label_column) else { continue };
            for &heading in &headings {
                let (style, store) = if grid.has_styles_across { (heading, label) } else { (label, heading) };
                let is_carried = is_ticked(table.sheet, row, heading.column)?;
                pairs.push(Pair { style: style.name(), store: store.name(), is_carried });
            }
        }
        Ok(pairs)
    }

    /// A row's style is carried unless one of the list's columns of answers says no.
    fn read_list<'a>(&self, table: HeadedSheet<'a>, columns: &ListColumns, notes: &mut Notes) -> Result<Vec<Pair<'a>>> {
        let sheet = table.sheet;
        let mut answer_columns = Vec::new();
        for heading in table.header().cells() {
            let is_label = heading.column == columns.style || heading.column == columns.store;
            if !is_label && !self.is_ignored(heading) && says_whether_carried(table, heading, notes)? {
                answer_columns.push(heading.column);
            }
        }
        let mut pairs = Vec::new();
        for row in table.body() {
            let name_at = |column: u32, noun: &str| match row.get(column) {
                Some(cell) => sheet.label(cell),
                None => Err(sheet.error_at(row.number, column, format!("the {noun} is missing"))),
            };
            let style = name_at(columns.style, "style")?;
            let store = name_at(columns.store, "store")?;
            let mut is_carried = true;
            for &column in &answer_columns {
                is_carried &= is_ticked(sheet, row, column)?;
            }
            pairs.push(Pair { style, store, is_carried });
        }
        Ok(pairs)
    }
}

impl<'a> HeadedSheet<'a> {
    fn header(self) -> Row<'a> {
        self.sheet.row(self.header_index)
    }

    fn body(self) -> impl Iterator<Item = Row<'a>> {
        self.sheet.rows().skip(self.header_index + 1)
    }

    /// How many of the headers after the first column the finder knows.
    fn known_across(self, finder: &Finder) -> usize {
        self.header().cells().filter(|cell| cell.column > 0 && finder.find(cell.name()).is_some()).count()
    }

    /// How many of a column's first cells the finder knows.
    fn known_down(self, finder: &Finder, column: u32) -> usize {
        let cells = self.body().take(SAMPLED_ROWS).filter_map(|row| row.get(column));
        cells.filter(|cell| finder.find(cell.name()).is_some()).count()
    }
}

fn term_of(heading: Cell<'_>) -> Option<Term> {
    meaning(heading.text).map(|meaning| meaning.term)
}

/// Whether a further column of a list says if the store carries the style. If not, it is noted as left out. A column
/// that says yes or no to something else might mean the opposite, and is refused.
fn says_whether_carried(table: HeadedSheet<'_>, heading: Cell<'_>, notes: &mut Notes) -> Result<bool> {
    let header = heading.text;
    let words = words(header);
    let cells = || table.body().filter_map(|row| row.get(heading.column));
    let has_values = cells().next().is_some();
    let is_negated = words.iter().any(|word| List::Negations.has(word) || List::Crosses.has(word));
    if has_values && !is_negated && words.iter().any(|word| List::Carrying.has(word)) {
        return Ok(true);
    }
    let is_yes_or_no = |cell: Cell<'_>| {
        ["0", "1"].contains(&cell.text) || (!Quantities::is_number(cell) && parse_tick(cell).is_some())
    };
    if has_values && cells().all(is_yes_or_no) {
        let cause =
            format!("{header:?} says yes or no; if a yes means that the store carries the style, call it \"Carried\"");
        let error = table.sheet.error_at(heading.row, heading.column, cause).advise("{ignore_columns} leaves it out");
        return Err(error.or_choose(format!("Leave out {header:?}"), "ignore_columns", header));
    }
    if matches!(term_of(heading), Some(Term::Colour | Term::Size)) {
        let reason = "a store that carries a style gets all its colours and sizes";
        notes.push(Note::warning(format!("left out the column {header:?}: {reason}")));
    } else {
        notes.push(format!("left out the column {header:?}"));
    }
    Ok(false)
}

/// Whether the row says yes in this column. A blank is a no, and anything but a yes or a no is an error.
fn is_ticked(sheet: &Sheet, row: Row<'_>, column: u32) -> Result<bool> {
    let Some(cell) = row.get(column) else { return Ok(false) };
    parse_tick(cell).ok_or_else(|| {
        sheet.error_at(cell.row, cell.column, format!("{:?} is neither a yes, such as x or 1, nor a no", cell.text))
    })
}

/// Reads a cell as a yes or a no. Any number above 0 is a yes.
fn parse_tick(cell: Cell<'_>) -> Option<bool> {
    if let Some(number) = Quantities::roughly(cell) {
        return Some(number > 0.0);
    }
    let word = fold(cell.text);
    if List::Ticks.has(&word) {
        Some(true)
    } else if List::Crosses.has(&word) || Quantities::is_none(cell.text) {
        Some(false)
    } else {
        None
    }
}
