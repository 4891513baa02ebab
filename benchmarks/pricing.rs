//! Times the pricing of packs in Rust, which `package.py` compares with Python's.
//!
//! `pricing INSTANCE PACKS CALLS ROUNDS` prices the packs in a JSON file `CALLS` times in each round. It prints the
//! cost, and the microseconds for one call in the quickest round.

use std::hint::black_box;
use std::time::Instant;

use prepack::Problem;
use prepack::retail::{self, Allocator};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [instance_file, packs_file, calls, rounds] = arguments.as_slice() else {
        return Err("usage: pricing INSTANCE PACKS CALLS ROUNDS".into());
    };
    let instance = retail::read(instance_file)?;
    let packs: Vec<Vec<u32>> = serde_json::from_slice(&std::fs::read(packs_file)?)?;
    let calls: u32 = calls.parse()?;
    let mut allocator = Allocator::new(&instance);
    let mut price = || allocator.valid_cost(black_box(&packs), &mut |_| Ok(()));

    let cost = price().map_err(|halt| format!("{halt:?}"))?.ok_or("the packs allow no plan")?;
    let mut least_seconds = f64::INFINITY;
    for _ in 0..rounds.parse()? {
        let started = Instant::now();
        for _ in 0..calls {
            let _ = black_box(price());
        }
        least_seconds = least_seconds.min(started.elapsed().as_secs_f64());
    }
    println!("{} {}", cost as f64 / instance.scale() as f64, least_seconds * 1e6 / f64::from(calls));
    Ok(())
}
