//! `generate`.

use std::path::{Path, PathBuf};

use clap::Parser;

use prepack_race::InvalidInstance;
use prepack_retail::generate::{self, Recipe};

use crate::error::{Error, Result};
use crate::family::{Family, read_plain};
use crate::io::extension;
use crate::io::output::{check_writable, write_or_print};

#[derive(clap::Parser)]
#[command(after_help = "Examples:
  prepack generate chain --stores 500 --colours 3 --max-pack-types 9 --seed 7 -o chain.json
  prepack generate subset instances/tees.json --stores 10 --shuffle")]
pub(super) struct Arguments {
    #[command(subcommand)]
    kind: Generator,
    /// The same seed and flags always give the same instance
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the instance to this file [default: JSON on standard output]
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Generator {
    /// A retail chain with noisy size curves
    Chain(ChainArguments),
    /// Demand made of hidden packs, so that the optimum is 0
    Planted(ChainArguments),
    /// One of the suitcase paper's three kinds
    Suitcase {
        kind: SuitcaseKind,
        /// The paper's n: the suitcase's height, or for a knapsack its width
        #[arg(long, value_name = "N", default_value_t = 50)]
        size: u32,
    },
    /// Boxes of air freight, for the six standard containers
    Cargo {
        /// The number of boxes
        #[arg(long, value_name = "N", default_value_t = 30)]
        boxes: usize,
    },
    /// A random choice of a given instance's stores
    Subset {
        /// The instance to choose from
        file: PathBuf,
        /// How many stores to keep [default: all]
        #[arg(long, value_name = "N")]
        stores: Option<usize>,
        /// Also shuffle the items, and drop their names and groups
        #[arg(long)]
        shuffle: bool,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SuitcaseKind {
    BinPacking,
    Knapsack,
    Mix,
}

#[derive(clap::Args)]
struct ChainArguments {
    /// The number of stores
    #[arg(long, value_name = "N", default_value_t = Recipe::default().stores)]
    stores: usize,
    /// The number of colours
    #[arg(long, alias = "colors", value_name = "N", default_value_t = Recipe::default().colours)]
    colours: usize,
    /// Sizes in each colour
    #[arg(long, value_name = "N", default_value_t = Recipe::default().sizes)]
    sizes: usize,
    /// The most pack types
    #[arg(long, value_name = "N", default_value_t = Recipe::default().pack_types)]
    max_pack_types: usize,
    /// The sizes that a pack may have
    #[arg(long, value_name = "4,6,8", value_delimiter = ',', default_values_t = Recipe::default().capacities)]
    capacities: Vec<u32>,
    /// A typical store's demand for one item
    #[arg(long, value_name = "UNITS", default_value_t = Recipe::default().depth)]
    depth: f64,
    /// Every item's overstock limit
    #[arg(long, value_name = "UNITS", default_value_t = 2)]
    overstock_limit: u32,
    /// Set no overstock limit
    #[arg(long, conflicts_with = "overstock_limit")]
    no_overstock_limit: bool,
}

impl ChainArguments {
    fn recipe(&self, seed: u64) -> Recipe {
        let mut recipe = Recipe::default();
        (recipe.stores, recipe.colours, recipe.sizes) = (self.stores, self.colours, self.sizes);
        (recipe.pack_types, recipe.capacities) = (self.max_pack_types, self.capacities.clone());
        (recipe.depth, recipe.seed) = (self.depth, seed);
        recipe.overstock_limit = (!self.no_overstock_limit).then_some(self.overstock_limit);
        recipe
    }
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        if let Some(path) = &self.output {
            let input = if let Generator::Subset { file, .. } = &self.kind { Some(file.as_path()) } else { None };
            check_writable(path, input.as_slice())?;
        }
        match &self.kind {
            Generator::Chain(shape) => self.write(shape.recipe(self.seed).chain()),
            Generator::Planted(shape) => self.write(shape.recipe(self.seed).planted()),
            Generator::Suitcase { kind, size } => {
                use prepack_suitcase::generate::Kind;
                self.write([Kind::BinPacking, Kind::Knapsack, Kind::Mix][*kind as usize].generate(*size, self.seed))
            }
            Generator::Cargo { boxes } => self.write(prepack_cargo::generate(*boxes, self.seed)),
            Generator::Subset { file, stores, shuffle } => {
                let source: prepack_retail::Instance = read_plain(file)?;
                let subset = generate::subset(&source, stores.unwrap_or(source.definition().stores.len()), self.seed);
                self.write(
                    subset
                        .and_then(|subset| if *shuffle { generate::disguised(&subset, self.seed) } else { Ok(subset) }),
                )
            }
        }
    }

    fn write<F: Family>(&self, instance: std::result::Result<F, InvalidInstance>) -> Result<()> {
        let format = self.output.as_deref().map(extension).filter(|extension| !extension.is_empty());
        let bytes = instance.map_err(Error::input)?.write(format.as_deref().unwrap_or("json"))?;
        write_or_print(self.output.as_deref(), &bytes)
    }
}

/// Runs `generate` with these arguments, for an experiment file.
pub(crate) fn into_file(arguments: &[String], seed: u64, path: &Path) -> Result<()> {
    let parsed = Arguments::try_parse_from(std::iter::once("generate").chain(arguments.iter().map(String::as_str)));
    let parsed = parsed.map_err(|error| {
        Error::input(format!(
            "generate {}: {}",
            arguments.join(" "),
            error.to_string().lines().next().unwrap_or_default()
        ))
    })?;
    Arguments { seed, output: Some(path.to_owned()), ..parsed }.run()
}
