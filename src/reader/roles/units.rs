//! Which columns count the units.

use super::assignment::Roles;
use super::evidence::{CLEAR_LEAD, Evidence};
use super::quantities::Quantity;
use crate::error::{Error, Notes, Result};
use crate::reader::tables::profile::{Column, is_dated};
use crate::reader::tables::sums::is_sum_of;
use crate::reader::words::colours::is_colour;
use crate::reader::words::labels::{Label, Wanted};
use crate::reader::words::vocabulary::{List, Term};

impl<'t, 'a> Roles<'t, 'a> {
    /// None at all if each row is one unit.
    pub fn quantities(&self, wanted: Wanted, notes: &mut Notes) -> Result<Vec<Quantity>> {
        let is_listed = |column: &&Column<'_>| self.options.item_columns.iter().any(|name| column.is_named(name));
        let listed: Vec<&Column<'_>> = self.open.iter().copied().filter(is_listed).collect();
        let size = self.labels[Label::Size].or(self.labels[Label::Code]);
        let is_matrix = |size: &Column<'_>| {
            size.term() == Some(Term::FirstSize)
                || self.labels[Label::Store].is_some()
                || self.labels[Label::Size].is_none()
        };
        match size {
            None if listed.is_empty() && self.setting.is_sized => self.sizes_across(self.sized(wanted, notes)?),
            None if listed.is_empty() => self.sizes_across(self.freely_named()?),
            None => self.sizes_across(listed),
            Some(_) if self.options.stores_across => self.stores_across(wanted),
            Some(size)
                if self.setting.is_sized
                    && self.options.quantity_column.is_none()
                    && is_matrix(size)
                    && self.labels[Label::Size].is_some() =>
            {
                let columns = if listed.is_empty() { self.sized(wanted, notes)? } else { listed };
                Ok(columns.into_iter().map(|own| Quantity::of(own).with(Label::SecondSize, own.name())).collect())
            }
            Some(_) if listed.len() == 1 => Ok(vec![Quantity::of(listed[0])]),
            Some(_) if listed.is_empty() => self.beside_sizes(wanted, notes),
            Some(_) => Ok(listed.into_iter().map(|own| Quantity::of(own).with(Label::Colour, own.name())).collect()),
        }
    }

    /// With a row for each size, there is one column of units, or one for each colour, week or store, or none.
    fn beside_sizes(&self, wanted: Wanted, notes: &mut Notes) -> Result<Vec<Quantity>> {
        let counted = |own: &Column<'_>, reasons| Ok(vec![Quantity { reasons, ..Quantity::of(own) }]);
        if let Some(name) = &self.options.quantity_column {
            return counted(self.table.named("quantity_column", name)?, vec!["it was named"]);
        }
        let unknown: Vec<&Column<'_>> =
            self.counting().into_iter().filter(|own| own.meaning.is_none() && own.filled > 0).collect();
        if let Some(series) = self.series(&unknown, wanted, notes)? {
            return Ok(series);
        }
        let weigh = |&own: &&'t Column<'a>| Some((own, self.setting.as_units(own, self.open.len() == 1)?));
        let mut candidates: Vec<(&Column<'_>, Evidence)> =
            self.open.iter().filter_map(weigh).filter(|own| own.1.score > -CLEAR_LEAD).collect();
        let has_stock =
            wanted == Wanted::Demand && self.open.iter().any(|own| own.term() == Some(Term::Stock) && own.filled > 0);
        let is_rivalled = candidates.iter().filter(|own| own.1.is_headed).count() > 1;
        for (own, evidence) in &mut candidates {
            // Beside stock, units that are reserved or delivered are likely to be stock too.
            if has_stock && List::OtherCounts.is_in(own.name()) {
                evidence.score = evidence.score.min(0.0);
            }
            // A figure that is the same for an item in every store is the item's, such as its supply.
            if is_rivalled && self.is_figure_of_items(own) {
                evidence.score -= 1.2 * CLEAR_LEAD;
            }
            // The columns that it is the sum of may be stores or colours.
            let is_total = own.term() == Some(Term::Total) && !unknown.is_empty();
            if is_total || (self.labels[Label::Store].is_none() && is_sum_of(self.table, own, &unknown)) {
                evidence.score = if is_total { -CLEAR_LEAD } else { 0.0 };
            }
        }
        candidates.retain(|own| own.1.score > -CLEAR_LEAD);
        candidates.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
        let Some((best, evidence)) = candidates.first().cloned() else { return self.one_for_each_row(notes) };
        let are_equal = |own: &Column<'_>| {
            self.table
                .body()
                .all(|row| row.get(own.index).map(|cell| cell.text) == row.get(best.index).map(|cell| cell.text))
        };
        candidates.retain(|(own, theirs)| {
            theirs.score > evidence.score - CLEAR_LEAD && (own.index == best.index || !are_equal(own))
        });
        if candidates.len() == 1 && evidence.score >= CLEAR_LEAD {
            notes.extend(
                ((!evidence.is_headed && best.meaning.is_some()) || List::OtherCounts.is_in(best.name()))
                    .then(|| format!("read {:?} as units", best.name())),
            );
            return counted(best, evidence.reasons);
        }
        candidates.sort_by_key(|own| own.0.index);
        let columns: Vec<&Column<'_>> = candidates.into_iter().map(|own| own.0).collect();
        let shown: Vec<String> = columns.iter().take(5).map(|own| own.with_examples()).collect();
        let cause = format!(
            "{} could be the {}",
            shown.join(" or "),
            if wanted == Wanted::Demand { "demand" } else { "stock" }
        );
        let error = self.table.error_at(columns[columns.len().min(2) - 1], cause);
        let is_stock = wanted == Wanted::Demand && columns.iter().all(|own| own.term() == Some(Term::Stock));
        let error = if is_stock {
            error
                .map(|note| note.text(", but it looks like stock"))
                .advise("give the file as {stock} beside the demand")
        } else {
            error
        };
        let error = self.or_choose_units(error, &columns);
        if evidence.score >= CLEAR_LEAD || !self.setting.lists_transactions {
            return Err(error);
        }
        let ignored =
            self.options.ignore_columns.iter().map(String::as_str).chain(columns.iter().map(|own| own.name()));
        let error = error.advise("leave them out with {ignore_columns} if each row is one unit");
        Err(error.or_choose("Each row is one unit", "ignore_columns", serde_json::Value::from_iter(ignored)))
    }

    /// Several columns of units, if their headers show them to be cups, weeks, colours or stores.
    fn series(&self, unknown: &[&Column<'_>], wanted: Wanted, notes: &mut Notes) -> Result<Option<Vec<Quantity>>> {
        let each = |label: Label| Some(unknown.iter().map(|own| Quantity::of(own).with(label, own.name())).collect());
        let weeks: Vec<&Column<'_>> =
            self.counting().into_iter().filter(|own| own.heading.is_some_and(is_dated)).collect();
        let is_band = self.labels[Label::Size].is_some_and(|size| size.term() == Some(Term::FirstSize));
        let colours = unknown.iter().filter(|own| is_colour(own.name())).count();
        Ok(if is_band && unknown.len() >= 2 && unknown.iter().all(|own| own.name().len() <= 2) {
            each(Label::SecondSize)
        } else if weeks.len() >= 2 && unknown.iter().all(|own| own.heading.is_some_and(is_dated)) {
            notes.push(format!("added up the {} columns from {:?} on", weeks.len(), weeks[0].name()));
            Some(
                weeks
                    .into_iter()
                    .map(|own| Quantity { period: Some(own.name().to_owned()), ..Quantity::of(own) })
                    .collect(),
            )
        } else if self.labels[Label::Colour].is_none() && unknown.len() >= 2 && 2 * colours >= unknown.len() {
            each(Label::Colour)
        } else if self.labels[Label::Store].is_none() && !self.options.one_order && self.are_plainly_stores() {
            Some(self.stores_across(wanted)?)
        } else {
            None
        })
    }

    /// Where no column could hold units.
    fn one_for_each_row(&self, notes: &mut Notes) -> Result<Vec<Quantity>> {
        let is_tally = self.labels[Label::Store].is_none()
            && self.labels[Label::Size].is_some_and(|size| size.repeats && size.holds_sizes());
        if self.setting.is_log || self.options.sum_repeats || (is_tally && self.counting().is_empty()) {
            notes.push("no column holds quantities, so each row counts as one unit".to_owned());
            return Ok(Vec::new());
        }
        let error = self.or_choose_units(self.table.error("found no column of quantities"), &self.counting());
        Err(error.advise("count the rows with {sum_repeats=true}").or_choose(
            "Each row is one unit sold",
            "sum_repeats",
            true,
        ))
    }

    /// Adds a choice of each of the columns for the units, and of their all being something else.
    fn or_choose_units(&self, error: Error, columns: &[&Column<'_>]) -> Error {
        let names = || columns.iter().map(|own| own.name());
        let label = |name: &str| format!("The units are in {name:?}");
        let mut error = match columns.is_empty() {
            true => error,
            false => {
                error.advise("name the units with {quantity_column}").or_choose_among("quantity_column", names(), label)
            }
        };
        let may_be_names = !self.setting.lists_transactions && columns.iter().any(|own| own.meaning.is_none());
        if columns.len() > 1 && may_be_names {
            error = error.advise("list them with {item_columns} if they are colours").or_choose(
                "These columns are colours",
                "item_columns",
                serde_json::Value::from_iter(names()),
            );
        }
        match (self.labels[Label::Store].is_none() || self.store_is_guessed()) && may_be_names {
            true => error.advise("give {stores_across=true} if they are stores").or_choose(
                "These columns are stores",
                "stores_across",
                true,
            ),
            false => error,
        }
    }
}
