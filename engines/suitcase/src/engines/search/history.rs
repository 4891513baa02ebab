//! The placements of every state of a beam search, as one tree, so that a state needs to keep only its last.

/// Something that was placed, with its bottom left corner.
#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The index of what was placed: a piece or a shape, as the search chooses.
    pub placed: usize,
    pub left: u32,
    pub bottom: u32,
}

/// A position in a [`History`].
#[derive(Clone, Copy)]
pub(super) struct RecordId(usize);

struct Node {
    record: Record,
    previous: Option<RecordId>,
}

#[derive(Default)]
pub(super) struct History {
    nodes: Vec<Node>,
}

impl History {
    /// Adds a record that follows `previous`, which is `None` for a state's first.
    pub fn push(&mut self, previous: Option<RecordId>, record: Record) -> RecordId {
        self.nodes.push(Node { record, previous });
        RecordId(self.nodes.len() - 1)
    }

    /// The records of the state whose last record is `last`, the newest first.
    pub fn trace_back(&self, last: Option<RecordId>) -> impl Iterator<Item = Record> {
        std::iter::successors(last, |id| self.nodes[id.0].previous).map(|id| self.nodes[id.0].record)
    }
}
