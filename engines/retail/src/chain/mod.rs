//! The instance as the engines see it: whole numbers, and identical stores merged into one with a weight.

mod build;
mod convex;
mod curve;
mod parts;
mod plans;
mod rows;
mod stores;
mod tail;
mod terms;

pub(crate) use convex::{ConvexCost, FORBIDDEN};
pub(crate) use curve::{Curve, Segment};
pub(crate) use plans::Allocation;
pub(crate) use rows::{Limit, Row, money_unit};
pub(crate) use stores::Chain;
pub(crate) use terms::{Cell, ItemTerms};
