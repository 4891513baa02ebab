//! The best contents for a few pack types, given each store's copies of them: the converse of the evaluator.
//!
//! With the copies fixed, the items are tied only by the packs' capacities. So each item lists its good [`columns`],
//! which are its units in every pack, and a dynamic [`programme`] over the items fills the packs exactly.

mod columns;
mod layout;
mod programme;
#[cfg(test)]
mod tests;

pub(crate) use layout::{Layout, MOST_STORES, MOST_TYPES, PerType, UnitRange, dot};
pub(crate) use programme::Contents;
