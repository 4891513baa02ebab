//! Reads a generator from a line of an experiment file.

use std::str::FromStr;

use super::generator::Generator;
use super::kinds::GeneratorSpec;
use crate::error::{Error, Result};
use crate::request::{OptionKind, OptionSpec};

/// The flags that a line may have to no effect, since the experiment chooses the seed and the file itself.
const IGNORED_FLAGS: [&str; 3] = ["--seed", "--output", "-o"];

/// Reads what an experiment file holds: the words that follow `prepack generate`, such as `chain --stores 50`.
impl FromStr for Generator {
    type Err = Error;

    fn from_str(line: &str) -> Result<Self> {
        let fault = |cause: &str| Error::input(format!("generate {line}: {cause}"));
        let mut words = shlex::split(line).ok_or_else(|| fault("it has an open quote"))?.into_iter();
        let mut kind: Option<&GeneratorSpec> = None;
        let mut given = Vec::new();
        while let Some(word) = words.next() {
            let (flag, attached_value) = match word.split_once('=') {
                Some((flag, value)) => (flag, Some(value.to_owned())),
                None => (word.as_str(), None),
            };
            if IGNORED_FLAGS.contains(&flag) {
                if attached_value.is_none() {
                    words.next();
                }
            } else if let Some(spec) = kind.and_then(|kind| option_of_flag(kind, flag)) {
                let value = match attached_value {
                    Some(value) => value,
                    None if spec.kind == OptionKind::Switch => "true".to_owned(),
                    None => words.next().unwrap_or_default(),
                };
                given.push((spec.name, value.into()));
            } else if let Some(operand) = kind.and_then(|kind| kind.operand)
                && !word.starts_with('-')
            {
                given.push((operand.name, word.into()));
            } else if kind.is_none()
                && let Some(named) = Self::KINDS.iter().find(|known| known.name == word)
            {
                kind = Some(named);
            } else {
                return Err(fault(&format!("`{word}` is not expected")));
            }
        }
        let kind = kind.ok_or_else(|| fault("expected chain, planted, suitcase, cargo, subset, everyday or season"))?;
        kind.with(&given).map_err(|error| fault(&error.to_string()))
    }
}

/// The generator's option that a flag such as `--max-pack-types` names.
fn option_of_flag(kind: &GeneratorSpec, flag: &str) -> Option<&'static OptionSpec> {
    let name = flag.strip_prefix("--")?;
    kind.options.iter().find(|spec| spec.name.replace('_', "-") == name || spec.alias == Some(name))
}

#[cfg(test)]
mod tests {
    use prepack_retail::generate::Recipe;

    use super::*;
    use crate::planning::generate::generate;

    #[test]
    fn a_line_is_read_by_the_table_whose_defaults_are_the_recipes() {
        let read = |line: &str| {
            line.parse::<Generator>().map(|generator| format!("{generator:?}")).map_err(|error| error.to_string())
        };
        assert_eq!(read("chain"), Ok(format!("{:?}", Generator::Chain(Recipe::default()))));
        let mut recipe = Recipe::default();
        recipe.colours = 3;
        recipe.capacities = vec![4, 6, 8];
        recipe.sales = true;
        recipe.overstock_limit = None;
        let line = "planted --colors=3 --capacities 4,6 --seed 9 --sales --capacities 8 --no-overstock-limit";
        assert_eq!(read(line), Ok(format!("{:?}", Generator::Planted(recipe))));
        assert_eq!(read("suitcase --size 7 mix"), Ok("Suitcase { kind: Mix, size: 7 }".to_owned()));
        assert!(read("chain --store 5").unwrap_err().contains("--store"));
        assert!(read("subset").unwrap_err().contains("FILE"));
    }

    #[test]
    fn a_mix_has_the_stated_sizes_and_rules() {
        let name = |line: &str| generate(&line.parse().unwrap(), 7).unwrap().name();
        let everyday = "everyday --stores 9 --colours 2 --sizes 4 --demand certain";
        assert_eq!(name(&format!("{everyday} --rules supply,min_order")), "everyday-9x8-seed7+min_order+supply");
        assert_eq!(name(&format!("{everyday} --rules none")), "everyday-9x8-seed7");
        assert_eq!(name("season --styles 2 --stores 5 --rules shared_packs"), "season-2x5-seed7+shared_packs");
    }
}
