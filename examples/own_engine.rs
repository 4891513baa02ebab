//! The whole `prepack` program with one more engine: random packs, each set allocated by the shared evaluator.
//!
//! `cargo run --release --example own_engine -- bench instances/tees.json --engines guess,memetic -o results`

use std::process::ExitCode;

use prepack::retail::{Allocator, Instance};
use prepack::{Context, Engine, Halt, Parameter, Program};
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;

struct Guess;

impl Engine<Instance> for Guess {
    fn name(&self) -> &str {
        "guess"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::integer("redraws", 1, 1..=10, "packs that one step draws afresh")]
    }

    fn supports(&self, instance: &Instance, _memory_limit: u64) -> Result<(), String> {
        if instance.definition().fixed_packs.is_empty() { Ok(()) } else { Err("it has no fixed packs".to_owned()) }
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let (definition, mut random) = (instance.definition(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut allocator = Allocator::new(instance);
        let (mut best, mut best_cost) = (vec![vec![0; definition.items.len()]; definition.max_pack_types], i64::MAX);
        loop {
            let mut packs = best.clone();
            for _ in 0..context.settings().get("redraws") {
                let pack = &mut packs[random.random_range(0..definition.max_pack_types)];
                pack.fill(0);
                for _ in 0..definition.capacities[random.random_range(0..definition.capacities.len())] {
                    pack[random.random_range(0..definition.items.len())] += 1;
                }
            }
            // This charges the work to the race, and `?` leaves the loop when the race is over.
            let cost = allocator.cost(&packs, context)?;
            if cost < best_cost {
                let plan = allocator.plan(&packs, context)?;
                context.offer(plan)?;
                (best, best_cost) = (packs, cost);
            }
        }
    }
}

fn main() -> ExitCode {
    Program::new().with_engine(Guess).run()
}
