//! `milp`: the whole linearised model, handed to the MILP solver.

use prepack_mip::{Conclusion, Event, Options, Solver};
use prepack_race::{Context, Engine, Halt, Problem};

use super::common::{offer_empty_plan, rival_plan};
use super::diagnosis;
use super::proving::share_by_gap;
use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;
use crate::rules::Rule;

/// Those that the formulation has rows for.
const RULES: &[Rule] = &[
    Rule::DecimalDemand,
    Rule::HandlingCost,
    Rule::PackTypeCost,
    Rule::LooseUnits,
    Rule::FixedPacks,
    Rule::TypesPerStore,
    Rule::SingleGroupPacks,
    Rule::UnderstockLimit,
    Rule::MinPerPack,
    Rule::MaxPerPack,
    Rule::Supply,
    Rule::Minimum,
    Rule::OverstockLimit,
    Rule::ItemCosts,
    Rule::ShipWithoutDemand,
    Rule::OnHand,
    Rule::Uncertainty,
    Rule::TotalUnits,
    Rule::MaxCopies,
];

pub(super) struct Milp;

impl Engine<Instance> for Milp {
    fn name(&self) -> &str {
        "milp"
    }

    fn summary(&self) -> &str {
        "The linearised model of Hoskins et al. with the parity cut; proves bounds and optima"
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        instance.require_only(RULES)?;
        let chain = &instance.chain;
        prepack_mip::check_memory(Restriction::none(chain, &[]).nonzeros(chain, chain.fixed.len()), memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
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
                    context.set_share(share_by_gap(first_bound, bound, context));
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
        // An expected cost is counted in millionths, which is finer than the solver's tolerances and than its definition.
        let is_met = |best: &i64| chain.has_tables() && best - context.bound() <= best / 1_000_000;
        if let Some(best) = context.best_objective().filter(is_met).filter(|_| solved.conclusion == Conclusion::Optimal)
        {
            context.prove_bound(best);
        }
        solved.confirm(context)
    }
}
