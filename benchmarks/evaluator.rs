//! Times the evaluator beside a plain scalar search and beside the MILP solver, on the same allocations.
//!
//! `cargo run --release --example evaluator -- INSTANCE [--no-scalar | --uncertain]`
//!
//! With `--uncertain` it times the evaluator with and without tables of expected cost instead, on the same packs.

use std::sync::Arc;

use prepack::retail::{self, Instance};
use prepack::{Context, Ending, Engine, Entrant, Halt, Race};
use prepack_retail::benchmark::{compare, compare_tables};

/// Packs come from runs of `search` of these lengths, so that they are like those that searches evaluate.
const SEARCH_WORK: [u64; 4] = [20_000, 60_000, 200_000, 600_000];

/// The MILP solver needs a lane to run in, so the benchmark is an engine.
struct Timer {
    pack_lists: Vec<Vec<Vec<u32>>>,
    with_scalar: bool,
    /// For `--uncertain`, the raced instance under uncertain demand.
    uncertain: Option<Instance>,
}

impl Engine<Instance> for Timer {
    fn name(&self) -> &str {
        "timer"
    }

    fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let timings = match &self.uncertain {
            Some(uncertain) => compare_tables(instance, uncertain, &self.pack_lists)?,
            None => compare(instance, &self.pack_lists, self.with_scalar, context)?,
        };
        println!("| Method | Microseconds | Times the first |\n|---|--:|--:|");
        for timing in &timings {
            println!(
                "| {} | {:.1} | {:.1} |",
                timing.method,
                timing.seconds * 1e6,
                timing.seconds / timings[0].seconds
            );
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let instance =
        Arc::new(retail::read(arguments.first().ok_or("usage: evaluator INSTANCE [--no-scalar | --uncertain]")?)?);
    let search = || retail::engines().into_iter().filter(|entrant| entrant.engine().name() == "search");
    let packs =
        |work| Race::<Instance>::new(Arc::clone(&instance), search()).threads(1).seed(work).work_limit(work).run().plan;
    let pack_lists =
        SEARCH_WORK.into_iter().filter_map(packs).map(|plan| plan.packs.clone()).filter(|packs| !packs.is_empty());
    let mut definition = instance.definition().clone();
    definition.uncertainty = Some(retail::Uncertainty::NegativeBinomial(2.into()));
    let uncertain =
        arguments.iter().any(|flag| flag == "--uncertain").then(|| Instance::new(definition)).transpose()?;
    let timer = Timer { uncertain, pack_lists: pack_lists.collect(), with_scalar: arguments.len() == 1 };
    match Race::<Instance>::new(instance, [Entrant::new(timer)]).threads(1).run().standings.engines.remove(0).ending {
        Ending::Finished => Ok(()),
        ending => Err(ending.to_string().into()),
    }
}
