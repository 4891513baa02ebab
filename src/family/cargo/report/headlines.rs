//! The few figures that sum up a cargo plan.

use prepack_cargo::{Definition, Plan};

use super::measures::volume;
use crate::family::interface::{Figure, Headlines};

pub(crate) fn headlines(definition: &Definition, plan: &Plan) -> Headlines {
    let room_mm3: f64 = plan.loads.iter().map(|load| definition.containers[load.container].volume() as f64).sum();
    let filled_mm3: f64 = plan.loads.iter().flat_map(|load| &load.boxes).map(volume).sum();
    let litres = (room_mm3 / 1e6).round();
    let filled_per_mille = (1e3 * filled_mm3 / room_mm3.max(1.0)).round();
    let counts = vec![
        Figure::new("containers", plan.loads.len() as f64),
        Figure::new("m3 of containers", litres / 1e3),
        Figure::new("% filled", filled_per_mille / 10.0),
    ];
    Headlines { rates: Vec::new(), counts }
}
