//! A plan in brief, for a terminal.

use super::{BRIEF_ROWS, Document};
use crate::family::interface::{Headlines, Reporting};
use crate::io::summary::Baseline;
use crate::io::text::printable;
use crate::report::summary::engine_table;
use crate::report::table::Cell;
use crate::report::words::counted;

impl<F: Reporting> Document<'_, F> {
    /// The tables are wrapped to a `width` in columns, if one is given.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let mut text = format!("{}: {}\n", printable(self.instance.name()), self.verdict());
        if let Some(evidence) = self.evidence() {
            text += &format!("{evidence}\n");
        }
        if !self.is_optimal()
            && let Some(meaning) = self.meaning_of_bound()
        {
            text += &format!("{meaning}\n");
        }
        if let Some(baseline) = &self.summary.baseline {
            text += &format!("{}\n", saving_line(baseline));
        }
        if let Some(plan) = self.plan {
            text += &format!("{}\n", headlines_line(self.headlines()));
            text += &format!("\n{}", self.instance.overview(plan).to_text(width));
            if let Some(limit_costs) = self.limit_costs() {
                text += &format!("\n{}", limit_costs.first_rows(BRIEF_ROWS).to_text(width));
            }
        }
        if !self.summary.engines.is_empty() {
            text += &format!("\n{}", engine_table(self.summary).to_text(width));
        }
        text
    }
}

fn saving_line(baseline: &Baseline) -> String {
    let percent = 100.0 * baseline.saving.0 / baseline.objective.0.max(f64::MIN_POSITIVE);
    let saving = Cell::cost(baseline.saving);
    let objective = Cell::cost(baseline.objective);
    format!("saving {saving} ({percent:.1}%) against the baseline's {objective}")
}

/// Such as "fill rate 98.5%, 3 pack types".
fn headlines_line(headlines: Headlines) -> String {
    let rates = headlines.rates.iter().map(|rate| format!("{} {}{}", rate.label, rate.value, rate.unit.text()));
    let counts = headlines.counts.iter().map(|count| counted(&count.value, count.label));
    rates.chain(counts).collect::<Vec<_>>().join(", ")
}
