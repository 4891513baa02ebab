//! Races as a bench's configurations, such as `race:without=cp`.

use prepack_race::nearest;

use super::record::Configuration;
use crate::error::{Error, Result};
use crate::planning::program::ProgramCommand;

const KEYS: [&str; 4] = ["engines", "independent", "with", "without"];

/// The value of `without` that stands for the race itself, and for the race without each of its engines in turn.
const EACH: &str = "each";

/// What the races of one family can be made of.
pub(super) struct Field<'a> {
    /// The names of the engines, which are in a race unless its settings say otherwise.
    pub engines: &'a [String],
    /// The outside programs, which are in a race only if its settings name them.
    pub programs: &'a [ProgramCommand],
    /// The engines that also run alone. A race may name one even if it is a guest, and so not among the `engines`.
    pub listed: &'a [&'a str],
}

impl Field<'_> {
    /// The outside program of this name. An engine's name always means the engine.
    pub fn program(&self, name: &str) -> Option<&ProgramCommand> {
        let is_engine = self.engines.iter().any(|engine| engine == name);
        self.programs.iter().find(|program| program.name == name && !is_engine)
    }

    /// The races that a configuration stands for, each with the commands of its programs.
    pub fn races(&self, mut race: Configuration) -> Result<Vec<Configuration>> {
        let leaves_out_each = race.parameters.get("without").is_some_and(|names| names == EACH);
        if leaves_out_each {
            race.parameters.remove("without");
            race.name = race.name.replace(&format!(":without={EACH}"), "");
        }
        self.check(&race).map_err(|cause| Error::input(format!("{}: {cause}", race.name)))?;
        let mut races = vec![race.clone()];
        let entrants = entrants(&race, self.engines);
        if leaves_out_each && entrants.len() > 1 {
            for name in entrants {
                let mut smaller = Configuration { name: format!("{}:without={name}", race.name), ..race.clone() };
                smaller.parameters.insert("without".to_owned(), name);
                races.push(smaller);
            }
        }
        races.iter_mut().for_each(|race| self.add_programs(race));
        Ok(races)
    }

    fn add_programs(&self, race: &mut Configuration) {
        for name in entrants(race, self.engines) {
            if let Some(program) = self.program(&name) {
                race.programs.insert(name, program.words());
            }
        }
    }

    fn check(&self, race: &Configuration) -> std::result::Result<(), String> {
        if let Some(key) = race.parameters.keys().find(|key| !KEYS.contains(&key.as_str())) {
            let hint = nearest(key, KEYS).unwrap_or_default();
            return Err(format!("unknown parameter `{key}`; did you mean `{hint}`? A race has {}", KEYS.join(", ")));
        }
        if let Some(value) = race.parameters.get("independent").filter(|value| value.parse::<bool>().is_err()) {
            return Err(format!("`independent` must be true or false, not `{value}`"));
        }
        let program_names = self.programs.iter().map(|program| program.name.as_str());
        let known: Vec<&str> = self.engines.iter().map(String::as_str).chain(program_names).collect();
        let mut named = ["engines", "with", "without"].into_iter().flat_map(|key| names_in(race, key));
        if let Some(name) = named.find(|name| !known.contains(name) && !self.listed.contains(name)) {
            let hint = nearest(name, known.iter().copied()).unwrap_or_default();
            return Err(format!("unknown engine `{name}`; did you mean `{hint}`? There are {}", known.join(", ")));
        }
        let entered = entered(race, self.engines);
        if let Some(name) = names_in(race, "without").find(|name| !entered.contains(name)) {
            return Err(format!("`{name}` is not in this race to be left out; enter it with `with={name}`"));
        }
        if entrants(race, self.engines).is_empty() {
            return Err("no engine is left in the race".to_owned());
        }
        Ok(())
    }
}

/// The engines and programs that run in a race, given the `engines` of its family.
pub(super) fn entrants(race: &Configuration, engines: &[String]) -> Vec<String> {
    let is_left_out = |name: &str| names_in(race, "without").any(|left_out| left_out == name);
    entered(race, engines).into_iter().filter(|name| !is_left_out(name)).map(str::to_owned).collect()
}

/// The race's entrants, each once, before any is left out.
fn entered<'a>(race: &'a Configuration, engines: &'a [String]) -> Vec<&'a str> {
    let mut names = Vec::new();
    if !race.parameters.contains_key("engines") {
        names.extend(engines.iter().map(String::as_str));
    }
    for name in names_in(race, "engines").chain(names_in(race, "with")) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// The names in a parameter such as `engines=search+bounds`.
fn names_in<'a>(race: &'a Configuration, key: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    race.parameters.get(key).into_iter().flat_map(|names| names.split('+')).map(str::trim)
}
