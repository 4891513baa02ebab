//! Makes an instance from a generator and a seed.

use std::path::PathBuf;

use prepack_retail::generate::{Mix, Recipe, disguised, subset};
use prepack_suitcase::generate::Kind as SuitcaseKind;

use crate::error::{Error, Result};
use crate::family::interface::read_plain;
use crate::planning::instance::Instance;

/// A kind of instance to make.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Generator {
    /// A retail chain with noisy size curves.
    Chain(Recipe),
    /// Demand made of hidden packs, so that the optimum is 0.
    Planted(Recipe),
    /// One of the suitcase paper's three kinds.
    Suitcase {
        /// Which of them.
        kind: SuitcaseKind,
        /// The paper's n: the suitcase's height, or for a knapsack its width.
        size: u32,
    },
    /// Air freight, for the six standard containers.
    Cargo {
        /// The number of boxes.
        boxes: usize,
    },
    /// A random choice of a given instance's stores.
    Subset {
        /// The instance to choose from.
        file: PathBuf,
        /// How many stores to keep, if not all.
        stores: Option<usize>,
        /// Also shuffles the items, and drops their names and groups.
        shuffle: bool,
    },
    /// One style in a small or middling chain, under a mix of rules.
    Everyday(Mix),
    /// A season of styles under a mix of rules.
    Season(Mix),
}

/// Makes an instance. The same generator and seed always give the same one; the seed in a recipe or a mix is not
/// used.
pub fn generate(generator: &Generator, seed: u64) -> Result<Instance> {
    let seeded = |recipe: &Recipe| {
        let mut recipe = recipe.clone();
        recipe.seed = seed;
        recipe
    };
    let seeded_mix = |mix: &Mix| {
        let mut mix = mix.clone();
        mix.seed = seed;
        mix
    };
    let instance = match generator {
        Generator::Chain(recipe) => seeded(recipe).chain().map(Instance::of),
        Generator::Planted(recipe) => seeded(recipe).planted().map(Instance::of),
        Generator::Everyday(mix) => seeded_mix(mix).everyday().map(Instance::of),
        Generator::Season(mix) => seeded_mix(mix).season().map(Instance::of),
        Generator::Suitcase { kind, size } => kind.generate(*size, seed).map(Instance::of),
        Generator::Cargo { boxes } => prepack_cargo::generate(*boxes, seed).map(Instance::of),
        Generator::Subset { file, stores, shuffle } => {
            let whole: prepack_retail::Instance = read_plain(file)?;
            let chosen = subset(&whole, stores.unwrap_or(whole.definition().stores.len()), seed);
            chosen.and_then(|chosen| if *shuffle { disguised(&chosen, seed) } else { Ok(chosen) }).map(Instance::of)
        }
    };
    instance.map_err(Error::input)
}
