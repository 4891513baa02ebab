//! The Lagrangian heuristic: a local search by small changes to many stores, which first makes an allocation keep to
//! the rows and then lowers its cost.

use std::ops::RangeInclusive;

use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};
use rand::prelude::*;

use super::beam::{Beam, RowCharge, Stage};
use super::branching::Leaf;
use super::changes::{CHEAPEST, Changes, Menu, Shipment};
use super::problem::{Entry, TiedProblem, Window, add_entries};
use crate::chain::Allocation;
use crate::meter::Meter;
use crate::packs::Random;

/// How many shipments one beam search may change.
const SHIPMENTS_PER_PASS: RangeInclusive<usize> = 8..=60;

/// The rising weights on the rows' charges under which a repair takes single changes, so that the cheapest go first.
const WEIGHTS: [f64; 10] = [0.01, 0.03, 0.1, 0.3, 1.0, 2.0, 4.0, 16.0, 128.0, 2_048.0];

/// Under a weight of at most 1, which need not mend any row, a repair tries this many shipments for each linked set.
const SAMPLED_SHIPMENTS: usize = 300;

/// An allocation that is being repaired and improved. No cost here includes that of the pack types.
pub(crate) struct Exchange<'a> {
    problem: TiedProblem<'a>,
    multipliers: Vec<f64>,
    /// The Lagrangian bound. A change whose reduced cost exceeds the gap to it cannot lead to a gain.
    pub bound: i64,
    changes: Changes,
    changeable_sets: Vec<usize>,
    /// For each row, the linked sets that add to its sum.
    sets_by_row: Vec<Vec<usize>>,
    allocation: Allocation,
    /// Each row's sum in the allocation.
    sums: Vec<i64>,
    cost: i64,
    /// A better allocation that kept to the rows, from which the search has wandered off.
    saved: Option<Saved>,
}

struct Saved {
    cost: i64,
    allocation: Allocation,
}

/// A shipment that a beam search may change.
struct Candidate {
    shipment: Shipment,
    stage: Stage,
}

impl<'a> Exchange<'a> {
    /// Starts from the leaf's allocation, which may break some rows.
    pub fn new(leaf: Leaf<'a>, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let Leaf { problem, multipliers, bound, allocation } = leaf;
        let changes = Changes::new(&problem, &multipliers);
        let cost = problem.chain.cost(&problem.packs, &allocation).cost;
        let sums = problem.sums(&allocation);
        let work_on_steps: u64 = problem.sets.iter().map(|set| 2 * set.packs.len().min(8).pow(3) as u64).sum();
        meter.spend(1 + problem.chain.cell_count() / 30 + work_on_steps)?;
        Ok(Self {
            changeable_sets: changes.changeable_sets(),
            sets_by_row: problem.sets_by_row(),
            problem,
            multipliers,
            bound,
            changes,
            allocation,
            sums,
            cost,
            saved: None,
        })
    }

    fn is_broken(&self, row: usize) -> bool {
        self.charge(row).is_broken(0)
    }

    fn keeps_to_rows(&self) -> bool {
        !(0..self.sums.len()).any(|row| self.is_broken(row))
    }

    /// The allocation's cost, with a penalty for each share of a row that it exceeds.
    fn penalised_cost(&self) -> i64 {
        let shares = (0..self.sums.len()).map(|row| self.charge(row)).filter(|charge| charge.is_share);
        let penalty = |share: RowCharge| share.window.least.max(-share.window.most).max(0) as f64 * share.worth;
        self.cost.saturating_add(shares.map(penalty).sum::<f64>() as i64)
    }

    /// The least cost so far of an allocation that keeps to the rows.
    pub fn best_cost(&self) -> Option<i64> {
        match &self.saved {
            Some(saved) => Some(saved.cost),
            None => self.keeps_to_rows().then(|| self.penalised_cost()),
        }
    }

    /// The allocation of [`Self::best_cost`], or the present one if none has kept to the rows.
    pub fn best(&self) -> &Allocation {
        self.saved.as_ref().map_or(&self.allocation, |saved| &saved.allocation)
    }

    /// The row's penalty function, counted from its present sum.
    fn charge(&self, row: usize) -> RowCharge {
        let Window { least, most } = self.problem.windows[row];
        let from_sum = |limit: i64| limit.min(i64::MAX / 4) - self.sums[row];
        RowCharge {
            window: Window { least: from_sum(least), most: from_sum(most) },
            multiplier: self.multipliers[row],
            worth: self.problem.worths[row],
            is_share: self.problem.rows[row].is_share,
        }
    }

    /// Makes the change at `place` in the shipment's menu.
    fn apply(&mut self, shipment: Shipment, menu: &Menu, place: usize) {
        let change = &menu.changes[place];
        self.changes.apply(&self.problem, &mut self.allocation, shipment, change);
        self.cost = self.cost.saturating_add(change.cost);
        add_entries(&mut self.sums, menu.entries(change), 1);
    }

    /// Takes single changes under a weight on the rows that rises until they are kept to, if they can be.
    pub fn repair(&mut self, random: &mut Random, meter: &mut dyn Meter) -> Result<(), Halt> {
        let mut shipments = Vec::new();
        for store in self.problem.chain.stores() {
            shipments.extend(self.changeable_sets.iter().map(|&set| Shipment { store, set }));
        }
        shipments.shuffle(random);
        let sampled = shipments.len().min(SAMPLED_SHIPMENTS * self.changeable_sets.len());
        for weight in WEIGHTS {
            let count = if weight > 1.0 { shipments.len() } else { sampled };
            let mut needs_mending = self.sets_to_mend(weight);
            for (place, &shipment) in shipments[..count].iter().enumerate() {
                // Deep demand may be many steps from where it must be.
                while needs_mending[shipment.set] && self.take_best_change(shipment, weight, meter)? {
                    needs_mending = self.sets_to_mend(weight);
                }
                // Two shipments make one unit of work.
                meter.spend(u64::from(needs_mending[shipment.set] && place % 2 == 0))?;
            }
        }
        audit!(self.audit());
        Ok(())
    }

    /// For each linked set, whether a change to it could help: in a broken row, or under a small weight in any way.
    fn sets_to_mend(&self, weight: f64) -> Vec<bool> {
        if weight <= 1.0 {
            let may_improve = self.penalised_cost() > self.bound || !self.keeps_to_rows();
            return vec![may_improve; self.problem.sets.len()];
        }
        let mut needs_mending = vec![false; self.problem.sets.len()];
        for row in (0..self.sums.len()).filter(|&row| self.is_broken(row)) {
            for &set in &self.sets_by_row[row] {
                needs_mending[set] = true;
            }
        }
        needs_mending
    }

    /// Makes the shipment's change that gains most under this weight on the rows, and says whether there was one.
    fn take_best_change(&mut self, shipment: Shipment, weight: f64, meter: &mut dyn Meter) -> Result<bool, Halt> {
        let menu = self.changes.menu(&self.problem, &self.allocation, shipment, meter)?;
        let added_charge = |entry: &Entry| {
            let charge = self.charge(entry.row);
            charge.at(entry.amount, weight) - charge.at(0, weight)
        };
        let mut best_place = None;
        let mut least_added = 0.0;
        for (place, change) in menu.changes.iter().enumerate() {
            let added = change.cost as f64 + menu.entries(change).iter().map(added_charge).sum::<f64>();
            // The margin keeps rounding errors from going round in circles.
            if added + 1e-3 + 1e-6 * change.cost.abs() as f64 <= least_added {
                least_added = added;
                best_place = Some(place);
            }
        }
        let Some(place) = best_place else { return Ok(false) };
        self.apply(shipment, &menu, place);
        Ok(true)
    }

    /// One beam search of this `width`. With a `temperature` it makes some change, which is accepted as in simulated
    /// annealing. While a row is broken, it works on that.
    pub fn improve(
        &mut self,
        width: usize,
        temperature: f64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<(), Halt> {
        let is_strict = self.keeps_to_rows();
        let accepted_rise = -temperature * (1.0 - random.random::<f64>()).ln();
        let gap = if is_strict { (self.penalised_cost() - self.bound) as f64 + accepted_rise } else { f64::INFINITY };
        let candidates = self.draw_candidates(gap, random, meter)?;
        let (shipments, stages): (Vec<Shipment>, Vec<Stage>) =
            candidates.into_iter().map(|candidate| (candidate.shipment, candidate.stage)).unzip();
        let largest_exponent = if is_strict { -0.5 } else { 1.0 };
        let beam = Beam {
            width,
            first_weight: 10_f64.powf(random.random_range(-2.0..largest_exponent)),
            last_weight: if is_strict { 1.0 } else { WEIGHTS[WEIGHTS.len() - 1] },
            is_strict,
            must_change: temperature > 0.0,
        };
        let Some(outcome) = beam.search(&stages, |row| self.charge(row), meter)? else { return Ok(()) };
        // A change that gains nothing is accepted too, so that the next pass starts from another allocation.
        if outcome.added_cost > 0.5 + accepted_rise * beam.last_weight {
            return Ok(());
        }
        if is_strict && outcome.added_cost > 0.5 && self.saved.is_none() {
            self.saved = Some(Saved { cost: self.penalised_cost(), allocation: self.allocation.clone() });
        }
        for ((&shipment, stage), choice) in shipments.iter().zip(&stages).zip(outcome.choices) {
            if let Some(place) = choice {
                self.apply(shipment, &stage.menu, place);
            }
        }
        if self.saved.as_ref().is_some_and(|saved| self.penalised_cost() <= saved.cost) {
            self.saved = None;
        }
        audit!(self.audit());
        Ok(())
    }

    /// Draws shipments for a beam search, each with its changes whose reduced cost is below `gap`. Those with the
    /// cheapest changes are the likeliest.
    fn draw_candidates(
        &mut self,
        gap: f64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Vec<Candidate>, Halt> {
        // Most rows count one set, and there the changes to that set can cancel out.
        let set_count =
            if random.random_bool(0.7) { 1 } else { random.random_range(1..=self.changeable_sets.len().max(1)) };
        let sets: Vec<usize> = self.changeable_sets.sample(random, set_count).copied().collect();
        let wanted = random.random_range(SHIPMENTS_PER_PASS);
        let shipment_count = self.problem.chain.weights.len() * sets.len();
        let drawn = shipment_count.min(wanted * random.random_range(1..=4));
        let most_changes = if gap.is_finite() { CHEAPEST } else { usize::MAX };
        let mut candidates = Vec::new();
        for index in rand::seq::index::sample(random, shipment_count, drawn) {
            let shipment = Shipment { store: index / sets.len(), set: sets[index % sets.len()] };
            let menu = self.changes.menu(&self.problem, &self.allocation, shipment, meter)?;
            let count = menu.changes.partition_point(|change| change.reduced_cost < gap).min(most_changes);
            if count > 0 {
                candidates.push(Candidate { shipment, stage: Stage { menu, count } });
            }
        }
        meter.spend(1 + drawn as u64 / 10)?;
        let cheapest_change = |candidate: &Candidate| candidate.stage.menu.changes[0].reduced_cost;
        candidates.sort_by(|a, b| cheapest_change(a).total_cmp(&cheapest_change(b)));
        candidates.truncate(wanted);
        candidates.shuffle(random);
        Ok(candidates)
    }

    fn audit(&self) -> Finding {
        let cost = self.problem.chain.cost(&self.problem.packs, &self.allocation).cost;
        let sums = self.problem.sums(&self.allocation);
        same("the cost and the rows' sums", (self.cost, &self.sums), (cost, &sums))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;
    use crate::instance::Instance;
    use crate::meter::Unmetered;

    #[test]
    #[should_panic(expected = "audit failed: the cost and the rows' sums")]
    fn the_audit_catches_a_wrong_sum() {
        let mut definition = crate::testing::definition(1, &[2], &[&[4], &[6]]);
        definition.items[0].supply = Some(7);
        let chain = Instance::new(definition).unwrap().chain;
        let allocation = Allocation { copies: Grid::new(2, 1), loose: None };
        let problem = TiedProblem::new(&chain, &[vec![2]], chain.rows.clone());
        let mut exchange =
            Exchange::new(Leaf { problem, multipliers: vec![5.0], bound: 0, allocation }, &mut Unmetered).unwrap();
        exchange.sums[0] += 2;
        let _ = exchange.repair(&mut Random::seed_from_u64(1), &mut Unmetered);
    }
}
