//! What can be said of lengths that lie side by side, which bounds the packing of rectangles and boxes.

mod scale;
mod sums;

pub use scale::Scale;
pub use sums::Sums;
