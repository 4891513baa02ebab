//! Seeded instances of every family.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use prepack_retail::generate::{Recipe, disguised, subset};
use prepack_suitcase::generate::Kind as SuitcaseKind;

use super::instance::Instance;
use crate::error::{Error, Result};
use crate::family::interface::read_plain;
use crate::request::OptionKind::{self, Choice, File, Number, Sizes, Switch, Whole};
use crate::request::{OptionSpec, Topic};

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
}

/// Makes an instance. The same generator and seed always give the same one; a recipe's own seed is not used.
pub fn generate(generator: &Generator, seed: u64) -> Result<Instance> {
    let seeded = |recipe: &Recipe| {
        let mut recipe = recipe.clone();
        recipe.seed = seed;
        recipe
    };
    let instance = match generator {
        Generator::Chain(recipe) => seeded(recipe).chain().map(Instance::of),
        Generator::Planted(recipe) => seeded(recipe).planted().map(Instance::of),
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

const COUNT: OptionKind = Whole(0, u32::MAX as u64);

const fn option(name: &'static str, kind: OptionKind, help: &'static str) -> OptionSpec {
    OptionSpec::new(Topic::Rules, name, name, kind).help(help)
}

#[rustfmt::skip]
const CHAIN: &[OptionSpec] = &[
    option("stores", COUNT, "The number of stores").default("200"),
    option("colours", COUNT, "The number of colours").default("1").alias("colors"),
    option("sizes", COUNT, "Sizes in each colour").default("6"),
    option("max_pack_types", COUNT, "The most pack types").default("4"),
    option("capacities", Sizes, "The sizes that a pack may have").value("4,6,8").default("6,8,10,12"),
    option("depth", Number, "A typical store's demand for one item").value("UNITS").default("3.5"),
    option("overstock_limit", COUNT, "Every item's overstock limit").value("UNITS").default("2"),
    option("no_overstock_limit", Switch, "Set no overstock limit"),
    option("sales", Switch, "Demand like a season's sales: uneven stores, Poisson noise, and an understock cost of 3"),
    option("cover", Switch, "Demand must be covered, with no limit on overstock, as in cut-order planning"),
    option("supply", Number, "Limit each item's supply to this part of its demand, such as 0.85").value("PART"),
    option("max_types_per_store", COUNT, "The most pack types that one store may get"),
];

const SUITCASES: OptionKind = Choice(&[("bin-packing", ""), ("knapsack", ""), ("mix", "")]);

/// A kind of generator, as `prepack generate` and an experiment file name it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct GeneratorSpec {
    /// Such as `chain`.
    pub name: &'static str,
    /// What it makes.
    pub help: &'static str,
    /// The word that must follow its name, if any.
    pub operand: Option<OptionSpec>,
    /// Its flags.
    pub options: &'static [OptionSpec],
}

impl Generator {
    /// Every kind.
    #[rustfmt::skip]
    pub const KINDS: &[GeneratorSpec] = &[
        GeneratorSpec { name: "chain", help: "A retail chain with noisy size curves", operand: None, options: CHAIN },
        GeneratorSpec { name: "planted", help: "Demand made of hidden packs, so that the optimum is 0", operand: None, options: CHAIN },
        GeneratorSpec {
            name: "suitcase",
            help: "One of the suitcase paper's three kinds",
            operand: Some(option("kind", SUITCASES, "Which of them").value("KIND")),
            options: &[option("size", COUNT, "The paper's n: the suitcase's height, or for a knapsack its width").default("50")],
        },
        GeneratorSpec {
            name: "cargo",
            help: "Boxes of air freight, for the six standard containers",
            operand: None,
            options: &[option("boxes", COUNT, "The number of boxes").default("30")],
        },
        GeneratorSpec {
            name: "subset",
            help: "A random choice of a given instance's stores",
            operand: Some(option("file", File, "The instance to choose from")),
            options: &[
                option("stores", COUNT, "How many stores to keep, if not all"),
                option("shuffle", Switch, "Also shuffle the items, and drop their names and groups"),
            ],
        },
    ];
}

impl GeneratorSpec {
    /// The generator with these texts for its operand and its options, by name. The others take their defaults.
    pub fn with(&self, given: &[(&str, OsString)]) -> Result<Generator> {
        let mut values = serde_json::Map::new();
        for spec in self.operand.iter().chain(self.options) {
            let texts: Vec<_> =
                given.iter().filter(|pair| pair.0 == spec.name).map(|pair| pair.1.to_string_lossy()).collect();
            let text = Some(texts.join(",")).filter(|_| !texts.is_empty()).or(spec.default.map(str::to_owned));
            values.insert(spec.name.to_owned(), text.map(|text| spec.parse(&text)).transpose()?.unwrap_or_default());
        }
        let values = serde_json::Value::Object(values);
        let (count, is_on) =
            (|name: &str| values[name].as_u64().map(|count| count as usize), |name: &str| values[name] == true);
        if is_on("no_overstock_limit") && given.iter().any(|pair| pair.0 == "overstock_limit") {
            return Err(Error::input("overstock_limit and no_overstock_limit cannot both be given"));
        }
        let recipe = || {
            let mut recipe = Recipe::default();
            [recipe.stores, recipe.colours, recipe.sizes, recipe.pack_types] =
                ["stores", "colours", "sizes", "max_pack_types"].map(|name| count(name).unwrap_or_default());
            recipe.capacities = serde_json::from_value(values["capacities"].clone()).unwrap_or_default();
            (recipe.depth, recipe.supply) = (values["depth"].as_f64().unwrap_or_default(), values["supply"].as_f64());
            recipe.overstock_limit =
                count("overstock_limit").filter(|_| !is_on("no_overstock_limit")).map(|units| units as u32);
            (recipe.sales, recipe.cover, recipe.types_per_store) =
                (is_on("sales"), is_on("cover"), count("max_types_per_store"));
            recipe
        };
        let suitcase = |kind| Generator::Suitcase { kind, size: count("size").unwrap_or_default() as u32 };
        let file = given.iter().find(|pair| pair.0 == "file").map(|pair| PathBuf::from(&pair.1));
        Ok(match (self.name, values["kind"].as_str(), file) {
            ("chain", ..) => Generator::Chain(recipe()),
            ("planted", ..) => Generator::Planted(recipe()),
            ("cargo", ..) => Generator::Cargo { boxes: count("boxes").unwrap_or_default() },
            (_, Some("bin-packing"), _) => suitcase(SuitcaseKind::BinPacking),
            (_, Some("knapsack"), _) => suitcase(SuitcaseKind::Knapsack),
            (_, Some(_), _) => suitcase(SuitcaseKind::Mix),
            (.., Some(file)) => Generator::Subset { file, stores: count("stores"), shuffle: is_on("shuffle") },
            _ => return Err(Error::input(format!("it needs a {}", self.operand.map_or("", |spec| spec.value_name)))),
        })
    }
}

/// Reads what an experiment file holds: the words that follow `prepack generate`, such as `chain --stores 50`.
impl FromStr for Generator {
    type Err = Error;

    fn from_str(line: &str) -> Result<Self> {
        let fault = |cause: String| Error::input(format!("generate {line}: {cause}"));
        let mut words = shlex::split(line).ok_or_else(|| fault("it has an open quote".to_owned()))?.into_iter();
        let (mut kind, mut given) = (None::<&GeneratorSpec>, Vec::new());
        while let Some(word) = words.next() {
            let (flag, value) =
                word.split_once('=').map_or((&*word, None), |(flag, value)| (flag, Some(value.to_owned())));
            let name = flag.strip_prefix("--").unwrap_or_default();
            let is_named = |spec: &&OptionSpec| spec.name.replace('_', "-") == name || spec.alias == Some(name);
            match (kind.and_then(|kind| kind.options.iter().find(is_named)), kind.and_then(|kind| kind.operand)) {
                // The experiment gives these itself.
                _ if ["--seed", "--output", "-o"].contains(&flag) => drop(value.or_else(|| words.next())),
                (Some(spec), _) => {
                    let value =
                        value.or_else(|| if spec.kind == Switch { Some("true".to_owned()) } else { words.next() });
                    given.push((spec.name, value.unwrap_or_default().into()));
                }
                (None, Some(operand)) if !word.starts_with('-') => given.push((operand.name, word.into())),
                _ => match Self::KINDS.iter().find(|known| kind.is_none() && known.name == word) {
                    None => return Err(fault(format!("`{word}` is not expected"))),
                    found => kind = found,
                },
            }
        }
        let kind = kind.ok_or_else(|| fault("expected chain, planted, suitcase, cargo or subset".to_owned()))?;
        kind.with(&given).map_err(|error| fault(error.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_read_by_the_table_whose_defaults_are_the_recipes() {
        let read = |line: &str| {
            line.parse::<Generator>().map(|generator| format!("{generator:?}")).map_err(|error| error.to_string())
        };
        assert_eq!(read("chain"), Ok(format!("{:?}", Generator::Chain(Recipe::default()))));
        let mut recipe = Recipe::default();
        (recipe.colours, recipe.capacities, recipe.sales, recipe.overstock_limit) = (3, vec![4, 6, 8], true, None);
        let line = "planted --colors=3 --capacities 4,6 --seed 9 --sales --capacities 8 --no-overstock-limit";
        assert_eq!(read(line), Ok(format!("{:?}", Generator::Planted(recipe))));
        assert_eq!(read("suitcase --size 7 mix"), Ok("Suitcase { kind: Mix, size: 7 }".to_owned()));
        assert!(
            read("chain --store 5").unwrap_err().contains("--store") && read("subset").unwrap_err().contains("FILE")
        );
    }
}
