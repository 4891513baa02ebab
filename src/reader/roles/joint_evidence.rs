//! A reading of a table, which is a choice of columns for its labels, and the part of its score that shows only in how
//! those columns vary with each other.

use super::column_roles::Roles;
use super::evidence::Evidence;
use super::grouping::Grouping;
use crate::reader::tables::column::Column;
use crate::reader::words::labels::{Label, Labels};
use crate::reader::words::vocabulary::Term;

/// A column, or none, for each label.
#[derive(Clone, Default)]
pub(super) struct Reading<'t, 'a> {
    pub columns: Labels<&'t Column<'a>>,
    pub evidence: Labels<Evidence>,
    pub score: f64,
}

impl<'t, 'a> Reading<'t, 'a> {
    /// Adjusts a score that is so far the sum of its columns' scores. `periods` are the columns of dates and orders.
    pub fn add_joint_evidence(&mut self, roles: &Roles<'t, 'a>, periods: &[&'t Column<'a>]) {
        let mut penalty = self.penalty_for_style(roles);
        let Some(store) = self.columns[Label::Store] else {
            // A system that has a column for the store, and leaves it blank, knows of none.
            let has_blank_stores =
                roles.open.iter().any(|column| column.filled == 0 && column.term() == Some(Term::Store));
            self.score += 2.8 * f64::from(has_blank_stores) - penalty;
            return;
        };
        // With a row for each store, a column of colours or sizes only describes the stores, as a grade does.
        if !store.repeats && store.filled_in_sample() == store.sampled_rows() {
            let unheaded = [Label::Colour, Label::Size].into_iter().filter(|&label| self.rests_on_values_alone(label));
            penalty += 6.0 * unheaded.count() as f64;
        }
        if self.is_guess(Label::Store) && self.is_property_of_style(store) {
            penalty += 1.5;
        }
        if counts_stores(store, roles) {
            penalty += 8.0;
        }
        if self.store_needs_support(store, roles) && self.tells_rows_apart(store, periods) {
            self.score += if self.is_guess(Label::Store) { 2.5 } else { 1.0 };
            self.evidence[Label::Store].get_or_insert_default().reasons.push("it tells the rows apart");
        }
        self.score -= penalty;
    }

    /// Whether the label has a column that no header or option names outright.
    fn is_guess(&self, label: Label) -> bool {
        self.evidence[label].as_ref().is_some_and(|evidence| !evidence.is_headed)
    }

    /// Whether the label's column is a guess whose header has no word for any label.
    fn rests_on_values_alone(&self, label: Label) -> bool {
        let has_no_label_word = |column: &Column<'_>| column.phrase.known.iter().all(|word| !word.term.is_label());
        self.is_guess(label)
            && self.columns[label].is_some_and(|column| !column.is_unfolded() && has_no_label_word(column))
    }

    /// The points against a column of styles that rather names single items. A style that the user named loses none.
    fn penalty_for_style(&self, roles: &Roles<'_, '_>) -> f64 {
        let Some(style) = self.columns[Label::Style] else { return 0.0 };
        if roles.has(Label::Style) {
            return 0.0;
        }
        let size = self.columns[Label::Size];
        let has_one_size_each = size.is_some_and(|size| size.distinct > 1 && style.determines(size));
        let is_needless = if roles.traits.has_size_headers {
            self.columns[Label::Colour].is_some()
        } else {
            has_one_size_each || size.is_none_or(|size| size.term() == Some(Term::Code))
        };
        if style.term() == Some(Term::Code) && is_needless {
            4.0
        } else if has_one_size_each {
            1.2
        } else {
            0.0
        }
    }

    /// Whether the column goes with the style, as its brand or its type does.
    fn is_property_of_style(&self, column: &Column<'_>) -> bool {
        self.columns[Label::Style]
            .is_some_and(|style| style.repeats && style.distinct > 2 * column.distinct && style.determines(column))
    }

    /// Whether the header of the stores is weak enough for their values to matter.
    fn store_needs_support(&self, store: &Column<'_>, roles: &Roles<'_, '_>) -> bool {
        if !self.is_guess(Label::Store) {
            return store.meaning.is_some_and(|meaning| meaning.tier > 1);
        }
        // Unknown numbers amid the columns would tell rows apart just as well if they were an item's or a line's.
        store.term().is_some() || store.is_text() || store.index == roles.traits.first_column
    }

    /// Whether the items and periods alone leave rows alike, and with the stores nearly every row is different.
    fn tells_rows_apart(&self, store: &'t Column<'a>, periods: &[&'t Column<'a>]) -> bool {
        let item = [Label::Style, Label::Colour, Label::Size, Label::Code].map(|label| self.columns[label]);
        let others = || item.into_iter().flatten().chain(periods.iter().copied());
        let groups_without_store = Grouping::by(others()).count();
        let groups_with_store = Grouping::by(others().chain([store])).count();
        let rows = store.sampled_rows();
        // Blank labels and totals leave a few rows alike.
        groups_with_store > groups_without_store
            && 10 * groups_with_store >= 9 * rows
            && (store.repeats || self.columns[Label::Size].is_none() || rows < 6)
    }
}

/// Beside the name of a cluster or a region, a column "Stores" of numbers says how many it has.
fn counts_stores(column: &Column<'_>, roles: &Roles<'_, '_>) -> bool {
    let has_clusters = roles.open.iter().any(|other| other.term() == Some(Term::Descriptive) && other.is_text());
    column.is_named("stores") && !column.is_text() && has_clusters
}
