//! A pack, drawn as its size curve.

use maud::{Markup, html};
use serde::{Serialize, Serializer};

/// A pack as the report and the page draw it: a bar for each size of each colour that it holds.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct PackPicture {
    pub name: String,
    /// The units in one pack.
    pub units: u32,
    /// The packs to order, or to pick from the warehouse.
    pub ordered: u64,
    /// The cartons that stay in the warehouse, if the pack is picked there.
    pub left: Option<u32>,
    pub colours: Vec<ColourBars>,
}

/// The bars of one colour of a pack.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ColourBars {
    pub name: Option<String>,
    /// The bars' colour on the page, for CSS.
    pub fill: String,
    pub bars: Vec<Bar>,
}

/// The units of one size in a pack.
#[derive(Clone, Debug)]
pub(crate) struct Bar {
    pub size: String,
    pub units: u32,
    /// From 0 to 1, where 1 is the plan's tallest bar.
    pub height: f64,
}

impl Bar {
    pub fn new(size: &str, units: u32, units_of_tallest: u32) -> Self {
        Self { size: size.to_owned(), units, height: f64::from(units) / f64::from(units_of_tallest) }
    }
}

/// The page reads a bar as the array `[size, units, height]`.
impl Serialize for Bar {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.size, self.units, self.height).serialize(serializer)
    }
}

const TALLEST_BAR_PIXELS: f64 = 56.0;

/// A pack as HTML: a caption with its counts, above its bars.
pub(crate) fn card(pack: &PackPicture) -> Markup {
    let verb = if pack.left.is_some() { "pick " } else { "order " };
    html! {
        figure.card {
            figcaption {
                b { (pack.name) } " " (pack.units) " units, " (verb) b { (pack.ordered) }
                @if let Some(left) = pack.left { ", " (left) " left" }
            }
            div.curves {
                @for colour in &pack.colours { (size_curve(colour)) }
            }
        }
    }
}

fn size_curve(colour: &ColourBars) -> Markup {
    html! {
        div.curve {
            div.bars {
                @for Bar { size, units, height } in &colour.bars {
                    div.bar title=(size) {
                        span { (units) }
                        i style={ "height:" ((TALLEST_BAR_PIXELS * height) as u32) "px;background:" (colour.fill) } {}
                        small { (size) }
                    }
                }
            }
            @if let Some(name) = &colour.name { div.group { (name) } }
        }
    }
}
