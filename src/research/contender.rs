//! What a bench compares, as the user writes it, and the grid of configurations that it stands for.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::races::Field;
use super::record::{Configuration, WHOLE_RACE};
use crate::error::{Error, Result};
use crate::planning::program::ProgramCommand;

/// The most configurations in one bench.
pub(super) const MOST_CONFIGURATIONS: usize = 1_000;

/// An engine, a race or an outside program, with its parameters.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Contender {
    name: Option<String>,
    engine: Option<String>,
    /// The parameters. A list of values stands for a configuration with each.
    set: BTreeMap<String, Value>,
    /// An outside program's command line.
    pub(super) command: Option<String>,
}

impl Contender {
    /// Reads an engine from `ENGINE` or `ENGINE:KEY=VALUE:KEY=VALUE`. It may be `race`, or one of the bench's programs.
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

    /// Reads an outside program from `NAME=COMMAND`. It prints plans as lines of JSON, and may use `{instance}`,
    /// `{original}`, `{seconds}`, `{seed}` and `{threads}`.
    pub fn outside(text: &str) -> Result<Self> {
        let (name, command) = ProgramCommand::name_and_line(text)?;
        Ok(Self { name: Some(name.to_owned()), command: Some(command.to_owned()), ..Self::default() })
    }

    /// The configurations of all the `contenders`, for a family that has these `engines`.
    pub(super) fn configurations_of(contenders: &[Self], engines: &[String]) -> Result<Vec<Configuration>> {
        let mut programs = Vec::new();
        for contender in contenders {
            if let (Some(name), Some(line)) = (&contender.name, &contender.command) {
                if name == WHOLE_RACE {
                    return Err(Error::input("a program cannot be named `race`, which stands for the race in a bench"));
                }
                programs.push(ProgramCommand::from_line(name, line)?);
            }
        }
        let named = contenders.iter().filter_map(|contender| contender.engine.as_deref());
        let listed: Vec<&str> = named.filter(|&engine| engine != WHOLE_RACE).collect();
        let field = Field { engines, programs: &programs, listed: &listed };
        let mut configurations = Vec::new();
        for contender in contenders.iter().filter(|contender| !contender.only_declares(contenders, &field)) {
            for configuration in contender.grid(&field)? {
                if !configuration.is_whole_race() {
                    configurations.push(configuration);
                    continue;
                }
                // `race:without=each` includes the whole race, which may be listed too.
                let mut races = field.races(configuration)?;
                races.retain(|race| !configurations.contains(race));
                configurations.extend(races);
            }
        }
        Ok(configurations)
    }

    /// Whether it is a program that runs only as another of the `contenders` configures it.
    fn only_declares(&self, contenders: &[Self], field: &Field<'_>) -> bool {
        let Some(name) = self.name.as_ref().filter(|_| self.command.is_some() && self.set.is_empty()) else {
            return false;
        };
        let is_named = contenders.iter().any(|other| other.engine.as_ref() == Some(name));
        is_named && field.program(name).is_some()
    }

    /// A configuration for each combination of the parameters' values. It stops at one more than a bench may have.
    fn grid(&self, field: &Field<'_>) -> Result<Vec<Configuration>> {
        let mut grid = vec![self.without_parameters(field)?];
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

    /// The configuration with only its engine or its command.
    fn without_parameters(&self, field: &Field<'_>) -> Result<Configuration> {
        match (&self.engine, &self.command, &self.name) {
            (Some(engine), None, name) => {
                let name = name.as_ref().unwrap_or(engine).clone();
                Ok(match field.program(engine) {
                    Some(program) => Configuration { name, command: program.words(), ..Configuration::default() },
                    None => Configuration { name, engine: Some(engine.clone()), ..Configuration::default() },
                })
            }
            (None, Some(line), Some(name)) => {
                let command = ProgramCommand::from_line(name, line)?.words();
                Ok(Configuration { name: name.clone(), command, ..Configuration::default() })
            }
            _ => Err(Error::input("each of `engines` needs either an `engine`, or a `name` and a `command`")),
        }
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
