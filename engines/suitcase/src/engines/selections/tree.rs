//! A branch and bound over selections of pieces. Each node adds one piece to its parent's selection.
//!
//! A node is pruned if its knapsack bound cannot beat the incumbent, or if its selection cannot be packed, since that
//! rules out every selection that contains it.

use prepack_race::{Context, Halt};

use super::decision::{Decider, Verdict};
use super::tables::{BoundTables, Lot};
use crate::geometry::{Rect, Size};
use crate::maxrects::FreeSpace;
use crate::model::{Instance, Piece, Placement, Plan};

/// The lane's share of the cores at first. It falls as work goes by, since a proof is then ever less likely.
pub(super) const FIRST_SHARE: f64 = 10.0;
/// The work after which the lane's share has halved.
const WORK_TO_HALVE_SHARE: f64 = 5e6;
/// About the memory that an undecided selection takes.
const BYTES_PER_SELECTION: u64 = 1_000;

struct Selection {
    /// The lot of each piece, in ascending order.
    lots: Vec<usize>,
    price: i64,
    /// The capacity that is left in each knapsack dimension.
    rooms: Vec<i64>,
    /// An upper bound on the price of any selection that begins with this one.
    bound: i64,
}

/// A place for each piece of a selection.
#[derive(Clone)]
struct Layout {
    places: Vec<Rect>,
    free: FreeSpace,
}

impl Layout {
    fn new(suitcase: Size, places: Vec<Rect>) -> Self {
        let mut free = FreeSpace::new(suitcase);
        for &place in &places {
            free.occupy(place);
        }
        Self { places, free }
    }

    /// The layout with one more piece, if that fits without moving any other.
    fn with_piece(&self, size: Size) -> Option<Self> {
        let room = self.free.best_short_side_fit(size)?;
        let place = Rect::at(room.left, room.bottom, size);
        let mut layout = self.clone();
        layout.places.push(place);
        layout.free.occupy(place);
        Some(layout)
    }
}

pub(super) struct Tree<'a> {
    instance: &'a Instance,
    /// The items with their copies, by decreasing area.
    lots: Vec<Lot>,
    tables: BoundTables,
    decider: Decider,
    /// Selections that would beat the incumbent, but whose decision ran out of nodes. Their subtrees are unexplored.
    undecided: Vec<Selection>,
    incumbent_price: i64,
    context: &'a mut Context<Instance>,
}

impl<'a> Tree<'a> {
    pub fn new(instance: &'a Instance, context: &'a mut Context<Instance>) -> Self {
        let mut lots = Vec::new();
        let mut first_piece = 0;
        for copies in instance.pieces_by_item() {
            lots.push(Lot { first_piece, copies: copies.len() as u32 });
            first_piece += copies.len();
        }
        lots.sort_by_key(|lot| -instance.pieces[lot.first_piece].area());
        Self {
            instance,
            tables: BoundTables::new(instance, &lots),
            lots,
            decider: Decider::default(),
            undecided: Vec::new(),
            incumbent_price: 0,
            context,
        }
    }

    /// Searches the whole tree, with `node_limit` for each decision on whether a selection can be packed.
    pub fn search_all(&mut self, node_limit: u64) -> Result<(), Halt> {
        let root = Selection { lots: Vec::new(), price: 0, rooms: self.tables.capacities(), bound: i64::MAX };
        self.branch(&root, Some(&Layout::new(self.instance.size(), Vec::new())), node_limit)
    }

    /// Tries the undecided selections again. The cheapest go first: they are likeliest to fit, and then prune others.
    pub fn search_undecided(&mut self, node_limit: u64) -> Result<(), Halt> {
        let mut selections = std::mem::take(&mut self.undecided);
        selections.sort_by_key(|selection| selection.price);
        for selection in selections {
            self.visit(selection, None, node_limit)?;
        }
        Ok(())
    }

    /// After a search, drops the undecided selections that no longer matter, and reports the bound that the rest leave.
    pub fn prove_bound(&mut self) {
        self.undecided.retain(|selection| selection.bound > self.incumbent_price);
        let bound = self.undecided.iter().map(|selection| selection.bound).fold(self.incumbent_price, i64::max);
        self.context.prove_bound(bound);
    }

    pub fn has_undecided(&self) -> bool {
        !self.undecided.is_empty()
    }

    fn piece_of(&self, lot: usize) -> &'a Piece {
        &self.instance.pieces[self.lots[lot].first_piece]
    }

    /// Visits each child of `parent` that could beat the incumbent. `layout` packs the parent, if a way is known.
    fn branch(&mut self, parent: &Selection, layout: Option<&Layout>, node_limit: u64) -> Result<(), Halt> {
        let first_lot = parent.lots.last().copied().unwrap_or(0);
        self.context.spend(1 + ((self.lots.len() - first_lot) * parent.rooms.len()) as u64 / 50)?;
        for lot in first_lot..self.lots.len() {
            let copies_in_parent = parent.lots.iter().rev().take_while(|&&taken| taken == lot).count() as u32;
            let Some(copies_left) = self.lots[lot].copies.checked_sub(copies_in_parent + 1) else { continue };
            let Some(rooms) = self.tables.rooms_after(&parent.rooms, lot) else { continue };
            let price_each = self.piece_of(lot).price;
            let price = parent.price + price_each;
            let bound = price + self.tables.most_added(&rooms, lot, copies_left, price_each);
            if bound > self.incumbent_price {
                let lots = [&parent.lots[..], &[lot]].concat();
                self.visit(Selection { lots, price, rooms, bound }, layout, node_limit)?;
            }
        }
        Ok(())
    }

    /// Tries to pack the selection, offers it if it beats the incumbent, and branches unless it is pruned or put aside.
    ///
    /// `parent_layout` packs all of the selection's pieces but the last, if a way is known.
    fn visit(&mut self, selection: Selection, parent_layout: Option<&Layout>, node_limit: u64) -> Result<(), Halt> {
        self.incumbent_price = self.incumbent_price.max(self.context.best_objective().unwrap_or(0));
        if selection.bound <= self.incumbent_price {
            return Ok(());
        }
        let is_better = selection.price > self.incumbent_price;
        let sizes: Vec<Size> = selection.lots.iter().map(|&lot| self.piece_of(lot).size).collect();
        let mut layout = parent_layout.and_then(|layout| layout.with_piece(sizes[sizes.len() - 1]));
        if layout.is_none() {
            self.context.set_share(FIRST_SHARE / (1.0 + self.context.work() as f64 / WORK_TO_HALVE_SHARE));
            // A selection that is no better is decided only in the hope of pruning its subtree.
            let nodes = if is_better { node_limit } else { node_limit / 2 };
            match self.decider.decide(&sizes, self.instance.size(), nodes, self.context)? {
                Verdict::Impossible => return Ok(()),
                Verdict::Packed(places) => layout = Some(Layout::new(self.instance.size(), places)),
                Verdict::Unknown if is_better => return self.put_aside(selection),
                Verdict::Unknown => {}
            }
        }
        if is_better && let Some(layout) = &layout {
            self.incumbent_price = self.context.offer(self.plan(&selection, layout))?;
        }
        self.branch(&selection, layout.as_ref(), node_limit)
    }

    fn plan(&self, selection: &Selection, layout: &Layout) -> Plan {
        let placement =
            |(&lot, place): (&usize, &Rect)| Placement::new(self.piece_of(lot).item, place.left, place.bottom);
        Plan::new(selection.lots.iter().zip(&layout.places).map(placement).collect())
    }

    /// Keeps a selection for the next round. The engine stops if too many are kept for its memory.
    fn put_aside(&mut self, selection: Selection) -> Result<(), Halt> {
        self.undecided.push(selection);
        prepack_race::check_memory(self.undecided.len() as u64 * BYTES_PER_SELECTION, self.context.memory_limit())
            .map_err(Halt::Skipped)
    }
}
