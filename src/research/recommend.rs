//! A selector's advice for one instance.

use std::collections::BTreeMap;

use super::probes::probe;
use super::record::{Configuration, WHOLE_RACE};
use super::selector::{Ranked, Selector};
use crate::error::{Error, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::Family;
use crate::io::json;
use crate::io::text::printable;
use crate::planning::control::Control;
use crate::planning::instance::Instance;
use crate::planning::limits::check_seconds;
use crate::planning::roster::Roster;
use crate::planning::selection::examples::{Example, Predictor, features_of};
use crate::report::table::{Cell, Table, row};

/// The bytes of memory that an engine is assumed to have, when it is asked whether it supports the instance.
const ASSUMED_MEMORY: u64 = 4 << 30;

/// The method to use for an instance.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Recommendation {
    /// The command line that runs the method.
    pub command: String,
    /// The method's name in the bench that the selector learnt from.
    pub configuration: String,
    /// The engine, or `race`.
    pub engine: String,
    /// The numbers by which the instance was compared with others.
    pub features: BTreeMap<String, f64>,
    /// Why the method was chosen.
    pub reason: String,
}

impl Recommendation {
    /// The recommendation as JSON.
    pub fn to_json(&self) -> Vec<u8> {
        json::to_bytes(self)
    }

    /// The advice, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let mut table = Table::new("Features", ["feature", "value"]);
        for (name, &value) in &self.features {
            table.push(row![name, Cell::Rounded(value, 2)]);
        }
        let [name, command, reason] = [&self.configuration, &self.command, &self.reason].map(|text| printable(text));
        format!("Use {name}: {command}\n{reason}\n\n{}", table.to_text(width))
    }
}

impl Selector {
    /// Chooses among these `engines` or configurations, or among all if none is named.
    pub fn recommend(&self, instance: &Instance, engines: &[String], control: &Control) -> Result<Recommendation> {
        self.recommend_after_probes(instance, engines, 0.0, control)
    }

    /// Like [`Selector::recommend`], after probes: short runs of the engines on the instance. No probe takes more than
    /// `seconds`, and 0 runs none.
    pub fn recommend_after_probes(
        &self,
        instance: &Instance,
        engines: &[String],
        seconds: f64,
        control: &Control,
    ) -> Result<Recommendation> {
        self.check_known(engines)?;
        check_seconds("probe", seconds)?;
        with_family!(instance.kind(), F => self.recommend_for::<F>(instance, engines, seconds, control))
    }

    /// Refuses a name that is neither an engine nor a configuration of this selector.
    pub(super) fn check_known(&self, engines: &[String]) -> Result<()> {
        for name in engines {
            if !self.configurations.iter().any(|configuration| is_named(configuration, name)) {
                return Err(Error::input(format!("the selector knows no engine or configuration `{name}`")));
            }
        }
        Ok(())
    }

    fn recommend_for<F: Family>(
        &self,
        instance: &Instance,
        engines: &[String],
        seconds: f64,
        control: &Control,
    ) -> Result<Recommendation> {
        let problem = &*instance.typed::<F>();
        let features = features_of(problem);
        let examples = self.examples_of(F::KIND);
        let predictor = Predictor::new(&examples, &features);
        let is_usable = |configuration: &Configuration| {
            allows(engines, configuration) && supports(configuration, problem, &control.roster)
        };
        let ranking = self.rank(&predictor, &is_usable);
        let first = ranking
            .first()
            .ok_or_else(|| Error::input("the selector knows no chosen engine that supports this instance"))?;

        let mut chosen = first.configuration;
        let mut reason = format!(
            "{} {}",
            why_ranked_first(first, predictor.usual_best),
            record_of_wins(chosen, &ranking, &examples)
        );
        if seconds > 0.0 {
            let configurations: Vec<&Configuration> = ranking.iter().map(|ranked| ranked.configuration).collect();
            match probe(instance, &configurations, seconds, control)? {
                Some(finding) if finding.configuration == chosen => reason += &format!(" {}", finding.reason),
                Some(finding) => {
                    reason =
                        format!("{} The training instances alone would have chosen {}.", finding.reason, chosen.name);
                    chosen = finding.configuration;
                }
                None => reason += &format!(" No probe of {seconds} s gave a plan, so allow it more time than that."),
            }
        }
        Ok(Recommendation {
            command: command_line::<F>(chosen, &control.roster),
            configuration: chosen.name.clone(),
            engine: chosen.engine.clone().unwrap_or_default(),
            features,
            reason,
        })
    }
}

/// Whether the configuration can run on the problem. The whole race always can.
fn supports<F: Family>(configuration: &Configuration, problem: &F, roster: &Roster) -> bool {
    if configuration.is_whole_race() {
        return true;
    }
    let entrant =
        roster.configured::<F>(configuration.engine.as_deref().unwrap_or_default(), &configuration.settings());
    entrant.is_ok_and(|entrant| entrant.engine().supports(problem, ASSUMED_MEMORY).is_ok())
}

/// A sentence on how the `first` of a ranking compares with the configuration that is best on average.
fn why_ranked_first(first: &Ranked<'_, '_>, usual_best: &str) -> String {
    if first.configuration.name == usual_best {
        return "It is the best on average, and no other was better on the training instances most like this."
            .to_owned();
    }
    let names: Vec<&str> = first.prediction.neighbours.iter().map(|example| example.name.as_str()).collect();
    format!(
        "On the {} most similar training instances ({}) its mean score was {:+.4} against that of {usual_best}. A score \
         is the time to a proof, or else the primal integral, so lower is better.",
        names.len(),
        names.join(", "),
        first.prediction.excess
    )
}

/// A sentence on how many of the training `examples` the `chosen` configuration won among those of the `ranking`.
fn record_of_wins(chosen: &Configuration, ranking: &[Ranked<'_, '_>], examples: &[&Example]) -> String {
    let is_win = |example: &Example| {
        ranking.iter().all(|rival| example.score(&chosen.name) <= example.score(&rival.configuration.name))
    };
    let wins = examples.iter().filter(|example| is_win(example)).count();
    if wins == examples.len() {
        format!("Among these engines it simply wins everywhere: on all {wins} training instances.")
    } else {
        format!("Among these engines it was the best on {wins} of the {} training instances.", examples.len())
    }
}

/// The command that runs a configuration. It sets only the parameters that differ from the engine's defaults.
fn command_line<F: Family>(configuration: &Configuration, roster: &Roster) -> String {
    let engine = configuration.engine.as_deref().unwrap_or_default();
    if engine == WHOLE_RACE {
        return "prepack race FILE".to_owned();
    }
    let with_defaults = roster.configured::<F>(engine, &[]).ok();
    let mut line = format!("prepack solve FILE --engine {engine}");
    for (key, value) in &configuration.parameters {
        let is_default = with_defaults
            .as_ref()
            .is_some_and(|entrant| entrant.settings().iter().any(|setting| setting == (key, value)));
        if !is_default {
            line += &format!(" --set {key}={value}");
        }
    }
    line
}

/// Whether a configuration is among the `engines` that the user named. Naming none allows all.
pub(super) fn allows(engines: &[String], configuration: &Configuration) -> bool {
    engines.is_empty() || engines.iter().any(|name| is_named(configuration, name))
}

fn is_named(configuration: &Configuration, name: &str) -> bool {
    configuration.name == name || configuration.engine.as_deref() == Some(name)
}
