//! Tools for bounding the packing of rectangles and boxes, one axis at a time: dual feasible functions and subset sums.

mod scale;
mod sums;

pub use scale::Scale;
pub use sums::Sums;
