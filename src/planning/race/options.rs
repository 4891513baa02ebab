//! How to run a race.

use std::time::Instant;

use prepack_race::{Entrant, Objective, Sense};

use crate::error::{Error, Note, Result};
use crate::family::interface::{Racing, Rule};
use crate::io::source::Source;
use crate::planning::limits::Limits;
use crate::planning::roster::Roster;

/// A scaled target this near to a whole number counts as that number, since scaling is not exact.
const TARGET_TOLERANCE: f64 = 1e-6;

/// How to run a race.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RaceOptions {
    /// What bounds and seeds it.
    pub limits: Limits,
    /// The engines to run, by name; all of them if it is empty.
    pub engines: Vec<String>,
    /// Parameters as `KEY=VALUE`, for a race of one engine.
    pub set: Vec<String>,
    /// Gives the engines equal time and no sight of each other's plans.
    pub independent: bool,
    /// Ends the race as soon as a plan is this good.
    pub target: Option<f64>,
    /// An earlier plan. The race starts from its packs, and reports the saving against them.
    pub baseline: Option<Source>,
    /// When the time limit began, if it is to cover what came before, such as reading the instance.
    pub started: Option<Instant>,
}

impl RaceOptions {
    /// The engines that are to race, with any parameters set.
    pub(super) fn entrants<F: Racing>(&self, roster: &Roster) -> Result<Vec<Entrant<F>>> {
        if self.set.is_empty() {
            return roster.chosen(&self.engines);
        }
        let [name] = self.engines.as_slice() else {
            let note = Note::in_option("set", "parameters can be set only when one engine is named");
            return Err(note.advise("name it with {engines=NAME}").into());
        };
        Ok(vec![roster.configured(name, &self.set)?])
    }

    /// The target in the engines' whole units: the worst objective that is as good as it.
    pub(super) fn whole_target<F: Racing>(&self, instance: &F) -> Result<Option<Objective>> {
        let Some(target) = self.target else { return Ok(None) };
        let scaled = target * instance.scale() as f64;
        if scaled.is_nan() {
            return Err(Error::input("target: it is not a number"));
        }
        let whole = match F::SENSE {
            Sense::Minimise => (scaled + TARGET_TOLERANCE).floor(),
            Sense::Maximise => (scaled - TARGET_TOLERANCE).ceil(),
        };
        Ok(Some(whole as Objective))
    }

    /// The options that were given beside the limits, for a report.
    pub(super) fn settings(&self) -> Vec<Rule> {
        let baseline_file = self.baseline.as_ref().and_then(|source| source.path.file_name());
        let mut settings = vec![
            Rule { option: "engines", value: self.engines.join(", ") },
            Rule { option: "set", value: self.set.join(", ") },
            Rule { option: "independent", value: if self.independent { "true" } else { "" }.to_owned() },
            Rule { option: "target", value: self.target.map(|target| target.to_string()).unwrap_or_default() },
            Rule { option: "baseline", value: baseline_file.unwrap_or_default().display().to_string() },
        ];
        settings.retain(|setting| !setting.value.is_empty());
        settings
    }
}
