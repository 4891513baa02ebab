//! What texts mean, apart from any sheet: the words of headers, sizes, colours, and names in their spellings.

pub(crate) mod colours;
pub(super) mod labels;
pub(super) mod lookup;
pub(super) mod names;
pub(super) mod row_kinds;
pub(crate) mod sizes;
pub(super) mod terms;
pub(super) mod variants;
pub(super) mod vocabulary;
