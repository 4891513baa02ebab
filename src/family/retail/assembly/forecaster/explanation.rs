//! The notes that tell the user how a forecast was made, and what it assumed.

use prepack_retail::Uncertainty;

use crate::error::{Note, Notes};
use crate::forecast::{Estimate, History, Model};
use crate::reader::Sales;
use crate::report::words::{counted, first_few};

/// Says which sales the model learnt from, and what it learnt.
pub(super) fn note_method(sales: &Sales, history: &History, model: &Model, scatter: Uncertainty, notes: &mut Notes) {
    notes.push(describe_dates(sales, history));
    let is_tested = model.styles_tried() > 0;
    if is_tested {
        notes.push(Note::detail(format!(
            "chose the weights and the scatter by forecasting the later sales of {} from the earlier ones",
            counted(model.styles_tried(), "styles")
        )));
    } else {
        // This is no mere detail: every user should know that the model is untested.
        let text = "no style has earlier and later sales to test on, so the weights and the scatter are assumed";
        notes.push(text.to_owned());
    }
    notes.push(Note::detail(describe_weights(model)));
    notes.push(match scatter {
        Uncertainty::NegativeBinomial(shape) => {
            Note::detail(format!("demand scatters as a negative binomial of shape {shape}"))
        }
        _ => Note::detail("demand scatters as Poisson's"),
    });
    if is_tested {
        let percent = 100.0 * model.weight_of_oldest();
        notes.push(Note::detail(format!("the oldest sales count {percent:.0}% as much as the latest")));
    }
}

fn describe_dates(sales: &Sales, history: &History) -> String {
    let days = || history.entries.iter().map(|entry| entry.day);
    match (sales.ledger.calendar, days().min(), days().max()) {
        (Some(calendar), Some(first), Some(last)) => {
            format!("learnt from the sales of {} to {}", calendar.spell(first), calendar.spell(last))
        }
        _ => "the sales have no dates".to_owned(),
    }
}

fn describe_weights(model: &Model) -> String {
    let weights = model.weights_by_basis();
    let percent = |weight: f64| (100.0 * weight).round();
    format!(
        "a store's share rests {}% on its sales of the style, {}% on similar styles alone, {}% on all styles and {}% \
         on equal shares",
        percent(weights.this_style),
        percent(weights.similar_styles),
        percent(weights.all_styles),
        percent(weights.equal_shares)
    )
}

/// Names the stores that did not trade throughout the history.
pub(super) fn note_closed_and_late_stores(sales: &Sales, history: &History, model: &Model, notes: &mut Notes) {
    let mut has_sold = vec![false; history.stores];
    for entry in &history.entries {
        has_sold[entry.store as usize] = true;
    }
    if let Some(closed) = list_stores(sales, |store| has_sold[store] && model.is_closed(store)) {
        let note = Note::assumption(format!("{closed} stopped selling, and got no demand"));
        notes.push(note.advise("{new_stores} overrides that"));
    }
    if let Some(late) = list_stores(sales, |store| model.opened_late(store)) {
        notes.push(format!("{late} opened late, and counted only from then"));
    }
}

/// The number of chosen stores, with the first few names in brackets. None if no store is chosen.
fn list_stores(sales: &Sales, is_chosen: impl Fn(usize) -> bool) -> Option<String> {
    let all = &sales.ledger.stores;
    let names: Vec<String> =
        (0..all.len()).filter(|&store| is_chosen(store)).map(|store| format!("{:?}", all[store])).collect();
    if names.is_empty() {
        return None;
    }
    Some(format!("{} ({})", counted(names.len(), "stores"), first_few(&names)))
}

/// Says what one style's size curves rest on.
pub(super) fn describe_curves(estimate: &Estimate) -> Note {
    Note::detail(format!(
        "drew on {}; a store's size curve is {:.0}% its own sales of the style",
        counted(estimate.similar_styles, "styles of like sizes"),
        100.0 * estimate.own_part_of_curves
    ))
}

/// A store that has a forecast for a style, though it seems not to carry it.
pub(crate) struct StoreNotCarrying<'a> {
    /// None if there is only one style, which then needs no naming.
    pub style: Option<&'a str>,
    pub store: &'a str,
}

/// The warning that these `stores` have a forecast for a style that they seem not to carry. None if there are none.
pub(crate) fn warn_of_stores_not_carrying<'a>(stores: impl Iterator<Item = StoreNotCarrying<'a>>) -> Option<Note> {
    let describe = |StoreNotCarrying { style, store }| match style {
        Some(style) => format!("{style:?} in {store:?}"),
        None => format!("{store:?}"),
    };
    let names: Vec<String> = stores.map(describe).collect();
    if names.is_empty() {
        return None;
    }
    let text = format!("there is a forecast even where a store has sold none of the style: {}", first_few(&names));
    Some(Note::warning(text).advise("a {range} says which stores carry it"))
}
