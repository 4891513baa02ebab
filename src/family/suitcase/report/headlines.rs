//! The few figures that sum up a packed suitcase.

use prepack_suitcase::{Definition, Plan};

use crate::family::interface::{Figure, Headlines};
use crate::family::suitcase::measures::{item_area, suitcase_area};

pub(crate) fn headlines(definition: &Definition, plan: &Plan) -> Headlines {
    let packed = || plan.placements.iter().map(|placement| &definition.items[placement.item]);
    // Whole millionths add up without a rounding error to show.
    let weight_millionths: f64 = packed().map(|item| item.weight.scaled(1_000_000) as f64).sum();
    let filled_per_mille = (1e3 * packed().map(item_area).sum::<f64>() / suitcase_area(definition)).round();
    let counts = vec![
        Figure::new("items packed", plan.placements.len() as f64),
        Figure::new("in weight", weight_millionths / 1e6),
        Figure::new("% of the area filled", filled_per_mille / 10.0),
    ];
    Headlines { rates: Vec::new(), counts }
}
