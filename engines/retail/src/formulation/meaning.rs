//! What the columns of the linearised MILP stand for. The letters are those of the papers.

/// What a column stands for. A pack is either *given*, with known contents, or *designed* by the model.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    /// y: the units of an item in a designed pack.
    Fill { pack: usize, item: usize },
    /// t: whether a designed pack has this capacity.
    Capacity { pack: usize, units: u32 },
    /// Whether a designed pack holds any item of a group.
    Holds { pack: usize, group: usize },
    /// Whether a given pack is shipped at all.
    Used { pack: usize },
    /// x: the copies of a given pack that a store gets.
    Copies { pack: usize, store: usize },
    /// v: one binary digit of the copies of a designed pack that a store gets.
    Digit { pack: usize, store: usize, bit: u32 },
    /// w: the product of a [`Digit`](Self::Digit) and a [`Fill`](Self::Fill) of the same pack.
    Product { pack: usize, store: usize, bit: u32, item: usize },
    /// Whether a store gets any copy of a pack.
    Sent { pack: usize, store: usize },
    /// The units of an item that a store gets outside any pack.
    Loose { store: usize, item: usize },
    /// Under uncertain demand, the expected cost is piecewise linear in the units shipped. This is how many of them
    /// fall within the piece that covers `length` units from `start` on.
    Stretch { store: usize, item: usize, start: i64, length: i64 },
    /// Always 1. Its cost is the expected cost before the first [`Stretch`](Self::Stretch).
    Base { store: usize, item: usize },
    /// Whether the sum is above 0 in a row that allows either 0 or a minimum, as a minimum order does.
    AboveZero { row: usize },
    /// u: the units by which a store is short of an item.
    Under { store: usize, item: usize },
    /// o: the units of an item that a store gets above its demand.
    Over { store: usize, item: usize },
}
