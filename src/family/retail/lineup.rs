//! The styles that are to be planned from one file of sales, each with its row of the sheet of styles.

use prepack_race::Decimal;
use rustc_hash::FxHashMap;

use super::forecaster::{Forecast, Forecaster, Subject};
use crate::error::{Error, Form, Note, Notes, Result};
use crate::io::numbers::{Amount, Count};
use crate::reader::{Finder, Range, Sales, StyleRow, did_you_mean, style_rows, style_totals};
use crate::report::words::{counted, first_few};
use crate::request::Request;
use crate::schema::WireInstance;

/// An error names at most so many styles.
const MOST_NAMED: usize = 8;

pub(crate) struct Lineup<'a> {
    pub forecaster: Forecaster<'a>,
    entries: Vec<Entry>,
    range: Range,
}

struct Entry {
    row: StyleRow,
    /// Its place in the sales, and those of the styles that its forecast is made from.
    own: Option<usize>,
    models: Vec<usize>,
}

/// One error for all the styles that cannot be planned. Styles with the same fault are named together.
pub(crate) fn refusal(faults: Vec<(&str, Note)>) -> Option<Error> {
    let mut kinds: Vec<(Vec<String>, Note)> = Vec::new();
    for (name, fault) in faults {
        let known = kinds.iter().position(|kind| kind.1 == fault).unwrap_or_else(|| {
            kinds.push((Vec::new(), fault));
            kinds.len() - 1
        });
        kinds[known].0.push(format!("{name:?}"));
    }
    let unnamed: usize = kinds.iter().skip(MOST_NAMED).map(|kind| kind.0.len()).sum();
    let mut named = kinds.into_iter().take(MOST_NAMED).map(|(names, fault)| {
        fault.after(format!(
            "{} {} cannot be planned: ",
            if names.len() > 1 { "the styles" } else { "the style" },
            first_few(&names)
        ))
    });
    let all = named.next().map(|first| named.fold(first, |all, own| all.text("; ").followed_by(&own)))?;
    Some(
        if unnamed > 0 {
            all.text(format!("; and {} cannot be planned", counted(unnamed, "more styles")))
        } else {
            all
        }
        .into(),
    )
}

impl<'a> Lineup<'a> {
    /// The styles of the request's sheet, or else all that were sold. One with a total of 0 is left out.
    pub fn new(sales: &'a Sales, request: &Request, notes: &mut Notes) -> Result<Self> {
        let (forecaster, names) = (Forecaster::new(sales, i32::MAX, notes), &sales.ledger.styles);
        let (sold, totals) = (forecaster.history.units_by_style(), style_totals(names, request, notes)?);
        let mut entries = match style_rows(request, notes)? {
            Some(rows) => listed(rows, sales, &sold, notes)?,
            None => {
                let entry = |(style, name): (usize, &String)| Entry {
                    row: StyleRow {
                        name: name.clone(),
                        total: (sold[style] <= 0.0).then_some(0),
                        ..StyleRow::default()
                    },
                    own: Some(style),
                    models: vec![style],
                };
                names.iter().enumerate().map(entry).collect()
            }
        };
        entries
            .iter_mut()
            .for_each(|entry| entry.row.total = entry.own.and_then(|own| totals[own]).or(entry.row.total));
        entries.retain(|entry| {
            sales.chosen_styles.is_empty() || entry.own.is_some_and(|own| sales.chosen_styles.contains(&own))
        });
        let count = entries.len();
        entries.retain(|entry| entry.row.total != Some(0));
        let (left_out, assumed) =
            (count - entries.len(), entries.iter().filter(|entry| entry.row.total.is_none()).count());
        notes.extend(
            (left_out > 0).then(|| format!("left out {} with no sales, or a total of 0", counted(left_out, "styles"))),
        );
        notes.extend((assumed > 0).then(|| {
            Note::assumption(format!("took the past demand of {} for their totals", counted(assumed, "styles")))
                .advise("a column Total in the {styles} changes that")
        }));
        let (styles, stores) =
            (Vec::from_iter(entries.iter().map(|own| own.row.name.as_str())), forecaster.store_names(request));
        let range = Range::read(&styles, &Vec::from_iter(stores.iter().map(String::as_str)), request, notes)?;
        let priced = entries.iter().filter(|entry| entry.row.price.is_some() && entry.row.cost.is_some()).count();
        notes.extend((1..entries.len()).contains(&priced).then(|| {
            Note::warning(format!("a price or a cost is missing for {}, ", counted(entries.len() - priced, "styles")))
                .naming(
                    Form::FieldAndFlag,
                    "so the {understock_cost} and the {overstock_cost} must be in the others' money",
                )
        }));
        Ok(Self { forecaster, entries, range })
    }

    pub fn names(&self) -> Vec<&str> {
        self.entries.iter().map(|entry| if entry.row.name.is_empty() { "all" } else { &entry.row.name }).collect()
    }

    /// Stores times items over all styles, or a little more.
    pub fn cell_count(&self) -> usize {
        let (history, mut items) = (&self.forecaster.history, vec![0; self.forecaster.history.styles()]);
        history.items.iter().for_each(|item| items[item.style] += 1);
        let cells = |(place, entry): (usize, &Entry)| {
            items[entry.models[0]] * self.range.carriers(place).map_or(history.stores, |stores| stores.len())
        };
        self.entries.iter().enumerate().map(cells).sum()
    }

    /// What its forecast assumed has been said once for all.
    pub fn forecast(&self, style: usize, is_detailed: bool, request: &Request) -> std::result::Result<Forecast, Note> {
        let Entry { row, own, models } = &self.entries[style];
        let has_costs = request.has("understock_cost") && request.has("overstock_cost");
        if request.has("styles") && !has_costs && row.price.zip(row.cost).is_none() {
            return Err(Note::fault("").naming(
                Form::FieldAndFlag,
                "it needs a Price and a Cost in the sheet of styles, or else the {understock_cost} and the {overstock_cost}",
            ));
        }
        let subject = Subject {
            models: models.clone(),
            name: Some(row.name.as_str()).filter(|name| !name.is_empty()),
            own: *own,
            colours: &row.colours,
            total: row.total,
            carriers: self.range.carriers(style),
            is_detailed,
        };
        self.forecaster.forecast(&subject, request, &mut Notes::default())
    }

    /// Sets what the style's row gives, in place of the request's rules.
    pub fn set_terms(&self, style: usize, wire: &mut WireInstance) {
        let row = &self.entries[style].row;
        (wire.price, wire.unit_cost) = (row.price.map(Amount).or(wire.price), row.cost.map(Amount).or(wire.unit_cost));
        if row.price.zip(row.cost).is_some() {
            wire.set_costs(row.salvage.unwrap_or_default());
        }
        (wire.budget, wire.min_order) =
            (row.budget.map(Amount).or(wire.budget), row.min_order.map(Count).or(wire.min_order));
    }
}

impl WireInstance {
    /// Makes a unit short cost its margin, and one left over its cost less the `salvage`.
    pub(crate) fn set_costs(&mut self, salvage: Decimal) {
        if let Some((Amount(price), Amount(cost))) = self.price.zip(self.unit_cost) {
            self.understock_cost = Some(Amount(price.saturating_sub(cost)));
            self.overstock_cost = Some(Amount(cost.saturating_sub(salvage)));
        }
    }

    /// None unless its costs were made that way.
    pub(crate) fn salvage(&self) -> Option<Decimal> {
        let (cost, over) = (self.unit_cost?.0, self.overstock_cost?.0);
        (self.price?.0.saturating_sub(cost) == self.understock_cost?.0 && over <= cost)
            .then(|| cost.saturating_sub(over))
    }
}

/// `sold` are each style's units.
fn listed(rows: Vec<StyleRow>, sales: &Sales, sold: &[f64], notes: &mut Notes) -> Result<Vec<Entry>> {
    let (ledger, finder) = (&sales.ledger, Finder::new(sales.ledger.styles.iter().map(String::as_str)));
    let find = |name: &str| finder.find(name.trim()).filter(|&style| sold[style] > 0.0);
    let unsold = |name: &str| {
        format!("nothing of {:?} was sold{}", name.trim(), did_you_mean(name, ledger.styles.iter().map(String::as_str)))
    };
    let (mut entries, mut faults) = (Vec::new(), Vec::new());
    for row in &rows {
        let (own, like) =
            (finder.find(&row.name), row.like.split([',', ';', '|']).filter(|name| !name.trim().is_empty()));
        let models = match find(&row.like) {
            _ if row.total == Some(0) => Ok(Vec::new()),
            None if like.clone().next().is_none() => find(&row.name).map(|style| vec![style]).ok_or_else(|| {
                format!("{}; if it is new, name some styles like it in the column Like", unsold(&row.name))
            }),
            None => like.map(|name| find(name).ok_or_else(|| unsold(name))).collect(),
            Some(style) => Ok(vec![style]),
        };
        match models {
            Ok(mut models) => {
                models.sort_unstable();
                models.dedup();
                let mut row = with_colours(row, own, &models, sales, notes);
                // Other systems know it by the sales' spelling, leading zeros and all.
                own.iter().for_each(|&style| row.name.clone_from(&ledger.styles[style]));
                entries.push(Entry { row, own, models });
            }
            Err(cause) => faults.push((row.name.as_str(), Note::fault(cause))),
        }
    }
    let mut sold_as = FxHashMap::default();
    for row in &rows {
        if let Some(other) = finder.find(&row.name).and_then(|style| sold_as.insert(style, &row.name)) {
            faults.push((row.name.as_str(), Note::fault(format!("it is the same style of the sales as {other:?}"))));
        }
    }
    if let Some(mut error) = refusal(faults) {
        error.note.place.file = Some("styles");
        return Err(error);
    }
    let unlisted = (0..sold.len()).filter(|style| sold[*style] > 0.0 && !sold_as.contains_key(style)).count();
    notes.extend(
        (unlisted > 0).then(|| format!("left out {} that the sheet of styles lacks", counted(unlisted, "sold styles"))),
    );
    Ok(entries)
}

/// A style that others stand in for never has their colours. It keeps its own, or else has none.
fn with_colours(row: &StyleRow, own: Option<usize>, models: &[usize], sales: &Sales, notes: &mut Notes) -> StyleRow {
    let (ledger, mut row) = (&sales.ledger, row.clone());
    if row.colours.is_empty() && !models.is_empty() && own.is_none_or(|own| models != [own]) {
        for item in ledger.history.items.iter().filter(|item| Some(item.style) == own) {
            let colour = &ledger.colours[item.colour];
            row.colours.extend((!row.colours.contains(colour)).then(|| colour.clone()));
        }
        if row.colours.is_empty() {
            row.colours.push(String::new());
            notes.extend(
                (ledger.colours != [""])
                    .then(|| format!("{:?} has no Colours, so it is planned by size alone", row.name)),
            );
        }
    }
    row
}
