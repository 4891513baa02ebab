//! Subgradient optimisation, and branching on whether a pack is made.

use prepack_race::Halt;

use super::lists::Lists;
use crate::engines::common::offer_if_allowed;
use crate::engines::proving::{Prover, enough_to_prove};
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::Pack;

/// Polyak's step starts at this factor, which halves when the bound stalls, and the fitting ends below the last.
const FIRST_STEP: f64 = 1.5;
const LAST_STEP: f64 = 0.004;

/// The steps without a better bound that count as a stall: at the root, and below it.
const PATIENCE: [u32; 2] = [25, 6];

/// How much of the last direction a step keeps, which damps zigzagging.
const DEFLECTION: f64 = 0.6;

/// Deeper branching would hardly finish, and takes stack.
const DEEPEST: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Open,
    Made,
    Barred,
}

pub(super) struct Tree<'a, 'b> {
    instance: &'a Instance,
    lists: Lists<'a>,
    prover: Prover<'b>,
    evaluator: Evaluator<'a>,
    /// For each listed pack.
    choices: Vec<Choice>,
    /// What each would add to the relaxation's cost.
    reduced_costs: Vec<f64>,
    /// The packs of the relaxation's solution.
    chosen: Vec<usize>,
    /// For each store, how many of them it takes.
    taken: Vec<f64>,
}

impl<'a, 'b> Tree<'a, 'b> {
    pub fn new(instance: &'a Instance, lists: Lists<'a>, prover: Prover<'b>) -> Self {
        let (evaluator, taken) = (Evaluator::exact(&instance.chain), vec![0.0; lists.stores.len()]);
        let (choices, reduced_costs, chosen) = Default::default();
        Self { instance, lists, prover, evaluator, choices, reduced_costs, chosen, taken }
    }

    pub fn search(mut self) -> Result<(), Halt> {
        let multipliers = self.lists.stores.iter().map(|list| list.least as f64).collect();
        let bound = self.visit(multipliers, 0, i64::MAX)?;
        self.prover.prove(if bound >= self.cutoff() { self.prover.best() } else { bound });
        Ok(())
    }

    /// A branch with this bound holds no better plan.
    fn cutoff(&self) -> i64 {
        enough_to_prove(self.instance, self.prover.best())
    }

    /// A bound on the plans that keep to the choices so far. `elsewhere` is one on all other plans.
    fn visit(&mut self, mut multipliers: Vec<f64>, depth: usize, elsewhere: i64) -> Result<i64, Halt> {
        let (mut barred, mut least, mut bound) = (Vec::new(), i64::MAX, 0);
        // Barring the pack that was branched on continues in this loop, so only making one goes deeper.
        for round in 0.. {
            let value = self.fit(&mut multipliers, PATIENCE[usize::from(depth + round > 0)], elsewhere.min(least))?;
            bound = whole(value).max(bound);
            if bound < self.prover.best() {
                self.offer_chosen()?;
            }
            let open = self.chosen.iter().copied().filter(|&pack| self.choices[pack] == Choice::Open);
            let branch = open.min_by(|&a, &b| self.reduced_costs[a].total_cmp(&self.reduced_costs[b]));
            let Some(pack) = branch.filter(|_| bound < self.cutoff() && depth < DEEPEST) else { break };
            self.bar_hopeless(value, &mut barred);
            self.choices[pack] = Choice::Made;
            let below = self.visit(multipliers.clone(), depth + 1, elsewhere.min(least).min(bound))?;
            least = least.min(below.max(bound));
            self.choices[pack] = Choice::Barred;
            barred.push(pack);
        }
        barred.into_iter().for_each(|pack| self.choices[pack] = Choice::Open);
        Ok(least.min(bound).min(self.cutoff()))
    }

    /// Bars each pack whose making would lift the bound to the best plan's cost.
    fn bar_hopeless(&mut self, value: f64, barred: &mut Vec<usize>) {
        let (fixed, best) = (self.instance.chain.fixed.len(), self.cutoff());
        let designed = || self.chosen.iter().filter(|&&pack| pack >= fixed);
        let open = designed().filter(|&&pack| self.choices[pack] == Choice::Open);
        let displaced = match designed().count() < self.instance.chain.free_types {
            true => 0.0,
            false => open.map(|&pack| self.reduced_costs[pack]).fold(f64::NEG_INFINITY, f64::max),
        };
        for pack in fixed..self.choices.len() {
            if self.choices[pack] == Choice::Open && whole(value + self.reduced_costs[pack] - displaced) >= best {
                self.choices[pack] = Choice::Barred;
                barred.push(pack);
            }
        }
    }

    /// Raises the relaxation's cost, and leaves it solved at the best multipliers.
    fn fit(&mut self, multipliers: &mut Vec<f64>, patience: u32, elsewhere: i64) -> Result<f64, Halt> {
        let weights = &self.instance.chain.weights;
        let (mut best, mut factor, mut stalled) = ((f64::NEG_INFINITY, multipliers.clone()), FIRST_STEP, 0);
        let mut direction = vec![0.0; multipliers.len()];
        while factor > LAST_STEP && whole(best.0) < self.cutoff() {
            let value = self.relax(multipliers)?;
            stalled = if value > best.0 + 1e-6 * value.abs() { 0 } else { stalled + 1 };
            if value > best.0 {
                best = (value, multipliers.clone());
                if elsewhere > whole(value) {
                    self.prover.prove(whole(value).min(self.cutoff()));
                }
            }
            if stalled >= patience {
                (factor, stalled) = (factor / 2.0, 0);
                self.offer_chosen()?;
            }
            let mut norm = 0.0;
            for (store, list) in self.lists.stores.iter().enumerate() {
                direction[store] = 1.0 - self.taken[store] + DEFLECTION * direction[store];
                if multipliers[store] >= list.idle as f64 {
                    direction[store] = direction[store].min(0.0);
                }
                norm += weights[store] as f64 * direction[store].powi(2);
            }
            // A poor best plan would make the steps overshoot, and the lists grow for nothing.
            let target = (self.prover.best() as f64).min(1.1 * best.0 + weights.iter().sum::<i64>() as f64);
            let length = factor * (target - value) / norm.max(1.0);
            multipliers.iter_mut().zip(&direction).for_each(|(own, direction)| *own += length * direction);
        }
        *multipliers = best.1;
        self.relax(multipliers)
    }

    /// The relaxation's least cost, at multipliers that it first brings within the lists' reach.
    fn relax(&mut self, multipliers: &mut [f64]) -> Result<f64, Halt> {
        let chain = &self.instance.chain;
        for (store, multiplier) in multipliers.iter_mut().enumerate() {
            let wanted = (multiplier.ceil() as i64).min(self.lists.stores[store].idle);
            self.lists.extend(store, wanted, &mut self.prover)?;
            let list = &self.lists.stores[store];
            *multiplier = multiplier.min(list.reach.min(list.idle) as f64).max(0.0);
        }
        self.choices.resize(self.lists.packs.len(), Choice::Open);
        self.reduced_costs.clear();
        self.reduced_costs.resize(self.choices.len(), chain.terms.pack_type as f64);
        let (mut value, mut operations) = (0.0, 2 * self.choices.len() + 10 * multipliers.len());
        let cheaper = |store: usize| {
            let entries = &self.lists.stores[store].entries;
            &entries[..entries.partition_point(|entry| entry.cost < multipliers[store])]
        };
        for (store, multiplier) in multipliers.iter().enumerate() {
            let weight = chain.weights[store] as f64;
            for entry in cheaper(store) {
                self.reduced_costs[entry.pack as usize] += weight * (entry.cost - multiplier);
            }
            value += weight * multiplier;
            operations += 2 * cheaper(store).len();
        }

        let rank = |&pack: &usize| match self.choices[pack] {
            Choice::Made => f64::NEG_INFINITY,
            Choice::Open => self.reduced_costs[pack],
            Choice::Barred => 0.0,
        };
        self.chosen.clear();
        self.chosen.extend((chain.fixed.len()..self.choices.len()).filter(|pack| rank(pack) < 0.0));
        if self.chosen.len() > chain.free_types {
            self.chosen.select_nth_unstable_by(chain.free_types, |a, b| rank(a).total_cmp(&rank(b)));
            self.chosen.truncate(chain.free_types);
        }
        self.chosen.extend((0..chain.fixed.len()).filter(|pack| rank(pack) < 0.0));

        let mut is_chosen = vec![0_u8; self.choices.len()];
        self.chosen.iter().for_each(|&pack| is_chosen[pack] = 1);
        for (store, taken) in self.taken.iter_mut().enumerate() {
            *taken = cheaper(store).iter().map(|entry| u32::from(is_chosen[entry.pack as usize])).sum::<u32>().into();
        }
        self.prover.spend(1 + operations as u64 / 800)?;
        Ok(value + self.chosen.iter().map(|&pack| self.reduced_costs[pack]).sum::<f64>())
    }

    /// Offers the best plan with the relaxation's packs.
    fn offer_chosen(&mut self) -> Result<(), Halt> {
        let chain = &self.instance.chain;
        let mut packs: Vec<Pack> = vec![vec![0; chain.item_count()]; chain.fixed.len()];
        for &pack in &self.chosen {
            match packs.get_mut(pack).filter(|_| pack < chain.fixed.len()) {
                Some(place) => place.clone_from(&self.lists.packs[pack]),
                None => packs.push(self.lists.packs[pack].clone()),
            }
        }
        if !packs.is_empty() && self.evaluator.allocate(&packs, &mut self.prover)? < self.prover.best() {
            packs.splice(..chain.fixed.len(), chain.fixed_packs());
            offer_if_allowed(self.instance, chain.plan(&packs, self.evaluator.allocation()), self.prover.context)?;
        }
        Ok(())
    }
}

/// The least whole cost that is not below a sum in floating point, with a margin for its rounding.
fn whole(value: f64) -> i64 {
    (value * (1.0 - 1e-9 * value.signum()) - 1e-6).ceil() as i64
}
