//! The chain's cost curves, laid out for vectors. A *block* is the stores that fill one vector.
//!
//! A curve is a rising line plus a few *hinges*: `weight × max(0, position − units)`. Each hinge is a *row* here. The
//! base problem has one per item, at the demand.

use std::ops::Range;

use super::element::{Element, Slot};
use crate::chain::{Chain, Curve};
use crate::grid::Grid;

/// One row for a block of stores.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hinge<T: Element> {
    /// The units at which each store's cost bends.
    pub position: Slot<T>,
    /// The most units of the row's item that each store may get.
    pub ceiling: Slot<T>,
}

/// What a unit toward a row's position is worth.
#[derive(Clone, Copy, Default)]
pub(crate) struct Worth<V> {
    /// The hinge's weight: what the unit takes off the rising line.
    pub weight: V,
    /// The part of the weight that is a net saving, and so the most that the unit can still gain.
    pub saving: V,
}

/// Every store's hinges, in blocks.
pub(crate) struct Blocks<T: Element> {
    /// The most hinges in any curve. A curve that has fewer leaves the rest at position 0.
    pub rows_per_item: usize,
    /// Block by row.
    pub hinges: Grid<Hinge<T>>,
    /// Block by row. It has no columns where the element type is [`Element::UNIFORM`].
    pub worths: Grid<Worth<Slot<T>>>,
    /// The worth of every row, where the element type is [`Element::UNIFORM`].
    pub uniform_worth: Worth<T>,
    /// The cost of shipping no packs at all.
    pub empty_cost: i64,
    store_count: usize,
}

impl<T: Element> Blocks<T> {
    pub fn new(chain: &Chain) -> Self {
        let rows_per_item = if T::UNIFORM || chain.has_tables() { 1 } else { most_bends(chain) };
        let block_count = chain.weights.len().div_ceil(T::COUNT);
        let row_count = chain.item_count() * rows_per_item;
        let first = chain.items[0];
        let mut blocks = Self {
            rows_per_item,
            hinges: Grid::new(block_count, row_count),
            worths: Grid::new(block_count, if T::UNIFORM { 0 } else { row_count }),
            uniform_worth: Worth { weight: T::narrow(first.under + first.over), saving: T::narrow(first.under) },
            empty_cost: 0,
            store_count: chain.weights.len(),
        };
        for store in chain.stores() {
            for item in 0..chain.item_count() {
                let curve = chain.curve(store, item);
                blocks.empty_cost += chain.weights[store] * curve.at_zero;
                // A curve with a table has too many bends for hinges, so the tabled search reads the curve itself.
                if !chain.has_tables() {
                    blocks.set_hinges(store, item, &curve, chain.unsold_unit_cost(item));
                }
            }
        }
        blocks
    }

    /// Writes one store's `curve` for an item into the item's rows. `line` is the slope of the rising line.
    fn set_hinges(&mut self, store: usize, item: usize, curve: &Curve<'_>, line: i64) {
        let block = store / T::COUNT;
        let offset = store % T::COUNT;
        for row in self.rows(item) {
            self.hinges[block][row].ceiling.set(offset, curve.ceiling());
        }
        for (row, Bend { position, worth }) in self.rows(item).zip(bends(curve, line)) {
            self.hinges[block][row].position.set(offset, position);
            if !T::UNIFORM {
                self.worths[block][row].weight.set(offset, worth.weight);
                self.worths[block][row].saving.set(offset, worth.saving);
            }
        }
    }

    /// The number of blocks.
    pub fn count(&self) -> usize {
        self.store_count.div_ceil(T::COUNT)
    }

    /// The stores in a block. The last block is padded with stores that want nothing, which are not listed.
    pub fn stores(&self, block: usize) -> Range<usize> {
        block * T::COUNT..self.store_count.min((block + 1) * T::COUNT)
    }

    /// The rows of an item's hinges.
    pub fn rows(&self, item: usize) -> Range<usize> {
        item * self.rows_per_item..(item + 1) * self.rows_per_item
    }
}

/// One hinge of one store's curve.
struct Bend {
    position: i64,
    worth: Worth<i64>,
}

/// The curve's hinges, when its last segment is continued by a line of slope `line`.
fn bends(curve: &Curve<'_>, line: i64) -> impl Iterator<Item = Bend> {
    let next_slopes = curve.segments().iter().skip(1).map(|segment| segment.slope).chain([line]);
    let joints = curve.segments().iter().zip(next_slopes).map(|(segment, next_slope)| Bend {
        position: segment.end,
        worth: Worth { weight: next_slope - segment.slope, saving: next_slope.min(0) - segment.slope.min(0) },
    });
    joints.filter(|bend| bend.worth.weight > 0)
}

/// The most hinges in any of the chain's curves, and at least 1.
fn most_bends(chain: &Chain) -> usize {
    let mut most = 1;
    for store in chain.stores() {
        for item in 0..chain.item_count() {
            most = most.max(bends(&chain.curve(store, item), chain.unsold_unit_cost(item)).count());
        }
    }
    most
}
