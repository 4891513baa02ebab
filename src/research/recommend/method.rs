//! How to run a configuration, both here and from the command line.

use prepack_race::Entrant;

use crate::error::{Error, Result};
use crate::family::interface::Family;
use crate::planning::control::Control;
use crate::planning::limits::Limits;
use crate::planning::program::ProgramCommand;
use crate::planning::race::RaceOptions;
use crate::research::races;
use crate::research::record::{Configuration, WHOLE_RACE};

/// The mebibytes of memory that an engine is assumed to have, when it is asked whether it supports the instance.
const ASSUMED_MEMORY: u32 = 4096;

/// A configuration whose engines and settings have been checked. Two that run the same thing are equal.
#[derive(PartialEq)]
pub(super) struct Method {
    /// An engine's name, a program's name, or [`WHOLE_RACE`].
    pub engine: String,
    /// The engines and programs that run.
    entrants: Vec<String>,
    /// Whether the `entrants` are just the family's engines, as in a race without settings.
    has_usual_entrants: bool,
    /// The parameters that differ from their defaults, as `KEY=VALUE`.
    settings: Vec<String>,
    independent: bool,
    /// The outside programs among the `entrants`, as `NAME=COMMAND`.
    commands: Vec<String>,
    /// False if it has a program that the user has not given. A selector's file is data, so its commands are only shown.
    pub may_run: bool,
}

impl Method {
    pub fn new<F: Family>(configuration: &Configuration, control: &Control) -> Result<Self> {
        let own_engines = control.own_engines(F::KIND);
        let is_race = configuration.is_whole_race();
        let program_name = configuration.name.split(':').next().unwrap_or_default();
        let engine = configuration.engine.as_deref().unwrap_or(program_name).to_owned();
        let entrants = if is_race { races::entrants(configuration, &own_engines) } else { vec![engine.clone()] };
        let mut method = Self {
            engine,
            has_usual_entrants: entrants == own_engines,
            entrants: entrants.clone(),
            settings: if is_race { Vec::new() } else { configuration.settings() },
            independent: is_race && configuration.parameters.get("independent").is_some_and(|value| value == "true"),
            commands: Vec::new(),
            may_run: true,
        };
        for name in &entrants {
            let stored_words = match configuration.engine {
                Some(_) => configuration.programs.get(name),
                None => Some(&configuration.command),
            };
            match (control.roster.program(name), stored_words) {
                (Some(given), _) => method.commands.push(given.spelling()?),
                (None, Some(words)) => {
                    method.commands.push(ProgramCommand::from_words(name, words)?.spelling()?);
                    method.may_run = false;
                    continue;
                }
                (None, None) => {}
            }
            method.settings = changed_settings(&control.roster.configured::<F>(name, &method.settings)?);
        }
        if entrants.is_empty() {
            return Err(Error::input("no engine is left in the race"));
        }
        Ok(method)
    }

    /// Says why the method cannot take the problem, if it cannot. A race can if any of its entrants can.
    pub fn supports<F: Family>(
        &self,
        problem: &F,
        limits: &Limits,
        control: &Control,
    ) -> std::result::Result<(), String> {
        if !self.may_run {
            return Ok(());
        }
        let memory = u64::from(limits.memory_limit.unwrap_or(ASSUMED_MEMORY)) << 20;
        let mut reasons = Vec::new();
        for name in &self.entrants {
            let entrant = control.roster.configured::<F>(name, &self.settings).map_err(|error| error.to_string())?;
            match entrant.engine().supports(problem, memory) {
                Ok(()) => return Ok(()),
                Err(reason) if *name == self.engine => reasons.push(reason),
                Err(reason) => reasons.push(format!("{name}: {reason}")),
            }
        }
        Err(reasons.join("; "))
    }

    pub fn has_programs(&self) -> bool {
        !self.commands.is_empty()
    }

    pub fn race_options(&self, limits: &Limits) -> RaceOptions {
        RaceOptions {
            limits: limits.clone(),
            engines: self.entrants.clone(),
            set: self.settings.clone(),
            independent: self.independent,
            ..RaceOptions::default()
        }
    }

    /// The command that runs it under these limits, quoted for a POSIX shell.
    pub fn command_line(&self, limits: &Limits) -> String {
        let mut line = if self.engine != WHOLE_RACE {
            format!("prepack solve FILE --engine {}", quoted(&self.engine))
        } else if self.has_usual_entrants {
            "prepack race FILE".to_owned()
        } else {
            format!("prepack race FILE --engines {}", quoted(&self.entrants.join(",")))
        };
        if self.independent {
            line += " --independent";
        }
        for setting in &self.settings {
            line += &format!(" --set {}", quoted(setting));
        }
        if self.has_programs() {
            line += &format!(" {}", self.command_flags());
        }
        line + &limit_flags(limits)
    }

    /// The flags that enter its outside programs.
    pub fn command_flags(&self) -> String {
        let flags: Vec<String> = self.commands.iter().map(|command| format!("--command {}", quoted(command))).collect();
        flags.join(" ")
    }
}

fn changed_settings<F: Family>(entrant: &Entrant<F>) -> Vec<String> {
    let parameters = entrant.engine().parameters();
    let changed =
        entrant.settings().iter().zip(&parameters).filter(|((_, value), parameter)| *value != parameter.default);
    changed.map(|((key, value), _)| format!("{key}={value}")).collect()
}

/// A flag for each limit that was given, with a space before it.
fn limit_flags(limits: &Limits) -> String {
    let flags = [
        limits.time_limit.map(|seconds| format!(" --time-limit {seconds}")),
        limits.work_limit.map(|units| format!(" --work-limit {units}")),
        limits.gap.map(|part| format!(" --gap {part}")),
        limits.stall.map(|seconds| format!(" --stall {seconds}")),
        limits.threads.map(|threads| format!(" --threads {threads}")),
        limits.memory_limit.map(|mebibytes| format!(" --memory-limit {mebibytes}")),
        (limits.seed != 0).then(|| format!(" --seed {}", limits.seed)),
    ];
    flags.into_iter().flatten().collect()
}

/// The word as a shell must be given it. `shlex` would also quote a plain `KEY=VALUE` or `A,B`.
fn quoted(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "=,.+-_".contains(c)) {
        return word.to_owned();
    }
    shlex::try_quote(&word.replace('\0', "")).unwrap_or_default().into_owned()
}
