//! The frame of every HTML report. A page is one file and loads nothing.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::table::Table;

/// Okabe and Ito's colours, which people with colour blindness can tell apart, and a few more.
pub(crate) const PALETTE: [(u8, u8, u8); 10] = [
    (0, 114, 178),
    (230, 159, 0),
    (0, 158, 115),
    (213, 94, 0),
    (204, 121, 167),
    (86, 180, 233),
    (60, 60, 60),
    (170, 160, 30),
    (120, 80, 180),
    (140, 90, 60),
];

pub(crate) fn colour(index: usize) -> String {
    let (red, green, blue) = PALETTE[index % PALETTE.len()];
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(crate) fn page(title: &str, subtitle: &str, body: Markup) -> Vec<u8> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { h1 { (title) } p.note { (subtitle) } (body) }
        }
    };
    page.into_string().into_bytes()
}

/// Data for a script. With every `<` escaped, no text in it can close the element.
pub(crate) fn embedded_json(id: &str, data: &impl serde::Serialize) -> Markup {
    let data = serde_json::to_string(data).expect("its keys are text");
    html! { script id=(id) type="application/json" { (PreEscaped(data.replace('<', "\\u003c"))) } }
}

impl Table {
    pub(crate) fn to_html(&self) -> Markup {
        let numeric: Vec<bool> = (0..self.headers.len()).map(|column| self.is_numeric(column)).collect();
        html! {
            div.scroll { table {
                thead { tr { @for (header, &numeric) in self.headers.iter().zip(&numeric) { th.number[numeric] { (header) } } } }
                tbody { @for (index, row) in self.rows.iter().enumerate() {
                    tr.total[self.is_total(index)] { @for (cell, &numeric) in row.iter().zip(&numeric) { td.number[numeric] { @if self.groups_digits { (cell.grouped()) } @else { (cell) } } } }
                } }
            } }
        }
    }
}
