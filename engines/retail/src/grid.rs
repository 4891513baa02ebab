//! A two-dimensional table in one allocation.

use std::ops::{Index, IndexMut};

/// A table in row-major order: `grid[row]` is a slice. "Store by item" means a row for each store, and a column for
/// each item.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Grid<T> {
    cells: Vec<T>,
    columns: usize,
}

impl<T: Clone> Clone for Grid<T> {
    fn clone(&self) -> Self {
        Self { cells: self.cells.clone(), columns: self.columns }
    }

    /// Keeps the memory, which a derived `Clone` would not.
    fn clone_from(&mut self, source: &Self) {
        self.cells.clone_from(&source.cells);
        self.columns = source.columns;
    }
}

impl<T: Clone + Default> Grid<T> {
    /// A table of default values.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { cells: vec![T::default(); rows * columns], columns }
    }

    /// Reshapes and clears the table, keeping its memory.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.cells.clear();
        self.cells.resize(rows * columns, T::default());
        self.columns = columns;
    }

    /// Adds a row at the end.
    pub fn push(&mut self, row: &[T]) {
        assert_eq!(row.len(), self.columns);
        self.cells.extend_from_slice(row);
    }
}

impl<T> Index<usize> for Grid<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.cells[row * self.columns..][..self.columns]
    }
}

impl<T> IndexMut<usize> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.cells[row * self.columns..][..self.columns]
    }
}
