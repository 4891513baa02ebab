//! A plan as the tables of a workbook or a CSV file.

use super::Document;
use crate::family::interface::Reporting;
use crate::io::numbers::Real;
use crate::io::summary::PlanStatus;
use crate::report::claims::scope;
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
        self.add_bounds(&mut table);
        table
    }

    /// Adds the proof, or else the run's bound and the verified one, each with its gap.
    fn add_bounds(&self, table: &mut Table) {
        let summary = self.summary;
        let Some(objective) = summary.objective else { return };
        if self.is_optimal() {
            table.push(row!["optimal", format!("proven{}", scope(summary.proven_restrictions()))]);
            return;
        }
        let add_bound = |table: &mut Table, kind: &str, bound: Real| {
            // The gap is rounded up, so that it never claims more than the bound does.
            let percent = (10.0 * gap(objective.0, bound.0)).ceil() / 10.0;
            table.push(row![format!("{kind}bound"), Cell::cost(bound)]);
            table.push(row![format!("{kind}gap, %"), Cell::Rounded(percent, 1)]);
        };
        let claim = format!("claimed by the run{}, and not verified", scope(&summary.restrictions));
        if summary.status == PlanStatus::Optimal {
            table.push(row!["optimal", claim]);
        } else if let Some(bound) = summary.bound {
            if summary.unverified_bound().is_some() {
                table.push(row!["bound and gap", claim]);
            }
            add_bound(table, "", bound);
        }
        if let Some(bound) = summary.verified.as_ref().and_then(|verified| verified.bound) {
            add_bound(table, "verified ", bound);
        }
    }
}
