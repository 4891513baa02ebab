//! What the model's columns stand for.

/// What a column stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    /// y: units of an item in a designed pack.
    Fill {
        pack: usize,
        item: usize,
    },
    /// t: whether a designed pack has this capacity.
    Capacity {
        pack: usize,
        units: u32,
    },
    /// Whether a designed pack holds any of a group.
    Holds {
        pack: usize,
        group: usize,
    },
    /// Whether a given pack is shipped at all.
    Used {
        pack: usize,
    },
    /// x, for a given pack.
    Copies {
        pack: usize,
        store: usize,
    },
    /// v: a binary digit of x, for a designed pack.
    Digit {
        pack: usize,
        store: usize,
        bit: u32,
    },
    /// w: that digit times y.
    Product {
        pack: usize,
        store: usize,
        bit: u32,
        item: usize,
    },
    /// Whether a store gets any of a pack.
    Sent {
        pack: usize,
        store: usize,
    },
    Loose {
        store: usize,
        item: usize,
    },
    /// The units within one straight stretch of an expected cost, which has `length` of them from `start` on.
    Stretch {
        store: usize,
        item: usize,
        start: i64,
        length: i64,
    },
    /// Always 1. It carries what the store's expected costs are before the first stretch.
    Base {
        store: usize,
        item: usize,
    },
    /// Whether the sum of a row that allows 0 is above that.
    AboveZero {
        row: usize,
    },
    /// u.
    Under {
        store: usize,
        item: usize,
    },
    /// o.
    Over {
        store: usize,
        item: usize,
    },
}
