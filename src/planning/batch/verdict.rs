//! What became of one job of a batch.

use crate::error::{Error, Note, NoteKind, Notes};
use crate::family::interface::{Figure, Headlines, Reporting};
use crate::io::numbers::Real;
use crate::io::summary::Summary;
use crate::report::table::Cell;
use crate::request::Wording;

pub(super) enum Verdict {
    /// The plan was made now.
    Solved(Planned),
    /// The plan was stored already.
    Kept(Planned),
    Failed(Error),
    /// The job is another shard's, which has stored nothing for it.
    Missing,
}

/// What the batch's summary shows of a plan.
pub(super) struct Planned {
    pub status: &'static str,
    pub objective: Option<Real>,
    pub bound: Option<Real>,
    pub seconds: f64,
    /// The figures that stand before the plan's file and the message.
    pub leading_figures: Vec<Figure>,
    /// The figures that stand after them.
    pub trailing_figures: Vec<Figure>,
    /// The reader's notes and the plan's warnings, in one line.
    pub message: String,
}

impl Planned {
    pub fn new<F: Reporting>(summary: &Summary, headlines: Headlines, notes: &Notes, warnings: &[Note]) -> Self {
        let (leading_counts, other_counts) = headlines.counts.split_at(F::LEADING_COUNTS.min(headlines.counts.len()));
        let shown = notes.list.iter().chain(warnings).filter(|note| note.kind() != NoteKind::Detail);
        let texts: Vec<String> = shown.map(|note| Wording::Report.say(note)).collect();
        Self {
            status: summary.status.word(),
            objective: summary.objective,
            bound: summary.bound,
            seconds: summary.seconds,
            leading_figures: leading_counts.to_vec(),
            trailing_figures: [other_counts, &headlines.rates].concat(),
            message: texts.join("; "),
        }
    }

    /// The objective and the status, for a line of progress.
    pub fn brief(&self) -> String {
        format!("{}, {}", Cell::cost(self.objective), self.status)
    }
}
