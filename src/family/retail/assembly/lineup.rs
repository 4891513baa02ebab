//! The styles that are to be forecast from one file of sales, each with its row of the sheet of styles.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Terms};
use super::forecaster::{Forecast, Forecaster, Subject};
use crate::error::{Form, Note, Notes, Result};
use crate::family::retail::style_notes::StyleNotes;
use crate::reader::{Finder, Range, Sales, StyleRow, did_you_mean, style_rows, style_totals};
use crate::report::words::counted;
use crate::request::Request;

pub(super) struct Lineup {
    forecaster: Forecaster,
    entries: Vec<Entry>,
    range: Range,
    /// Set if the sales are planned as one style: what to call its instance if that has no name.
    name_if_alone: Option<String>,
}

/// A style that is to be planned.
struct Entry {
    row: StyleRow,
    /// Its place among the styles of the sales. None if it is new.
    sold_as: Option<usize>,
    /// The sold styles that its forecast is made from: itself, or those that it is like.
    models: Vec<usize>,
}

impl Lineup {
    /// The styles of the request's sheet, or else all that were sold. One with a total of 0 is left out.
    pub fn new(sales: Arc<Sales>, request: &Request, notes: &mut Notes) -> Result<Self> {
        let forecaster = Forecaster::new(Arc::clone(&sales), i32::MAX, notes);
        let units_sold = forecaster.history.units_by_style();
        let totals = style_totals(&sales.ledger.styles, request, notes)?;
        let mut entries = match style_rows(request, notes)? {
            Some(rows) => listed_styles(&rows, &sales, &units_sold, notes)?,
            None => sold_styles(&sales, &units_sold),
        };
        for entry in &mut entries {
            entry.row.total = entry.sold_as.and_then(|style| totals[style]).or(entry.row.total);
        }
        if !sales.chosen_styles.is_empty() {
            entries.retain(|entry| entry.sold_as.is_some_and(|style| sales.chosen_styles.contains(&style)));
        }
        note_totals(&entries, notes);
        entries.retain(|entry| entry.row.total != Some(0));
        let range = read_range(&entries, &forecaster, request, notes)?;
        notes.extend(warn_of_missing_prices(&entries));
        Ok(Self { forecaster, entries, range, name_if_alone: None })
    }

    /// The one style that the request names. Several stand in together for a new one, and so do all if it names none.
    pub fn as_one(sales: Arc<Sales>, default_name: String, request: &Request, notes: &mut Notes) -> Result<Self> {
        let forecaster = Forecaster::new(Arc::clone(&sales), i32::MAX, notes);
        let mut models = sales.chosen_styles.clone();
        if models.is_empty() {
            let units_sold = forecaster.history.units_by_style();
            models = (0..units_sold.len()).filter(|&style| units_sold[style] > 0.0).collect();
            if models.len() > 1 {
                let note = Note::assumption(format!("its {} styles stand in together for a new one", models.len()));
                notes.push(note.advise("{style} chooses"));
            }
        }
        let mut entry = Entry { row: StyleRow::default(), sold_as: None, models };
        entry.row.total = request.value("total");
        if let [style] = entry.models[..] {
            entry.sold_as = Some(style);
            entry.row.name.clone_from(&sales.ledger.styles[style]);
            if entry.row.total.is_none() {
                entry.row.total = style_totals(&sales.ledger.styles, request, notes)?[style];
            }
        }
        let entries = vec![entry];
        let range = read_range(&entries, &forecaster, request, notes)?;
        Ok(Self { forecaster, entries, range, name_if_alone: Some(default_name) })
    }

    pub fn sales(&self) -> &Sales {
        &self.forecaster.sales
    }

    /// Sales without a column of styles are one style, called "all".
    pub fn names(&self) -> Vec<&str> {
        self.entries.iter().map(|entry| if entry.row.name.is_empty() { "all" } else { &entry.row.name }).collect()
    }

    /// The stores times the items of all styles, or a little more.
    pub fn cell_count(&self) -> usize {
        let history = &self.forecaster.history;
        let mut items_by_style = vec![0; history.styles()];
        for item in &history.items {
            items_by_style[item.style] += 1;
        }
        let mut cells = 0;
        for (place, entry) in self.entries.iter().enumerate() {
            let stores = self.range.carriers(place).map_or(history.stores, |stores| stores.len());
            cells += stores * items_by_style[entry.models[0]];
        }
        cells
    }

    /// Forecasts the style at this place. Only a style alone adds `notes`: for many, they were given once for all.
    pub fn forecast(&self, style: usize, request: &Request, notes: &mut Notes) -> std::result::Result<Draft, Note> {
        let Entry { row, sold_as, models } = &self.entries[style];
        let subject = Subject {
            models: models.clone(),
            name: Some(row.name.as_str()).filter(|name| !name.is_empty()),
            sold_as: *sold_as,
            colours: &row.colours,
            total: row.total,
            carriers: self.range.carriers(style),
        };
        let Forecast { reading, stores_not_carrying } = match &self.name_if_alone {
            Some(default_name) => {
                let mut forecast = self.forecaster.forecast(&subject, request, notes)?;
                forecast.reading.wire.name.get_or_insert_with(|| default_name.clone());
                forecast
            }
            None => {
                require_costs(row, request)?;
                self.forecaster.forecast(&subject, request, &mut Notes::default())?
            }
        };
        Ok(Draft { reading, terms: Terms::of_row(row), stores_not_carrying })
    }
}

fn is_priced(row: &StyleRow) -> bool {
    row.price.is_some() && row.cost.is_some()
}

/// A style of the sheet of styles needs its prices there, unless the request has both costs.
fn require_costs(row: &StyleRow, request: &Request) -> std::result::Result<(), Note> {
    let has_costs = request.has("understock_cost") && request.has("overstock_cost");
    if has_costs || is_priced(row) || !request.has("styles") {
        return Ok(());
    }
    Err(Note::fault("").naming(
        Form::FieldAndFlag,
        "it needs a Price and a Cost in the sheet of styles, or else the {understock_cost} and the {overstock_cost}",
    ))
}

fn read_range(entries: &[Entry], forecaster: &Forecaster, request: &Request, notes: &mut Notes) -> Result<Range> {
    let styles: Vec<&str> = entries.iter().map(|entry| entry.row.name.as_str()).collect();
    let stores = forecaster.store_names(request);
    Range::read(&styles, &Vec::from_iter(stores.iter().map(String::as_str)), request, notes)
}

/// Says how many styles are left out for a total of 0, and how many have no total.
fn note_totals(entries: &[Entry], notes: &mut Notes) {
    let left_out = entries.iter().filter(|entry| entry.row.total == Some(0)).count();
    if left_out > 0 {
        notes.push(format!("left out {} with no sales, or a total of 0", counted(left_out, "styles")));
    }
    let assumed = entries.iter().filter(|entry| entry.row.total.is_none()).count();
    if assumed > 0 {
        let note = Note::assumption(format!("took the past demand of {} for their totals", counted(assumed, "styles")));
        notes.push(note.advise("a column Total in the {styles} changes that"));
    }
}

/// Where only some styles have prices, the others' costs must be comparable with them.
fn warn_of_missing_prices(entries: &[Entry]) -> Option<Note> {
    let unpriced = entries.iter().filter(|entry| !is_priced(&entry.row)).count();
    if unpriced == 0 || unpriced == entries.len() {
        return None;
    }
    let note = Note::warning(format!("a price or a cost is missing for {}, ", counted(unpriced, "styles")));
    Some(
        note.naming(
            Form::FieldAndFlag,
            "so the {understock_cost} and the {overstock_cost} must be in the others' money",
        ),
    )
}

/// Every style of the sales. One that sold nothing, net of returns, gets a total of 0.
fn sold_styles(sales: &Sales, units_sold: &[f64]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (style, name) in sales.ledger.styles.iter().enumerate() {
        let total = if units_sold[style] > 0.0 { None } else { Some(0) };
        let row = StyleRow { name: name.clone(), total, ..StyleRow::default() };
        entries.push(Entry { row, sold_as: Some(style), models: vec![style] });
    }
    entries
}

/// The styles of the sheet's `rows`, matched with the sales. It fails with the faults of all of them.
fn listed_styles(rows: &[StyleRow], sales: &Sales, units_sold: &[f64], notes: &mut Notes) -> Result<Vec<Entry>> {
    let sold = SoldStyles { sales, units_sold, finder: Finder::new(sales.ledger.styles.iter().map(String::as_str)) };
    let mut entries = Vec::new();
    let mut faults = StyleNotes::default();
    for row in rows {
        match sold.models_of(row) {
            Ok(models) => entries.push(sold.entry(row, models, notes)),
            Err(cause) => faults.add(&row.name, Note::fault(cause)),
        }
    }
    let mut row_of_sold_style = FxHashMap::default();
    for row in rows {
        if let Some(other) = sold.finder.find(&row.name).and_then(|style| row_of_sold_style.insert(style, &row.name)) {
            faults.add(&row.name, Note::fault(format!("it is the same style of the sales as {other:?}")));
        }
    }
    if let Err(mut error) = faults.refuse() {
        error.note.place.file = Some("styles");
        return Err(error);
    }
    let is_unlisted = |style: &usize| units_sold[*style] > 0.0 && !row_of_sold_style.contains_key(style);
    let unlisted = (0..units_sold.len()).filter(is_unlisted).count();
    if unlisted > 0 {
        notes.push(format!("left out {} that the sheet of styles lacks", counted(unlisted, "sold styles")));
    }
    Ok(entries)
}

/// Looks up the names of a sheet of styles in the sales.
struct SoldStyles<'a> {
    sales: &'a Sales,
    units_sold: &'a [f64],
    finder: Finder,
}

impl SoldStyles<'_> {
    /// The style of this name, if any of it was sold, and otherwise the cause for a message.
    fn find(&self, name: &str) -> std::result::Result<usize, String> {
        self.finder.find(name.trim()).filter(|&style| self.units_sold[style] > 0.0).ok_or_else(|| {
            let hint = did_you_mean(name, self.sales.ledger.styles.iter().map(String::as_str));
            format!("nothing of {:?} was sold{hint}", name.trim())
        })
    }

    /// The sold styles that the row's forecast is made from: those in its column Like, or else its own.
    fn models_of(&self, row: &StyleRow) -> std::result::Result<Vec<usize>, String> {
        if row.total == Some(0) {
            return Ok(Vec::new());
        }
        // A style's name may have a comma in it.
        if let Some(style) = self.finder.find(row.like.trim()).filter(|&style| self.units_sold[style] > 0.0) {
            return Ok(vec![style]);
        }
        let names: Vec<&str> = row.like.split([',', ';', '|']).filter(|name| !name.trim().is_empty()).collect();
        if names.is_empty() {
            let advise = |cause| format!("{cause}; if it is new, name some styles like it in the column Like");
            return Ok(vec![self.find(&row.name).map_err(advise)?]);
        }
        let mut models = names.into_iter().map(|name| self.find(name)).collect::<std::result::Result<Vec<_>, _>>()?;
        models.sort_unstable();
        models.dedup();
        Ok(models)
    }

    fn entry(&self, row: &StyleRow, models: Vec<usize>, notes: &mut Notes) -> Entry {
        let ledger = &self.sales.ledger;
        let sold_as = self.finder.find(&row.name);
        let mut row = row.clone();
        // A style that others stand in for never has their colours. It keeps those that it sold, or else has none.
        let has_stand_ins = !models.is_empty() && sold_as.is_none_or(|style| models != [style]);
        if has_stand_ins && row.colours.is_empty() {
            row.colours = self.colours_sold(sold_as);
            if row.colours.is_empty() {
                row.colours.push(String::new());
                if ledger.colours != [""] {
                    notes.push(format!("{:?} has no Colours, so it is planned by size alone", row.name));
                }
            }
        }
        if let Some(style) = sold_as {
            // Other systems know it by the sales' spelling, leading zeros and all.
            row.name.clone_from(&ledger.styles[style]);
        }
        Entry { row, sold_as, models }
    }

    fn colours_sold(&self, style: Option<usize>) -> Vec<String> {
        let ledger = &self.sales.ledger;
        let mut colours = Vec::new();
        for item in ledger.history.items.iter().filter(|item| Some(item.style) == style) {
            if !colours.contains(&ledger.colours[item.colour]) {
                colours.push(ledger.colours[item.colour].clone());
            }
        }
        colours
    }
}
