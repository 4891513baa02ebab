//! What a bench compares, as the user writes it, and the grid of configurations that it stands for.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::placeholders::{self, Values};
use super::record::Configuration;
use crate::error::{Error, Result};

/// The most configurations in one bench.
pub(super) const MOST_CONFIGURATIONS: usize = 1_000;

/// An engine with its parameters, the whole race, or an outside solver.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Contender {
    name: Option<String>,
    engine: Option<String>,
    /// The engine's parameters. A list of values stands for a configuration with each.
    set: BTreeMap<String, Value>,
    /// An outside solver's command line.
    pub(super) command: Option<String>,
}

impl Contender {
    /// Reads an engine from `race`, `ENGINE` or `ENGINE:KEY=VALUE:KEY=VALUE`.
    pub fn engine(text: &str) -> Result<Self> {
        let mut parts = text.split(':');
        let engine = parts.next().map(|name| name.trim().to_owned());
        let mut set = BTreeMap::new();
        for part in parts {
            let (key, value) =
                part.split_once('=').ok_or_else(|| Error::input(format!("`{part}` is not KEY=VALUE")))?;
            set.insert(key.to_owned(), value.into());
        }
        Ok(Self { engine, set, ..Self::default() })
    }

    /// Reads an outside solver from `NAME=COMMAND`. The command prints a plan, and may use `{instance}`, `{original}`,
    /// `{seconds}`, `{seed}` and `{threads}`.
    pub fn outside(text: &str) -> Result<Self> {
        let (name, command) =
            text.split_once('=').ok_or_else(|| Error::input(format!("`{text}` is not NAME=COMMAND")))?;
        Ok(Self { name: Some(name.to_owned()), command: Some(command.to_owned()), ..Self::default() })
    }

    /// A configuration for each combination of the parameters' values. It stops at one more than a bench may have.
    pub(super) fn configurations(&self) -> Result<Vec<Configuration>> {
        let mut grid = vec![self.without_parameters()?];
        for (key, values) in &self.set {
            let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
            let shows_in_name = self.name.is_none() || values.len() > 1;
            grid = grid
                .iter()
                .flat_map(|base| values.iter().map(move |value| with_parameter(base, key, value, shows_in_name)))
                .take(MOST_CONFIGURATIONS + 1)
                .collect();
        }
        Ok(grid)
    }

    /// The configuration with only its engine or its command, whose placeholders are checked.
    fn without_parameters(&self) -> Result<Configuration> {
        let (name, command) = match (&self.engine, &self.command, &self.name) {
            (Some(engine), None, name) => (name.as_ref().unwrap_or(engine), Vec::new()),
            (None, Some(command), Some(name)) if self.set.is_empty() => (name, shell_words(command)?),
            _ => return Err(Error::input("each of `engines` needs either an `engine`, or a `name` and a `command`")),
        };
        for word in &command {
            placeholders::expand(word, &Values::default()).map_err(|error| Error::input(format!("{name}: {error}")))?;
        }
        Ok(Configuration { name: name.clone(), engine: self.engine.clone(), command, ..Configuration::default() })
    }
}

fn with_parameter(base: &Configuration, key: &str, value: &Value, shows_in_name: bool) -> Configuration {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let mut configuration = base.clone();
    if shows_in_name {
        configuration.name += &format!(":{key}={text}");
    }
    configuration.parameters.insert(key.to_owned(), text);
    configuration
}

fn shell_words(line: &str) -> Result<Vec<String>> {
    shlex::split(line)
        .filter(|words| !words.is_empty())
        .ok_or_else(|| Error::input(format!("`{line}` is empty or has an open quote")))
}
