//! A dynamic programme over the items that finds the cheapest contents for packs whose copies are given.
//!
//! Layer `d` holds the ways to place the first `d` items, each by one of its *columns*: its units in every pack. Only
//! the room that is left in the packs matters to the later items, so each layer keeps the cheapest state for each room.

use prepack_race::Halt;
use rustc_hash::FxHashMap;

use super::columns::{Column, ItemCosts};
use super::layout::{Layout, MOST_STORES, MOST_TYPES, PerType, dot};
use crate::chain::{Chain, ConvexCost, FORBIDDEN};
use crate::meter::{Meter, Tally};
use crate::packs::Pack;

/// A layer stops growing at this many states, for the sake of memory.
const MOST_STATES: usize = 200_000;

/// Columns and states tried in one unit of work.
const OPERATIONS_PER_WORK: u64 = 50;

/// The items so far, as far as they matter to the rest.
#[derive(Clone, Copy)]
struct State {
    /// The units that each pack still lacks.
    room: PerType,
    /// The cost of the items so far.
    cost: i64,
    /// A lower bound on the cost of the later items.
    later_bound: i64,
    /// The index of the state in the layer before that this one came from.
    parent: usize,
}

/// What the items after some depth can do, all together.
struct LaterItems {
    /// The sum of the costs of their best columns.
    least_cost: i64,
    /// The fewest units that their listed columns can put in each pack.
    fewest: PerType,
    /// The most units that their listed columns can put in each pack.
    most: PerType,
    /// The units of them that each store gets from other packs.
    shipped: [i64; MOST_STORES],
}

impl LaterItems {
    fn of(items: &[ItemCosts]) -> Self {
        Self {
            least_cost: items.iter().map(|item| item.least).sum(),
            fewest: std::array::from_fn(|pack| items.iter().map(|item| item.fewest[pack]).sum()),
            most: std::array::from_fn(|pack| items.iter().map(|item| item.most[pack]).sum()),
            shipped: std::array::from_fn(|store| items.iter().map(|item| item.shipped[store]).sum()),
        }
    }

    /// Whether these items might fill exactly this `room` in each pack.
    #[inline]
    fn may_fill(&self, room: &PerType) -> bool {
        (0..MOST_TYPES).all(|pack| self.fewest[pack] <= room[pack] && room[pack] <= self.most[pack])
    }
}

/// Contents for a layout's packs.
pub(crate) struct FilledPacks {
    /// One pack for each type that the layout uses.
    pub packs: Vec<Pack>,
    /// The cost of the items, without handling or the cost of a type.
    pub item_cost: i64,
}

/// Finds contents for the layouts of one chain. Its costs are those of the items alone, without handling or the cost
/// of a type.
pub(crate) struct Contents<'a> {
    chain: &'a Chain,
    /// The items in the order of the layers. Those with least demand, and so fewest good columns, come first.
    items: Vec<ItemCosts>,
    /// Store by depth: the cost of the items from that depth on, taken as one.
    tails: Vec<Vec<ConvexCost>>,
    /// The most columns of an item, and states of a layer, that are kept.
    width: usize,
    /// Set when a column or a state was dropped for lack of room, after which a result proves nothing.
    pub is_truncated: bool,
    layers: Vec<Vec<State>>,
    /// For the layer that is being filled, the index of the state with each room.
    index_by_room: FxHashMap<PerType, usize>,
    tally: Tally,
}

impl<'a> Contents<'a> {
    pub fn new(chain: &'a Chain, width: usize) -> Self {
        let demand = chain.total_demand();
        let mut order: Vec<usize> = (0..chain.item_count()).collect();
        order.sort_by(|&a, &b| demand[a].total_cmp(&demand[b]));
        Self {
            chain,
            items: order.iter().map(|&item| ItemCosts::new(chain, item)).collect(),
            tails: chain.stores().map(|store| ConvexCost::of_each_tail(chain, store, &order)).collect(),
            width,
            is_truncated: false,
            layers: vec![Vec::new(); order.len() + 1],
            index_by_room: FxHashMap::default(),
            tally: Tally::per_work(OPERATIONS_PER_WORK),
        }
    }

    /// The store's cost for all items taken as one.
    pub fn pooled(&self, store: usize) -> &ConvexCost {
        &self.tails[store][0]
    }

    /// Sets the units of each item that a store gets from packs outside the layout.
    pub fn set_shipped(&mut self, store: usize, units: &[i64]) {
        for costs in &mut self.items {
            costs.shipped[store] = units[costs.item];
        }
    }

    /// A lower bound: the cost if every item took its best column, whether or not that fills the packs. `None` if it
    /// reaches `limit`.
    pub fn bound(&mut self, layout: &Layout, limit: i64, meter: &mut dyn Meter) -> Result<Option<i64>, Halt> {
        // An item counts at its ideal cost until its best column is known.
        let stores = layout.copies.len();
        let mut total: i64 = self.items.iter().map(|item| item.ideal_cost(stores)).sum();
        for item in &mut self.items {
            total -= item.ideal_cost(stores);
            match item.least_below(layout, limit - total, &mut self.tally, meter)? {
                Some(least) => total += least,
                None => return Ok(None),
            }
        }
        Ok(Some(total))
    }

    /// The cheapest contents, if they cost less than `limit`.
    pub fn solve(&mut self, layout: &Layout, limit: i64, meter: &mut dyn Meter) -> Result<Option<FilledPacks>, Halt> {
        let Some(bound) = self.bound(layout, limit, meter)? else { return Ok(None) };
        for item in &mut self.items {
            let is_complete = item.list_columns(layout, limit - bound, self.width, &mut self.tally, meter)?;
            self.is_truncated |= !is_complete;
        }
        self.layers[0] = vec![State { room: layout.sizes, cost: 0, later_bound: bound, parent: 0 }];
        for depth in 0..self.items.len() {
            self.fill_next_layer(layout, depth, limit, meter)?;
            if self.layers[depth + 1].is_empty() {
                return Ok(None);
            }
        }
        // Only full packs reach the last layer, so it has one state.
        let last = self.layers[self.items.len()][0];
        Ok(Some(FilledPacks { packs: self.trace_back(last, layout.types()), item_cost: last.cost }))
    }

    /// The contents of the packs on the path that leads to a state of the last layer.
    fn trace_back(&self, mut state: State, types: usize) -> Vec<Pack> {
        let mut packs = vec![vec![0; self.items.len()]; types];
        for (costs, layer) in self.items.iter().zip(&self.layers).rev() {
            let parent = layer[state.parent];
            for (place, pack) in packs.iter_mut().enumerate() {
                pack[costs.item] = (parent.room[place] - state.room[place]) as u32;
            }
            state = parent;
        }
        packs
    }

    /// Extends each state at `depth` by every column of that depth's item that could still lead below `limit`.
    fn fill_next_layer(
        &mut self,
        layout: &Layout,
        depth: usize,
        limit: i64,
        meter: &mut dyn Meter,
    ) -> Result<(), Halt> {
        let later = LaterItems::of(&self.items[depth + 1..]);
        let mut next = std::mem::take(&mut self.layers[depth + 1]);
        next.clear();
        self.index_by_room.clear();
        for (parent, state) in self.layers[depth].iter().enumerate() {
            let mut operations = 2;
            for &Column { units, cost } in &self.items[depth].columns {
                let cost = state.cost.saturating_add(cost);
                if cost.saturating_add(later.least_cost) >= limit {
                    break;
                }
                operations += 1;
                let room: PerType = std::array::from_fn(|pack| state.room[pack] - units[pack]);
                if !later.may_fill(&room) {
                    continue;
                }
                operations += 1 + layout.copies.len() as u64 / 2;
                let later_bound = self.pooled_bound(layout, depth + 1, &later, &room).max(later.least_cost);
                if later_bound == FORBIDDEN || cost.saturating_add(later_bound) >= limit {
                    continue;
                }
                operations += 2;
                let extended = State { room, cost, later_bound, parent };
                let index = *self.index_by_room.entry(room).or_insert(next.len());
                match next.get_mut(index) {
                    Some(known) if cost < known.cost => *known = extended,
                    Some(_) => {}
                    None => next.push(extended),
                }
            }
            self.tally.add(operations, meter)?;
            if next.len() > MOST_STATES {
                self.is_truncated = true;
                break;
            }
        }
        if next.len() > self.width {
            next.select_nth_unstable_by_key(self.width, |state| state.cost + state.later_bound);
            next.truncate(self.width);
            self.is_truncated = true;
        }
        self.layers[depth + 1] = next;
        Ok(())
    }

    /// A lower bound on the cost of the `later` items, from `depth` on, if they fill this `room`: each store may share
    /// the units that it then gets among those items at will.
    #[inline]
    fn pooled_bound(&self, layout: &Layout, depth: usize, later: &LaterItems, room: &PerType) -> i64 {
        let mut bound = 0_i64;
        for (store, copies) in layout.copies.iter().enumerate() {
            let cost = self.tails[store][depth].at(later.shipped[store] + dot(copies, room));
            bound = bound.saturating_add(cost.saturating_mul(self.chain.weights[store]));
        }
        bound
    }
}
