//! A pack, drawn as its size curve.

use maud::{Markup, html};
use serde::Serialize;

/// A pack as the report and the page draw it: a bar for each size of each colour that it holds.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct PackPicture {
    pub name: String,
    pub units: u32,
    pub ordered: u64,
    /// The cartons that stay in the warehouse, if it is picked there.
    pub left: Option<u32>,
    pub colours: Vec<ColourBars>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ColourBars {
    pub name: Option<String>,
    /// For CSS.
    pub fill: String,
    /// Each size with its units, and its height as a part of the plan's tallest bar.
    pub bars: Vec<(String, u32, f64)>,
}

pub(crate) fn card(pack: &PackPicture) -> Markup {
    html! {
        figure.card {
            figcaption { b { (pack.name) } " " (pack.units) " units, " @if pack.left.is_some() { "pick " } @else { "order " } b { (pack.ordered) }
                @if let Some(left) = pack.left { ", " (left) " left" } }
            div.curves {
                @for ColourBars { name, fill, bars } in &pack.colours {
                    div.curve {
                        div.bars {
                            @for (size, units, height) in bars {
                                div.bar title=(size) {
                                    span { (units) }
                                    i style={ "height:" ((56.0 * height) as u32) "px;background:" (fill) } {}
                                    small { (size) }
                                }
                            }
                        }
                        @if let Some(name) = name { div.group { (name) } }
                    }
                }
            }
        }
    }
}
