//! One order that must be covered in full, as in cover printing. A pack is a plate, and its copies are sheets.
//!
//! All plates have the same number of slots, so the cost depends only on the number of plates and the sum of their
//! sheets. For given plates, the fewest sheets are a small [linear programme](sheets). [Simulated annealing](anneal)
//! finds good plates, and [branch and bound](tree) proves small orders.

mod anneal;
mod construction;
mod layout;
mod order;
mod sheets;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use anneal::Annealer;
pub(crate) use order::{Order, Printing};
pub(crate) use tree::{Incumbent, Tree};
