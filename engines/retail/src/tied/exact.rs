//! The best allocation under the rows, for proofs: reduced-cost enumeration, and a dynamic programme over the stores.
//!
//! A plan costs the Lagrangian bound, plus the reduced cost of each store's shipment, plus the worth at the multipliers
//! of the room that it leaves in the rows. So only a few shipments of each store can be in a plan below a limit. They
//! are [listed](super::listing), and the dynamic programme combines them.

use prepack_race::Halt;

use super::layer::{Layer, State};
use super::listing::{Allowance, ShipmentList, list_shipments};
use super::pricer::{Effort, Pricer};
use super::prices::unit_cost;
use super::problem::{TiedProblem, Window};
use crate::chain::Allocation;
use crate::grid::Grid;
use crate::meter::{Meter, Tally};

/// The allocator gives up after about this many operations on one set of packs. They bound its memory too.
const MOST_OPERATIONS: i64 = 40_000_000;
const OPERATIONS_PER_WORK: u64 = 600;

/// The work grows fast with the gap, so the limit is approached in strides. With more stores than this they are short.
const FEW_STORES: usize = 6;

/// The outcome of [`allocate_exactly`].
pub(crate) enum Exact {
    Best(Allocation),
    /// No allocation costs less than the limit.
    NoneBelow,
    /// There was too much to go through. No allocation costs less than this.
    AtLeast(i64),
}

/// The best allocation that costs less than `limit`, without the cost of types. The fitting of the Lagrange
/// multipliers starts from `multipliers`.
pub(crate) fn allocate_exactly(
    problem: &TiedProblem<'_>,
    multipliers: &[f64],
    limit: i64,
    meter: &mut dyn Meter,
) -> Result<Exact, Halt> {
    let store_count = problem.chain.weights.len();
    let mut pricer = Pricer::new(problem, multipliers);
    // A few stores are gone through sooner than their multipliers are fitted.
    let rounds = (store_count as u32 - 1).min(20);
    pricer.fit(Effort { rounds, tolerance: 0.0, width: 0.25 }, limit, meter)?;
    let best_copies = pricer.certify(meter)?;
    let mut allowance = Allowance { left: MOST_OPERATIONS, tally: Tally::per_work(OPERATIONS_PER_WORK) };
    let unit_cost = unit_cost(problem.chain);
    let mut proven = pricer.bound();
    let mut stride = if store_count > FEW_STORES { 1 + unit_cost / 64 } else { unit_cost };
    while proven < limit {
        let threshold = proven.saturating_add(stride).min(limit);
        if let Some(allocation) = best_below(problem, &pricer, &best_copies, threshold, &mut allowance, meter)? {
            return Ok(Exact::Best(allocation));
        }
        if allowance.left <= 0 {
            return Ok(Exact::AtLeast(proven));
        }
        proven = threshold;
        stride = stride.saturating_mul(stride.saturating_div(unit_cost).max(3));
    }
    Ok(Exact::NoneBelow)
}

/// The best allocation below `threshold`. None if there is none, or if the allowance runs out. The `best_copies`
/// attain the pricer's bound.
fn best_below(
    problem: &TiedProblem<'_>,
    pricer: &Pricer<'_>,
    best_copies: &Grid<u32>,
    threshold: i64,
    allowance: &mut Allowance,
    meter: &mut dyn Meter,
) -> Result<Option<Allocation>, Halt> {
    let gap = scaled_gap(pricer, threshold);
    let mut lists = Vec::new();
    for store in problem.chain.stores() {
        let priced = &pricer.subproblem.chains[problem.section_of(store)];
        let list = list_shipments(problem, priced, store, &best_copies[store], gap, allowance, meter)?;
        if allowance.left <= 0 || list.layer.states.is_empty() {
            return Ok(None);
        }
        lists.push(list);
    }
    // The margin keeps rounding errors from pruning a plan.
    let scale = pricer.subproblem.scale as f64;
    let charges = pricer.multipliers.iter().map(|multiplier| multiplier * scale * (1.0 - 1e-9)).collect();
    let programme = Programme { problem, lists, charges, gap };
    let Some(layers) = programme.layers(allowance, meter)? else { return Ok(None) };
    let cheapest = layers[programme.lists.len()].states.iter().min_by_key(|state| state.cost);
    Ok(cheapest.filter(|state| state.cost < threshold).map(|&state| programme.trace_back(&layers, state)))
}

/// A plan below `threshold` exceeds the pricer's bound by less than this, in scaled costs.
fn scaled_gap(pricer: &Pricer<'_>, threshold: i64) -> i64 {
    if threshold == i64::MAX {
        return i64::MAX;
    }
    let gap = i128::from(threshold - 1) * i128::from(pricer.subproblem.scale) - i128::from(pricer.scaled_bound) + 1;
    gap.min(i64::MAX.into()) as i64
}

/// The dynamic programme that picks one listed shipment for each store. Its states are the rows' sums.
struct Programme<'a> {
    problem: &'a TiedProblem<'a>,
    /// Each store's shipments.
    lists: Vec<ShipmentList>,
    /// Each row's multiplier, in scaled costs.
    charges: Vec<f64>,
    /// A state is pruned once its reduced cost reaches this.
    gap: i64,
}

/// The worth, at the multipliers, of the room that a state is sure to leave in the rows.
struct Waste {
    /// The room that was taken out of the state's sums, and so must be added to its reduced cost.
    settled: f64,
    /// The room that still shows in the sums, and that no later store can use up.
    pending: f64,
}

impl Programme<'_> {
    /// A layer for each number of stores, of which the last keeps to the rows. None if the allowance runs out.
    fn layers(&self, allowance: &mut Allowance, meter: &mut dyn Meter) -> Result<Option<Vec<Layer>>, Halt> {
        let additions = self.possible_additions();
        let mut layers = vec![Layer::of(&vec![0; self.problem.rows.len()], State::default())];
        for (store, list) in self.lists.iter().enumerate() {
            match self.next_layer(&layers[store], &list.layer, &additions[store + 1], allowance, meter)? {
                Some(layer) => layers.push(layer),
                None => return Ok(None),
            }
        }
        Ok(Some(layers))
    }

    /// For each store, the least and the most that the stores from there on can add to each row.
    fn possible_additions(&self) -> Vec<Vec<Window>> {
        let rows = self.problem.rows.len();
        let mut additions = vec![vec![Window { least: 0, most: 0 }; rows]; self.lists.len() + 1];
        for (store, ShipmentList { layer, .. }) in self.lists.iter().enumerate().rev() {
            let with_this_store = |(row, later): (usize, &Window)| {
                let sums = || (0..layer.states.len()).map(|place| layer.sums(place)[row]);
                Window { least: later.least + sums().min().unwrap_or(0), most: later.most + sums().max().unwrap_or(0) }
            };
            additions[store] = additions[store + 1].iter().enumerate().map(with_this_store).collect();
        }
        additions
    }

    /// Extends each state of the `previous` layer by each of one store's `shipments`. `later` is what the stores after
    /// that one can add to each row. None if the allowance runs out.
    fn next_layer(
        &self,
        previous: &Layer,
        shipments: &Layer,
        later: &[Window],
        allowance: &mut Allowance,
        meter: &mut dyn Meter,
    ) -> Result<Option<Layer>, Halt> {
        let mut cheapest_first: Vec<usize> = (0..shipments.states.len()).collect();
        cheapest_first.sort_by_key(|&place| shipments.states[place].reduced_cost);
        let mut next = Layer::default();
        let mut sums = vec![0; later.len()];
        for (parent, before) in previous.states.iter().enumerate() {
            let mut steps = 1;
            for &place in &cheapest_first {
                let shipment = shipments.states[place];
                if shipment.reduced_cost >= self.gap - before.reduced_cost {
                    break;
                }
                steps += 1;
                for ((sum, so_far), added) in sums.iter_mut().zip(previous.sums(parent)).zip(shipments.sums(place)) {
                    *sum = so_far + added;
                }
                let Some(waste) = self.settle(&mut sums, later) else { continue };
                let reduced_cost = (before.reduced_cost + shipment.reduced_cost).saturating_add(waste.settled as i64);
                if reduced_cost.saturating_add(waste.pending as i64) < self.gap || self.gap == i64::MAX {
                    let cost = before.cost + shipment.cost;
                    let reduced_cost = reduced_cost.min(i64::MAX / 4);
                    next.insert(&sums, State { cost, reduced_cost, parent, choice: shipment.choice });
                    steps += 2;
                }
            }
            if !allowance.take(steps * (4 + 2 * sums.len()), meter)? {
                return Ok(None);
            }
        }
        Ok(Some(next))
    }

    /// Lowers the sum of each row that is sure to hold to that row's minimum, so that states merge. None if what the
    /// `later` stores can add cannot bring the sums within the rows.
    #[inline]
    fn settle(&self, sums: &mut [i64], later: &[Window]) -> Option<Waste> {
        let mut waste = Waste { settled: 0.0, pending: 0.0 };
        for (index, ((sum, later), &charge)) in sums.iter_mut().zip(later).zip(&self.charges).enumerate() {
            let row = &self.problem.rows[index];
            let window = self.problem.windows[index];
            let minimum = window.least.max(row.least);
            let may_stay_zero = row.allows_zero && *sum + later.least == 0;
            if *sum + later.least > window.most || (*sum + later.most < minimum && !may_stay_zero) {
                return None;
            }
            if *sum > minimum && *sum + later.most <= window.most && charge <= 0.0 {
                waste.settled -= charge * (*sum - minimum) as f64;
                *sum = minimum;
            }
            if charge > 0.0 {
                waste.pending += charge * (window.most - *sum - later.most).max(0) as f64;
            } else {
                waste.pending -= charge * (*sum + later.least - window.least).max(0) as f64;
            }
        }
        Some(waste)
    }

    /// The allocation that leads to a `state` of the last layer.
    fn trace_back(&self, layers: &[Layer], mut state: State) -> Allocation {
        let chain = self.problem.chain;
        let pack_count = self.problem.packs.len();
        let mut copies = Grid::new(self.lists.len(), pack_count);
        let mut loose = chain.terms.loose.map(|_| Grid::new(self.lists.len(), chain.item_count()));
        for store in chain.stores().rev() {
            let (store_copies, store_loose) = self.lists[store].shipments[state.choice].split_at(pack_count);
            copies[store].copy_from_slice(store_copies);
            if let Some(loose) = &mut loose {
                loose[store].copy_from_slice(store_loose);
            }
            state = layers[store].states[state.parent];
        }
        Allocation { copies, loose }
    }
}
