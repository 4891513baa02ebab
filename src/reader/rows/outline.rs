//! Finds rows that head the rows below them: titles of blocks, and the outer levels of a pivot table.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::io::sheet::{PART, Row};
use crate::reader::layout::columns::Layout;
use crate::reader::tables::sums::{number_at, rows_adding_up_to};
use crate::reader::words::colours::is_colour;
use crate::reader::words::labels::{Label, Labels};
use crate::reader::words::terms::{exact_term, is_period};
use crate::reader::words::vocabulary::Term;

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// The name that each heading gives, by its row's number.
    pub headings: FxHashMap<u32, &'a str>,
    /// What the headings name. Without a label they only divide the rows, as regions or weeks do.
    pub label: Option<Label>,
    /// Whether the headings are the stores, and the column that was taken for the stores holds colours.
    pub stores_are_colours: bool,
}

impl<'a> Outline<'a> {
    /// The outline of all a file's `rows`. It is empty if they have no headings.
    pub fn of(rows: &[Row<'a>], layout: &Layout) -> Self {
        let Some(places) = titles(rows, layout).or_else(|| subtotals(rows, layout)) else { return Self::default() };
        let texts: Vec<&str> =
            places.iter().map(|&place| rows[place].cells().next().map_or("", |cell| cell.name())).collect();
        let headings =
            places.iter().zip(&texts).map(|(&place, text)| (rows[place].number, Title::of(text).name)).collect();
        if texts.iter().all(|text| is_period(text)) {
            return Self { headings, label: None, stores_are_colours: false };
        }
        let is_free = |label: Label| {
            layout.labels[label].is_none() && layout.quantities.iter().all(|quantity| quantity.labels[label].is_none())
        };
        let are_colours = 2 * texts.iter().filter(|text| is_colour(text)).count() > texts.len();
        let stated = Title::of(texts[0]).label.or(are_colours.then_some(Label::Colour));
        let labels_repeat = labels_repeat_under(rows, &places, layout);
        let stores_are_colours = labels_repeat
            && layout.store_is_guessed
            && is_free(Label::Colour)
            && matches!(stated, None | Some(Label::Store));
        let label = if stores_are_colours {
            Some(Label::Store)
        } else if stated.is_some_and(is_free) {
            stated
        } else if labels_repeat {
            [Label::Store, Label::Colour, Label::Style].into_iter().find(|&label| is_free(label))
        } else {
            is_free(Label::Store).then_some(Label::Store)
        };
        Self { headings, label, stores_are_colours }
    }
}

/// A heading's text, which may begin by saying what it names, as "Colour: Navy" and "Store 12" do.
struct Title<'a> {
    label: Option<Label>,
    name: &'a str,
}

impl<'a> Title<'a> {
    fn of(text: &'a str) -> Self {
        let label_of = |word: &str| match exact_term(word)? {
            Term::Store => Some(Label::Store),
            Term::Style => Some(Label::Style),
            Term::Colour => Some(Label::Colour),
            _ => None,
        };
        match text.split_once(':') {
            Some((word, rest)) => {
                let label = label_of(word);
                Self { label, name: if label.is_some() { rest.trim() } else { text } }
            }
            None => Self { label: text.split_once(' ').and_then(|(word, _)| label_of(word)), name: text },
        }
    }
}

/// Whether the same labels come under two of the headings, which are at these `places` among the rows.
fn labels_repeat_under(rows: &[Row<'_>], places: &[usize], layout: &Layout) -> bool {
    let mut first_block_by_labels = FxHashMap::default();
    rows.iter().enumerate().filter(|(place, _)| places.binary_search(place).is_err()).any(|(place, row)| {
        let labels = Labels::from_fn(|label| Some(row.get(layout.labels[label]?)?.text));
        let block = places.partition_point(|&heading| heading < place);
        *first_block_by_labels.entry(labels).or_insert(block) != block
    })
}

/// The places of the rows that are one text alone, if the first row is such, and they are not just stores that want
/// nothing.
fn titles(rows: &[Row<'_>], layout: &Layout) -> Option<Vec<usize>> {
    let is_text_alone =
        |row: &Row<'_>| row.cells().len() == 1 && row.cells().all(|cell| !layout.is_quantity(cell.column));
    if !rows.first().is_some_and(is_text_alone) {
        return None;
    }
    let places: Vec<usize> = (0..rows.len() - 1).filter(|&place| is_text_alone(&rows[place])).collect();
    let stands_apart =
        |&place: &usize| rows[place].fields == Some(1) || rows[place].number > rows[place - 1].number + 1;
    let cannot_be_stores = layout.labels[Label::Size].is_some()
        || layout.labels[Label::Store].is_none_or(|store| rows[0].get(store).is_none());
    let are_titles = cannot_be_stores
        || (places.len() > 1 && places[1..].iter().all(stands_apart))
        || labels_repeat_under(rows, &places, layout);
    (!places.is_empty() && are_titles).then_some(places)
}

/// The places of rows that are each the sum of a run below them, or else above them, if such runs make up the whole
/// table. A pivot table in compact form looks so, with all its levels in one column.
fn subtotals(rows: &[Row<'_>], layout: &Layout) -> Option<Vec<usize>> {
    // A name that was split into parts is still one column.
    let label_columns: FxHashSet<u32> = layout.label_columns().map(|column| column % PART).collect();
    if label_columns.len() != 1 || !layout.periods.is_empty() || layout.quantities.is_empty() {
        return None;
    }
    if let Some(places) = leading_subtotals(rows, layout) {
        return Some(places);
    }
    let reversed: Vec<Row<'_>> = rows.iter().rev().copied().collect();
    let places_from_end = leading_subtotals(&reversed, layout)?;
    let places: Vec<usize> = places_from_end.into_iter().rev().map(|place| rows.len() - 1 - place).collect();
    // A subtotal below its rows cannot label them, so they must be distinct stores without it.
    (layout.labels[Label::Store].is_some() && !labels_repeat_under(rows, &places, layout)).then_some(places)
}

/// Divides all the rows into several runs that each begin with their sum, and returns the places of those sums.
fn leading_subtotals(rows: &[Row<'_>], layout: &Layout) -> Option<Vec<usize>> {
    let columns = layout.quantity_columns();
    let is_all_zeros = |row: &&Row<'_>| columns.iter().all(|&column| number_at(**row, column) == 0.0);
    let mut places = Vec::new();
    let mut place = 0;
    while place < rows.len() {
        places.push(place);
        place += 1 + rows_adding_up_to(rows[place], rows[place + 1..].iter().copied(), &columns)?;
        place += rows[place..].iter().take_while(is_all_zeros).count();
    }
    // A few small numbers add up by chance.
    let is_credible =
        (columns.len() > 2 && rows.len() > 2 * places.len()) || labels_repeat_under(rows, &places, layout);
    (places.len() > 1 && is_credible).then_some(places)
}
