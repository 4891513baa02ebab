//! The leaves of the branch and bound: a complete set of packs is allocated, and offered if it beats the threshold.

use prepack_race::{Halt, Problem};

use super::relaxing::RelaxedChain;
use crate::chain::Chain;
use crate::engines::proving::Prover;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::model::Plan;
use crate::packs::Pack;
use crate::tied::{Exact, Relaxation, TiedProblem, allocate_exactly};

/// A threshold so low that it ends the pass. A pass without any threshold takes it once it has a plan, since its tables
/// are too coarse to tell plans apart.
pub(super) const FIRST_PLAN: i64 = i64::MIN / 2;

/// The instance to which plans are offered, with the multipliers of its relaxation.
#[derive(Clone, Copy)]
struct Whole<'a> {
    instance: &'a Instance,
    multipliers: &'a [f64],
}

/// Evaluates the leaves of one pass.
pub(super) struct Leaves<'a> {
    /// What the tree searches.
    pub relaxation: &'a Relaxation<'a>,
    /// None for a part of an instance, whose packs are only kept.
    whole: Option<Whole<'a>>,
    evaluator: Evaluator<'a>,
    /// For a part of an instance, the designed packs of the best leaf.
    pub best_packs: Option<Vec<Pack>>,
}

impl<'a> Leaves<'a> {
    pub fn of_part(relaxation: &'a Relaxation<'a>) -> Self {
        Self { relaxation, whole: None, evaluator: Evaluator::exact(&relaxation.chain), best_packs: None }
    }

    pub fn of_instance(instance: &'a Instance, relaxed: &'a RelaxedChain<'a>) -> Self {
        let whole = Whole { instance, multipliers: &relaxed.multipliers };
        Self { whole: Some(whole), ..Self::of_part(&relaxed.relaxation) }
    }

    /// The instance's chain, with its rows. None for a part of an instance.
    pub fn whole_chain(&self) -> Option<&'a Chain> {
        self.whole.map(|whole| &whole.instance.chain)
    }

    /// The new threshold: the lesser of `threshold` and the cost of the packs, of which `types` are paid for. Where
    /// stores are tied that cost may be only a bound. A fixed pack that is not in use must be empty.
    pub fn visit(&mut self, packs: &[Pack], types: i64, threshold: i64, prover: &mut Prover<'_>) -> Result<i64, Halt> {
        let relaxed = &*self.relaxation.chain;
        let bound = self.relaxation.bound(self.evaluator.cost(packs, prover)? + types * relaxed.terms.pack_type);
        if bound >= threshold {
            return Ok(threshold);
        }
        let Some(Whole { instance, multipliers }) = self.whole else {
            self.best_packs = Some(packs[relaxed.fixed.len()..].to_vec());
            return Ok(bound);
        };
        let chain = &instance.chain;
        let plan = if chain.ties_stores() {
            let problem = TiedProblem::new(chain, packs, chain.rows.clone());
            let type_cost = types * chain.terms.pack_type;
            let limit = if threshold == i64::MAX { threshold } else { threshold - type_cost };
            match allocate_exactly(&problem, multipliers, limit, prover)? {
                Exact::Best(best) => chain.plan_with_loose(packs, &best.copies, best.loose.as_ref()),
                Exact::NoneBelow => return Ok(threshold),
                Exact::AtLeast(least) => return Ok(bound.max(least.saturating_add(type_cost)).min(threshold)),
            }
        } else {
            self.evaluator.allocate(packs, prover)?;
            chain.plan(packs, self.evaluator.allocation())
        };
        offer(instance, plan, threshold, prover)
    }
}

/// Offers the plan if it is valid, and returns the new threshold.
fn offer(instance: &Instance, plan: Plan, threshold: i64, prover: &mut Prover<'_>) -> Result<i64, Halt> {
    // A plan is invalid only if its packs cannot give some store what it must get.
    if instance.check(&plan).is_err() {
        return Ok(threshold);
    }
    let cost = prover.context.offer(plan)?;
    Ok(if threshold == i64::MAX { FIRST_PLAN } else { cost.min(threshold) })
}
