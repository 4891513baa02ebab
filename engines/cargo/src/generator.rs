//! Random instances with boxes like those of Paquay et al.

use prepack_race::InvalidInstance;
use rand::prelude::*;

use crate::container::Container;
use crate::model::{BoxType, Definition, Instance, limits};
use crate::random::Random;

/// Generates an instance with this number of boxes, for the standard containers.
///
/// As in Paquay et al., a box above 50 kg stays upright, and one lighter than 0.05 kg a litre is fragile.
pub fn generate(boxes: usize, seed: u64) -> Result<Instance, InvalidInstance> {
    let mut random = Random::seed_from_u64(seed);
    // One box over the limit is enough for the instance to be refused.
    let count = boxes.min(limits::BOXES + 1);
    Instance::new(Definition {
        name: format!("cargo-{boxes}-seed{seed}"),
        boxes: (0..count).map(|index| random_box(format!("box-{index}"), &mut random)).collect(),
        containers: Container::standard(),
    })
}

/// A box whose sides are whole centimetres, with a density of 0.03 to 0.45 kg a litre.
fn random_box(name: String, random: &mut Random) -> BoxType {
    let scale = random.random_range(0.3..1.25);
    let size =
        [1200.0, 800.0, 800.0].map(|side: f64| (side * scale * random.random_range(0.6..1.4) / 10.0) as u32 * 10);
    let density = 0.03 * 15_f64.powf(random.random());
    let litres: f64 = size.iter().map(|&side| f64::from(side) / 100.0).product();
    let weight = (density * litres).ceil() as u32;
    let may_tip = weight <= 50;
    BoxType { upright: [may_tip, may_tip, true], fragile: density < 0.05, ..BoxType::new(name, size, weight.into()) }
}
