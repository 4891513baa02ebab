//! The frame of every HTML report. A page is one file and loads nothing.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::table::Table;

#[derive(Clone, Copy)]
pub(crate) struct Rgb {
    pub red: u8,
    pub green: u8,
    pub blue: u8,
}

const fn rgb(red: u8, green: u8, blue: u8) -> Rgb {
    Rgb { red, green, blue }
}

/// Okabe and Ito's colours, which people with colour blindness can tell apart, and a few more.
const PALETTE: [Rgb; 12] = [
    rgb(0, 114, 178),
    rgb(230, 159, 0),
    rgb(0, 158, 115),
    rgb(213, 94, 0),
    rgb(204, 121, 167),
    rgb(86, 180, 233),
    rgb(60, 60, 60),
    rgb(170, 160, 30),
    rgb(120, 80, 180),
    rgb(140, 90, 60),
    rgb(190, 20, 90),
    rgb(150, 155, 165),
];

/// The colour of the series or group at `index`. The palette repeats when it runs out.
pub(crate) fn palette_colour(index: usize) -> Rgb {
    PALETTE[index % PALETTE.len()]
}

/// The colour of the series or group at `index`, for CSS.
pub(crate) fn colour(index: usize) -> String {
    let Rgb { red, green, blue } = palette_colour(index);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A whole HTML file, with the style sheet in it.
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
        let is_numeric: Vec<bool> = (0..self.headers.len()).map(|column| self.is_numeric(column)).collect();
        html! {
            div.scroll {
                table {
                    thead {
                        tr {
                            @for (header, &is_numeric) in self.headers.iter().zip(&is_numeric) {
                                th.number[is_numeric] { (header) }
                            }
                        }
                    }
                    tbody {
                        @for (index, row) in self.rows.iter().enumerate() {
                            tr.total[self.is_total(index)] {
                                @for (column, cell) in row.iter().enumerate() {
                                    td.number[is_numeric[column]] {
                                        @if self.is_bold(index, column) {
                                            b { (self.shown(cell)) }
                                        } @else {
                                            (self.shown(cell))
                                        }
                                    }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}
