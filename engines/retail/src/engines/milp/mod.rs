//! `milp`: the linearised model of Hoskins et al., section 3, handed whole to the MILP solver.
//!
//! [`crate::formulation`] builds the model. This file passes plans and bounds between the solver and the race.

use prepack_mip::{Conclusion, Event, Options, Solver};
use prepack_race::{Context, Engine, Halt, Problem};

use super::bounds::Bounds;
use super::common::{offer_empty_plan, require_chain_rules, rival_plan};
use super::copies::Copies;
use super::diagnosis;
use super::proving::{FULL_SHARE, enough_to_prove, share_by_gap};
use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;

/// The solver often proves a model of this many nonzeros within seconds.
const SMALL_MODEL: u64 = 2_000;

pub(super) struct Milp;

/// The share of the cores that the lane keeps even while its bound does not rise.
///
/// A small model gets a full share in two cases. If the quicker exact engines cannot take the instance, this is its
/// only chance of a proof. If rows tie the stores, it is often the best chance, since the solver sees them at every
/// node.
fn least_share(instance: &Instance) -> f64 {
    let quicker_engines: [&dyn Engine<Instance>; 2] = [&Bounds, &Copies];
    let is_only_prover = quicker_engines.iter().all(|engine| engine.supports(instance, u64::MAX).is_err());
    let is_best_prover = is_only_prover || instance.chain.ties_stores();
    if is_best_prover && nonzeros(instance) <= SMALL_MODEL { FULL_SHARE } else { 1.0 }
}

/// About how many nonzeros the instance's model has.
fn nonzeros(instance: &Instance) -> u64 {
    let chain = &instance.chain;
    Restriction::none(chain, &[]).nonzeros(chain, chain.fixed.len())
}

impl Engine<Instance> for Milp {
    fn name(&self) -> &str {
        "milp"
    }

    fn summary(&self) -> &str {
        "The linearised model of Hoskins et al. with the parity cut; proves bounds and optima"
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        require_chain_rules(instance)?;
        prepack_mip::check_memory(nonzeros(instance), memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
        let least_share = least_share(instance);
        context.set_share(least_share);
        let chain = &instance.chain;
        let fixed = chain.fixed_packs();
        let formulation = Formulation::new(chain, Restriction::none(chain, &fixed), context)?;
        let mut options = Options::default();
        options.seed = seed;
        options.start = context.best().map(|(_, plan)| formulation.encode_plan(&plan));

        let mut solver = Solver::default();
        let first_bound = context.bound();
        let solved = solver.solve_observed(&formulation.model, &options, context, |event, context| {
            match event {
                Event::Solution(solution) => {
                    let plan = formulation.decode_plan(solution);
                    // Rounding a solution that holds only within the solver's tolerances can break it.
                    if instance.check(&plan).is_ok() {
                        context.offer(plan)?;
                    }
                }
                Event::Bound(bound) => {
                    context.prove_bound(bound);
                    context.set_share(share_by_gap(first_bound, bound, context).max(least_share));
                }
                Event::Listening(slot) => *slot = rival_plan(context).map(|plan| formulation.encode_plan(&plan)),
                _ => {}
            }
            Ok(())
        })?;
        if solved.conclusion == Conclusion::Infeasible {
            let reason = diagnosis::explain(instance, &mut solver, context)?;
            context.prove_infeasible(reason);
        }
        // An expected cost is counted more finely than the solver's tolerances, so its bound may stop just short.
        if solved.conclusion == Conclusion::Optimal
            && let Some(best) = context.best_objective()
            && context.bound() >= enough_to_prove(instance, best)
        {
            context.prove_bound(best);
        }
        solved.confirm(context)
    }
}
