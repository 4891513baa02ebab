//! A backtest's result, and what it comes to in words.

use serde::Serialize;

use crate::error::Note;
use crate::io::version::Version;
use crate::planning::made_with::MadeWith;
use crate::report::words::counted;

/// What the result does not show.
pub(super) const CAVEAT: &str = "Each method was told the style's true total, so only the spread over stores and sizes is \
judged. The later sales are taken for the demand, though they fall short of it wherever a size sold out.";

/// What each way of planning would have cost.
#[derive(Clone, Debug, Serialize)]
pub struct Backtest {
    pub(super) version: Version,
    /// The name of the file of sales.
    pub(super) sales: String,
    /// The first date whose sales the plans did not see.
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
    /// How many of the units bought would have sold.
    pub units_bought_and_sold: u64,
    /// The part of the stores and items whose sales fell within the forecast's 80% interval.
    pub intervals_held: f64,
    /// The part that should have fallen within the interval. It is above 80%, since an interval ends at whole units.
    pub intervals_expected: f64,
    /// The number of pairs of a store and an item that have an interval.
    #[serde(skip)]
    pub(super) cells: usize,
    pub(super) sizes: Vec<SizeShares>,
}

/// One size's share of a style over all stores: as sold before the date, as forecast, and as sold after it.
#[derive(Clone, Debug, Serialize)]
pub(super) struct SizeShares {
    pub size: String,
    pub before: f64,
    pub forecast: f64,
    pub after: f64,
}

/// The realised cost of each way of planning.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    pub history: f64,
    pub ratio_pack: f64,
    pub forecast: f64,
}

impl Costs {
    fn is_forecast_cheapest(self) -> bool {
        self.forecast < self.history.min(self.ratio_pack)
    }
}

/// The part of the sales that fell within the forecast's intervals, and the part that should have.
#[derive(Clone, Copy)]
pub(super) struct Coverage {
    pub held: f64,
    pub expected: f64,
}

impl StyleResult {
    pub(super) fn costs(&self) -> Costs {
        Costs { history: self.history, ratio_pack: self.ratio_pack, forecast: self.forecast }
    }

    pub(super) fn coverage(&self) -> Coverage {
        Coverage { held: self.intervals_held, expected: self.intervals_expected }
    }
}

/// What the `forecast`'s cost saves, in percent of the `other` cost, unless that is 0.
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

    /// The notes as typed values, for a client that has no flags.
    pub fn typed_notes(&self) -> &[Note] {
        &self.made_with.notes
    }

    pub(super) fn total_costs(&self) -> Costs {
        // Rounding removes the noise of adding floats, so that equal totals compare as equal.
        let total = |cost: fn(&StyleResult) -> f64| (self.styles.iter().map(cost).sum::<f64>() * 1e6).round() / 1e6;
        Costs {
            history: total(|style| style.history),
            ratio_pack: total(|style| style.ratio_pack),
            forecast: total(|style| style.forecast),
        }
    }

    /// The coverage of all styles together, where each counts by its number of cells.
    pub(super) fn total_coverage(&self) -> Coverage {
        let cells: f64 = self.styles.iter().map(|style| style.cells as f64).sum();
        let mean = |part: fn(&StyleResult) -> f64| {
            self.styles.iter().map(|style| part(style) * style.cells as f64).sum::<f64>() / cells.max(1.0)
        };
        Coverage { held: mean(|style| style.intervals_held), expected: mean(|style| style.intervals_expected) }
    }

    /// What planning on the forecast would have saved, in a sentence or two.
    pub fn verdict(&self) -> String {
        let totals = self.total_costs();
        let opening = if totals.is_forecast_cheapest() { "" } else { "The forecast brings no saving here. " };
        let against_history = comparison(totals.forecast, totals.history);
        let against_ratio_pack = comparison(totals.forecast, totals.ratio_pack);
        let wins = self.styles.iter().filter(|style| style.costs().is_forecast_cheapest()).count();
        let styles = counted(self.styles.len(), "styles");
        let calibration = self.calibration();
        format!(
            "{opening}Planning on the forecast would have cost {against_history} planning on raw history, and \
             {against_ratio_pack} one ratio pack for all. It was the cheapest for {wins} of {styles}. {calibration}"
        )
    }

    /// A sentence on whether the forecast's intervals held as often as they should.
    fn calibration(&self) -> String {
        let coverage = self.total_coverage();
        let held = 100.0 * coverage.held;
        let expected = 100.0 * coverage.expected;
        // A miss rate that is off by half is no accident.
        let misses_against_expected = (100.0 - held) / (100.0 - expected).max(1.0);
        let meaning = match misses_against_expected {
            1.5.. => "so the forecast is too sure of itself",
            ..0.5 => "so the forecast is more cautious than it need be",
            _ => "so they held",
        };
        format!(
            "Its intervals took in {held:.0}% of the stores' sales of an item, against {expected:.0}% expected, \
             {meaning}."
        )
    }
}

/// How the `forecast`'s cost compares with the `other`, such as "4.2% less than".
fn comparison(forecast: f64, other: f64) -> String {
    if forecast == other {
        return "the same as".to_owned();
    }
    match saving(forecast, other) {
        Some(percent) => format!("{:.1}% {} than", percent.abs(), if percent > 0.0 { "less" } else { "more" }),
        None => "more than".to_owned(),
    }
}
