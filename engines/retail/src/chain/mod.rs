//! The instance as the engines see it, a [`Chain`]: whole numbers, and identical stores merged into one with a weight.

mod build;
mod convex;
mod curve;
mod overflow;
mod parts;
mod plans;
mod pooled;
mod rows;
mod stores;
mod tail;
mod terms;

pub(crate) use convex::{ConvexCost, FORBIDDEN};
pub(crate) use curve::Curve;
pub(crate) use plans::{Allocation, AllocationCost};
pub(crate) use rows::{Limit, Row, RowTerm, money_unit};
pub(crate) use stores::{Chain, PricedPack};
pub(crate) use tail::Run;
pub(crate) use terms::{Cell, ItemTerms};
