//! The sections of a cargo plan's HTML report.

use maud::{Markup, html};
use prepack_cargo::{Definition, Load, Plan};

use super::{drawing, tables};

pub(crate) fn sections(definition: &Definition, plan: &Plan) -> Markup {
    html! {
        section { h2 { "Containers" } (tables::containers(definition, &plan.loads).to_html()) }
        @for (index, load) in plan.loads.iter().enumerate() {
            (container_section(definition, load, index + 1))
        }
    }
}

/// One container's drawing, and its loading sequence.
fn container_section(definition: &Definition, load: &Load, number: usize) -> Markup {
    let loads = std::slice::from_ref(load);
    html! {
        section {
            h2 { "Container " (number) ": " (definition.containers[load.container].name) }
            figure {
                (drawing::draw(definition, loads))
                figcaption {
                    "Numbers give the loading sequence. The dot is the centre of gravity, in its dashed window. "
                    "Fragile boxes are outlined in red."
                }
            }
            details {
                summary { "Loading sequence" }
                (tables::loading_sequence(definition, loads, number).to_html())
            }
        }
    }
}
