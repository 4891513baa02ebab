//! The table of generators, with the options that each takes.

use super::generator::Generator;
use crate::request::OptionKind::{self, Choice, File, List, Number, Sizes, Switch, Whole};
use crate::request::{OptionSpec, Topic};

const COUNT: OptionKind = Whole(0, u32::MAX as u64);

const fn option(name: &'static str, kind: OptionKind, help: &'static str) -> OptionSpec {
    OptionSpec::new(Topic::Rules, name, name, kind).help(help)
}

/// The options of `chain` and `planted`.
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

/// The options of a season. An everyday instance has all but the first.
#[rustfmt::skip]
const MIX: &[OptionSpec] = &[
    option("styles", COUNT, "The number of styles"),
    option("stores", COUNT, "The number of stores"),
    option("colours", COUNT, "The number of colours in a style").alias("colors"),
    option("sizes", COUNT, "Sizes in each colour"),
    option("max_pack_types", COUNT, "The most pack types of a style, given cartons included"),
    option("depth", Number, "A typical store's demand for one item").value("UNITS"),
    option("demand", Choice(&[("certain", ""), ("uncertain", "")]), "Whether the demand is known").value("KIND"),
    option("rules", List, "The rules, such as supply,fixed_packs,min_order, or none").value("NAMES"),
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
        GeneratorSpec {
            name: "planted",
            help: "Demand made of hidden packs, so that the optimum is 0",
            operand: None,
            options: CHAIN,
        },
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
        GeneratorSpec {
            name: "everyday",
            help: "One style under a few rules. Whatever is not stated is drawn from the seed",
            operand: None,
            options: MIX.split_at(1).1,
        },
        GeneratorSpec {
            name: "season",
            help: "Many styles under a few rules. Whatever is not stated is drawn from the seed",
            operand: None,
            options: MIX,
        },
    ];
}
