//! Scores a column, taken alone, as the one that names the stores.

use super::evidence::Evidence;
use super::table_traits::TableTraits;
use crate::io::text::spaced;
use crate::reader::tables::column::Column;
use crate::reader::words::terms::names_size;
use crate::reader::words::vocabulary::{List, Term};

/// None if the column cannot be the stores. `has_row_per_size` says that sizes run down a column, and not across.
pub(super) fn as_store(column: &Column<'_>, traits: &TableTraits, has_row_per_size: bool) -> Option<Evidence> {
    if traits.stores_across || column.holds_addresses() || (traits.has_size_headers && names_size(column.name())) {
        return None;
    }
    let is_first = column.index == traits.first_column;
    if let Some(evidence) = Evidence::of_header(column, Term::Store)
        && (evidence.is_headed || column.is_text() || is_first || (has_row_per_size && column.phrase.unknown == 0))
    {
        // A header such as "Customer" may stand over a shop's customers, who mostly come once.
        let is_weak_header = column.meaning.is_none_or(|meaning| meaning.tier > 1);
        return Some(evidence.minus_if(has_row_per_size && is_weak_header && column.is_mostly_unique(), 4.0));
    }
    let may_hold_names = column.is_text() || is_first || (has_row_per_size && holds_unknown_ids(column));
    if !may_hold_names || column.holds_dates() || (!is_first && holds_units_of_measure(column)) {
        return None;
    }
    if has_row_per_size { guess_with_row_per_size(column, traits) } else { guess_with_row_per_store(column, is_first) }
}

/// Scores a column whose header has no word for a store, in a table where each store has many rows.
fn guess_with_row_per_size(column: &Column<'_>, traits: &TableTraits) -> Option<Evidence> {
    let is_first = column.index == traits.first_column;
    let is_customers_address = traits.lists_transactions && List::Addresses.is_in(column.name());
    let is_product_option = List::Variants.is_in(&spaced(column.name()));
    let holds_order_numbers = column.mostly(|cell| cell.text.starts_with('#'));
    let is_sparse_in_export = column.is_mostly_blank() && (traits.is_log || traits.has_split_items);
    let is_incidental = !is_first && (is_sparse_in_export || column.heading.is_none());
    if is_customers_address || is_product_option || holds_order_numbers || is_incidental {
        return None;
    }
    let evidence = match column.term() {
        _ if is_headed_by_place(column) => place_evidence(),
        // Such as "Customer type", or the "Type" of a product that has variants.
        Some(Term::Descriptive) if column.phrase.known.len() > 1 || (traits.has_split_items && !is_first) => {
            return None;
        }
        None | Some(Term::Descriptive | Term::Total) => Evidence::default(),
        Some(Term::Pack) if is_first => Evidence::of(1.5, "it comes first, and names packs"),
        _ => return None,
    };
    let names_one_store = is_first && column.is_text() && column.distinct == 1 && !traits.is_log;
    let is_prose = column.name().contains('?') || column.mostly(|cell| cell.text.split(' ').count() > 6);
    // Numbers under a header such as "DOOR_ID" lose less than a clear lead, so that the user is asked about them.
    let penalty_for_numbers = if holds_unknown_ids(column) { 0.9 } else { 1.2 };
    let evidence = evidence
        .plus_if(names_one_store, 1.5, "it comes first, and names every row alike")
        .minus_if(column.is_mostly_unique() || column.holds_yes_or_no() || is_prose, 4.0)
        .minus_if(!column.is_text(), penalty_for_numbers);
    Some(evidence)
}

/// Scores a column whose header has no word for a store, in a table whose items run across.
fn guess_with_row_per_store(column: &Column<'_>, is_first: bool) -> Option<Evidence> {
    let names_rows = |points: f64| Evidence::of(points, "it names the rows");
    let evidence = match column.term() {
        None if !column.is_text() => {
            Evidence::of(if column.heading.is_some() { 4.4 } else { 1.5 }, "it comes first, and numbers the rows")
        }
        None => Evidence::of(0.2, "it holds names")
            .plus_if(is_first, if column.distinct > 1 { 3.0 } else { 0.5 }, "it comes first")
            .minus_if(column.holds_yes_or_no(), 4.0),
        _ if is_headed_by_place(column) => place_evidence(),
        Some(Term::Descriptive | Term::Person) => names_rows(if is_first { 1.3 } else { 0.2 }),
        Some(Term::Total) if column.is_text() => names_rows(1.3),
        Some(Term::Pack) if is_first => names_rows(1.1),
        Some(Term::Period) if is_first && !column.repeats => {
            Evidence::of(1.1, "it comes first, and numbers the orders")
        }
        _ => return None,
    };
    Some(evidence)
}

/// Whether its header is a word such as "City" or "Region".
fn is_headed_by_place(column: &Column<'_>) -> bool {
    column.meaning.is_some_and(|meaning| meaning.term == Term::Descriptive && meaning.tier == 0)
}

fn place_evidence() -> Evidence {
    Evidence::of(1.5, "its header is a kind of place")
}

/// Whether it has several values that repeat, under an unknown word with a suffix such as "ID".
fn holds_unknown_ids(column: &Column<'_>) -> bool {
    column.term().is_none() && column.repeats && column.distinct > 1 && List::Suffixes.is_in(&spaced(column.name()))
}

fn holds_units_of_measure(column: &Column<'_>) -> bool {
    column.mostly(|cell| List::UnitsOfMeasure.has(&cell.text.to_lowercase()))
}
