//! The repair: small changes to many stores, which make an allocation keep to the rows and then lower its cost.

use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};
use rand::prelude::*;

use super::beam::{Beam, Charge, Stage};
use super::branching::Leaf;
use super::changes::{CHEAPEST, Changes, Menu, Shipment};
use super::problem::{TiedProblem, add};
use crate::chain::Allocation;
use crate::meter::Meter;
use crate::packs::Random;

/// The shipments of one pass of the beam.
const SHIPMENTS_PER_PASS: std::ops::RangeInclusive<usize> = 8..=60;

/// The weights on the rows under which a repair takes single changes, so that the cheapest go first.
const WEIGHTS: [f64; 10] = [0.01, 0.03, 0.1, 0.3, 1.0, 2.0, 4.0, 16.0, 128.0, 2_048.0];

/// Under a weight that need not mend anything, it looks at so many shipments of each linked set.
const SWEPT: usize = 300;

pub(crate) struct Exchange<'a> {
    problem: TiedProblem<'a>,
    multipliers: Vec<f64>,
    /// That of the multipliers. No change that costs more at them than the gap to it can lead to a gain.
    pub bound: i64,
    changes: Changes,
    sets: Vec<usize>,
    /// For each row, the linked sets that it counts.
    counted: Vec<Vec<usize>>,
    allocation: Allocation,
    sums: Vec<i64>,
    /// Without the cost of types.
    cost: i64,
    /// A better allocation that kept to the rows, from which this one has wandered off.
    saved: Option<(i64, Allocation)>,
}

impl<'a> Exchange<'a> {
    pub fn new(
        Leaf { problem, multipliers, bound, allocation }: Leaf<'a>,
        meter: &mut dyn Meter,
    ) -> Result<Self, Halt> {
        let changes = Changes::new(&problem, &multipliers);
        let (cost, sums) = (problem.chain.cost(&problem.packs, &allocation).0, problem.sums(&allocation));
        meter.spend(
            1 + problem.chain.cell_count() / 30
                + 2 * problem.sets.iter().map(|set| set.packs.len().min(8).pow(3) as u64).sum::<u64>(),
        )?;
        Ok(Self {
            sets: changes.sets(),
            counted: problem.sets_by_row(),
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

    fn keeps_to_rows(&self) -> bool {
        !(0..self.sums.len()).any(|row| self.charge(row).is_broken(0))
    }

    /// With the penalties for the shares that it exceeds.
    fn full_cost(&self) -> i64 {
        let shares = (0..self.sums.len()).map(|row| self.charge(row)).filter(|own| own.is_share);
        self.cost.saturating_add(
            shares.map(|own| own.window[0].max(-own.window[1]).max(0) as f64 * own.worth).sum::<f64>() as i64,
        )
    }

    /// The least cost so far that has kept to the rows.
    pub fn best_cost(&self) -> Option<i64> {
        self.saved.as_ref().map(|saved| saved.0).or(self.keeps_to_rows().then(|| self.full_cost()))
    }

    /// The allocation of that cost, or else the present one.
    pub fn best(&self) -> &Allocation {
        self.saved.as_ref().map_or(&self.allocation, |saved| &saved.1)
    }

    fn charge(&self, row: usize) -> Charge {
        let window = self.problem.windows[row].map(|limit| limit.min(i64::MAX / 4) - self.sums[row]);
        Charge {
            window,
            multiplier: self.multipliers[row],
            worth: self.problem.worths[row],
            is_share: self.problem.rows[row].is_share,
        }
    }

    fn apply(&mut self, shipment: Shipment, menu: &Menu, place: usize) {
        let change = &menu.changes[place];
        self.changes.apply(&self.problem, &mut self.allocation, shipment, change);
        self.cost = self.cost.saturating_add(change.cost);
        add(&mut self.sums, menu.entries(change), 1);
    }

    /// Takes single changes under a weight on the rows that rises until they are kept to, if they can be.
    pub fn repair(&mut self, random: &mut Random, meter: &mut dyn Meter) -> Result<(), Halt> {
        let stores = self.problem.chain.stores();
        let mut shipments: Vec<Shipment> =
            stores.flat_map(|store| self.sets.iter().map(move |&set| (store, set))).collect();
        shipments.shuffle(random);
        for weight in WEIGHTS {
            let count = if weight > 1.0 { shipments.len() } else { shipments.len().min(SWEPT * self.sets.len()) };
            let mut wanted = self.sets_to_mend(weight);
            for (place, &shipment) in shipments[..count].iter().enumerate() {
                // Deep demand may be many steps from where it must be.
                while wanted[shipment.1] && self.take_best(shipment, weight, meter)? {
                    wanted = self.sets_to_mend(weight);
                }
                meter.spend((wanted[shipment.1] && place % 2 == 0).into())?;
            }
        }
        audit!(self.audit());
        Ok(())
    }

    /// For each linked set, whether a change to it could help: in a broken row, or under a small weight in any way.
    fn sets_to_mend(&self, weight: f64) -> Vec<bool> {
        if weight <= 1.0 {
            return vec![self.full_cost() > self.bound || !self.keeps_to_rows(); self.problem.sets.len()];
        }
        let mut wanted = vec![false; self.problem.sets.len()];
        for row in (0..self.sums.len()).filter(|&row| self.charge(row).is_broken(0)) {
            self.counted[row].iter().for_each(|&set| wanted[set] = true);
        }
        wanted
    }

    /// Makes the shipment's change that gains most under this weight on the rows, and says whether there was one.
    fn take_best(&mut self, shipment: Shipment, weight: f64, meter: &mut dyn Meter) -> Result<bool, Halt> {
        let menu = self.changes.menu(&self.problem, &self.allocation, shipment, meter)?;
        let mut best = (0.0, None);
        for (place, change) in menu.changes.iter().enumerate() {
            let charged = |&(row, more): &(usize, i64)| {
                let charge = self.charge(row);
                charge.at(more, weight) - charge.at(0, weight)
            };
            let added = change.cost as f64 + menu.entries(change).iter().map(charged).sum::<f64>();
            // The margin keeps rounding errors from going round in circles.
            if added + 1e-3 + 1e-6 * change.cost.abs() as f64 <= best.0 {
                best = (added, Some(place));
            }
        }
        best.1.into_iter().for_each(|place| self.apply(shipment, &menu, place));
        Ok(best.1.is_some())
    }

    /// One pass of a beam of this `width`. With a `temperature` it makes some change, even at a cost. While a row is
    /// broken, it works on that.
    pub fn improve(
        &mut self,
        width: usize,
        temperature: f64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<(), Halt> {
        let is_strict = self.keeps_to_rows();
        let allowance = -temperature * (1.0 - random.random::<f64>()).ln();
        let reach = if is_strict { (self.full_cost() - self.bound) as f64 + allowance } else { f64::INFINITY };
        let (shipments, stages): (Vec<_>, Vec<_>) = self.choose(reach, random, meter)?.into_iter().unzip();
        let first_weight = 10_f64.powf(random.random_range(-2.0..if is_strict { -0.5 } else { 1.0 }));
        let last_weight = if is_strict { 1.0 } else { WEIGHTS[WEIGHTS.len() - 1] };
        let beam = Beam { width, weights: [first_weight, last_weight], is_strict, must_change: temperature > 0.0 };
        let Some((choices, added)) = beam.search(&stages, |row| self.charge(row), meter)? else { return Ok(()) };
        // A change that leads nowhere lets the next pass start from another allocation.
        if added > 0.5 + allowance * last_weight {
            return Ok(());
        } else if is_strict && added > 0.5 && self.saved.is_none() {
            self.saved = Some((self.full_cost(), self.allocation.clone()));
        }
        for ((&shipment, stage), place) in shipments.iter().zip(&stages).zip(choices) {
            place.into_iter().for_each(|place| self.apply(shipment, &stage.menu, place));
        }
        let cost = self.full_cost();
        self.saved.take_if(|saved| cost <= saved.0);
        audit!(self.audit());
        Ok(())
    }

    /// Shipments for a pass, each with its changes that cost less than `reach` at the multipliers. Those with the
    /// cheapest changes are the likeliest.
    fn choose(
        &mut self,
        reach: f64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Vec<(Shipment, Stage)>, Halt> {
        // Most rows count one set, and there the changes to that set can cancel out.
        let few = if random.random_bool(0.7) { 1 } else { random.random_range(1..=self.sets.len().max(1)) };
        let sets: Vec<usize> = self.sets.sample(random, few).copied().collect();
        let (count, all) = (random.random_range(SHIPMENTS_PER_PASS), self.problem.chain.weights.len() * sets.len());
        let drawn = all.min(count * random.random_range(1..=4));
        let mut chosen = Vec::new();
        for index in rand::seq::index::sample(random, all, drawn) {
            let shipment = (index / sets.len(), sets[index % sets.len()]);
            let menu = self.changes.menu(&self.problem, &self.allocation, shipment, meter)?;
            let most = if reach.is_finite() { CHEAPEST } else { usize::MAX };
            let count = menu.changes.partition_point(|change| change.reduced < reach).min(most);
            chosen.extend((count > 0).then_some((shipment, Stage { menu, count })));
        }
        meter.spend(1 + drawn as u64 / 10)?;
        chosen.sort_by(|a, b| a.1.menu.changes[0].reduced.total_cmp(&b.1.menu.changes[0].reduced));
        chosen.truncate(count);
        chosen.shuffle(random);
        Ok(chosen)
    }

    fn audit(&self) -> Finding {
        let (problem, allocation) = (&self.problem, &self.allocation);
        let recounted = (problem.chain.cost(&problem.packs, allocation).0, &problem.sums(allocation));
        same("the cost and the rows' sums", (self.cost, &self.sums), recounted)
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
        let (chain, allocation) =
            (Instance::new(definition).unwrap().chain, Allocation { copies: Grid::new(2, 1), loose: None });
        let problem = TiedProblem::new(&chain, &[vec![2]], chain.rows.clone());
        let mut exchange =
            Exchange::new(Leaf { problem, multipliers: vec![5.0], bound: 0, allocation }, &mut Unmetered).unwrap();
        exchange.sums[0] += 2;
        let _ = exchange.repair(&mut Random::seed_from_u64(1), &mut Unmetered);
    }
}
