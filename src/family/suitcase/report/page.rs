//! The sections of a packed suitcase's HTML report.

use maud::{Markup, html};
use prepack_suitcase::{Instance, Plan};

use super::{drawing, tables};

/// The most rows of one table that the report shows.
const MOST_ROWS: usize = 1_000;

pub(crate) fn sections(instance: &Instance, plan: &Plan) -> Markup {
    let mut tables = tables::all(instance.definition(), plan);
    tables.retain(|table| !table.rows.is_empty());
    html! {
        section { h2 { "The packing" } figure { (drawing::draw(instance, plan)) } }
        @for table in tables {
            section { h2 { (table.title) } (table.first_rows(MOST_ROWS).to_html()) }
        }
    }
}
