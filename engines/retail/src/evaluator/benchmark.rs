//! Times the evaluator against a plain scalar search and a MILP solver, for the benchmark. Not part of the public API.

use std::time::{Duration, Instant};

use fearless_simd::Level;
use prepack_mip::{Options, Solver};
use prepack_race::{Context, Halt};

use super::element::Width;
use super::evaluate::Evaluator;
use super::kernel::Limits;
use super::reference;
use crate::chain::Chain;
use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::packs::Pack;

/// Each method repeats the allocations for at least this long.
const SAMPLE: Duration = Duration::from_millis(500);

/// One method's mean time to allocate one list of packs to every store.
pub struct Timing {
    /// The method's name.
    pub method: String,
    /// Seconds per allocation.
    pub seconds: f64,
}

/// Times every method on the same lists of packs, and fails unless all agree on every cost.
pub fn compare(
    instance: &Instance,
    pack_lists: &[Vec<Vec<u32>>],
    with_scalar: bool,
    context: &mut Context<Instance>,
) -> Result<Vec<Timing>, Halt> {
    let chain = &instance.chain;
    let mut exact = Evaluator::exact(chain);
    let costs: Vec<i64> = pack_lists.iter().map(|packs| exact.cost(packs, &mut Unmetered)).collect::<Result<_, _>>()?;
    let mut timings = Vec::new();
    for InstructionSet { name, level } in instruction_sets() {
        let mut evaluator = Evaluator::with(chain, Width::needed_by(chain), level, Limits::EXACT);
        let allocate = |packs: &[Pack]| evaluator.allocate(packs, &mut Unmetered);
        timings.push(time_checked(&format!("evaluator, {name}"), pack_lists, &costs, allocate)?);
    }
    if with_scalar {
        timings
            .push(time_checked("plain scalar search", pack_lists, &costs, |packs| Ok(reference::cost(chain, packs)))?);
    }
    let mut solver = Solver::default();
    let allocate = |packs: &[Pack]| cost_by_milp(chain, packs, &mut solver, context);
    timings.push(time_checked(prepack_mip::BACKEND, pack_lists, &costs, allocate)?);
    Ok(timings)
}

/// Times one method of allocation, and fails unless it finds the expected cost for every list of packs.
fn time_checked(
    method: &str,
    pack_lists: &[Vec<Pack>],
    expected_costs: &[i64],
    mut allocate: impl FnMut(&[Pack]) -> Result<i64, Halt>,
) -> Result<Timing, Halt> {
    let started = Instant::now();
    let mut calls = 0;
    while calls == 0 || started.elapsed() < SAMPLE {
        for (packs, &cost) in pack_lists.iter().zip(expected_costs) {
            if allocate(packs)? != cost {
                return Err(Halt::Failed(format!("{method} disagrees with the evaluator")));
            }
            calls += 1;
        }
    }
    Ok(Timing { method: method.to_owned(), seconds: started.elapsed().as_secs_f64() / f64::from(calls) })
}

/// The least cost with these packs, by one MILP for each store, which is much quicker for the solver than one for all.
fn cost_by_milp(
    chain: &Chain,
    packs: &[Pack],
    solver: &mut Solver,
    context: &mut Context<Instance>,
) -> Result<i64, Halt> {
    let mut cost = 0;
    for store in chain.stores() {
        let alone = chain.with_stores(&[store]);
        let model = Formulation::new(&alone, Restriction::allocation_of(packs), &mut Unmetered)?.model;
        let solution = solver.solve(&model, &Options::default(), context)?.solution;
        cost += solution.map_or(-1, |solution| model.objective(solution.values()).round() as i64);
    }
    Ok(cost)
}

/// Times the evaluator on the same lists of packs, for certain demand and for its uncertain twin.
pub fn compare_tables(
    certain: &Instance,
    uncertain: &Instance,
    pack_lists: &[Vec<Vec<u32>>],
) -> Result<Vec<Timing>, Halt> {
    let time = |method: &str, instance: &Instance| -> Result<Timing, Halt> {
        let mut evaluator = Evaluator::exact(&instance.chain);
        let mut calls = 0;
        let started = Instant::now();
        while calls == 0 || started.elapsed() < SAMPLE {
            for packs in pack_lists {
                evaluator.allocate(packs, &mut Unmetered)?;
            }
            calls += pack_lists.len().max(1);
        }
        Ok(Timing { method: method.to_owned(), seconds: started.elapsed().as_secs_f64() / calls as f64 })
    };
    Ok(vec![time("certain demand", certain)?, time("with tables", uncertain)?])
}

/// A kind of vector instructions, with its name in the benchmark's table.
pub(super) struct InstructionSet {
    name: &'static str,
    pub level: Level,
}

/// The instruction sets that this processor can run, best first.
pub(super) fn instruction_sets() -> Vec<InstructionSet> {
    let mut sets = vec![InstructionSet { name: "best vectors here", level: Level::new() }];
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Level::new().as_avx2() {
        sets.push(InstructionSet { name: "AVX2", level: Level::Avx2(avx2) });
    }
    sets.push(InstructionSet { name: "portable", level: Level::baseline() });
    sets
}
