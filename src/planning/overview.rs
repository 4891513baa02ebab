//! A plan in brief, for a client that draws it.

use serde::Serialize;

use crate::report::picture::PackPicture;
use crate::report::table::{Cell, Table};

/// A plan in brief. It serialises as these fields:
///
/// | Field | Holds |
/// |---|---|
/// | `name` | The instance's |
/// | `objective`, `rates`, `counts` | Figures, each with its `label`, `value` and `unit`. The first rate is the fill rate |
/// | `is_optimal`, `meaning` | Whether there is a proof, and what the bound says in a sentence |
/// | `packs` | Each pack's `name`, `units`, the number `ordered`, the cartons `left`, and `colours`, each with its `name`, `fill` and `bars` |
/// | `has_drawing` | Whether it can be rendered as SVG |
/// | `table` | What each store gets, or what is packed |
/// | `limits` | What the limits that bind cost, if any do |
/// | `settings`, `details`, `engines` | What it was made with, and how the methods did |
#[derive(Clone, Debug, Serialize)]
pub struct Overview {
    pub(super) name: String,
    pub(super) objective: Figure,
    pub(super) rates: Vec<Figure>,
    pub(super) counts: Vec<Figure>,
    pub(super) is_optimal: bool,
    pub(super) meaning: Option<String>,
    pub(super) packs: Vec<PackPicture>,
    pub(super) has_drawing: bool,
    pub(super) table: Option<Table>,
    pub(super) limits: Option<Table>,
    pub(super) settings: Table,
    pub(super) details: Vec<String>,
    pub(super) engines: Table,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Figure {
    label: &'static str,
    value: Cell,
    unit: &'static str,
}

impl Figure {
    /// A report's label has any unit after a comma, as in "fill rate, %".
    pub fn new((label, value): (&'static str, Cell)) -> Self {
        let (label, unit) = label.split_once(", ").unwrap_or((label, ""));
        Self { label, value, unit }
    }
}
