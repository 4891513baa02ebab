//! Makes a generator from the texts that were given for its options.

use std::ffi::OsString;
use std::path::PathBuf;

use prepack_retail::generate::{Mix, Recipe};
use prepack_suitcase::generate::Kind as SuitcaseKind;
use serde_json::{Map, Value};

use super::generator::Generator;
use super::kinds::GeneratorSpec;
use crate::error::{Error, Result};

impl GeneratorSpec {
    /// The generator with these texts for its operand and its options, by name. The others take their defaults.
    pub fn with(&self, given: &[(&str, OsString)]) -> Result<Generator> {
        let values = Values::parse(self, given)?;
        let first_given = |option: &str| given.iter().find(|(name, _)| *name == option).map(|(_, text)| text);
        if values.is_on("no_overstock_limit") && first_given("overstock_limit").is_some() {
            return Err(Error::input("overstock_limit and no_overstock_limit cannot both be given"));
        }
        match self.name {
            "chain" => return Ok(Generator::Chain(values.recipe())),
            "planted" => return Ok(Generator::Planted(values.recipe())),
            "everyday" => return Ok(Generator::Everyday(values.mix())),
            "season" => return Ok(Generator::Season(values.mix())),
            "cargo" => return Ok(Generator::Cargo { boxes: values.count("boxes").unwrap_or_default() }),
            _ => {}
        }
        // The other two are made from their operands.
        if let Some(kind) = values.suitcase_kind() {
            return Ok(Generator::Suitcase { kind, size: values.count("size").unwrap_or_default() as u32 });
        }
        // A path is taken as it was given, since it need not be valid Unicode.
        if let Some(file) = first_given("file").map(PathBuf::from) {
            return Ok(Generator::Subset { file, stores: values.count("stores"), shuffle: values.is_on("shuffle") });
        }
        Err(Error::input(format!("it needs a {}", self.operand.map_or("", |spec| spec.value_name))))
    }
}

/// A JSON object with the value of each of a generator's options. One that has no value reads as null.
struct Values(Value);

impl Values {
    fn parse(generator: &GeneratorSpec, given: &[(&str, OsString)]) -> Result<Self> {
        let mut values = Map::new();
        for spec in generator.operand.iter().chain(generator.options) {
            let texts: Vec<_> =
                given.iter().filter(|(name, _)| *name == spec.name).map(|(_, text)| text.to_string_lossy()).collect();
            // An option that is given several times makes a list.
            let text = if texts.is_empty() { spec.default.map(str::to_owned) } else { Some(texts.join(",")) };
            if let Some(text) = text {
                values.insert(spec.name.to_owned(), spec.parse(&text)?);
            }
        }
        Ok(Self(Value::Object(values)))
    }

    fn get(&self, name: &str) -> &Value {
        &self.0[name]
    }

    fn count(&self, name: &str) -> Option<usize> {
        self.get(name).as_u64().map(|count| count as usize)
    }

    fn is_on(&self, name: &str) -> bool {
        self.get(name).as_bool() == Some(true)
    }

    fn suitcase_kind(&self) -> Option<SuitcaseKind> {
        Some(match self.get("kind").as_str()? {
            "bin-packing" => SuitcaseKind::BinPacking,
            "knapsack" => SuitcaseKind::Knapsack,
            _ => SuitcaseKind::Mix,
        })
    }

    fn recipe(&self) -> Recipe {
        let mut recipe = Recipe::default();
        recipe.stores = self.count("stores").unwrap_or_default();
        recipe.colours = self.count("colours").unwrap_or_default();
        recipe.sizes = self.count("sizes").unwrap_or_default();
        recipe.pack_types = self.count("max_pack_types").unwrap_or_default();
        recipe.capacities = serde_json::from_value(self.get("capacities").clone()).unwrap_or_default();
        recipe.depth = self.get("depth").as_f64().unwrap_or_default();
        recipe.supply = self.get("supply").as_f64();
        recipe.overstock_limit = if self.is_on("no_overstock_limit") {
            None
        } else {
            self.count("overstock_limit").map(|units| units as u32)
        };
        recipe.sales = self.is_on("sales");
        recipe.cover = self.is_on("cover");
        recipe.types_per_store = self.count("max_types_per_store");
        recipe
    }

    fn mix(&self) -> Mix {
        let mut mix = Mix::default();
        mix.styles = self.count("styles");
        mix.stores = self.count("stores");
        mix.colours = self.count("colours");
        mix.sizes = self.count("sizes");
        mix.pack_types = self.count("max_pack_types");
        mix.depth = self.get("depth").as_f64();
        mix.uncertain = self.get("demand").as_str().map(|demand| demand == "uncertain");
        // The word `none` is kept as null, which gives no names.
        mix.rules = self.0.get("rules").map(|names| serde_json::from_value(names.clone()).unwrap_or_default());
        mix
    }
}
