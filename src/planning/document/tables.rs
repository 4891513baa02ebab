//! A plan as the tables of a workbook or a CSV file.

use super::Document;
use crate::family::interface::Reporting;
use crate::report::table::{Cell, Table, row};
use crate::report::words::gap;

impl<F: Reporting> Document<'_, F> {
    pub fn tables(&self) -> Vec<Table> {
        let mut tables = vec![self.summary_table()];
        if let Some(plan) = self.plan {
            tables.extend(self.instance.tables(plan));
        }
        if let Some(limit_costs) = self.limit_costs() {
            tables.push(limit_costs);
        }
        if let Some(sweep) = self.sweep {
            tables.push(sweep.table());
        }
        tables.push(self.made_with.sheet());
        tables
    }

    fn summary_table(&self) -> Table {
        let mut table = Table::new("Summary", ["figure", "value"]);
        table.push(row!["instance", self.instance.name()]);
        table.push(row!["read", self.instance.outline()]);
        for note in self.made_with.assumptions() {
            table.push(row!["note", note]);
        }
        for warning in &self.warnings {
            table.push(row!["warning", warning]);
        }
        for figure in self.all_figures() {
            table.push(row![figure.label_with_unit(), figure.value]);
        }

        table.push(row!["result", self.verdict()]);
        if let Some(meaning) = self.meaning_of_bound() {
            table.push(row!["meaning", meaning]);
        }
        if let Some(evidence) = self.evidence() {
            table.push(row!["evidence", evidence]);
        }
        if self.is_optimal() {
            table.push(row!["optimal", "proven"]);
        } else if let (Some(objective), Some(bound)) = (self.summary.objective, self.summary.bound) {
            // The gap is rounded up, so that it never claims more than is proven.
            let percent = (10.0 * gap(objective.0, bound.0)).ceil() / 10.0;
            table.push(row!["bound", Cell::cost(bound)]);
            table.push(row!["gap, %", Cell::Rounded(percent, 1)]);
        }
        table
    }
}
