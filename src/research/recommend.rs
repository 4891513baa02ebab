//! A selector's advice for one instance.

use std::collections::BTreeMap;

use super::probes::probe;
use super::record::Configuration;
use super::selector::Selector;
use crate::error::{Error, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::Family;
use crate::io::json;
use crate::io::text::printable;
use crate::planning::control::Control;
use crate::planning::instance::Instance;
use crate::planning::limits::check_seconds;
use crate::planning::selection::examples::{Example, Predictor, features_of};
use crate::report::table::{Cell, Table, row};

/// What an engine is taken to be allowed, when asking whether it supports the instance.
const MEMORY: u64 = 4 << 30;

/// The method to use for an instance.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Recommendation {
    /// The command line that runs it.
    pub command: String,
    /// Its name in the bench that the selector learnt from.
    pub configuration: String,
    /// The engine, or `race`.
    pub engine: String,
    /// The numbers by which the instance was compared with others.
    pub features: BTreeMap<String, f64>,
    /// Why it was chosen.
    pub reason: String,
}

impl Recommendation {
    /// All its fields, as JSON.
    pub fn to_json(&self) -> Vec<u8> {
        json::to_bytes(self)
    }

    /// The advice, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let mut table = Table::new("Features", ["feature", "value"]);
        self.features.iter().for_each(|(name, &value)| table.push(row![name, Cell::Rounded(value, 2)]));
        let [name, command, reason] = [&self.configuration, &self.command, &self.reason].map(|text| printable(text));
        format!("Use {name}: {command}\n{reason}\n\n{}", table.to_text(width))
    }
}

impl Selector {
    /// Chooses among these `engines` or configurations, or among all if none is named.
    pub fn recommend(&self, instance: &Instance, engines: &[String], control: &Control) -> Result<Recommendation> {
        self.recommend_after_probes(instance, engines, 0.0, control)
    }

    /// The same after short runs of the engines on the instance. None takes more than `seconds`, and 0 runs none.
    pub fn recommend_after_probes(
        &self,
        instance: &Instance,
        engines: &[String],
        seconds: f64,
        control: &Control,
    ) -> Result<Recommendation> {
        self.check_known(engines).and(check_seconds("probe", seconds))?;
        with_family!(instance.kind(), F => self.recommend_for::<F>(instance, engines, seconds, control))
    }

    pub(super) fn check_known(&self, engines: &[String]) -> Result<()> {
        match engines.iter().find(|&name| !self.configurations.iter().any(|own| is_named(own, name))) {
            Some(name) => Err(Error::input(format!("the selector knows no engine or configuration `{name}`"))),
            None => Ok(()),
        }
    }

    fn recommend_for<F: Family>(
        &self,
        any: &Instance,
        engines: &[String],
        seconds: f64,
        control: &Control,
    ) -> Result<Recommendation> {
        let (instance, roster) = (&*any.typed::<F>(), &control.roster);
        let entrant = |own: &Configuration| {
            roster.configured::<F>(own.engine.as_deref().unwrap_or_default(), &own.settings()).ok()
        };
        let usable = |own: &Configuration| {
            let supported = entrant(own).is_some_and(|entrant| entrant.engine().supports(instance, MEMORY).is_ok());
            allows(engines, own) && (supported || own.engine.as_deref() == Some("race"))
        };
        let (features, all) = (features_of(instance), self.examples_of(F::KIND));
        let predictor = Predictor::new(&all, &features);
        let ranking = self.rank(&predictor, &usable);
        let &(mut best, ref prediction) = ranking
            .first()
            .ok_or_else(|| Error::input("the selector knows no chosen engine that supports this instance"))?;

        let names: Vec<&str> = prediction.neighbours.iter().map(|example| example.name.as_str()).collect();
        let (usual, count, names) = (predictor.usual_best, names.len(), names.join(", "));
        let mut reason = match best.name == usual {
            true => "It is the best on average, and no other was better on the training instances most like this."
                .to_owned(),
            false => format!(
                "On the {count} most similar training instances ({names}) its mean score was {:+.4} against that of \
                 {usual}. A score is the time to a proof, or else the primal integral, so lower is better.",
                prediction.excess
            ),
        };
        let is_win =
            |example: &&&Example| ranking.iter().all(|(own, _)| example.score(&best.name) <= example.score(&own.name));
        let wins = all.iter().filter(is_win).count();
        reason += &match wins == all.len() {
            true => format!(" Among these engines it simply wins everywhere: on all {wins} training instances."),
            false => format!(" Among these engines it was the best on {wins} of the {} training instances.", all.len()),
        };
        if seconds > 0.0 {
            let ranked: Vec<&Configuration> = ranking.iter().map(|own| own.0).collect();
            match probe(any, &ranked, seconds, control)? {
                Some((own, finding)) if own == best => reason += &format!(" {finding}"),
                Some((own, finding)) => {
                    (best, reason) =
                        (own, format!("{finding} The training instances alone would have chosen {}.", best.name))
                }
                None => reason += &format!(" No probe of {seconds} s gave a plan, so allow it more time than that."),
            }
        }
        let defaults = roster.configured::<F>(best.engine.as_deref().unwrap_or_default(), &[]).ok();
        let changed = best
            .parameters
            .iter()
            .filter(|&(key, value)| !defaults.iter().any(|own| own.settings().iter().any(|pair| pair == (key, value))));
        let command = match best.engine.as_deref().unwrap_or_default() {
            "race" => "prepack race FILE".to_owned(),
            engine => changed.fold(format!("prepack solve FILE --engine {engine}"), |line, (key, value)| {
                format!("{line} --set {key}={value}")
            }),
        };
        let (configuration, engine) = (best.name.clone(), best.engine.clone().unwrap_or_default());
        Ok(Recommendation { command, configuration, engine, features, reason })
    }
}

pub(super) fn allows(engines: &[String], configuration: &Configuration) -> bool {
    engines.is_empty() || engines.iter().any(|name| is_named(configuration, name))
}

fn is_named(configuration: &Configuration, name: &str) -> bool {
    configuration.name == name || configuration.engine.as_deref() == Some(name)
}
