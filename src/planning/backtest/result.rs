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
    /// The units that the plan for the forecast buys.
    pub units_bought: u64,
    /// How many of those would have sold.
    pub units_bought_and_sold: u64,
    /// The part of the stores and items whose sales fell within the forecast's 80% interval.
    pub intervals_held: f64,
    /// The part that should have. It is above 80%, since an interval ends at whole units.
    pub intervals_expected: f64,
    #[serde(skip)]
    pub(super) cells: usize,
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
            "{opening}Planning on the forecast would have cost {} planning on raw history, and {} one ratio pack for all. It was the cheapest for {wins} of {}. {}",
            against(history),
            against(ratio_pack),
            counted(self.styles.len(), "styles"),
            self.calibration()
        )
    }

    /// The parts of all cells whose intervals held, and should have.
    fn coverage(&self) -> [f64; 2] {
        let mean = |part: fn(&StyleResult) -> f64| {
            let cells = self.styles.iter().map(|own| own.cells as f64);
            self.styles.iter().zip(cells.clone()).map(|(own, cells)| part(own) * cells).sum::<f64>()
                / cells.sum::<f64>().max(1.0)
        };
        [mean(|own| own.intervals_held), mean(|own| own.intervals_expected)]
    }

    fn calibration(&self) -> String {
        let [held, expected] = self.coverage().map(|part| 100.0 * part);
        // A miss rate that is off by half is no accident.
        let meaning = match (100.0 - held) / (100.0 - expected).max(1.0) {
            1.5.. => "so the forecast is too sure of itself",
            ..0.5 => "so the forecast is more cautious than it need be",
            _ => "so they held",
        };
        format!(
            "Its intervals took in {held:.0}% of the stores' sales of an item, against {expected:.0}% expected, {meaning}."
        )
    }

    /// What the plan for the forecast bought and would have sold, and whether the forecast's intervals held.
    pub fn buy_table(&self) -> Table {
        let headers =
            ["style", "demand", "units bought", "of which sold", "left over", "within the interval, %", "expected, %"];
        let mut table = Table::new("Bought and sold", headers);
        let figures = |own: &StyleResult| [own.units_sold, own.units_bought, own.units_bought_and_sold];
        let sums = [0, 1, 2].map(|place| self.styles.iter().map(|own| figures(own)[place]).sum());
        let styles = self
            .styles
            .iter()
            .map(|own| (own.style.as_str(), figures(own), [own.intervals_held, own.intervals_expected]));
        for (name, [demand, bought, sold], parts) in styles.chain([("Total", sums, self.coverage())]) {
            let [held, expected] = parts.map(|part| Cell::Rounded(100.0 * part, 1));
            table.push(row![name, demand, bought, sold, bought - sold, held, expected]);
        }
        Table { totals: 1, ..table }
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

    pub(super) fn tables(&self) -> [Table; 5] {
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
        [summary, self.table(), self.buy_table(), curves, self.made_with.sheet(false)]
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
}
