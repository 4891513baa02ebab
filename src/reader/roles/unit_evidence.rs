//! Scores a column, taken alone, as the one column of units in a table with a row for each size.

use super::evidence::Evidence;
use super::table_traits::TableTraits;
use crate::io::sheet::Quantities;
use crate::reader::tables::column::Column;
use crate::reader::words::labels::Wanted;
use crate::reader::words::vocabulary::{List, Term};

/// None if the column cannot hold the units. `is_alone` says that no other column is left beside the labels.
pub(super) fn as_units(column: &Column<'_>, traits: &TableTraits, is_alone: bool) -> Option<Evidence> {
    if column.is_unfolded() || (column.heading.is_none() && !is_alone) {
        return None;
    }
    let header_is_credible = column.exact_term().is_some() || !column.is_text();
    let evidence = match column.term() {
        Some(Term::Stock) if traits.wanted != Wanted::Demand && header_is_credible => {
            Evidence::of_header(column, Term::Stock)?.plus(4.0, "stock is wanted")
        }
        Some(Term::Quantity) if asks_about_something_else(column) => Evidence::default(),
        Some(Term::Quantity) if header_is_credible => Evidence::of_header(column, Term::Quantity)?,
        _ => guess_from_numbers(column, traits, is_alone)?,
    };
    let is_net = is_headed_net(column) && column.term() == Some(Term::Quantity);
    let evidence = evidence
        .plus_if(is_net, 1.2, "it is net of returns")
        .minus_if(is_net && List::OtherFigures.is_in(column.name()), 2.2)
        .minus_if(List::OtherCounts.is_in(column.name()), 2.2)
        .minus_if(column.filled == 0 && !is_alone, 2.5);
    Some(evidence)
}

fn is_headed_net(column: &Column<'_>) -> bool {
    column.name().to_lowercase().starts_with("net")
}

/// Whether its header is a form's question such as "How many guests?".
fn asks_about_something_else(column: &Column<'_>) -> bool {
    column.name().contains('?') && column.phrase.unknown > 0 && !List::Goods.is_in(column.name())
}

/// Scores a column whose header does not plainly name the units that are wanted.
fn guess_from_numbers(column: &Column<'_>, traits: &TableTraits, is_alone: bool) -> Option<Evidence> {
    // Such as "ID".
    let header_is_only_fillers = column.term().is_none() && column.phrase.unknown == 0 && column.heading.is_some();
    if column.is_text() || header_is_only_fillers || (traits.lists_transactions && looks_like_money(column)) {
        return None;
    }
    let are_whole = !column.has_fractions;
    let is_implausible = column.filled == 0 || (traits.lists_transactions && (column.is_mostly_unique() || !are_whole));
    match column.term() {
        Some(Term::Sales) if are_whole => Some(Evidence::of(3.0, "its header says sales, and its numbers are whole")),
        Some(Term::Total) if are_whole && !traits.lists_transactions => {
            Some(Evidence::of(1.1, "it is a total of whole numbers"))
        }
        None | Some(Term::Amount | Term::Total) if is_alone => Some(Evidence::of(2.0, "the rows have no other figure")),
        _ if is_implausible => None,
        // The rest score too little to be taken, but are offered to the user.
        Some(Term::Stock) => Some(Evidence::default().minus(0.1 * column.meaning?.tier as f64)),
        None | Some(Term::Sales) => Some(Evidence::default()),
        Some(Term::Amount) if are_whole => Some(Evidence::default()),
        _ => None,
    }
}

/// Some line of an order is for only a few units, but hardly any is worth less than 10.
fn looks_like_money(column: &Column<'_>) -> bool {
    column
        .texts
        .iter()
        .filter_map(|&cell| Quantities::roughly(cell))
        .all(|number| number == 0.0 || number.abs() >= 10.0)
}
