//! The loads that no other beats in every class.

use std::rc::Rc;

use crate::engines::search::hold::Hold;

/// Beyond this many, the oldest make way.
const MOST_COLUMNS: usize = 3_000;

/// A valid load, with its count of each class.
#[derive(Clone)]
pub(super) struct Column<'a> {
    pub counts: Rc<[u32]>,
    pub hold: Rc<Hold<'a>>,
}

pub(super) fn value_of(counts: &[u32], values: &[f64]) -> f64 {
    counts.iter().zip(values).map(|(&count, value)| f64::from(count) * value).sum()
}

pub(super) fn is_within(counts: &[u32], others: &[u32]) -> bool {
    counts.iter().zip(others).all(|(own, other)| own <= other)
}

impl Column<'_> {
    pub fn value(&self, values: &[f64]) -> f64 {
        value_of(&self.counts, values)
    }
}

#[derive(Default)]
pub(super) struct Pool<'a> {
    pub columns: Vec<Column<'a>>,
    /// How many there have ever been.
    pub added: u64,
}

impl<'a> Pool<'a> {
    /// Whether a load of these counts in this type of container would be kept.
    pub fn wants(&self, kind: usize, counts: &[u32]) -> bool {
        !self.columns.iter().rev().any(|own| is_within(counts, &own.counts) && own.hold.kind == kind)
    }

    pub fn add(&mut self, column: &Column<'a>) {
        if self.wants(column.hold.kind, &column.counts) {
            self.columns.retain(|own| !is_within(&own.counts, &column.counts) || own.hold.kind != column.hold.kind);
            self.columns.drain(..usize::from(self.columns.len() == MOST_COLUMNS));
            self.columns.push(column.clone());
            self.added += 1;
        }
    }
}
