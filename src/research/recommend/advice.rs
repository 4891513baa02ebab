//! What `recommend` answers, and how it is shown.

use std::collections::BTreeMap;

use serde::Serialize;

use super::probes::Probe;
use crate::error::Error;
use crate::io::json;
use crate::io::text::printable;
use crate::report::table::{Cell, Table, row};

/// The method to use for an instance, and how the other candidates compare with it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Recommendation {
    /// The command line that runs the method.
    pub command: String,
    /// The method's name.
    pub configuration: String,
    /// The engine, `race`, or an outside program's name.
    pub engine: String,
    /// The numbers by which the instance was compared with others.
    pub features: BTreeMap<String, f64>,
    /// Why the method was chosen.
    pub reason: String,
    /// Every candidate that takes the instance, best first. The first is the method to use.
    pub ranking: Vec<RankedMethod>,
    /// The other candidates.
    pub sitting_out: Vec<SittingOut>,
}

/// A candidate in a ranking, with the evidence for its place.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RankedMethod {
    /// The method's name.
    pub configuration: String,
    /// The engine, `race`, or an outside program's name.
    pub engine: String,
    /// The command line that runs the method.
    pub command: String,
    /// Its best probe and its training, in words.
    pub evidence: String,
    /// Its probes, from the shortest to the longest.
    pub probes: Vec<Probe>,
    /// How it did on similar training instances, if the selector can compare it with the other candidates.
    pub training: Option<Training>,
}

/// How a candidate did on the training instances most like this one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Training {
    /// The candidate that it is compared with, which is the best of them over all training instances.
    pub against: String,
    /// Its mean score less that candidate's. Lower is better.
    pub excess: f64,
    /// The names of those instances. Neither candidate sat out any of them.
    pub instances: Vec<String>,
}

/// A candidate that does not take the instance.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SittingOut {
    /// The method's name.
    pub configuration: String,
    /// Why it sits out.
    pub reason: String,
}

impl SittingOut {
    /// The error for an instance that all candidates sit out.
    pub(super) fn refusal(all: &[Self]) -> Error {
        let mut message = "no candidate supports this instance".to_owned();
        for Self { configuration, reason } in all {
            message += &format!("; {configuration} sits out: {reason}");
        }
        Error::input(message)
    }
}

impl Recommendation {
    /// The recommendation as JSON.
    pub fn to_json(&self) -> Vec<u8> {
        json::to_bytes(self)
    }

    /// The advice, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let [name, command, reason] = [&self.configuration, &self.command, &self.reason].map(|text| printable(text));
        let mut text = format!("Use {name}: {command}\n{reason}\n");
        for table in [self.ranking_table(), self.sitting_out_table(), self.feature_table()] {
            if !table.rows.is_empty() {
                text += &format!("\n{}", table.to_text(width));
            }
        }
        text
    }

    fn ranking_table(&self) -> Table {
        let mut table = Table::new("Ranking", ["rank", "method", "evidence"]);
        for (index, method) in self.ranking.iter().enumerate() {
            table.push(row![index + 1, &method.configuration, &method.evidence]);
        }
        table
    }

    fn sitting_out_table(&self) -> Table {
        let mut table = Table::new("Sitting out", ["method", "reason"]);
        for method in &self.sitting_out {
            table.push(row![&method.configuration, &method.reason]);
        }
        table
    }

    fn feature_table(&self) -> Table {
        let mut table = Table::new("Features", ["feature", "value"]);
        for (name, &value) in &self.features {
            table.push(row![name, Cell::Rounded(value, 2)]);
        }
        table
    }
}
