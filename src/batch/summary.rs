//! A row for each style of a batch.

use crate::error::{Error, Kind};
use crate::io::numbers::Real;
use crate::io::plan_file::Summary;
use crate::report::table::{Cell, Table, row};

/// What became of one style.
pub(super) enum Verdict {
    Planned(Planned),
    Failed(Error),
    /// Left to another shard, which has stored nothing for it.
    Missing,
}

pub(super) struct Planned {
    status: &'static str,
    objective: Option<Real>,
    bound: Option<Real>,
    seconds: f64,
    figures: Vec<(&'static str, f64)>,
    note: String,
    pub was_stored: bool,
}

impl Planned {
    pub fn new(summary: &Summary, figures: Vec<(&'static str, f64)>, notes: &[String], was_stored: bool) -> Self {
        let Summary { objective, bound, seconds, .. } = *summary;
        Self { status: summary.status.word(), objective, bound, seconds, figures, note: notes.join("; "), was_stored }
    }

    pub fn brief(&self) -> String {
        format!("{}, {}", self.objective.unwrap_or_default(), self.status)
    }
}

/// Each row comes with its style's name and its plan's file.
pub(super) fn table<'a>(rows: impl Iterator<Item = (&'a str, &'a str, &'a Verdict)> + Clone) -> Table {
    let mut labels = Vec::new();
    for (.., verdict) in rows.clone() {
        let Verdict::Planned(planned) = verdict else { continue };
        labels.extend(
            planned.figures.iter().map(|figure| figure.0).filter(|label| !labels.contains(label)).collect::<Vec<_>>(),
        );
    }
    let headers = ["name", "status", "objective", "bound", "seconds"].iter().chain(&labels).chain(&["plan", "message"]);
    let mut table = Table::new("Summary", headers.copied());
    for (name, file, verdict) in rows {
        let without_plan = |status: &str, message: String| {
            [row![name, status], vec![Cell::Empty; 4 + labels.len()], row![message]].concat()
        };
        table.push(match verdict {
            Verdict::Planned(Planned { status, objective, bound, seconds, figures, note, .. }) => {
                let figure =
                    |label: &&str| Cell::from(figures.iter().find(|figure| figure.0 == *label).map(|figure| figure.1));
                [
                    row![name, *status, *objective, *bound, Cell::Rounded(*seconds, 2)],
                    labels.iter().map(figure).collect(),
                    row![file, note],
                ]
                .concat()
            }
            Verdict::Failed(error) => {
                without_plan(if error.kind == Kind::NoPlan { "no plan" } else { "error" }, error.to_string())
            }
            Verdict::Missing => without_plan("missing", "it has not been run yet".to_owned()),
        });
    }
    table
}
