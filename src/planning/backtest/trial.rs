//! One style's three plans, each priced on what was then sold.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use prepack_race::{Decimal, Problem, Race};
use prepack_retail::{Definition, Instance, Plan, Store};

use super::result::{SizeShares, StyleResult};
use crate::error::{Error, ErrorKind, Notes, Result};
use crate::family::plan_file::summarise;
use crate::family::retail::{Forecaster, complete, validated};
use crate::forecast::{History, Target, interval};
use crate::io::numbers::Real;
use crate::planning::control::Control;
use crate::planning::limits::Limits;
use crate::planning::selection::opening::with_opening_shares;
use crate::reader::sizes::{size_of, sort_by_size};
use crate::request::Request;

/// The part of the draws that a forecast's interval is to hold.
const INTERVAL: f64 = 0.8;

pub(super) struct Trials<'a> {
    pub forecaster: Forecaster,
    pub later: History,
    pub request: &'a Request,
    pub origin: &'a Path,
    pub limits: Limits,
    pub control: &'a Control,
}

/// A style's sales, store by column, and those of items that it had not sold before.
struct Sold {
    cells: Vec<Vec<f64>>,
    unforeseen: f64,
}

impl Sold {
    fn of(history: &History, target: &Target) -> Self {
        let mut sold = Self { cells: vec![vec![0.0; target.columns.len()]; history.stores], unforeseen: 0.0 };
        for entry in history.entries.iter().filter(|entry| target.styles.contains(&history.item(entry).style)) {
            match target.column(history.item(entry)) {
                Some(column) => sold.cells[entry.store as usize][column] += entry.units,
                None => sold.unforeseen += entry.units,
            }
        }
        sold
    }
}

fn by_column(cells: &[Vec<f64>]) -> Vec<f64> {
    let total = cells.iter().flatten().sum::<f64>().max(f64::MIN_POSITIVE);
    (0..cells[0].len()).map(|column| cells.iter().map(|row| row[column]).sum::<f64>() / total).collect()
}

impl Trials<'_> {
    pub fn run(&self, style: usize) -> Result<StyleResult> {
        let (forecaster, ledger) = (&self.forecaster, &self.forecaster.sales.ledger);
        let target = forecaster.target(vec![style]).map_err(|note| Error::from(note).of_file(self.origin))?;
        let (estimate, before, after) = (
            forecaster.model.estimate(&target),
            Sold::of(&forecaster.history, &target),
            Sold::of(&self.later, &target),
        );
        let total = (after.cells.iter().flatten().sum::<f64>() + after.unforeseen).round() as u64;
        let scaled = |units: f64, curve: &[f64]| curve.iter().map(|part| units * part).collect::<Vec<f64>>();
        let expected: Vec<_> =
            estimate.shares.iter().zip(&estimate.curves).map(|(&share, curve)| scaled(share, curve)).collect();
        let ratio = by_column(&before.cells);
        let in_ratio: Vec<_> = before.cells.iter().map(|row| scaled(row.iter().sum(), &ratio)).collect();

        let definition = |cells: &[Vec<f64>], uncertainty| -> Result<Definition> {
            let mut reading = forecaster.reading(
                &target,
                ledger.stores.iter().map(String::as_str).zip(cells.iter().map(Vec::as_slice)),
                total,
            );
            reading.wire.uncertainty = uncertainty;
            let wire =
                complete(reading, &forecaster.sales.companions, self.request, self.origin, &mut Notes::default())?;
            Ok(validated(wire, self.origin)?.definition().clone())
        };
        let on_forecast = definition(&expected, Some(forecaster.uncertainty().into()))?;
        let sizes = size_shares(&on_forecast, [&before.cells, &expected, &after.cells]);
        let (intervals, (forecast, plan)) =
            (intervals(&on_forecast, forecaster.model.shape(), &after), self.realised(on_forecast, &after)?);
        let shipped =
            after.cells.iter().enumerate().flat_map(|(store, row)| plan.shipped(store, row.len()).into_iter().zip(row));
        let (bought, sold) =
            shipped.fold((0, 0.0), |sums, (units, demand)| (sums.0 + units, sums.1 + demand.min(units as f64)));
        let mean = |part: fn(&[f64; 2]) -> f64| {
            (1e4 * intervals.iter().map(part).sum::<f64>() / intervals.len().max(1) as f64).round() / 1e4
        };
        Ok(StyleResult {
            style: Some(ledger.styles[style].clone()).filter(|name| !name.is_empty()).unwrap_or("all".to_owned()),
            units_sold: total,
            history: self.realised(definition(&before.cells, None)?, &after)?.0,
            ratio_pack: self.realised(with_one_pack(definition(&in_ratio, None)?), &after)?.0,
            forecast,
            units_bought: bought,
            units_bought_and_sold: sold.round() as u64,
            intervals_held: mean(|own| own[0]),
            intervals_expected: mean(|own| own[1]),
            cells: intervals.len(),
            sizes,
        })
    }

    /// Plans, and gives the plan with its cost had the demand been what was sold.
    fn realised(&self, definition: Definition, sold: &Sold) -> Result<(f64, Arc<Plan>)> {
        let instance = Arc::new(Instance::new(definition).map_err(Error::input)?);
        let race = Race::new(Arc::clone(&instance), with_opening_shares(self.control.roster.all(), &*instance));
        let outcome = self.limits.apply(race, &self.control.stop).run();
        let no_plan = || {
            Error::new(
                ErrorKind::NoPlan,
                format!("{}: {}", instance.definition().name, summarise(&*instance, &outcome, 0).why_no_plan()),
            )
        };
        let plan = outcome.plan.clone().ok_or_else(no_plan)?;
        Ok((price(instance.definition(), &plan, sold)?, plan))
    }
}

/// For each cell that was forecast or sold: 1 if its sales lie in its interval, and the chance that they would.
fn intervals(forecast: &Definition, shape: Option<f64>, sold: &Sold) -> Vec<[f64; 2]> {
    let cells = forecast
        .stores
        .iter()
        .zip(&sold.cells)
        .flat_map(|(store, row)| store.demand.iter().map(|mean| mean.to_f64()).zip(row));
    let held = |(mean, units): (f64, &f64)| {
        let predicted = interval(mean, shape, INTERVAL);
        [f64::from(predicted.counts.contains(&units.round())), predicted.chance]
    };
    cells.filter(|&(mean, &units)| mean > 0.0 || units > 0.0).map(held).collect()
}

/// One pack for each colour, if there are enough types.
fn with_one_pack(mut definition: Definition) -> Definition {
    let (colours, fixed) =
        (definition.items.iter().map(|item| &item.group).collect::<HashSet<_>>().len(), definition.fixed_packs.len());
    definition.single_group_packs |= colours + fixed <= definition.max_pack_types;
    definition.max_pack_types = definition.max_pack_types.min(colours + fixed);
    definition
}

/// Limits bound the plan, and do not bind the customers.
fn price(planned: &Definition, plan: &Plan, sold: &Sold) -> Result<f64> {
    let mut actual = planned.clone();
    let amount = |units: &f64| Decimal::try_from((units * 1e3).round() / 1e3).unwrap_or_default();
    actual
        .stores
        .iter_mut()
        .zip(&sold.cells)
        .for_each(|(store, row)| *store = Store::new(&store.name, row.iter().map(amount)));
    actual.items.iter_mut().for_each(|item| (item.overstock_limit, item.understock_limit) = (None, None));
    (actual.uncertainty, actual.ship_without_demand) = (None, true);
    let actual = Instance::new(actual).map_err(Error::input)?;
    let cost = Real::of(actual.check(plan).map_err(Error::failed)?, actual.scale());
    Ok(cost.minus(Real(-sold.unforeseen * planned.understock_cost.to_f64())).0)
}

/// The chain's curve by size: before the date, as forecast, and after it.
fn size_shares(definition: &Definition, cells: [&Vec<Vec<f64>>; 3]) -> Vec<SizeShares> {
    let (curves, mut sizes) = (cells.map(|cells| by_column(cells)), Vec::new());
    for size in definition.items.iter().map(size_of) {
        sizes.extend((!sizes.contains(&size)).then_some(size));
    }
    sort_by_size(&mut sizes, |size| size);
    let shares = |size: &str| {
        let sum = |curve: &Vec<f64>| {
            definition.items.iter().zip(curve).filter(|own| size_of(own.0) == size).map(|own| own.1).sum::<f64>()
        };
        let [before, forecast, after] = curves.each_ref().map(|curve| (1e4 * sum(curve)).round() / 1e4);
        SizeShares { size: size.to_owned(), before, forecast, after }
    };
    sizes.into_iter().map(shares).collect()
}
