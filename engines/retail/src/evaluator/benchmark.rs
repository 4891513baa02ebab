//! The evaluator beside its two peers, for the benchmark. Not part of the public API.

use std::time::{Duration, Instant};

use fearless_simd::Level;
use prepack_mip::{Options, Solver};
use prepack_race::{Context, Halt};

use super::element::Width;
use super::evaluate::Evaluator;
use super::kernel::Limits;
use super::reference;
use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;
use crate::meter::Unmetered;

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
    let mut time = |method: &str, allocate: &mut Allocate<'_>| {
        let (started, mut calls) = (Instant::now(), 0);
        while calls == 0 || started.elapsed() < SAMPLE {
            for (packs, &cost) in pack_lists.iter().zip(&costs) {
                if allocate(packs)? != cost {
                    return Err(Halt::Failed(format!("{method} disagrees with the evaluator")));
                }
                calls += 1;
            }
        }
        timings.push(Timing { method: method.to_owned(), seconds: started.elapsed().as_secs_f64() / f64::from(calls) });
        Ok(())
    };
    for (name, level) in levels() {
        let limits = Limits { branch_nodes: u64::MAX, depth_first_nodes: None };
        let mut evaluator = Evaluator::with(chain, Width::needed_by(chain), level, limits);
        time(&format!("evaluator, {name}"), &mut |packs| evaluator.allocate(packs, &mut Unmetered))?;
    }
    if with_scalar {
        time("plain scalar search", &mut |packs| Ok(reference::cost(chain, packs)))?;
    }
    let mut solver = Solver::default();
    time(prepack_mip::BACKEND, &mut |packs| {
        // One model per store is much quicker for the solver than one for all.
        let store_cost = |store: usize| {
            let alone = chain.with_stores(&[store]);
            let model = Formulation::new(&alone, Restriction::allocation_of(packs), &mut Unmetered)?.model;
            let solution = solver.solve(&model, &Options::default(), context)?.solution;
            Ok(solution.map_or(-1, |solution| model.objective(solution.values()).round() as i64))
        };
        chain.stores().map(store_cost).sum()
    })?;
    Ok(timings)
}

/// Times the evaluator on the same lists of packs, for certain demand and for its uncertain twin.
pub fn compare_tables(
    certain: &Instance,
    uncertain: &Instance,
    pack_lists: &[Vec<Vec<u32>>],
) -> Result<Vec<Timing>, Halt> {
    let time = |(method, instance): (&str, &Instance)| {
        let (mut evaluator, mut calls) = (Evaluator::exact(&instance.chain), 0);
        let started = Instant::now();
        while calls == 0 || started.elapsed() < SAMPLE {
            pack_lists.iter().try_for_each(|packs| evaluator.allocate(packs, &mut Unmetered).map(drop))?;
            calls += pack_lists.len().max(1);
        }
        Ok(Timing { method: method.to_owned(), seconds: started.elapsed().as_secs_f64() / calls as f64 })
    };
    [("certain demand", certain), ("with tables", uncertain)].into_iter().map(time).collect()
}

/// The instruction sets that this processor can run, best first.
pub(super) fn levels() -> Vec<(&'static str, Level)> {
    let mut levels = vec![("best vectors here", Level::new())];
    #[cfg(target_arch = "x86_64")]
    levels.extend(Level::new().as_avx2().map(|avx2| ("AVX2", Level::Avx2(avx2))));
    levels.push(("portable", Level::baseline()));
    levels
}

type Allocate<'a> = dyn FnMut(&[Vec<u32>]) -> Result<i64, Halt> + 'a;
