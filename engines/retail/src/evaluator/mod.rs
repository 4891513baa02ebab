//! Exact allocation of given packs to every store: the hot loop of every engine.
//!
//! With the packs fixed the stores are independent, and so are groups of packs that share no item. Each such group is
//! solved for a whole block of stores at once by a [`depth_first`] search in vectors. Where demand is too deep for
//! that, each store goes to [`branch`] and bound on its linear relaxation. For uncertain demand, a [`tabled`] search
//! takes the place of the depth-first one.
//!
//! A search that changes a pack or two at a time uses a [`Reallocation`], which starts from the last allocation.

mod allocator;
pub mod benchmark;
mod blocks;
mod branch;
mod depth_first;
mod element;
mod evaluate;
mod kernel;
mod links;
mod local_search;
mod operations;
mod pack_matrix;
mod quotas;
mod reallocation;
mod reference;
mod shipment;
mod simplex;
mod tabled;
#[cfg(test)]
mod tests;
mod window;

pub use allocator::Allocator;
pub(crate) use branch::Branch;
pub(crate) use element::{Element, Slot, Width};
pub(crate) use evaluate::Evaluator;
pub(crate) use links::Links;
pub(crate) use local_search::LocalSearch;
pub(crate) use reallocation::Reallocation;
pub(crate) use window::Window;
