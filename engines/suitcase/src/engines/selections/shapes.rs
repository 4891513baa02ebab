//! Rectangles to be packed, and what their sizes alone say of that.

use prepack_scales::{Scale, Sums};

/// The most lengths on an axis that scales are made from.
const MOST_LENGTHS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub size: [u32; 2],
    pub count: u32,
}

pub(super) fn area([width, height]: [u32; 2]) -> i64 {
    i64::from(width) * i64::from(height)
}

/// Shortens each side to what the shapes can fill, and lengthens each shape by what none could use beside it. Neither
/// changes whether they can be packed.
pub(super) fn tighten(shapes: &mut [Shape], sides: &mut [u32; 2], sums: &mut Sums) {
    for (axis, side) in sides.iter_mut().enumerate() {
        sums.set(*side, shapes.iter().map(|shape| (shape.size[axis], shape.count)));
        *side = sums.most_within(*side);
        for own in 0..shapes.len() {
            // Copies that may lie side by side would have to share what is gained.
            let rest = *side - shapes[own].size[axis];
            if shapes[own].count == 1 || shapes[own].size[axis] > rest {
                sums.set(
                    rest,
                    shapes
                        .iter()
                        .enumerate()
                        .filter(|other| other.0 != own)
                        .map(|(_, shape)| (shape.size[axis], shape.count)),
                );
                shapes[own].size[axis] = *side - sums.most_within(rest);
            }
        }
    }
}

/// Tells whether shapes are too large in area under some pair of conservative scales.
#[derive(Default)]
pub(super) struct ScaledAreas {
    /// For each axis, scale by shape: the part of the side that it takes.
    parts: [Vec<f64>; 2],
}

impl ScaledAreas {
    pub fn exceed(&mut self, shapes: &[Shape], sides: [u32; 2]) -> bool {
        for (axis, parts) in self.parts.iter_mut().enumerate() {
            parts.clear();
            for scale in Scale::all(sides[axis], shapes.iter().map(|shape| shape.size[axis]), MOST_LENGTHS) {
                let (each, count) =
                    (1.0 / f64::from(scale.whole()), |shape: &Shape| if axis == 0 { shape.count } else { 1 });
                parts.extend(shapes.iter().map(|shape| f64::from(count(shape) * scale.of(shape.size[axis])) * each));
            }
        }
        let rows = |axis: usize| self.parts[axis].chunks(shapes.len());
        rows(0).any(|across| rows(1).any(|up| across.iter().zip(up).map(|(x, y)| x * y).sum::<f64>() > 1.0 + 1e-12))
    }
}
