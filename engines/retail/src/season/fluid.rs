//! A season's bound, and its first price on money.
//!
//! Whatever the packs, a store gets a number of units that some sum of pack sizes makes, and at best it gets them in
//! the sizes that it wants most. Where packs are of one colour, that holds for each colour.

use prepack_race::Halt;

use super::model::{Season, unit_costs};
use super::priced::Priced;
use super::workers::Workers;
use crate::chain::{Chain, Curve};
use crate::meter::Meter;
use crate::model::MILLION;
use crate::packs::size;
use crate::store_bound::StoreBound;
use crate::tied::{Relaxation, fluid_multipliers};

const LISTED_TOTALS: usize = 512;

/// A store that is further than this from a total that packs can make is taken to get just what it wants.
const LONGEST_WALK: i64 = 200;

/// The price is fitted on an eighth of the cells, within these limits.
const SAMPLED_CELLS: [u64; 2] = [10_000, 200_000];
const BISECTIONS: usize = 11;

/// The steps in a unit's cost, where multipliers stand in for a style's own rows.
const RESOLUTION: i64 = 60_000;

pub(super) struct Fluid<'a> {
    season: &'a Season,
    styles: Vec<Style<'a>>,
}

struct Style<'a> {
    place: usize,
    relaxation: Relaxation<'a>,
    /// The items that no pack mixes with others.
    sets: Vec<Vec<usize>>,
    totals: StoreBound,
    unit_costs: Vec<f64>,
    /// The steps in 1 of the style's own objective.
    scale: f64,
}

impl<'a> Fluid<'a> {
    pub fn new(season: &'a Season) -> Self {
        let style = |place: usize| {
            let (instance, chain) = (season.open(place), &season.open(place).chain);
            let groups = chain.rules.groups();
            let is_by_colour = (season.shared_packs().is_some() || chain.rules.single_group || chain.free_types == 0)
                && groups.iter().map(|items| chain.fixed_within(items).len()).sum::<usize>() == chain.fixed.len();
            let designed = chain.rules.capacities.iter().filter(|_| chain.free_types > 0);
            let designed = designed.map(|&capacity| (capacity, chain.terms.handling));
            let fixed = chain.fixed.iter().map(|(pack, cost)| (size(pack), *cost));
            let mut totals = StoreBound::default();
            totals.set_sizes(designed.chain(fixed).chain(chain.terms.loose.map(|cost| (1, cost))), LISTED_TOTALS);
            Style {
                place,
                relaxation: Relaxation::without_rows(chain),
                sets: if is_by_colour { groups } else { vec![(0..chain.item_count()).collect()] },
                totals,
                unit_costs: unit_costs(instance.definition()).iter().map(|&own| own as f64 / MILLION as f64).collect(),
                scale: instance.scales.objective() as f64,
            }
        };
        Self { season, styles: (0..season.styles.len()).map(style).collect() }
    }

    /// Fits multipliers to the styles' own rows, which are otherwise left out. Says whether any style has such rows.
    pub fn price_rows(&mut self, priced: &[Priced], workers: &mut Workers<'_>) -> Result<bool, Halt> {
        let season = self.season;
        let is_tied = |&place: &usize| season.open(place).chain.rows.iter().any(|row| !row.allows_zero);
        let tied: Vec<usize> = (0..priced.len()).filter(is_tied).collect();
        let relaxations = workers.map(&tied, |&place, worker| {
            let (style, priced) = (season.open(place), &priced[place].instance);
            let factor = style.scales.cost as f64 / priced.scales.cost as f64;
            let multipliers: Vec<f64> =
                fluid_multipliers(&priced.chain, worker)?.iter().map(|own| own * factor).collect();
            Ok(Relaxation::new(&style.chain, &multipliers, RESOLUTION))
        })?;
        tied.iter().zip(relaxations).for_each(|(&place, own)| self.styles[place].relaxation = own);
        Ok(!tied.is_empty())
    }

    /// For each style, a figure that its cost plus its spending at this price cannot beat.
    pub fn bounds(&self, price: f64, workers: &mut Workers<'_>) -> Result<Vec<f64>, Halt> {
        workers.map(&self.styles, |style, worker| {
            let [value, _] = style.least(price, 1, worker)?;
            Ok(style.relaxation.real_bound(value) / style.scale)
        })
    }

    /// About what is spent at this price.
    pub fn spending(&self, price: f64, workers: &mut Workers<'_>) -> Result<f64, Halt> {
        let cells = self.season.cell_count();
        let stride = cells.div_ceil((cells / 8).clamp(SAMPLED_CELLS[0], SAMPLED_CELLS[1])) as usize;
        let parts = workers.map(&self.styles, |style, worker| style.least(price, stride, worker))?;
        Ok(parts.iter().map(|[_, spent]| spent).sum())
    }

    /// The least price at which no more than about `money` is spent.
    pub fn price_for(&self, money: f64, workers: &mut Workers<'_>) -> Result<f64, Halt> {
        if self.spending(0.0, workers)? <= money {
            return Ok(0.0);
        }
        let worth = |style: &Style<'_>| {
            let items = self.season.open(style.place).chain.items.iter().zip(&style.unit_costs);
            items
                .filter(|own| *own.1 > 0.0)
                .map(|(item, cost)| item.under as f64 / style.scale / cost)
                .fold(0.0, f64::max)
        };
        // Styles may differ widely in what their money is worth, so the first steps are by ratios.
        let (mut low, mut high) = (0.0, self.styles.iter().map(worth).fold(0.0, f64::max));
        while low == 0.0 && high > 1e-12 {
            let trial = high / 4.0;
            *if self.spending(trial, workers)? > money { &mut low } else { &mut high } = trial;
        }
        for _ in 0..BISECTIONS {
            let trial = f64::midpoint(low, high);
            *if self.spending(trial, workers)? > money { &mut low } else { &mut high } = trial;
        }
        Ok(high)
    }
}

impl Style<'_> {
    /// The least cost at this price, and what is spent for it, as every `stride`th store suggests.
    fn least(&self, price: f64, stride: usize, meter: &mut dyn Meter) -> Result<[f64; 2], Halt> {
        let (chain, factor): (&Chain, _) = (&self.relaxation.chain, self.relaxation.scale as f64);
        let charge = |item: usize| (price * self.unit_costs[item] * self.scale + self.totals.rate()) * factor;
        let (mut sums, mut cells) = ([0.0; 2], Vec::new());
        for store in chain.stores().skip(self.place * 7919 % stride).step_by(stride) {
            for set in &self.sets {
                cells.clear();
                cells.extend(set.iter().map(|&item| {
                    let (curve, charge) = (chain.curve_without_loose(store, item), charge(item));
                    Cell {
                        units: curve.steeper_than((-charge).ceil() as i64),
                        curve,
                        charge,
                        cost: self.unit_costs[item],
                    }
                }));
                let weight = (chain.weights[store] * stride as i64) as f64;
                sums.iter_mut().zip(self.best_total(&mut cells)).for_each(|(sum, own)| *sum += weight * own);
            }
            meter.spend(1 + chain.item_count() as u64 / 8)?;
        }
        Ok(sums)
    }

    /// The cost is convex in the total, so the best one that packs can make is a neighbour of the cells' own.
    fn best_total(&self, cells: &mut [Cell<'_>]) -> [f64; 2] {
        let total: i64 = cells.iter().map(|cell| cell.units).sum();
        let sums = |cells: &[Cell<'_>]| {
            cells
                .iter()
                .fold([0.0; 2], |[value, spent], cell| [value + cell.value(0), spent + cell.units as f64 * cell.cost])
        };
        let nearest = |side: i64| (0..=LONGEST_WALK).find(|steps| self.totals.reaches(total + side * steps));
        let (Some(down @ 1..), Some(up)) = (nearest(-1), nearest(1)) else { return sums(cells) };
        // A step toward the cells' own units is the cheapest of all, so the walk up goes through them again.
        let [below, above] = [(-1, down), (1, down + up)].map(|(side, steps)| {
            for _ in 0..steps {
                let changes = cells.iter().map(|cell| cell.value(side) - cell.value(0)).enumerate();
                match changes.min_by(|a, b| a.1.total_cmp(&b.1)) {
                    Some((place, change)) if change.is_finite() => cells[place].units += side,
                    _ => return [f64::INFINITY; 2],
                }
            }
            sums(cells)
        });
        if below[0] <= above[0] { below } else { above }
    }
}

struct Cell<'a> {
    curve: Curve<'a>,
    /// On each unit, for its money and its handling.
    charge: f64,
    cost: f64,
    units: i64,
}

impl Cell<'_> {
    /// With so many more units.
    #[inline]
    fn value(&self, more: i64) -> f64 {
        let units = self.units + more;
        let cost = Some(units).filter(|&units| units >= 0).and_then(|units| self.curve.at(units));
        cost.map_or(f64::INFINITY, |cost| cost as f64 + self.charge * units as f64)
    }
}
