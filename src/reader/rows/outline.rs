//! Rows that head the rows below them: titles of blocks, and the outer levels of a pivot table.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::io::sheet::{PART, Row};
use crate::reader::layout::columns::Layout;
use crate::reader::tables::sums::run_to;
use crate::reader::words::colours::is_colour;
use crate::reader::words::labels::Label;
use crate::reader::words::terms::{exactly, is_period};
use crate::reader::words::vocabulary::Term;

#[derive(Default)]
pub(crate) struct Outline<'a> {
    /// By the row's number.
    pub headings: FxHashMap<u32, &'a str>,
    /// What they name. Without it they only divide the stores, as regions do.
    pub label: Option<Label>,
    /// Whether the column that was taken for the stores holds the colours under them.
    pub demotes_stores: bool,
}

impl<'a> Outline<'a> {
    pub fn of(rows: &[Row<'a>], layout: &Layout) -> Self {
        let Some(places) = titles(rows, layout).or_else(|| subtotals(rows, layout)) else { return Self::default() };
        let text = |&place: &usize| rows[place].cells().next().map_or("", |cell| cell.name());
        let prefixed = |text: &'a str| {
            let (word, rest) = text.split_once(':').or(text.split_once(' '))?;
            let labels = [(Term::Store, Label::Store), (Term::Style, Label::Style), (Term::Colour, Label::Colour)];
            let label = labels.into_iter().find(|own| Some(own.0) == exactly(word))?.1;
            Some((label, if text.contains(':') { rest.trim() } else { text }))
        };
        let headings =
            places.iter().map(|place| (rows[*place].number, prefixed(text(place)).map_or(text(place), |own| own.1)));
        let is_free = |label: &Label| {
            layout.labels[*label].is_none() && layout.quantities.iter().all(|own| own.labels[*label].is_none())
        };
        let are_colours = 2 * places.iter().filter(|place| is_colour(text(place))).count() > places.len();
        let (repeats, are_periods) =
            (repeats_under(rows, &places, layout), places.iter().all(|place| is_period(text(place))));
        let said = prefixed(text(&places[0])).map(|own| own.0).or(are_colours.then_some(Label::Colour));
        let demotes_stores =
            repeats && layout.store_is_guessed && is_free(&Label::Colour) && matches!(said, None | Some(Label::Store));
        let label = match said.filter(is_free) {
            _ if are_periods => None,
            _ if demotes_stores => Some(Label::Store),
            None if repeats => [Label::Store, Label::Colour, Label::Style].into_iter().find(is_free),
            None => Some(Label::Store).filter(is_free),
            said => said,
        };
        Self { headings: headings.collect(), label, demotes_stores: demotes_stores && !are_periods }
    }
}

/// Whether the same labels come under two of the headings at these places.
fn repeats_under(rows: &[Row<'_>], places: &[usize], layout: &Layout) -> bool {
    let mut first = FxHashMap::default();
    rows.iter().enumerate().filter(|(place, _)| places.binary_search(place).is_err()).any(|(place, row)| {
        let (labels, heading) =
            (layout.labels.0.map(|column| Some(row.get(column?)?.text)), places.partition_point(|&own| own < place));
        *first.entry(labels).or_insert(heading) != heading
    })
}

/// Lines of text alone, from the first row on. But a store may just want nothing.
fn titles(rows: &[Row<'_>], layout: &Layout) -> Option<Vec<usize>> {
    let is_alone = |row: &Row<'_>| row.cells().len() == 1 && row.cells().all(|cell| !layout.is_quantity(cell.column));
    rows.first().filter(|first| is_alone(first))?;
    let places: Vec<usize> = (0..rows.len() - 1).filter(|&place| is_alone(&rows[place])).collect();
    let stands_apart =
        |&place: &usize| rows[place].fields == Some(1) || rows[place].number > rows[place - 1].number + 1;
    let are_no_stores = layout.labels[Label::Size].is_some()
        || layout.labels[Label::Store].is_none_or(|store| rows[0].get(store).is_none());
    let is_plain = are_no_stores
        || (places.len() > 1 && places[1..].iter().all(stands_apart))
        || repeats_under(rows, &places, layout);
    (!places.is_empty() && is_plain).then_some(places)
}

/// Rows that are each the sum of a run below them, or else above them, if such runs make up the whole table.
fn subtotals(rows: &[Row<'_>], layout: &Layout) -> Option<Vec<usize>> {
    let columns = layout.columns();
    let partition = |rows: &[Row<'_>]| {
        let (mut places, mut place) = (Vec::new(), 0);
        while place < rows.len() {
            places.push(place);
            place += 1 + run_to(rows[place], rows[place + 1..].iter().copied(), &columns)?;
            place += rows[place..]
                .iter()
                .take_while(|&&row| {
                    columns.iter().all(|&column| crate::reader::tables::sums::value(row, column) == 0.0)
                })
                .count();
        }
        // A few small numbers add up by chance.
        let is_credible = (columns.len() > 2 && rows.len() > 2 * places.len()) || repeats_under(rows, &places, layout);
        (places.len() > 1 && is_credible).then_some(places)
    };
    // A name that was split into parts is still one column.
    let named: FxHashSet<u32> = layout.labels.0.iter().flatten().map(|column| column % PART).collect();
    if named.len() != 1 || !layout.periods.is_empty() || columns.is_empty() {
        return None;
    }
    partition(rows).or_else(|| {
        let places = partition(&rows.iter().rev().copied().collect::<Vec<_>>())?;
        let places: Vec<usize> = places.into_iter().rev().map(|place| rows.len() - 1 - place).collect();
        (layout.labels[Label::Store].is_some() && !repeats_under(rows, &places, layout)).then_some(places)
    })
}
