//! What the tree does with a complete set of packs.

use prepack_race::{Halt, Problem};

use crate::chain::Chain;
use crate::engines::proving::Prover;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::Pack;
use crate::store_bound::{store_bounds, weighted_sum};
use crate::tied::{Effort, Exact, Pricer, Relaxation, TiedProblem, allocate_exactly, fluid_multipliers};

/// The steps in a unit's cost, where multipliers stand in for the rows.
const RESOLUTION: i64 = 1_500;

/// A threshold that ends the pass. Tables made for no threshold cannot tell plans apart, so one plan is enough.
pub(super) const FIRST_PLAN: i64 = i64::MIN / 2;

pub(super) struct Leaves<'a> {
    /// What the tree searches.
    pub relaxation: &'a Relaxation<'a>,
    /// With the relaxation's multipliers; none for a part of an instance, whose packs are only kept.
    instance: Option<(&'a Instance, &'a [f64])>,
    evaluator: Evaluator<'a>,
    /// The designed packs of the best leaf.
    pub best: Option<Vec<Pack>>,
}

impl<'a> Leaves<'a> {
    pub fn of_part(relaxation: &'a Relaxation<'a>) -> Self {
        Self { relaxation, instance: None, evaluator: Evaluator::exact(&relaxation.chain), best: None }
    }

    pub fn of_instance(instance: &'a Instance, relaxation: &'a Relaxation<'a>, multipliers: &'a [f64]) -> Self {
        Self { instance: Some((instance, multipliers)), ..Self::of_part(relaxation) }
    }

    /// The instance's own chain, with its rows.
    pub fn whole(&self) -> Option<&'a Chain> {
        self.instance.map(|(instance, _)| &instance.chain)
    }

    /// The lesser of `threshold` and the cost of the packs, of which so many `types` are paid for. Where stores are
    /// tied it may be only a bound. A fixed pack that is not in use is empty.
    pub fn visit(&mut self, packs: &[Pack], types: i64, threshold: i64, prover: &mut Prover<'_>) -> Result<i64, Halt> {
        let relaxed = &*self.relaxation.chain;
        let cost = self.relaxation.bound(self.evaluator.cost(packs, prover)? + types * relaxed.terms.pack_type);
        if cost >= threshold {
            return Ok(threshold);
        }
        let Some((instance, multipliers)) = self.instance else {
            self.best = Some(packs[relaxed.fixed.len()..].to_vec());
            return Ok(cost);
        };
        let whole = &instance.chain;
        let plan = if whole.ties_stores() {
            let (problem, type_cost) =
                (TiedProblem::new(whole, packs, whole.rows.clone()), types * whole.terms.pack_type);
            let limit = if threshold == i64::MAX { threshold } else { threshold - type_cost };
            match allocate_exactly(&problem, multipliers, limit, prover)? {
                Exact::Best(best) => whole.plan_with_loose(packs, &best.copies, best.loose.as_ref()),
                Exact::NoneBelow => return Ok(threshold),
                Exact::AtLeast(bound) => return Ok(cost.max(bound.saturating_add(type_cost)).min(threshold)),
            }
        } else {
            self.evaluator.allocate(packs, prover)?;
            whole.plan(packs, self.evaluator.allocation())
        };
        // A plan is invalid only if these packs cannot give some store what it must get.
        Ok(match instance.check(&plan).is_ok().then(|| prover.context.offer(plan)).transpose()? {
            Some(_) if threshold == i64::MAX => FIRST_PLAN,
            offered => offered.map_or(threshold, |cost| cost.min(threshold)),
        })
    }
}

/// The relaxation that bounds best, both any packs and those of the best plan, with its multipliers.
pub(super) fn relaxed<'a>(chain: &'a Chain, prover: &mut Prover<'_>) -> Result<(Relaxation<'a>, Vec<f64>), Halt> {
    if !chain.ties_stores() {
        return Ok((Relaxation::new(chain, &[], RESOLUTION), Vec::new()));
    }
    let (fluid, best) = (fluid_multipliers(chain, prover)?, prover.context.best());
    let is_planned = best.is_some() || chain.free_types == 0;
    let packs = best.map_or(chain.fixed_packs(), |(_, plan)| chain.packs_of(&plan));
    let problem = TiedProblem::new(chain, &packs, chain.rows.clone());
    let mut pricer = Pricer::new(&problem, &fluid);
    pricer.fit(Effort { rounds: if is_planned { 20 } else { 0 }, tolerance: 1e-4, width: 0.1 }, i64::MAX, prover)?;
    let mut best = (i64::MIN, fluid.clone());
    for [fluid_part, fitted_part] in [[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [0.5, 0.5], [0.0, 1.0]] {
        let mixed: Vec<f64> =
            fluid.iter().zip(&pricer.multipliers).map(|(a, b)| fluid_part * a + fitted_part * b).collect();
        let relaxation = Relaxation::new(chain, &mixed, RESOLUTION);
        let own = &*relaxation.chain;
        let costs = [weighted_sum(own, &store_bounds(own)), Evaluator::new(own).cost(&packs, prover)?];
        let bound = costs[..=is_planned.into()].iter().map(|&cost| relaxation.bound(cost) / 2).sum();
        if bound > best.0 {
            best = (bound, mixed);
        }
        prover.spend(1 + chain.cell_count() / 5)?;
    }
    let mut relaxation = Relaxation::new(chain, &best.1, RESOLUTION);
    // No store gets more than a row allows all.
    for (row, &(item, each)) in chain.rows.iter().flat_map(|row| row.units.iter().map(move |term| (row, term))) {
        for store in chain.stores() {
            let cell = &mut relaxation.chain.to_mut().cells[store][item];
            cell.ceiling = cell.ceiling.min(row.most / each);
        }
    }
    Ok((relaxation, best.1))
}
