//! Draws a packed suitcase as SVG.

use maud::{Markup, html};
use prepack_suitcase::{Definition, Instance, Placement, Plan};

use crate::io::text::printable;
use crate::report::page::colour;

/// The longer side of the drawing, in pixels.
const SIZE: f64 = 900.0;

/// About the width of one letter of a label, in pixels.
const LETTER_WIDTH: f64 = 7.0;
/// The height that a label needs, in pixels.
const LABEL_HEIGHT: f64 = 14.0;

pub(crate) fn draw(instance: &Instance, plan: &Plan) -> Markup {
    let definition = instance.definition();
    let width = pixels(definition, definition.width);
    let height = pixels(definition, definition.height);
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width + 2.0) viewBox={ "-1 -1 " (width + 2.0) " " (height + 2.0) }
            font-family="sans-serif" font-size="12" text-anchor="middle" {
            rect width=(width) height=(height) fill="#fff" stroke="#1c2430" {}
            @for placement in &plan.placements { (draw_item(definition, placement)) }
        }
    }
}

/// One packed item, with its name if there is room for that.
fn draw_item(definition: &Definition, placement: &Placement) -> Markup {
    let item = &definition.items[placement.item];
    let name = printable(&item.name);
    let x = pixels(definition, placement.left);
    // SVG's y runs downward.
    let y = pixels(definition, definition.height - placement.bottom - item.height);
    let width = pixels(definition, item.width);
    let height = pixels(definition, item.height);
    html! {
        rect x=(x) y=(y) width=(width) height=(height) fill=(colour(placement.item)) fill-opacity="0.45"
            stroke="#1c2430" stroke-width="0.5" {
            title { (name) ": " (item.width) " by " (item.height) ", price " (item.price) }
        }
        @if width > LETTER_WIDTH * name.chars().count() as f64 && height > LABEL_HEIGHT {
            text x=(x + width / 2.0) y=(y + height / 2.0 + 4.0) { (name) }
        }
    }
}

/// A length in the suitcase as pixels, to two decimals.
fn pixels(definition: &Definition, length: u32) -> f64 {
    let longer_side = definition.width.max(definition.height);
    (f64::from(length) * SIZE / f64::from(longer_side) * 100.0).round() / 100.0
}
