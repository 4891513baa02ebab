//! Lists and scores every way to give the likeliest columns their labels, and tells which of those ways really differ.

use super::column_roles::Roles;
use super::evidence::{CLEAR_LEAD, Evidence};
use super::grouping::Grouping;
use super::item_evidence::{as_colour, as_size, as_style};
use super::joint_evidence::Reading;
use super::store_evidence::as_store;
use super::stores_across::headers_are_plainly_stores;
use super::table_traits::TableTraits;
use crate::reader::tables::column::Column;
use crate::reader::words::labels::{Label, Wanted};

/// The labels whose columns are chosen by their scores.
pub(super) const SCORED_LABELS: [Label; 4] = [Label::Store, Label::Style, Label::Colour, Label::Size];

/// At most this many columns are tried for each label.
const MOST_CANDIDATES: usize = 4;

/// A column that may have some label.
struct Candidate<'t, 'a> {
    column: &'t Column<'a>,
    evidence: Evidence,
}

/// The readings, best first. Each keeps the labels that `roles` already has, and there is at least one.
pub(super) fn scored_readings<'t, 'a>(roles: &Roles<'t, 'a>) -> Vec<Reading<'t, 'a>> {
    let is_clearly_sizes = |column: &&Column<'_>| {
        evidence_for(column, Label::Size, &roles.traits, true).is_some_and(|evidence| evidence.score >= CLEAR_LEAD)
    };
    let has_size_column =
        roles.traits.has_listed_codes || roles.has(Label::Size) || roles.open.iter().any(is_clearly_sizes);
    let needs_no_store = roles.options.one_order || roles.traits.wanted == Wanted::Items;

    let mut readings = vec![Reading { columns: roles.labels, evidence: roles.evidence.clone(), score: 0.0 }];
    for label in SCORED_LABELS {
        if roles.has(label) || (label == Label::Store && needs_no_store) {
            continue;
        }
        let mut extended = Vec::new();
        for candidate in likeliest_candidates(roles, label, has_size_column) {
            extended.extend(readings.iter().filter_map(|reading| with_candidate(reading, label, &candidate)));
        }
        // The readings that give this label no column stay too.
        extended.append(&mut readings);
        readings = extended;
    }
    let periods: Vec<&Column<'_>> = roles.open.iter().copied().filter(|column| column.is_period()).collect();
    for reading in &mut readings {
        reading.add_joint_evidence(roles, &periods);
    }
    readings.sort_by(|a, b| b.score.total_cmp(&a.score));
    readings
}

/// The open columns that score best for the label, best first.
fn likeliest_candidates<'t, 'a>(roles: &Roles<'t, 'a>, label: Label, has_size_column: bool) -> Vec<Candidate<'t, 'a>> {
    let mut candidates = Vec::new();
    for &column in &roles.open {
        if let Some(evidence) = evidence_for(column, label, &roles.traits, has_size_column)
            && evidence.score > -CLEAR_LEAD
        {
            candidates.push(Candidate { column, evidence });
        }
    }
    if label == Label::Store {
        // No guess competes with a header that plainly names the stores, or with stores that plainly run across.
        let has_plain_header =
            candidates.iter().any(|Candidate { evidence, .. }| evidence.is_headed && evidence.score > 4.0);
        if has_plain_header || (has_size_column && headers_are_plainly_stores(roles)) {
            candidates.retain(|candidate| candidate.evidence.is_headed);
        }
    }
    candidates.sort_by(|a, b| b.evidence.score.total_cmp(&a.evidence.score));
    candidates.truncate(MOST_CANDIDATES);
    candidates
}

/// What speaks for giving the column, taken alone, one of the [`SCORED_LABELS`]. None if it cannot have that label.
fn evidence_for(column: &Column<'_>, label: Label, traits: &TableTraits, has_size_column: bool) -> Option<Evidence> {
    if let Some(unfolded_label) = column.unfolded_label() {
        let points = if label == Label::Size { 11.0 } else { 3.0 };
        return (label == unfolded_label).then(|| Evidence::of(points, "it is a part of the text there"));
    }
    match label {
        Label::Size => as_size(column, traits),
        _ if column.filled == 0 => None,
        Label::Store => as_store(column, traits, has_size_column && !traits.has_size_headers),
        Label::Style => as_style(column, traits),
        _ => as_colour(column, traits),
    }
}

/// The reading with the candidate as its column for the label. None if it already uses that column.
fn with_candidate<'t, 'a>(
    reading: &Reading<'t, 'a>,
    label: Label,
    candidate: &Candidate<'t, 'a>,
) -> Option<Reading<'t, 'a>> {
    if reading.columns.values().any(|column| column.index == candidate.column.index) {
        return None;
    }
    let mut reading = reading.clone();
    reading.score += candidate.evidence.score;
    reading.columns[label] = Some(candidate.column);
    reading.evidence[label] = Some(candidate.evidence.clone());
    Some(reading)
}

/// Whether the `rival` has another column for the label than the `best` reading, and that would give another demand.
pub(super) fn disagree<'t, 'a>(best: &Reading<'t, 'a>, rival: &Reading<'t, 'a>, label: Label) -> bool {
    let best_column = best.columns[label];
    let rival_column = rival.columns[label];
    if best_column.map(|column| column.index) == rival_column.map(|column| column.index) {
        return false;
    }
    if label == Label::Store {
        return give_different_stores(best_column, rival_column);
    }
    // A table without a column for the label is read in another shape, and any doubt is raised there.
    let (Some(best_column), Some(rival_column)) = (best_column, rival_column) else { return false };
    if label == Label::Size {
        // The same sizes in another scale tell hardly any more items apart.
        let item = || best.columns.item_values().copied();
        return 50 * Grouping::by(item().chain([rival_column])).count() > 51 * Grouping::by(item()).count();
    }
    // A style's code and its name may differ a little in how finely they divide the range.
    !best_column.determines(rival_column) && !rival_column.determines(best_column)
}

fn give_different_stores(best: Option<&Column<'_>>, rival: Option<&Column<'_>>) -> bool {
    // Two stores may have one name, but not one number, so the finer of two columns that are headed alike is right.
    if let (Some(best), Some(rival)) = (best, rival)
        && best.meaning.is_some()
        && best.meaning == rival.meaning
        && best.determines(rival)
    {
        return false;
    }
    Grouping::by(best) != Grouping::by(rival)
}
