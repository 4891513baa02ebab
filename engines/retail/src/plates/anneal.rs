//! Simulated annealing on what the plates' slots hold, for each promising number of plates.

use std::collections::BTreeMap;
use std::ops::Range;

use prepack_race::Halt;
use rand::prelude::*;

use super::construction::Construction;
use super::layout::Layout;
use super::order::{MOST_PLATES, Order, Printing};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::Random;

/// The moves that are tried at each temperature.
const MOVES_PER_STAGE: usize = 200;

/// Each cooling gets this much more work than the last, up to `MOST_WORK`. Many short ones from the construction do
/// better than going on from the best plates.
const ADDED_WORK: u64 = 1_000;
const MOST_WORK: u64 = 100_000;

/// The first temperature is drawn from this range, as a part of one slot's share of the sheets.
const FIRST_TEMPERATURE: Range<f64> = 0.03..0.08;

/// The last temperature, as a part of the first.
const COOLING: f64 = 0.3;

/// A run's number of plates differs from the best so far by one of these, drawn at random.
const PLATE_COUNT_CHANGES: [isize; 12] = [-2, -1, -1, -1, 1, 1, 1, 2, 0, 0, 0, 0];

pub(crate) struct Annealer {
    pub order: Order,
    construction: Construction,
    /// The least cost for each number of plates that has been tried.
    best_costs: BTreeMap<usize, i64>,
}

/// The best layout of a cooling.
struct Snapshot {
    slots: Grid<u32>,
    sheets: Vec<f64>,
    total_sheets: f64,
}

impl Snapshot {
    fn of(layout: &Layout<'_>) -> Self {
        Self { slots: layout.slots.clone(), sheets: layout.sheets.clone(), total_sheets: layout.total_sheets }
    }
}

impl Annealer {
    pub fn new(order: Order) -> Self {
        Self { construction: Construction::new(&order), order, best_costs: BTreeMap::new() }
    }

    /// One cooling, with the best number of plates so far or one near it.
    pub fn run(&mut self, earlier_runs: u32, random: &mut Random, meter: &mut dyn Meter) -> Result<Printing, Halt> {
        let order = &self.order;
        let plates = self.choose_plate_count(random);
        let constructed = self.construction.printing(order, plates, random);
        if plates > MOST_PLATES {
            meter.spend((order.demand.len() * plates) as u64 / 20)?;
            return Ok(constructed);
        }
        let work = MOST_WORK.min(ADDED_WORK * (1 + u64::from(earlier_runs)));
        let best = self.cool(plates, work, random, meter)?;
        let annealed = order.rounded(best.slots, &best.sheets, random);
        let found = if annealed.cost <= constructed.cost { annealed } else { constructed };
        self.best_costs.entry(plates).and_modify(|known| *known = found.cost.min(*known)).or_insert(found.cost);
        Ok(found)
    }

    /// Anneals from the construction's plates, at a temperature that falls linearly until the `work` is spent.
    fn cool(&self, plates: usize, work: u64, random: &mut Random, meter: &mut dyn Meter) -> Result<Snapshot, Halt> {
        let mut layout = Layout::new(&self.order, self.construction.slots(&self.order, plates));
        let mut best = Snapshot::of(&layout);
        let sheets_per_slot = layout.total_sheets / (plates * self.order.slots) as f64;
        let hot = sheets_per_slot * random.random_range(FIRST_TEMPERATURE);
        let cold = hot * COOLING;
        let mut spent = 0;
        while spent < work {
            let temperature = hot + (cold - hot) * spent as f64 / work as f64;
            for _ in 0..MOVES_PER_STAGE {
                if layout.try_move(temperature, random) && layout.total_sheets < best.total_sheets - 1e-3 {
                    best = Snapshot::of(&layout);
                }
            }
            let stage_work = 1 + layout.take_work();
            spent += stage_work;
            meter.spend(stage_work)?;
        }
        Ok(best)
    }

    /// The number of plates for the next run: the best so far, or at random a nearby one that could cost less.
    fn choose_plate_count(&self, random: &mut Random) -> usize {
        let order = &self.order;
        let Some((&best_count, &best_cost)) = self.best_costs.iter().min_by_key(|&(_, cost)| cost) else {
            return self.best_constructed_plate_count();
        };
        let change = PLATE_COUNT_CHANGES[random.random_range(0..PLATE_COUNT_CHANGES.len())];
        let nearby = best_count.saturating_add_signed(change);
        let could_be_better = (order.fewest_plates()..=order.most_plates.min(MOST_PLATES)).contains(&nearby)
            && self.construction.sheets(nearby).is_some()
            && order.least_cost(nearby) < best_cost;
        // The more a number has cost above the best, measured in the cost of one plate, the less often it is retried.
        let cost_above_best = self.best_costs.get(&nearby).map_or(0.0, |cost| (cost - best_cost) as f64);
        let chance = (-cost_above_best / order.plate_cost.max(1) as f64).exp();
        if could_be_better && random.random_bool(chance) { nearby } else { best_count }
    }

    /// The number of plates whose construction costs least. The larger number wins a tie.
    fn best_constructed_plate_count(&self) -> usize {
        let order = &self.order;
        let with_cost = |plates: usize| Some((plates, order.cost(plates, self.construction.sheets(plates)?)));
        let costs = (order.fewest_plates()..=order.most_plates).rev().filter_map(with_cost);
        costs.min_by_key(|&(_, cost)| cost).map_or(order.fewest_plates(), |(plates, _)| plates)
    }
}
