//! `milp`: the whole linearised model, handed to the MILP solver.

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

/// A small instance that the quicker exact engines cannot take has its only chance of a proof here. Under rows it
/// often has its best, since the solver sees them in every node.
fn least_share(instance: &Instance) -> f64 {
    let others: [&dyn Engine<Instance>; 2] = [&Bounds, &Copies];
    let is_alone = others.iter().all(|other| other.supports(instance, u64::MAX).is_err());
    if (is_alone || instance.chain.ties_stores()) && nonzeros(instance) <= SMALL_MODEL { FULL_SHARE } else { 1.0 }
}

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
        let (chain, fixed) = (&instance.chain, instance.chain.fixed_packs());
        let formulation = Formulation::new(chain, Restriction::none(chain, &fixed), context)?;
        let mut options = Options::default();
        options.seed = seed;
        options.start = context.best().map(|(_, plan)| formulation.encode_plan(&plan));

        let (mut solver, first_bound) = (Solver::default(), context.bound());
        let solved = solver.solve_observed(&formulation.model, &options, context, |event, context| {
            match event {
                // Rounding a solution that holds only within the solver's tolerances can break it.
                Event::Solution(solution) => match formulation.decode_plan(solution) {
                    plan if instance.check(&plan).is_ok() => drop(context.offer(plan)?),
                    _ => {}
                },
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
        let is_met = |&best: &i64| context.bound() >= enough_to_prove(instance, best);
        if let Some(best) = context.best_objective().filter(is_met).filter(|_| solved.conclusion == Conclusion::Optimal)
        {
            context.prove_bound(best);
        }
        solved.confirm(context)
    }
}
