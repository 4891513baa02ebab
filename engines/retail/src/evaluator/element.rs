//! The integer types that the vector kernels come in. Each element of a vector is one store.

use fearless_simd::{Simd, SimdBase, SimdInt, SimdIntElement, i16x32, i32x16, i64x8};

use crate::chain::{Chain, ItemTerms};

/// A signed integer that holds one store's quantity or cost in a vector. The stores of one vector are a *block*, and a
/// store's position in it is its *offset*.
pub(crate) trait Element: SimdIntElement + Into<i64> + Send + Sync + 'static {
    /// Stores in a block: 512 bits' worth, which narrower processors take in two or four steps.
    const COUNT: usize;
    const MAX: Self;
    /// Whether every item and store has the same costs, which saves two multiplications per item.
    const UNIFORM: bool;
    type Array: Copy + Default + Send + Sync + AsRef<[Self]> + AsMut<[Self]>;
    type Vector<S: Simd>: SimdInt<S, Element = Self> + SimdBase<S, Array = Self::Array>;

    /// Keeps the low bits. [`Width::needed_by`] sees to it that nothing that matters is lost.
    fn narrow(value: i64) -> Self;
}

macro_rules! element {
    ($element:ty, $count:literal, $vector:ident, $uniform:literal) => {
        impl Element for $element {
            const COUNT: usize = $count;
            const MAX: Self = <$element>::MAX;
            const UNIFORM: bool = $uniform;
            type Array = [Self; $count];
            type Vector<S: Simd> = $vector<S>;

            #[inline(always)]
            fn narrow(value: i64) -> Self {
                value as Self
            }
        }
    };
}

element!(i16, 32, i16x32, true);
element!(i32, 16, i32x16, false);
element!(i64, 8, i64x8, false);

/// A vector as it is stored in memory, in a cache line of its own.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Slot<T: Element>(T::Array);

impl<T: Element> Slot<T> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> T::Vector<S> {
        SimdBase::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn of<S: Simd>(vector: T::Vector<S>) -> Self {
        Self(vector.to_array())
    }

    #[inline(always)]
    pub fn get(&self, offset: usize) -> i64 {
        self.0.as_ref()[offset].into()
    }

    /// Replaces each element, given its offset and its value.
    #[inline(always)]
    pub fn update(&mut self, mut new: impl FnMut(usize, i64) -> i64) {
        for (offset, value) in self.0.as_mut().iter_mut().enumerate() {
            *value = T::narrow(new(offset, (*value).into()));
        }
    }

    /// Takes `amount` from every element, stopping at zero.
    #[inline(always)]
    pub fn reduce(&mut self, amount: i64) {
        self.0.as_mut().iter_mut().for_each(|value| *value = (*value - T::narrow(amount)).max(T::default()));
    }

    pub fn set(&mut self, offset: usize, value: i64) {
        self.0.as_mut()[offset] = T::narrow(value);
    }
}

/// The size of a vector's elements. Narrower ones fit more stores in a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    /// 16 bits, for whole demand, one pair of costs, and no required or loose units.
    Narrow,
    /// 32 bits.
    Wide,
    /// 64 bits.
    Full,
}

/// Half the range of an `i16`.
const LARGEST_NARROW: i64 = 0x3fff;

/// Half the range of an `i32`.
const LARGEST_WIDE: i64 = 0x3fff_ffff;

impl Width {
    /// The narrowest elements that hold every quantity and cost, with half their range to spare.
    pub fn needed_by(chain: &Chain) -> Self {
        let excess_cost = |item: &ItemTerms| item.over + item.multiplier.abs() + item.loose_charge.abs();
        let dearest_excess = chain.items.iter().map(excess_cost).max().unwrap_or(0);
        if chain.has_tables() {
            Self::for_uncertain_demand(chain, dearest_excess)
        } else {
            Self::for_certain_demand(chain, dearest_excess)
        }
    }

    /// The width that holds what a store is likely to cost. That is enough, since the tables of expected costs are cut
    /// off at the top of the range. `dearest_excess` is the most that one unit too many costs.
    fn for_uncertain_demand(chain: &Chain, dearest_excess: i64) -> Self {
        const LIKELY_PACKS: i64 = 20;
        let dearest_shortage = chain.items.iter().map(|item| item.under).fold(0, i64::max);
        let misplaced_units = 2 * chain.terms.largest_pack + chain.item_count() as i64;
        let likely_mismatch_cost = (dearest_shortage + dearest_excess).saturating_mul(misplaced_units);
        let likely_handling_cost = LIKELY_PACKS * chain.dearest_handling();
        if likely_mismatch_cost.max(likely_handling_cost) <= LARGEST_WIDE { Width::Wide } else { Width::Full }
    }

    /// The width that holds every store's worst cost and its most units, each with one pack to spare. `dearest_excess`
    /// is the most that one unit too many costs.
    fn for_certain_demand(chain: &Chain, dearest_excess: i64) -> Self {
        let dearest_pack = chain.dearest_handling();
        let mut is_uniform = chain.terms.quantity_scale == 1
            && chain.terms.loose.is_none()
            && chain.items.iter().all(|item| *item == chain.items[0] && item.multiplier == 0);
        let mut largest_number = 0;
        for store in chain.stores() {
            let mut worst_cost = dearest_pack + dearest_excess * chain.terms.largest_pack;
            for (item, cell) in chain.cells[store].iter().enumerate() {
                is_uniform &= cell.required == 0;
                worst_cost += chain.curve(store, item).at_zero + dearest_excess * chain.wanted(store, item);
                largest_number = largest_number.max(cell.ceiling + chain.terms.largest_pack);
            }
            largest_number = largest_number.max(worst_cost);
        }
        match largest_number {
            ..=LARGEST_NARROW if is_uniform => Width::Narrow,
            ..=LARGEST_WIDE => Width::Wide,
            _ => Width::Full,
        }
    }
}
