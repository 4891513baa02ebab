//! What became of a batch: its counts, and a row for each style.

use std::path::PathBuf;

use crate::error::{Error, ErrorKind, Note, NoteKind, Result};
use crate::family::interface::{Figure, Headlines};
use crate::io::numbers::Real;
use crate::io::summary::Summary;
use crate::report::table::{Cell, Table, row};
use crate::request::Wording;

/// What became of the jobs that this process saw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchReport {
    /// Plans that were made now.
    pub solved: usize,
    /// Plans that were stored already.
    pub kept: usize,
    /// Plans that a merge did not find.
    pub missing: usize,
    /// Each instance that got no plan, by name.
    pub failures: Vec<(String, Error)>,
    /// The workbook with a row for each instance, if this process wrote one.
    pub summary: Option<PathBuf>,
}

impl BatchReport {
    pub(super) fn of(verdicts: impl Iterator<Item = (String, Verdict)>, summary: Option<PathBuf>) -> Self {
        let mut report = Self { summary, ..Self::default() };
        for (name, verdict) in verdicts {
            match verdict {
                Verdict::Planned(planned) if planned.was_stored => report.kept += 1,
                Verdict::Planned(_) => report.solved += 1,
                Verdict::Missing => report.missing += 1,
                Verdict::Failed(error) => report.failures.push((name, error)),
            }
        }
        report
    }

    /// Fails unless every instance has a plan.
    pub fn require_plans(&self) -> Result<()> {
        let (missing, failed) = (self.missing, self.failures.len());
        match self.failures.iter().map(|(_, error)| error.kind()).min_by_key(|&kind| kind as u8) {
            _ if missing > 0 => {
                Err(Error::failed(format!("{missing} plans are missing; the same command without --merge makes them")))
            }
            Some(kind) => {
                Err(Error::new(kind, format!("{failed} of {} got no plan", self.solved + self.kept + failed)))
            }
            None => Ok(()),
        }
    }
}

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
    figures: Vec<Figure>,
    note: String,
    pub was_stored: bool,
}

impl Planned {
    pub fn new(summary: &Summary, headlines: Headlines, notes: &[Note], was_stored: bool) -> Self {
        let Summary { objective, bound, seconds, .. } = *summary;
        let shown = notes.iter().filter(|note| note.kind() != NoteKind::Detail).map(|note| Wording::Report.say(note));
        Self {
            status: summary.status.word(),
            objective,
            bound,
            seconds,
            figures: [headlines.counts, headlines.rates].concat(),
            note: shown.collect::<Vec<_>>().join("; "),
            was_stored,
        }
    }

    pub fn brief(&self) -> String {
        format!("{}, {}", Cell::cost(self.objective), self.status)
    }
}

/// Each row comes with its style's name and its plan's file.
pub(super) fn table<'a>(rows: impl Iterator<Item = (&'a str, &'a str, &'a Verdict)> + Clone) -> Table {
    let mut labels = Vec::new();
    for (.., verdict) in rows.clone() {
        let Verdict::Planned(planned) = verdict else { continue };
        labels.extend(
            planned
                .figures
                .iter()
                .map(|figure| figure.label)
                .filter(|label| !labels.contains(label))
                .collect::<Vec<_>>(),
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
                let figure = |label: &&str| {
                    Cell::from(figures.iter().find(|figure| figure.label == *label).map(|figure| figure.value.clone()))
                };
                [
                    row![name, *status, *objective, *bound, Cell::Rounded(*seconds, 2)],
                    labels.iter().map(figure).collect(),
                    row![file, note],
                ]
                .concat()
            }
            Verdict::Failed(error) => {
                without_plan(if error.kind() == ErrorKind::NoPlan { "no plan" } else { "error" }, error.to_string())
            }
            Verdict::Missing => without_plan("missing", "it has not been run yet".to_owned()),
        });
    }
    table
}
