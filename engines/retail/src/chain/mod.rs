//! The instance as the engines see it: whole numbers, and identical stores merged into one with a weight.

mod build;
mod convex;
mod curve;
mod stores;
mod tail;
mod terms;

pub(crate) use convex::{ConvexCost, FORBIDDEN};
pub(crate) use curve::{Curve, Segment};
pub(crate) use stores::Chain;
pub(crate) use terms::{Cell, ItemTerms};
