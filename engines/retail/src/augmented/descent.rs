//! Steepest descent on the augmented Lagrangian, and the method of multipliers around it.

use fearless_simd::{Select, Simd, SimdBase, SimdMask, dispatch, f32x16};
use prepack_race::audit;

use super::allocator::Augmented;
use super::assignment::Assignment;
use super::lanes::DIRECTIONS;
use super::penalty::Penalty;
use super::steps::{GROUP_STORES, least_of};

/// A descent's gains shrink. It gives up if this many more steps for each store, at the present gain, would not do.
const STEPS_AHEAD_PER_STORE: f64 = 0.3;

/// The steps that a descent looks ahead however few the stores are.
const LEAST_STEPS_AHEAD: f64 = 4.0;

/// The most updates of the multipliers for one set of packs.
const MOST_ROUNDS: usize = 10;

/// The multipliers have settled once an update raises the value by less than this part.
const TOLERANCE: f64 = 1e-3;

/// To meet the rows, each round makes them this many times stiffer.
const STIFFENING: f64 = 3.0;

/// One step in one direction, for whichever store it costs least.
#[derive(Clone, Copy)]
struct Step {
    block: usize,
    /// The place of its direction among [`DIRECTIONS`].
    way: usize,
    lane: usize,
}

/// The best change that a descent has found.
#[derive(Clone, Copy)]
struct Choice {
    step: Step,
    /// What it adds to the value.
    change: f32,
    /// Whether another store takes the same step backward. That leaves every row as it is.
    is_exchange: bool,
}

impl Augmented<'_> {
    /// Allocates the packs by the method of multipliers, and returns their value. If that is likely to exceed `cutoff`,
    /// it stops early and returns a guess above the cutoff.
    ///
    /// The value is near the cost of the best allocation under the rows, but the rows may still be broken a little.
    pub fn settle(&mut self, assignment: &mut Assignment, cutoff: f64) -> f64 {
        self.switch_types(assignment);
        let mut value = self.descend(assignment, cutoff);
        while value <= cutoff && self.switch_types(assignment) {
            value = self.descend(assignment, cutoff);
        }
        for _ in 0..MOST_ROUNDS {
            if value > cutoff {
                return value;
            }
            let rise: f64 = assignment.penalties.iter_mut().map(|penalty| penalty.update_multiplier()).sum();
            if rise <= TOLERANCE * value.abs() {
                value += rise;
                break;
            }
            value = value.max(self.descend(assignment, cutoff));
        }
        audit!(self.audit(assignment));
        value
    }

    /// Stiffens the rows of a settled assignment until it meets them, and returns its cost if it does. The assignment
    /// is then of no use to a search, since its rows have no give.
    pub fn meet_rows(&mut self, assignment: &mut Assignment) -> Option<f64> {
        for _ in 0..MOST_ROUNDS {
            if assignment.meets_rows() {
                break;
            }
            for penalty in &mut assignment.penalties {
                penalty.update_multiplier();
                if !penalty.is_share {
                    penalty.stiffen(STIFFENING);
                }
            }
            self.descend(assignment, f64::INFINITY);
        }
        for penalty in assignment.penalties.iter_mut().filter(|penalty| !penalty.is_share) {
            penalty.harden(self.tables.wall);
        }
        self.descend(assignment, f64::INFINITY);
        assignment.meets_rows().then(|| assignment.cost + assignment.penalties.iter().map(Penalty::fine).sum::<f64>())
    }

    /// Takes the best step of any store until none pays, and returns the value. It gives up as [`Self::settle`] does.
    fn descend(&mut self, assignment: &mut Assignment, cutoff: f64) -> f64 {
        dispatch!(self.level, simd => self.descend_in(simd, assignment, cutoff))
    }

    #[inline(always)]
    fn descend_in<S: Simd>(&mut self, simd: S, assignment: &mut Assignment, cutoff: f64) -> f64 {
        let store_count = self.chain.weights.len();
        let steps_ahead = LEAST_STEPS_AHEAD + STEPS_AHEAD_PER_STORE * store_count as f64;
        let mut value = assignment.value();
        // Under very stiff rows, errors of rounding could lead round in a circle.
        for _ in 0..self.tables.most_steps {
            let Some(Choice { step, change, is_exchange }) = self.best_choice(simd, assignment) else { break };
            let hope = value + steps_ahead * f64::from(change);
            // A minimum that is far off takes many steps to reach, but its penalty then goes.
            if hope > cutoff && hope - assignment.penalties.iter().map(Penalty::for_shortfall).sum::<f64>() > cutoff {
                return hope;
            }
            value += f64::from(change);
            self.take(simd, assignment, step);
            if is_exchange {
                self.take(simd, assignment, Step { way: 1 - step.way, ..step });
            }
        }
        assignment.value()
    }

    /// The step or exchange that lowers the value most, if any does.
    #[inline(always)]
    fn best_choice<S: Simd>(&mut self, simd: S, assignment: &Assignment) -> Option<Choice> {
        let never = f32x16::splat(simd, f32::MAX / 4.0);
        let mut best = None;
        let mut best_change = -self.tables.least_gain();
        for (index, block) in assignment.blocks.iter().enumerate() {
            let mut changes = least_of(simd, &block.least_costs);
            // No price of a row may make a step pay that is not allowed.
            for change in &mut changes {
                *change = change.simd_gt(self.tables.wall / 2.0).select(never, *change);
            }
            // Costs are convex, so if this is negative the two steps are in different stores.
            let exchanges = changes[0] + changes[1];
            for (penalty, amounts) in assignment.penalties.iter().zip(&block.row_amounts) {
                penalty.charge(simd, amounts.load(simd), &mut changes);
            }
            let change = changes[0].min(changes[1]).min(exchanges).reduce_min();
            if change < best_change {
                let lanes_of = |changes: f32x16<S>| changes.simd_eq(change).to_bitmask();
                let (forward, backward) = (lanes_of(changes[0]), lanes_of(changes[1]));
                let is_exchange = forward | backward == 0;
                let way = usize::from(forward == 0);
                let lanes = if is_exchange { lanes_of(exchanges) } else { [forward, backward][way] };
                let step = Step { block: index, way, lane: lanes.trailing_zeros() as usize };
                best = Some(Choice { step, change, is_exchange });
                best_change = change;
            }
            self.operations += (40 + block.least_costs.len() + 12 * assignment.penalties.len()) as u64;
        }
        best
    }

    /// The store for which the step costs least takes it, unless no store may.
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, assignment: &mut Assignment, Step { block, way, lane }: Step) {
        let steps = &assignment.blocks[block];
        let (group, _) = cheapest(&steps.least_costs, way, lane);
        let first_store = group * GROUP_STORES;
        let group_costs = &steps.costs[first_store..steps.costs.len().min(first_store + GROUP_STORES)];
        let (offset, cost) = cheapest(group_costs, way, lane);
        if cost > self.tables.wall / 2.0 {
            return;
        }
        let store = first_store + offset;
        let direction = DIRECTIONS[way];
        assignment.cost += f64::from(cost);
        for (penalty, amounts) in assignment.penalties.iter_mut().zip(&steps.row_amounts) {
            penalty.sum += f64::from(direction * amounts.0[lane]);
        }
        for place in 0..assignment.packs.len() {
            let count = direction * assignment.blocks[block].copies[place].0[lane];
            assignment.add_copies(place, store, count as i32);
        }
        self.price_store(simd, assignment, store);
        for block in &mut assignment.blocks {
            block.update_group(simd, group);
        }
        self.operations += (100 + 3 * self.chain.item_count() + self.chain.weights.len() / 4) as u64;
    }
}

/// The first place in the list at which one step costs least, and that cost.
#[inline(always)]
fn cheapest(costs: &[super::lanes::BothWays], way: usize, lane: usize) -> (usize, f32) {
    let mut cheapest = (0, f32::MAX);
    for (place, both_ways) in costs.iter().enumerate() {
        let cost = both_ways[way].0[lane];
        if cost < cheapest.1 {
            cheapest = (place, cost);
        }
    }
    cheapest
}
