//! Gives each row of demand its labels: its own, those that a pivot table leaves blank, a heading's, or the item list's.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::outline::Outline;
use super::sorting::{Rows, is_header};
use crate::error::{Note, Notes, Result};
use crate::io::sheet::{PART, Quantities, Row, Sheet};
use crate::reader::item_list::ItemList;
use crate::reader::layout::columns::Layout;
use crate::reader::roles::quantities::Quantity;
use crate::reader::tables::sums::run_to;
use crate::reader::tables::unfolding::Unfolding;
use crate::reader::words::labels::{Label, Labels};
use crate::reader::words::sizes::two_sizes;
use crate::reader::words::variants::ONE_SIZE;
use crate::report::words::counted;

#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub row: Row<'a>,
    pub labels: Labels<&'a str>,
}

impl<'a> Line<'a> {
    /// What the header of its column of units gives, or else its own.
    pub fn label(self, quantity: Option<&'a Quantity>, label: Label) -> Option<&'a str> {
        quantity.and_then(|own| own.labels[label].as_deref()).or(self.labels[label])
    }

    pub fn size(self, quantity: Option<&'a Quantity>) -> Option<Cow<'a, str>> {
        let size = self.label(quantity, Label::Size)?;
        Some(self.label(quantity, Label::SecondSize).map_or(size.into(), |second| two_sizes(size, second).into()))
    }

    pub fn check(self, sheet: &Sheet, layout: &Layout) -> Result<()> {
        let Self { row, labels } = self;
        let width = layout.header.last().map_or(0, |last| last.0 + 1);
        // Some systems write no separators after a row's last value.
        let is_cut = |fields: u32| {
            fields < width
                && layout.labels.0.iter().flatten().chain(&layout.columns()).any(|&own| own % PART + 1 >= fields)
        };
        if let Some(fields) = row.fields.filter(|&fields| is_cut(fields)) {
            return Err(sheet.error_at(
                row.number,
                fields,
                format!("the row ends after {fields} of the header's {width} columns"),
            ));
        }
        for cell in row.cells() {
            if layout.is_label(cell.column) {
                sheet.label(cell)?;
            } else if layout.known.binary_search(&cell.column).is_err()
                && (Quantities::is_number(cell) || cell.fault().is_some())
            {
                let cause = format!("{:?} is in a column with no header", cell.text);
                let error = sheet.error_at(cell.row, cell.column, cause);
                return Err(error.advise("give it one, or leave it out by its letter with {ignore_columns}"));
            }
        }
        match (layout.labels[Label::Code], labels[Label::Code]) {
            (Some(column), Some(code)) if labels[Label::Size].is_none() => {
                Err(sheet.error_at(row.number, column, format!("{code:?} is not in the item list")))
            }
            _ => Ok(()),
        }
    }
}

/// Reads a sheet, or the parts of a long file one after another.
pub(crate) struct Lines<'l> {
    layout: &'l Layout,
    list: Option<&'l ItemList>,
    rows: Rows,
    /// For each label whose blanks repeat the one above, the last so far. It is settled on the first part.
    carried: Option<Labels<String>>,
    unfolding: Option<Unfolding>,
    /// For each label, the rows that lack it and the first of those.
    lacking: Labels<(usize, u32)>,
}

impl<'l> Lines<'l> {
    pub fn new(layout: &'l Layout, list: Option<&'l ItemList>) -> Self {
        Self {
            layout,
            list,
            rows: Rows::default(),
            carried: None,
            unfolding: layout.unfolding.clone(),
            lacking: Labels::default(),
        }
    }

    /// The next part as its rows are to be read, if that is not as it stands.
    pub fn unfold(&mut self, sheet: &Sheet) -> Option<Sheet> {
        self.unfolding.as_mut().map(|own| own.apply(sheet))
    }

    /// The rows of the next part that are demand or headings.
    pub fn rows<'a>(&mut self, sheet: &'a Sheet, is_last: bool) -> Result<Vec<Row<'a>>> {
        let (layout, is_first) = (self.layout, self.carried.is_none());
        let mut rows = self.rows.keep(sheet, if is_first { layout.index + 1 } else { 0 }, is_last, layout)?;
        // Where the header repeats under titles, the first title stands above the table.
        let is_titled = |index: usize| index > 0 && sheet.row(index - 1).cells().len() == 1;
        let is_repeat = |index: usize| is_titled(index) && is_header(sheet, sheet.row(index), layout).unwrap_or(false);
        if is_first && is_last && is_titled(layout.index) && (layout.index + 1..sheet.len()).any(is_repeat) {
            rows.insert(0, sheet.row(layout.index - 1));
        }
        check_merged(sheet, &rows, layout).map(|()| rows)
    }

    /// Visits those rows of demand.
    pub fn each(
        &mut self,
        sheet: &Sheet,
        rows: &[Row<'_>],
        is_last: bool,
        mut visit: impl FnMut(Line<'_>) -> Result<()>,
    ) -> Result<()> {
        let layout = self.layout;
        let may_have_headings =
            self.carried.is_none() && is_last && layout.header.len() > 1 && !layout.lists_transactions;
        let outline = if may_have_headings { Outline::of(rows, layout) } else { Outline::default() };
        if self.carried.is_none() && is_last && outline.headings.is_empty() {
            self.rows.warnings.extend(likely_total(rows, layout));
        }
        let carried = self.carried.get_or_insert_with(|| {
            Labels(layout.labels.0.map(|column| {
                column
                    .filter(|&own| layout.unfolding.is_none() && is_filled_down(rows, own, layout))
                    .map(|_| String::new())
            }))
        });
        let merged_down: FxHashMap<(u32, u32), u32> =
            sheet.merged.iter().map(|own| ((*own.rows.start(), *own.columns.start()), *own.rows.end())).collect();
        let (mut heading, mut merged) = (None, Labels::<(&str, u32)>::default());
        for &row in rows {
            if let Some(&text) = outline.headings.get(&row.number) {
                heading = Some(text);
                outline.label.is_none().then(|| self.rows.left_out.add("heading or subtotal", row));
                continue;
            }
            let mut labels = Labels(layout.labels.0.map(|column| Some(row.get(column?)?.name())));
            for label in Label::ALL {
                if let Some(own) = labels[label] {
                    carried[label].iter_mut().for_each(|last| own.clone_into(last));
                    merged[label] =
                        layout.labels[label].and_then(|column| Some((own, *merged_down.get(&(row.number, column))?)));
                }
            }
            let mut labels: Labels<&str> = std::mem::take(&mut labels);
            for label in Label::ALL {
                let spanning = merged[label].filter(|own| row.number <= own.1).map(|own| own.0);
                labels[label] =
                    labels[label].or(spanning).or(carried[label].as_deref().filter(|last| !last.is_empty()));
            }
            if outline.demotes_stores {
                labels[Label::Colour] = labels[Label::Store];
            }
            outline.label.into_iter().for_each(|label| labels[label] = heading);
            if let Some(list) = self.list.filter(|_| layout.labels[Label::Code].is_some()) {
                let entry = labels[Label::Code].and_then(|code| list.find(code));
                for label in [Label::Style, Label::Colour, Label::Size, Label::SecondSize] {
                    let listed = entry.and_then(|entry| entry.labels[label].as_deref());
                    labels[label] = if label == Label::Size || entry.is_none() && label == Label::SecondSize {
                        listed
                    } else {
                        listed.or(labels[label])
                    };
                }
            }
            if complete(&mut labels, layout, |label| self.lacking[label].get_or_insert((0, row.number)).0 += 1) {
                visit(Line { row, labels })?;
            }
        }
        self.rows
            .warnings
            .extend(outline.label.map(|label| format!("read each heading among the rows as a {}", label.word())));
        Ok(())
    }

    pub fn finish(self, notes: &mut Notes) {
        for label in Label::ALL {
            let Some((count, first)) = self.lacking[label] else { continue };
            let rows = format!("{} without a {}, from row {first}", counted(count, "rows"), label.word());
            notes.push(Note::warning(match stand_in(label) {
                Some(name) => format!("put {rows}, under {name:?}"),
                None => format!("left out {rows}"),
            }));
        }
        notes.extend(self.rows.left_out.notes().chain(self.rows.warnings.into_iter().take(10)));
    }
}

fn stand_in(label: Label) -> Option<&'static str> {
    match label {
        Label::Store => Some("No store"),
        Label::Style => Some("No style"),
        _ => None,
    }
}

/// Fills in the labels that an export may well leave blank, and says whether the row can then be counted.
fn complete(labels: &mut Labels<&str>, layout: &Layout, mut note_lack: impl FnMut(Label)) -> bool {
    let lacks = |labels: &Labels<&str>, label: Label| labels[label].is_none() && layout.labels[label].is_some();
    if lacks(labels, Label::Size) && layout.labels[Label::Code].is_none() {
        if layout.has_unsized_styles && labels[Label::Style].is_some() {
            labels[Label::Size] = Some(ONE_SIZE);
        } else if layout.lists_transactions {
            note_lack(Label::Size);
            return false;
        }
    }
    let is_export = layout.lists_transactions || layout.has_variants;
    if lacks(labels, Label::Colour) && (is_export || labels[Label::Style].is_some()) {
        labels[Label::Colour] = Some("");
    }
    for label in [Label::Store, Label::Style].into_iter().filter(|_| is_export) {
        if lacks(labels, label) {
            note_lack(label);
            labels[label] = stand_in(label);
        }
    }
    true
}

/// A pivot table names a store on its first row only. One blank among repeated names is rather a mistake.
fn is_filled_down(rows: &[Row<'_>], column: u32, layout: &Layout) -> bool {
    let has_label = |row: &Row<'_>, test: &dyn Fn(u32) -> bool| {
        layout.labels.0.iter().flatten().any(|&own| test(own) && row.get(own).is_some())
    };
    let blanks = || rows.iter().filter(|row| row.get(column).is_none() && row.cells().len() > 1);
    let repeats = |pair: &[Row<'_>]| {
        let [above, own] = [pair[0], pair[1]].map(|row| row.get(column).map(|cell| cell.text));
        own.is_some() && own == above && !has_label(&pair[1], &|other| other < column)
    };
    let is_inner =
        |row: &Row<'_>| has_label(row, &|other| other > column) || layout.periods.iter().any(|own| own.0 > column);
    blanks().count() > 1 && blanks().all(is_inner) && !rows.windows(2).any(repeats)
}

/// A store with a name of its own may add up by chance, so it is kept, with a word of warning.
fn likely_total(rows: &[Row<'_>], layout: &Layout) -> Option<String> {
    let columns = layout.columns();
    let sums = |total: Row<'_>, others: &mut dyn Iterator<Item = Row<'_>>| {
        run_to(total, others, &columns).is_some_and(|count| count > 1)
    };
    let is_end = |place: usize| place + 1 == rows.len() || (columns.len() > 3 && rows.len() < 5_000);
    let above =
        (2..rows.len()).find(|&place| is_end(place) && sums(rows[place], &mut rows[..place].iter().rev().copied()));
    let below =
        rows.split_first().filter(|&(&first, rest)| columns.len() > 2 && sums(first, &mut rest.iter().copied()));
    let (place, side) =
        above.map(|place| (place, "above")).or(below.map(|_| (0, "below"))).filter(|_| columns.len() > 1)?;
    Some(format!(
        "row {} is the sum of the rows {side}, so label it \"Total\" unless it is a store",
        rows[place].number
    ))
}

/// One number over several sizes or stores could be for each or for all.
fn check_merged(sheet: &Sheet, rows: &[Row<'_>], layout: &Layout) -> Result<()> {
    for region in &sheet.merged {
        let (top, left) = (*region.rows.start(), *region.columns.start());
        let Ok(place) = rows.binary_search_by_key(&top, |row| row.number) else { continue };
        let spans = rows.get(place + 1).is_some_and(|next| region.rows.contains(&next.number))
            || layout.quantities.iter().any(|own| own.column > left && region.columns.contains(&own.column));
        if spans && layout.is_quantity(left) && rows[place].get(left).is_some_and(Quantities::is_number) {
            return Err(sheet.error_at(
                top,
                left,
                "one quantity is merged over several cells; unmerge them, and give each its own",
            ));
        }
    }
    Ok(())
}
