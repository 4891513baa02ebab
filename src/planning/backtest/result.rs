//! A backtest's result, in words and tables.

use serde::Serialize;

use crate::error::Note;
use crate::io::numbers::Real;
use crate::io::text::printable;
use crate::io::version::Version;
use crate::planning::made_with::MadeWith;
use crate::report::table::{Cell, Table, row};
use crate::report::words::counted;

/// What the result does not show.
pub(super) const CAVEAT: &str = "Each method was told the style's true total, so only the spread over stores and sizes is \
judged. The later sales are taken for the demand, though they fall short of it wherever a size sold out.";

/// What each way of planning would have cost.
#[derive(Clone, Debug, Serialize)]
pub struct Backtest {
    pub(super) version: Version,
    pub(super) sales: String,
    pub(super) until: String,
    pub(super) styles: Vec<StyleResult>,
    pub(super) notes: Vec<String>,
    #[serde(skip)]
    pub(super) made_with: MadeWith,
}

/// One style's realised costs.
#[derive(Clone, Debug, Serialize)]
pub struct StyleResult {
    /// Its name.
    pub style: String,
    /// What it sold from the date on.
    pub units_sold: u64,
    /// The cost of the plan for each store's own past sales, scaled to that total.
    pub history: f64,
    /// The cost of one pack for each colour, sent to the stores by their past sales.
    pub ratio_pack: f64,
    /// The cost of the plan for the forecast.
    pub forecast: f64,
    pub(super) sizes: Vec<SizeShares>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct SizeShares {
    pub size: String,
    pub before: f64,
    pub forecast: f64,
    pub after: f64,
}

/// In percent of the other's cost; none if that is 0.
pub(super) fn saving(forecast: f64, other: f64) -> Option<f64> {
    (other > 0.0).then(|| 100.0 * (other - forecast) / other)
}

impl Backtest {
    /// Each style that was tested.
    pub fn styles(&self) -> &[StyleResult] {
        &self.styles
    }

    /// What was left out or assumed. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The same as typed values, for a client that has no flags.
    pub fn typed_notes(&self) -> &[Note] {
        &self.made_with.notes
    }

    /// The costs on history, with a ratio pack and on the forecast.
    pub(super) fn totals(&self) -> [f64; 3] {
        let sum = |cost: fn(&StyleResult) -> f64| (self.styles.iter().map(cost).sum::<f64>() * 1e6).round() / 1e6;
        [sum(|own| own.history), sum(|own| own.ratio_pack), sum(|own| own.forecast)]
    }

    /// What planning on the forecast would have saved, in a sentence or two.
    pub fn verdict(&self) -> String {
        let [history, ratio_pack, forecast] = self.totals();
        let against = |other: f64| match saving(forecast, other) {
            _ if forecast == other => "the same as".to_owned(),
            None => "more than".to_owned(),
            Some(percent) => format!("{:.1}% {} than", percent.abs(), if percent > 0.0 { "less" } else { "more" }),
        };
        let wins = self.styles.iter().filter(|own| own.forecast < own.history.min(own.ratio_pack)).count();
        let opening = if forecast < history.min(ratio_pack) { "" } else { "The forecast brings no saving here. " };
        format!(
            "{opening}Planning on the forecast would have cost {} planning on raw history, and {} one ratio pack for all. It was the cheapest for {wins} of {}.",
            against(history),
            against(ratio_pack),
            counted(self.styles.len(), "styles")
        )
    }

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
        let styles = self
            .styles
            .iter()
            .map(|own| (own.style.as_str(), own.units_sold, [own.history, own.ratio_pack, own.forecast]));
        let all = ("Total", self.styles.iter().map(|own| own.units_sold).sum(), self.totals());
        for (name, units, [history, ratio_pack, forecast]) in styles.chain([all]) {
            let [a, b] =
                [history, ratio_pack].map(|other| saving(forecast, other).map(|percent| Cell::Rounded(percent, 1)));
            let [history, ratio_pack, forecast] = [history, ratio_pack, forecast].map(|cost| Cell::cost(Real(cost)));
            table.push(row![name, units, history, ratio_pack, forecast, a, b]);
        }
        Table { totals: 1, ..table }
    }

    pub(super) fn tables(&self) -> [Table; 4] {
        let mut summary = Table::new("Summary", ["figure", "value"]);
        let lines = [
            ("sales", self.sales.clone()),
            ("priced from", self.until.clone()),
            ("result", self.verdict()),
            ("method", CAVEAT.to_owned()),
        ];
        lines
            .into_iter()
            .chain(self.made_with.assumptions().into_iter().map(|note| ("note", note)))
            .for_each(|(label, text)| summary.push(row![label, text]));
        let mut curves = Table::new("Size curves", ["style", "size", "sold before, %", "forecast, %", "sold after, %"]);
        for (style, own) in self.styles.iter().flat_map(|style| style.sizes.iter().map(|own| (&style.style, own))) {
            let [before, forecast, after] =
                [own.before, own.forecast, own.after].map(|share| Cell::Rounded(100.0 * share, 1));
            curves.push(row![style, &own.size, before, forecast, after]);
        }
        [summary, self.table(), curves, self.made_with.sheet(false)]
    }

    /// The result in brief, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        format!("{}\n{CAVEAT}\n\n{}", printable(&self.verdict()), self.table().to_text(width))
    }
}
