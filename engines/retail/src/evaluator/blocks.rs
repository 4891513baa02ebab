//! The chain's cost curves, laid out for vectors.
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
    pub position: Slot<T>,
    /// The most units of the row's item that each store may get.
    pub ceiling: Slot<T>,
}

/// What a unit toward a row's position is worth.
#[derive(Clone, Copy, Default)]
pub(crate) struct Worth<V> {
    /// The hinge's weight: what the unit takes off the rising line.
    pub weight: V,
    /// The part of that which is a net saving, and so the most that the unit can still gain.
    pub saving: V,
}

pub(crate) struct Blocks<T: Element> {
    pub rows_per_item: usize,
    /// Block by row.
    pub hinges: Grid<Hinge<T>>,
    /// Block by row; without rows for uniform elements.
    pub worths: Grid<Worth<Slot<T>>>,
    /// The worth of every row, for uniform elements.
    pub uniform_worth: Worth<T>,
    /// The cost of shipping no packs at all.
    pub empty_cost: i64,
    store_count: usize,
}

impl<T: Element> Blocks<T> {
    pub fn new(chain: &Chain) -> Self {
        let items = 0..chain.item_count();
        let line = |item: usize| chain.line(item);
        let cells = || chain.stores().flat_map(|store| items.clone().map(move |item| (store, item)));
        let rows_per_item = match T::UNIFORM || chain.has_tables() {
            true => 1,
            false => {
                cells().map(|(store, item)| bends(&chain.curve(store, item), line(item)).count()).fold(1, usize::max)
            }
        };
        let (count, rows) = (chain.weights.len().div_ceil(T::COUNT), items.len() * rows_per_item);
        let first = chain.items[0];
        let mut blocks = Self {
            rows_per_item,
            hinges: Grid::new(count, rows),
            worths: Grid::new(count, if T::UNIFORM { 0 } else { rows }),
            uniform_worth: Worth { weight: T::narrow(first.under + first.over), saving: T::narrow(first.under) },
            empty_cost: 0,
            store_count: chain.weights.len(),
        };
        for (store, item) in cells() {
            let (block, offset, curve) = (store / T::COUNT, store % T::COUNT, chain.curve(store, item));
            blocks.empty_cost += chain.weights[store] * curve.at_zero;
            // A curve with a table has too many bends, and is searched in another way.
            let rows = if chain.has_tables() { 0..0 } else { blocks.rows(item) };
            rows.clone().for_each(|row| blocks.hinges[block][row].ceiling.set(offset, curve.ceiling()));
            for (row, (position, worth)) in rows.zip(bends(&curve, line(item))) {
                blocks.hinges[block][row].position.set(offset, position);
                if !T::UNIFORM {
                    blocks.worths[block][row].weight.set(offset, worth.weight);
                    blocks.worths[block][row].saving.set(offset, worth.saving);
                }
            }
        }
        blocks
    }

    pub fn count(&self) -> usize {
        self.store_count.div_ceil(T::COUNT)
    }

    /// The last block's other elements are stores that want nothing.
    pub fn stores(&self, block: usize) -> Range<usize> {
        block * T::COUNT..self.store_count.min((block + 1) * T::COUNT)
    }

    pub fn rows(&self, item: usize) -> Range<usize> {
        item * self.rows_per_item..(item + 1) * self.rows_per_item
    }
}

/// The curve's hinges, when its last segment is continued by a line of slope `line`.
fn bends(curve: &Curve<'_>, line: i64) -> impl Iterator<Item = (i64, Worth<i64>)> {
    let next_slopes = curve.segments().iter().skip(1).map(|segment| segment.slope).chain([line]);
    let bend = |(segment, next): (&crate::chain::Segment, i64)| {
        (segment.end, Worth { weight: next - segment.slope, saving: next.min(0) - segment.slope.min(0) })
    };
    curve.segments().iter().zip(next_slopes).map(bend).filter(|(_, worth)| worth.weight > 0)
}
