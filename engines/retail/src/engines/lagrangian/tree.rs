//! Branch and bound on whether a pack is made. At each node, subgradient optimisation raises the Lagrangian bound.

use prepack_race::Halt;

use super::lists::Lists;
use super::relaxation::{Decision, Relaxation};
use crate::engines::common::offer_if_allowed;
use crate::engines::proving::{Prover, enough_to_prove};
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::packs::Pack;

/// The factor on Polyak's step length starts at the first of these. It halves whenever the bound stalls, and the
/// fitting ends when it has fallen to the second.
const FIRST_STEP_FACTOR: f64 = 1.5;
const LAST_STEP_FACTOR: f64 = 0.004;

/// The steps without a better bound that count as a stall, at the root and at other nodes.
const ROOT_PATIENCE: u32 = 25;
const NODE_PATIENCE: u32 = 6;

/// How much of the last direction a step keeps, which damps zigzagging.
const DEFLECTION: f64 = 0.6;

/// Deeper branching would hardly finish, and takes stack.
const DEEPEST: usize = 300;

pub(super) struct Tree<'a, 'b> {
    instance: &'a Instance,
    relaxation: Relaxation<'a>,
    prover: Prover<'b>,
    evaluator: Evaluator<'a>,
}

impl<'a, 'b> Tree<'a, 'b> {
    pub fn new(instance: &'a Instance, lists: Lists<'a>, prover: Prover<'b>) -> Self {
        let chain = &instance.chain;
        Self { instance, relaxation: Relaxation::new(chain, lists), prover, evaluator: Evaluator::exact(chain) }
    }

    /// Searches the whole tree, and proves its bound.
    pub fn search(mut self) -> Result<(), Halt> {
        let multipliers = self.relaxation.lists.stores.iter().map(|list| list.least_cost as f64).collect();
        let bound = self.visit(multipliers, 0, i64::MAX)?;
        self.prover.prove(if bound >= self.cutoff() { self.prover.best() } else { bound });
        Ok(())
    }

    /// A branch with this bound holds no better plan than the incumbent.
    fn cutoff(&self) -> i64 {
        enough_to_prove(self.instance, self.prover.best())
    }

    /// A bound on the plans that keep to the decisions so far. `bound_elsewhere` is one on all other plans.
    fn visit(&mut self, mut multipliers: Vec<f64>, depth: usize, bound_elsewhere: i64) -> Result<i64, Halt> {
        let mut barred_here = Vec::new();
        let mut finished_bound = i64::MAX;
        let mut bound = 0;
        // The branch that bars a pack continues in this loop, so only the branch that makes it goes deeper.
        for round in 0.. {
            let patience = if depth + round == 0 { ROOT_PATIENCE } else { NODE_PATIENCE };
            let bound_of_others = bound_elsewhere.min(finished_bound);
            let relaxed_cost = self.fit_multipliers(&mut multipliers, patience, bound_of_others)?;
            bound = whole_bound(relaxed_cost).max(bound);
            if bound < self.prover.best() {
                self.offer_chosen()?;
            }
            let Some(pack) = self.branching_pack() else { break };
            if bound >= self.cutoff() || depth >= DEEPEST {
                break;
            }
            self.fix_by_reduced_cost(relaxed_cost, &mut barred_here);
            self.relaxation.decisions[pack] = Decision::Made;
            let bound_if_made = self.visit(multipliers.clone(), depth + 1, bound_of_others.min(bound))?;
            finished_bound = finished_bound.min(bound_if_made.max(bound));
            self.relaxation.decisions[pack] = Decision::Barred;
            barred_here.push(pack);
        }
        for pack in barred_here {
            self.relaxation.decisions[pack] = Decision::Open;
        }
        Ok(finished_bound.min(bound).min(self.cutoff()))
    }

    /// Of the relaxation's packs that are not decided, the one of the least reduced cost.
    fn branching_pack(&self) -> Option<usize> {
        let reduced_costs = &self.relaxation.reduced_costs;
        self.relaxation.open_chosen().min_by(|&a, &b| reduced_costs[a].total_cmp(&reduced_costs[b]))
    }

    /// Bars each designed pack whose making would lift the `relaxed_cost` to the cutoff, and adds it to `barred`.
    fn fix_by_reduced_cost(&mut self, relaxed_cost: f64, barred: &mut Vec<usize>) {
        let cutoff = self.cutoff();
        let displaced = self.relaxation.displaced_reduced_cost();
        let Relaxation { decisions, reduced_costs, .. } = &mut self.relaxation;
        for (pack, decision) in decisions.iter_mut().enumerate().skip(self.instance.chain.fixed.len()) {
            if *decision == Decision::Open && whole_bound(relaxed_cost + reduced_costs[pack] - displaced) >= cutoff {
                *decision = Decision::Barred;
                barred.push(pack);
            }
        }
    }

    /// Subgradient optimisation. It leaves the relaxation solved at the best multipliers, and returns its cost there.
    /// A cost below `bound_elsewhere`, which holds outside this node, is a bound on all plans and is proven at once.
    fn fit_multipliers(
        &mut self,
        multipliers: &mut Vec<f64>,
        patience: u32,
        bound_elsewhere: i64,
    ) -> Result<f64, Halt> {
        let mut best_cost = f64::NEG_INFINITY;
        let mut best_multipliers = multipliers.clone();
        let mut step_factor = FIRST_STEP_FACTOR;
        let mut stalled_steps = 0;
        let mut direction = vec![0.0; multipliers.len()];
        let store_count: i64 = self.instance.chain.weights.iter().sum();
        while step_factor > LAST_STEP_FACTOR && whole_bound(best_cost) < self.cutoff() {
            let cost = self.relaxation.solve(multipliers, &mut self.prover)?;
            stalled_steps = if cost > best_cost + 1e-6 * cost.abs() { 0 } else { stalled_steps + 1 };
            if cost > best_cost {
                best_cost = cost;
                best_multipliers.clone_from(multipliers);
                if whole_bound(cost) < bound_elsewhere {
                    self.prover.prove(whole_bound(cost).min(self.cutoff()));
                }
            }
            if stalled_steps >= patience {
                step_factor /= 2.0;
                stalled_steps = 0;
                self.offer_chosen()?;
            }
            let squared_norm = self.update_direction(&mut direction, multipliers);
            // A poor incumbent would make the steps overshoot, and the lists grow for nothing.
            let target = (self.prover.best() as f64).min(1.1 * best_cost + store_count as f64);
            let step_length = step_factor * (target - cost) / squared_norm.max(1.0);
            for (multiplier, direction) in multipliers.iter_mut().zip(&direction) {
                *multiplier += step_length * direction;
            }
        }
        *multipliers = best_multipliers;
        self.relaxation.solve(multipliers, &mut self.prover)
    }

    /// Makes the `direction` the subgradient plus a part of what it was, and returns its squared norm.
    fn update_direction(&self, direction: &mut [f64], multipliers: &[f64]) -> f64 {
        let mut squared_norm = 0.0;
        for (store, list) in self.relaxation.lists.stores.iter().enumerate() {
            direction[store] = 1.0 - self.relaxation.packs_taken[store] + DEFLECTION * direction[store];
            // A store may take no pack, so its multiplier cannot rise above the cost of that.
            if multipliers[store] >= list.idle_cost as f64 {
                direction[store] = direction[store].min(0.0);
            }
            squared_norm += self.instance.chain.weights[store] as f64 * direction[store].powi(2);
        }
        squared_norm
    }

    /// The Lagrangian heuristic: offers the best plan with the relaxation's packs.
    fn offer_chosen(&mut self) -> Result<(), Halt> {
        let chain = &self.instance.chain;
        let fixed_count = chain.fixed.len();
        // A fixed pack that is not chosen is left empty while the packs are allocated.
        let mut packs: Vec<Pack> = vec![vec![0; chain.item_count()]; fixed_count];
        for &place in &self.relaxation.chosen {
            let pack = self.relaxation.lists.packs[place].clone();
            if place < fixed_count {
                packs[place] = pack;
            } else {
                packs.push(pack);
            }
        }
        if !packs.is_empty() && self.evaluator.allocate(&packs, &mut self.prover)? < self.prover.best() {
            packs.splice(..fixed_count, chain.fixed_packs());
            offer_if_allowed(self.instance, chain.plan(&packs, self.evaluator.allocation()), self.prover.context)?;
        }
        Ok(())
    }
}

/// The least whole cost that is not below a bound in floating point, with a margin for its rounding.
fn whole_bound(bound: f64) -> i64 {
    (bound * (1.0 - 1e-9 * bound.signum()) - 1e-6).ceil() as i64
}
