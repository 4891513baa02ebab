//! The fluid relaxation of a season, which gives its Lagrangian bound and its first price on money.
//!
//! Whatever the packs, a store gets a number of units that some sum of pack sizes makes, and at best it gets them in
//! the sizes that it wants most. Where packs are of one colour, that holds for each colour.

use prepack_race::Halt;

use super::model::{Season, unit_costs};
use super::priced::Priced;
use super::workers::Workers;
use crate::chain::{Curve, Row};
use crate::meter::Meter;
use crate::model::MILLION;
use crate::store_bound::{PackKind, StoreBound, pack_kinds};
use crate::tied::{Relaxation, fluid_multipliers};

/// Below this many units, the totals that sums of pack sizes make are listed exactly.
const LISTED_TOTALS: usize = 512;

/// A store that is further than this from a total that packs can make is taken to get just what it wants.
const LONGEST_WALK: i64 = 200;

/// The price is fitted on an eighth of the season's stores times items, but on no fewer and no more than these.
const LEAST_SAMPLED_CELLS: u64 = 10_000;
const MOST_SAMPLED_CELLS: u64 = 200_000;

/// The steps of the bisection on the price.
const BISECTIONS: usize = 11;

/// Where multipliers stand in for a style's rows, costs are scaled until a unit's cost is about this large.
const RESOLUTION: i64 = 60_000;

pub(super) struct Fluid<'a> {
    season: &'a Season,
    styles: Vec<FluidStyle<'a>>,
}

struct FluidStyle<'a> {
    /// The style's place in the season.
    place: usize,
    /// The style's chain, with its rows left out or priced.
    relaxation: Relaxation<'a>,
    /// Sets of items such that no pack mixes two of them.
    item_sets: Vec<Vec<usize>>,
    /// The totals that packs can make, and their least handling per unit.
    totals: StoreBound,
    /// What a unit of each item costs to buy.
    unit_costs: Vec<f64>,
    /// The steps in 1 of the style's objective.
    scale: f64,
}

/// What some stores' units come to.
#[derive(Clone, Copy, Default)]
struct Outlay {
    /// Their cost with the charges on them, in the relaxed chain's terms.
    value: f64,
    /// What they cost to buy.
    spent: f64,
}

/// The units of one item that one store gets.
struct Cell<'a> {
    curve: Curve<'a>,
    /// The charge on each unit, for its money and its handling.
    charge: f64,
    unit_cost: f64,
    units: i64,
}

impl<'a> Fluid<'a> {
    /// A relaxation that leaves out the styles' rows.
    pub fn new(season: &'a Season) -> Self {
        Self { season, styles: (0..season.styles.len()).map(|place| FluidStyle::new(season, place)).collect() }
    }

    /// Fits multipliers to the rows of the `priced` styles, and uses those from now on. Says whether any style has rows
    /// that can be priced.
    pub fn price_rows(&mut self, priced: &[Priced], workers: &mut Workers<'_>) -> Result<bool, Halt> {
        let season = self.season;
        let is_tied = |&place: &usize| season.to_plan(place).chain.rows.iter().any(|row| !row.allows_zero);
        let tied: Vec<usize> = (0..priced.len()).filter(is_tied).collect();
        let relaxations = workers.map(&tied, |&place, worker| {
            let style = season.to_plan(place);
            let priced_style = &priced[place].instance;
            let rescaling = style.scales.cost as f64 / priced_style.scales.cost as f64;
            let fitted = fluid_multipliers(&priced_style.chain, worker)?;
            // The search may have given the priced style a row for the season's budget, which the style itself lacks.
            let is_the_styles = |row: &Row| style.chain.rows.iter().any(|known| known.limit == row.limit);
            let by_row = priced_style.chain.rows.iter().zip(fitted).filter(|(row, _)| is_the_styles(row));
            let multipliers: Vec<f64> = by_row.map(|(_, multiplier)| multiplier * rescaling).collect();
            Ok(Relaxation::new(&style.chain, &multipliers, RESOLUTION))
        })?;
        for (&place, relaxation) in tied.iter().zip(relaxations) {
            self.styles[place].relaxation = relaxation;
        }
        Ok(!tied.is_empty())
    }

    /// For each style, a figure that its cost plus its spending at this price cannot beat.
    pub fn bounds(&self, price: f64, workers: &mut Workers<'_>) -> Result<Vec<f64>, Halt> {
        workers.map(&self.styles, |style, worker| {
            let outlay = style.solve(price, 1, worker)?;
            Ok(style.relaxation.real_bound(outlay.value) / style.scale)
        })
    }

    /// About what is spent at this price, by a sample of the stores.
    pub fn spending(&self, price: f64, workers: &mut Workers<'_>) -> Result<f64, Halt> {
        let cells = self.season.cell_count();
        let stride = cells.div_ceil((cells / 8).clamp(LEAST_SAMPLED_CELLS, MOST_SAMPLED_CELLS)) as usize;
        let outlays = workers.map(&self.styles, |style, worker| style.solve(price, stride, worker))?;
        Ok(outlays.iter().map(|outlay| outlay.spent).sum())
    }

    /// The price on money at which no unit of the style is worth buying.
    pub fn prohibitive_price(&self, style: usize) -> f64 {
        let FluidStyle { unit_costs, scale, .. } = &self.styles[style];
        let items = self.season.to_plan(style).chain.items.iter().zip(unit_costs);
        let with_cost = items.filter(|&(_, &unit_cost)| unit_cost > 0.0);
        with_cost.map(|(item, unit_cost)| item.under as f64 / scale / unit_cost).fold(0.0, f64::max)
    }

    /// The least price at which no more than about `money` is spent.
    pub fn price_for(&self, money: f64, workers: &mut Workers<'_>) -> Result<f64, Halt> {
        if self.spending(0.0, workers)? <= money {
            return Ok(0.0);
        }
        let mut too_low = 0.0;
        let mut enough = (0..self.styles.len()).map(|style| self.prohibitive_price(style)).fold(0.0, f64::max);
        // Styles may differ widely in what their money is worth, so the first steps are by ratios.
        while too_low == 0.0 && enough > 1e-12 {
            let trial = enough / 4.0;
            if self.spending(trial, workers)? > money {
                too_low = trial;
            } else {
                enough = trial;
            }
        }
        for _ in 0..BISECTIONS {
            let trial = f64::midpoint(too_low, enough);
            if self.spending(trial, workers)? > money {
                too_low = trial;
            } else {
                enough = trial;
            }
        }
        Ok(enough)
    }
}

impl<'a> FluidStyle<'a> {
    fn new(season: &'a Season, place: usize) -> Self {
        let instance = season.to_plan(place);
        let chain = &instance.chain;
        let colours = chain.rules.groups();
        let may_design_mixed = season.shared_packs().is_none() && !chain.rules.single_group && chain.free_types > 0;
        let unmixed_fixed_packs: usize = colours.iter().map(|items| chain.fixed_within(items).len()).sum();
        let may_mix_colours = may_design_mixed || unmixed_fixed_packs != chain.fixed.len();

        let loose = chain.terms.loose.map(|handling| PackKind { size: 1, handling });
        let mut totals = StoreBound::default();
        totals.set_sizes(pack_kinds(chain).chain(loose), LISTED_TOTALS);
        let millionths = unit_costs(instance.definition());
        Self {
            place,
            relaxation: Relaxation::without_rows(chain),
            item_sets: if may_mix_colours { vec![(0..chain.item_count()).collect()] } else { colours },
            totals,
            unit_costs: millionths.iter().map(|&cost| cost as f64 / MILLION as f64).collect(),
            scale: instance.scales.objective() as f64,
        }
    }

    /// The outlay of the least value at this price, as every `stride`th store suggests.
    fn solve(&self, price: f64, stride: usize, meter: &mut dyn Meter) -> Result<Outlay, Halt> {
        let chain = &*self.relaxation.chain;
        let best_cell = |store: usize, item: usize| {
            let unit_cost = self.unit_costs[item];
            let charge = (price * unit_cost * self.scale + self.totals.rate()) * self.relaxation.scale as f64;
            let curve = chain.curve_without_loose(store, item);
            Cell { units: curve.steeper_than((-charge).ceil() as i64), curve, charge, unit_cost }
        };
        // Stores are in order of demand, so styles start at different ones, lest all samples err the same way.
        let first_store = self.place * 7919 % stride;
        let mut total = Outlay::default();
        let mut cells = Vec::new();
        for store in chain.stores().skip(first_store).step_by(stride) {
            let weight = (chain.weights[store] * stride as i64) as f64;
            for items in &self.item_sets {
                cells.clear();
                cells.extend(items.iter().map(|&item| best_cell(store, item)));
                let outlay = self.best_packable(&mut cells);
                total.value += weight * outlay.value;
                total.spent += weight * outlay.spent;
            }
            meter.spend(1 + chain.item_count() as u64 / 8)?;
        }
        Ok(total)
    }

    /// The best outlay whose total of units packs can make. The `cells` start at their best units. The value is convex
    /// in the total, so only the nearest such totals on either side are tried.
    fn best_packable(&self, cells: &mut [Cell<'_>]) -> Outlay {
        let total: i64 = cells.iter().map(|cell| cell.units).sum();
        let distance = |direction: i64| (0..=LONGEST_WALK).find(|units| self.totals.reaches(total + direction * units));
        let (Some(down @ 1..), Some(up)) = (distance(-1), distance(1)) else { return outlay_of(cells) };
        let below = walk(cells, -1, down);
        // A step back toward the best units is the cheapest of all, so the walk up goes through them again.
        let above = walk(cells, 1, down + up);
        if below.value <= above.value { below } else { above }
    }
}

/// Adds `step`, which is 1 or -1, to the cell where that costs least, `count` times. The outlay is infinite if the
/// cells' limits do not allow it.
fn walk(cells: &mut [Cell<'_>], step: i64, count: i64) -> Outlay {
    for _ in 0..count {
        let changes = cells.iter().map(|cell| cell.value_with(step) - cell.value_with(0)).enumerate();
        match changes.min_by(|(_, a), (_, b)| a.total_cmp(b)) {
            Some((place, change)) if change.is_finite() => cells[place].units += step,
            _ => return Outlay { value: f64::INFINITY, spent: f64::INFINITY },
        }
    }
    outlay_of(cells)
}

fn outlay_of(cells: &[Cell<'_>]) -> Outlay {
    let mut outlay = Outlay::default();
    for cell in cells {
        outlay.value += cell.value_with(0);
        outlay.spent += cell.units as f64 * cell.unit_cost;
    }
    outlay
}

impl Cell<'_> {
    /// The cost and the charges with `added` units more. It is infinite if the store cannot have that many.
    #[inline]
    fn value_with(&self, added: i64) -> f64 {
        let units = self.units + added;
        if units < 0 {
            return f64::INFINITY;
        }
        self.curve.at(units).map_or(f64::INFINITY, |cost| cost as f64 + self.charge * units as f64)
    }
}
