//! One style's three plans, each priced on what was then sold.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use prepack_race::Race;
use prepack_retail::{Definition, Instance, Plan};

use super::result::{Coverage, SizeShares, StyleResult};
use super::sold::{IntervalTest, Sold};
use crate::error::{Error, ErrorKind, Notes, Result};
use crate::family::plan_file::summarise;
use crate::family::retail::{Forecaster, complete, validated};
use crate::forecast::{History, Target};
use crate::planning::control::Control;
use crate::planning::limits::Limits;
use crate::planning::selection::opening::with_opening_shares;
use crate::reader::sizes::{size_of, sort_by_size};
use crate::request::Request;
use crate::schema::WireUncertainty;

/// Units, or shares of a total, as `[store][item]`.
type Grid = [Vec<f64>];

/// What the trials of all styles have in common.
pub(super) struct Trials<'a> {
    /// Knows only the sales before the date.
    pub forecaster: Forecaster,
    /// The sales from the date on.
    pub later: History,
    pub request: &'a Request,
    /// The file of sales.
    pub origin: &'a Path,
    /// The limits of one plan.
    pub limits: Limits,
    pub control: &'a Control,
}

/// A plan, with its cost had the demand been what was sold.
struct Realised {
    plan: Arc<Plan>,
    cost: f64,
}

impl Trials<'_> {
    pub fn run(&self, style: usize) -> Result<StyleResult> {
        let forecaster = &self.forecaster;
        let target = forecaster.target(vec![style]).map_err(|note| Error::from(note).of_file(self.origin))?;
        let expected = self.expected_shares(&target);
        let before = Sold::of(&forecaster.history, &target);
        let after = Sold::of(&self.later, &target);
        let total = after.total();

        let forecast = self.definition(&target, &expected, total, Some(forecaster.uncertainty().into()))?;
        let sizes = size_shares(&forecast, &before.cells, &expected, &after.cells);
        let intervals = after.test_intervals(&forecast, forecaster.model.shape());
        let on_forecast = self.plan_and_price(forecast, &after)?;

        let history = self.definition(&target, &before.cells, total, None)?;
        let on_history = self.plan_and_price(history, &after)?;

        let in_one_ratio = self.definition(&target, &in_chain_ratio(&before.cells), total, None)?;
        let with_ratio_pack = self.plan_and_price(with_one_pack(in_one_ratio), &after)?;

        let name = &forecaster.sales.ledger.styles[style];
        let sell_through = after.sell_through(&on_forecast.plan);
        let coverage = coverage(&intervals);
        Ok(StyleResult {
            style: if name.is_empty() { "all".to_owned() } else { name.clone() },
            units_sold: total,
            history: on_history.cost,
            ratio_pack: with_ratio_pack.cost,
            forecast: on_forecast.cost,
            units_bought: sell_through.bought,
            units_bought_and_sold: sell_through.sold.round() as u64,
            intervals_held: coverage.held,
            intervals_expected: coverage.expected,
            cells: intervals.len(),
            sizes,
        })
    }

    /// The forecast, as each store's and item's share of the style's total.
    fn expected_shares(&self, target: &Target) -> Vec<Vec<f64>> {
        let estimate = self.forecaster.model.estimate(target);
        estimate.shares.iter().zip(&estimate.curves).map(|(&share, curve)| spread_over(share, curve)).collect()
    }

    /// The instance whose demand is the `grid` scaled to `total`, under the request's rules.
    fn definition(
        &self,
        target: &Target,
        grid: &Grid,
        total: u64,
        uncertainty: Option<WireUncertainty>,
    ) -> Result<Definition> {
        let sales = &self.forecaster.sales;
        let rows = sales.ledger.stores.iter().map(String::as_str).zip(grid.iter().map(Vec::as_slice));
        let mut reading = self.forecaster.reading(target, rows, total);
        reading.wire.uncertainty = uncertainty;
        let wire = complete(reading, &sales.companions, self.request, self.origin, &mut Notes::default())?;
        Ok(validated(wire, self.origin)?.definition().clone())
    }

    fn plan_and_price(&self, definition: Definition, sold: &Sold) -> Result<Realised> {
        let instance = Arc::new(Instance::new(definition).map_err(Error::input)?);
        let race = Race::new(Arc::clone(&instance), with_opening_shares(self.control.roster.all(), &*instance));
        let outcome = self.limits.apply(race, &self.control.stop).run();
        let Some(plan) = outcome.plan.clone() else {
            let reason = summarise(&*instance, &outcome, 0).why_no_plan();
            return Err(Error::new(ErrorKind::NoPlan, format!("{}: {reason}", instance.definition().name)));
        };
        let cost = sold.cost_of(&plan, instance.definition())?;
        Ok(Realised { plan, cost })
    }
}

/// Divides an `amount` among the items by their shares.
fn spread_over(amount: f64, curve: &[f64]) -> Vec<f64> {
    curve.iter().map(|share| amount * share).collect()
}

/// Each item's share over all stores.
fn chain_curve(grid: &Grid) -> Vec<f64> {
    let total = grid.iter().flatten().sum::<f64>().max(f64::MIN_POSITIVE);
    (0..grid[0].len()).map(|item| grid.iter().map(|row| row[item]).sum::<f64>() / total).collect()
}

/// Keeps each store's total, but divides it among the items as the whole chain does.
fn in_chain_ratio(grid: &Grid) -> Vec<Vec<f64>> {
    let curve = chain_curve(grid);
    grid.iter().map(|row| spread_over(row.iter().sum(), &curve)).collect()
}

/// Allows only one designed pack for each colour. If there are too few pack types for that, colours may share a pack.
fn with_one_pack(mut definition: Definition) -> Definition {
    let colours = definition.items.iter().map(|item| &item.group).collect::<HashSet<_>>().len();
    let pack_types = colours + definition.fixed_packs.len();
    if pack_types <= definition.max_pack_types {
        definition.single_group_packs = true;
        definition.max_pack_types = pack_types;
    }
    definition
}

fn coverage(tests: &[IntervalTest]) -> Coverage {
    let mean = |part: fn(&IntervalTest) -> f64| {
        let sum: f64 = tests.iter().map(part).sum();
        (1e4 * sum / tests.len().max(1) as f64).round() / 1e4
    };
    Coverage { held: mean(|test| f64::from(test.has_held)), expected: mean(|test| test.chance) }
}

/// Each size's share over all stores and colours: before the date, as forecast, and after it.
fn size_shares(definition: &Definition, before: &Grid, forecast: &Grid, after: &Grid) -> Vec<SizeShares> {
    let mut sizes = Vec::new();
    for size in definition.items.iter().map(size_of) {
        if !sizes.contains(&size) {
            sizes.push(size);
        }
    }
    sort_by_size(&mut sizes, |size| size);

    let share_of = |size: &str, curve: &[f64]| {
        let items_of_size = definition.items.iter().zip(curve).filter(|(item, _)| size_of(item) == size);
        let share: f64 = items_of_size.map(|(_, share)| share).sum();
        (1e4 * share).round() / 1e4
    };
    let [before, forecast, after] = [before, forecast, after].map(chain_curve);
    let shares = |size: &str| SizeShares {
        size: size.to_owned(),
        before: share_of(size, &before),
        forecast: share_of(size, &forecast),
        after: share_of(size, &after),
    };
    sizes.into_iter().map(shares).collect()
}
