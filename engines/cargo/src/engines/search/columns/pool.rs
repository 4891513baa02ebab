//! The column pool: the loads found so far that no other load in the same type of container dominates.

use std::rc::Rc;

use crate::engines::search::hold::Hold;

/// When the pool has this many columns, the oldest makes way for a new one.
const MOST_COLUMNS: usize = 3_000;

/// A valid load, with its count of boxes of each class.
#[derive(Clone)]
pub(super) struct Column<'a> {
    pub counts: Rc<[u32]>,
    pub hold: Rc<Hold<'a>>,
}

impl Column<'_> {
    pub fn container_type(&self) -> usize {
        self.hold.container_type
    }

    /// What the load is worth, given the value of one box of each class.
    pub fn value(&self, values: &[f64]) -> f64 {
        value_of(&self.counts, values)
    }
}

/// What these counts of boxes are worth, given the value of one box of each class.
pub(super) fn value_of(counts: &[u32], values: &[f64]) -> f64 {
    counts.iter().zip(values).map(|(&count, value)| f64::from(count) * value).sum()
}

/// Whether no class's count exceeds its limit.
pub(super) fn is_within(counts: &[u32], limits: &[u32]) -> bool {
    counts.iter().zip(limits).all(|(count, limit)| count <= limit)
}

#[derive(Default)]
pub(super) struct Pool<'a> {
    /// The columns, the oldest first.
    pub columns: Vec<Column<'a>>,
    /// How many columns have ever been added, including those that were dropped since.
    pub total_added: u64,
}

impl<'a> Pool<'a> {
    /// Whether some column for this type of container has at least these counts of every class.
    pub fn dominates(&self, container_type: usize, counts: &[u32]) -> bool {
        let mut newest_first = self.columns.iter().rev();
        newest_first.any(|column| is_within(counts, &column.counts) && column.container_type() == container_type)
    }

    /// Adds a column unless it is dominated, and drops those that it dominates.
    pub fn add(&mut self, new: &Column<'a>) {
        if self.dominates(new.container_type(), &new.counts) {
            return;
        }
        self.columns.retain(|old| !is_within(&old.counts, &new.counts) || old.container_type() != new.container_type());
        if self.columns.len() == MOST_COLUMNS {
            self.columns.remove(0);
        }
        self.columns.push(new.clone());
        self.total_added += 1;
    }
}
