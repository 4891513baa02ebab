//! A plan in brief, for a client that draws it.

use serde::Serialize;

use super::document::{BRIEF_ROWS, Document};
use crate::family::interface::{Figure, Headlines, Reporting};
use crate::report::claims::scope;
use crate::report::picture::PackPicture;
use crate::report::summary::engine_table;
use crate::report::table::Table;

/// A plan in brief. It serialises as these fields:
///
/// | Field | Holds |
/// |---|---|
/// | `name` | The instance's name |
/// | `objective`, `rates`, `counts` | Figures, each with its `label`, `value` and `unit`. The first rate is the fill rate |
/// | `is_optimal`, `meaning` | Whether there is a proof, and what the bound says in a sentence |
/// | `scope` | What the proof is restricted to, as in " with only the given packs". It is empty if nothing was fixed |
/// | `packs` | Each pack's `name`, `units`, the number `ordered`, the cartons `left`, and `colours`, each with its `name`, `fill` and `bars` |
/// | `has_drawing` | Whether it can be rendered as SVG |
/// | `table` | What each store gets, or what is packed |
/// | `limits` | What the limits that bind cost, if any do |
/// | `settings`, `details`, `engines` | What it was made with, and how the methods did |
#[derive(Clone, Debug, Serialize)]
pub struct Overview {
    name: String,
    objective: Figure,
    rates: Vec<Figure>,
    counts: Vec<Figure>,
    is_optimal: bool,
    scope: String,
    meaning: Option<String>,
    packs: Vec<PackPicture>,
    has_drawing: bool,
    table: Option<Table>,
    limits: Option<Table>,
    settings: Table,
    details: Vec<String>,
    engines: Table,
}

impl Overview {
    pub(super) fn of<F: Reporting>(document: &Document<'_, F>) -> Self {
        let Document { instance, summary, plan, made_with, .. } = *document;
        let mut packs = plan.map_or(Vec::new(), |plan| instance.pictures(plan));
        packs.retain(|pack| pack.ordered > 0);
        let Headlines { rates, mut counts } = document.headlines();
        counts.extend(document.baseline_figures());
        Self {
            name: instance.name().to_owned(),
            objective: document.objective(),
            rates,
            counts,
            is_optimal: document.is_optimal(),
            scope: scope(summary.proven_restrictions()),
            meaning: document.meaning_of_bound(),
            packs,
            has_drawing: F::DRAWING.is_some(),
            table: plan.map(|plan| instance.main_table(plan).first_rows(BRIEF_ROWS)),
            limits: document.limit_costs().map(|table| table.first_rows(BRIEF_ROWS)),
            settings: made_with.settings_table(),
            details: made_with.details(),
            engines: engine_table(summary),
        }
    }
}
