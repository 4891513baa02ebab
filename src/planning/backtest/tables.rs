//! A backtest's result as tables.

use super::result::{Backtest, CAVEAT, Costs, Coverage, StyleResult, saving};
use crate::io::numbers::Real;
use crate::io::text::printable;
use crate::report::table::{Cell, Table, row};

impl Backtest {
    /// The realised costs, by style and in all.
    pub fn table(&self) -> Table {
        let headers = [
            "style",
            "units sold",
            "raw history",
            "one ratio pack",
            "forecast",
            "saving on history, %",
            "saving on ratio pack, %",
        ];
        let mut table = Table::new("Realised cost", headers);
        for style in &self.styles {
            table.push(cost_row(&style.style, style.units_sold, style.costs()));
        }
        table.push(cost_row("Total", self.total_units(|style| style.units_sold), self.total_costs()));
        Table { totals: 1, ..table }
    }

    /// What the plan for the forecast bought and would have sold, and whether the forecast's intervals held.
    pub fn buy_table(&self) -> Table {
        let headers =
            ["style", "demand", "units bought", "of which sold", "left over", "within the interval, %", "expected, %"];
        let mut table = Table::new("Bought and sold", headers);
        for style in &self.styles {
            table.push(buy_row(
                &style.style,
                style.units_sold,
                style.units_bought,
                style.units_bought_and_sold,
                style.coverage(),
            ));
        }
        let demand = self.total_units(|style| style.units_sold);
        let bought = self.total_units(|style| style.units_bought);
        let sold = self.total_units(|style| style.units_bought_and_sold);
        table.push(buy_row("Total", demand, bought, sold, self.total_coverage()));
        Table { totals: 1, ..table }
    }

    /// The result in brief, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        format!(
            "{}\n{CAVEAT}\n\n{}\n{}",
            printable(&self.verdict()),
            self.table().to_text(width),
            self.buy_table().to_text(width)
        )
    }

    /// Every table, for a workbook or a CSV file.
    pub(super) fn tables(&self) -> [Table; 5] {
        [self.summary_table(), self.table(), self.buy_table(), self.size_table(), self.made_with.sheet()]
    }

    fn summary_table(&self) -> Table {
        let mut table = Table::new("Summary", ["figure", "value"]);
        table.push(row!["sales", &self.sales]);
        table.push(row!["priced from", &self.until]);
        table.push(row!["result", self.verdict()]);
        table.push(row!["method", CAVEAT]);
        for note in self.made_with.assumptions() {
            table.push(row!["note", note]);
        }
        table
    }

    fn size_table(&self) -> Table {
        let mut table = Table::new("Size curves", ["style", "size", "sold before, %", "forecast, %", "sold after, %"]);
        for style in &self.styles {
            for shares in &style.sizes {
                let [before, forecast, after] = [shares.before, shares.forecast, shares.after].map(percent);
                table.push(row![&style.style, &shares.size, before, forecast, after]);
            }
        }
        table
    }

    fn total_units(&self, units_of: fn(&StyleResult) -> u64) -> u64 {
        self.styles.iter().map(units_of).sum()
    }
}

fn cost_row(name: &str, units_sold: u64, costs: Costs) -> Vec<Cell> {
    let cost = |cost: f64| Cell::cost(Real(cost));
    let saving_on = |other: f64| saving(costs.forecast, other).map(|percent| Cell::Rounded(percent, 1));
    row![
        name,
        units_sold,
        cost(costs.history),
        cost(costs.ratio_pack),
        cost(costs.forecast),
        saving_on(costs.history),
        saving_on(costs.ratio_pack)
    ]
}

fn buy_row(name: &str, demand: u64, bought: u64, sold: u64, coverage: Coverage) -> Vec<Cell> {
    row![name, demand, bought, sold, bought - sold, percent(coverage.held), percent(coverage.expected)]
}

fn percent(part: f64) -> Cell {
    Cell::Rounded(100.0 * part, 1)
}
