//! Scores a column, taken alone, as the one that names the styles, the colours or the sizes.
//!
//! Each function returns None if the column cannot have that role.

use super::evidence::{CLEAR_LEAD, Evidence};
use super::table_traits::{TableTraits, holds_colours};
use crate::reader::tables::column::Column;
use crate::reader::words::labels::Wanted;
use crate::reader::words::terms::names_size;
use crate::reader::words::variants::mentions_size;
use crate::reader::words::vocabulary::{List, Term};

pub(super) fn as_style(column: &Column<'_>, traits: &TableTraits) -> Option<Evidence> {
    if let Some(evidence) = Evidence::of_header(column, Term::Style)
        && (evidence.is_headed || (column.is_text() && !column.holds_yes_or_no()))
        && evidence.score >= 1.5
    {
        return Some(evidence);
    }
    // Where options follow it, a bare "Name" is the product's.
    if traits.has_split_items && !traits.lists_transactions && column.is_named("name") && column.is_text() {
        return Some(Evidence::of(2.6, "it names the products that have the options"));
    }
    let holds_codes = column.term() == Some(Term::Code) && !traits.has_listed_codes && !traits.stores_across;
    holds_codes.then(|| Evidence::of(1.4, "it names items that come in several sizes"))
}

pub(super) fn as_colour(column: &Column<'_>, traits: &TableTraits) -> Option<Evidence> {
    let by_header = Evidence::of_header(column, Term::Colour);
    let are_colours = (has_vague_header(column) || by_header.is_some()) && holds_colours(column);
    let names_rows = traits.stores_across && has_vague_header(column) && column.is_text() && !column.holds_dates();
    let evidence = by_header
        .filter(|evidence| evidence.is_headed || column.is_text())
        .unwrap_or_default()
        .plus_if(are_colours, 3.4, "its values are colours")
        .plus_if(names_rows, 1.1, "it names the rows");
    (evidence.score >= CLEAR_LEAD).then_some(evidence)
}

pub(super) fn as_size(column: &Column<'_>, traits: &TableTraits) -> Option<Evidence> {
    let is_headed_by_one_size = traits.has_size_headers && names_size(column.name());
    if is_headed_by_one_size || (sizes_run_across(traits) && !column.holds_sizes()) {
        return None;
    }
    if let Some(evidence) = size_by_header(column) {
        return Some(evidence);
    }
    if column.term() == Some(Term::Code) && column.filled > 0 && !traits.has_listed_codes && !sizes_run_across(traits) {
        return Some(codes_as_sizes(column, traits));
    }
    size_by_values(column, traits)
}

/// Scores a column whose header has a word for a size, a waist or a band.
fn size_by_header(column: &Column<'_>) -> Option<Evidence> {
    let as_first_size = || Some(Evidence::of_header(column, Term::FirstSize)?.minus(1.2));
    let evidence = Evidence::of_header(column, Term::Size).or_else(as_first_size)?;
    let is_headed = evidence.is_headed;
    if !is_headed && column.filled == 0 {
        return None;
    }
    let are_sizes = most_are_sizes(column) || column.mostly(|cell| mentions_size(cell.text));
    let evidence = evidence
        .plus_if(are_sizes, 3.0, "its values are sizes")
        .minus_if(!is_headed && !are_sizes, 2.0)
        .minus_if(column.filled == 0, 3.5);
    Some(evidence)
}

/// Scores a column of codes such as SKUs, each of which would be read as a size.
fn codes_as_sizes(column: &Column<'_>, traits: &TableTraits) -> Evidence {
    let penalty_for_header =
        column.meaning.map_or(0.0, |meaning| 0.001 * meaning.rank as f64 + 0.5 * f64::from(!meaning.is_exact));
    let numbers_the_lines = traits.is_log && column.is_mostly_unique() && !column.is_text() && !column.repeats;
    let codes_are_wanted = traits.wanted == Wanted::StockByCode;
    Evidence::headed(2.4 - penalty_for_header, "it names the items")
        .plus_if(most_are_sizes(column) && column.is_text(), 2.0, "its values are sizes")
        .plus_if(codes_are_wanted, 8.0, "the demand goes by such codes")
        .minus_if(!codes_are_wanted && (numbers_the_lines || column.is_mostly_blank()), 4.0)
}

/// Scores a column whose header says nothing of sizes.
fn size_by_values(column: &Column<'_>, traits: &TableTraits) -> Option<Evidence> {
    let is_product_option = List::Variants.is_in(column.name()) && column.term() != Some(Term::Style);
    if !has_vague_header(column) && !is_product_option {
        return None;
    }
    let are_genders = column.texts.iter().all(|cell| ["m", "f", "u"].contains(&cell.text.to_lowercase().as_str()));
    let varies_enough = column.distinct > 1 || !(traits.is_log || sizes_run_across(traits));
    let are_sizes = most_are_sizes(column);
    let names_rows = traits.stores_across
        && !traits.has_listed_codes
        && !traits.has_size_headers
        && !column.holds_dates()
        && (column.index == traits.first_column || traits.first_unknown_text == Some(column.index));
    let evidence = Evidence::default()
        .plus_if(are_sizes && column.is_text() && !are_genders && varies_enough, 3.6, "its values are sizes")
        .plus_if(are_sizes && traits.stores_across, 1.1, "the sizes must stand in a column")
        .plus_if(names_rows, 2.2, "it names the rows");
    (evidence.score > 0.0).then_some(evidence)
}

/// Headers that look like sizes are stores, if the user says that stores run across.
fn sizes_run_across(traits: &TableTraits) -> bool {
    traits.has_size_headers && !traits.stores_across
}

fn most_are_sizes(column: &Column<'_>) -> bool {
    column.share_of_sizes() > 0.5
}

/// Whether its header leaves open what the column holds.
fn has_vague_header(column: &Column<'_>) -> bool {
    matches!(column.term(), None | Some(Term::Descriptive | Term::Total))
}
