//! Groups a table's sampled rows by their values in some columns, to see how finely those columns tell rows apart.

use rustc_hash::FxHashMap;

use crate::reader::tables::column::Column;

/// A partition of the sampled rows, in which the rows of a group agree in all of some columns.
#[derive(PartialEq, Eq)]
pub(super) struct Grouping {
    /// Each row's group, numbered in order of appearance. It is empty if there is only one group.
    group_of_row: Vec<u32>,
}

impl Grouping {
    pub fn by<'t, 'a: 't>(columns: impl IntoIterator<Item = &'t Column<'a>>) -> Self {
        let mut group_of_row = Vec::new();
        for column in columns {
            group_of_row.resize(column.sampled_rows(), 0);
            let mut subgroups = FxHashMap::default();
            for (group, &value_id) in group_of_row.iter_mut().zip(&column.value_ids) {
                let next_group = subgroups.len() as u32;
                *group = *subgroups.entry((*group, value_id)).or_insert(next_group);
            }
        }
        if group_of_row.iter().all(|&group| group == 0) {
            group_of_row.clear();
        }
        Self { group_of_row }
    }

    /// The number of groups, which is at least 1.
    pub fn count(&self) -> usize {
        self.group_of_row.iter().max().map_or(1, |&last| last as usize + 1)
    }
}
