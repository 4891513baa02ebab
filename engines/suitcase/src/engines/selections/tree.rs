//! The enumeration of selections. One that cannot be packed rules out all that contain it.

use prepack_race::{Context, Halt};

use super::decision::{Decider, Verdict};
use super::tables::{Lot, Tables};
use crate::maxrects::{FreeSpace, Rect};
use crate::model::{Instance, Piece, Placement, Plan};

/// The lane's share falls from this as its work passes `PATIENCE`, since a proof is then ever less likely.
pub(super) const SHARE: f64 = 10.0;
const PATIENCE: f64 = 5e6;
/// About what an undecided selection takes.
const BYTES_PER_SELECTION: u64 = 1_000;

#[derive(Clone)]
struct Selection {
    /// Each piece's lot, in ascending order.
    lots: Vec<usize>,
    price: i64,
    rooms: Vec<i64>,
    /// On the price of any selection that begins with this one.
    bound: i64,
}

/// A place for each piece of a selection.
#[derive(Clone)]
struct Layout {
    places: Vec<Rect>,
    free: FreeSpace,
}

pub(super) struct Tree<'a> {
    instance: &'a Instance,
    /// From the largest down.
    lots: Vec<Lot>,
    tables: Tables,
    decider: Decider,
    /// Those that would beat the best plan. What begins with them is not yet enumerated.
    undecided: Vec<Selection>,
    best: i64,
    context: &'a mut Context<Instance>,
}

impl<'a> Tree<'a> {
    pub fn new(instance: &'a Instance, context: &'a mut Context<Instance>) -> Self {
        let (mut lots, mut first_piece) = (Vec::new(), 0);
        for copies in instance.pieces.chunk_by(|a, b| a.item == b.item) {
            lots.push(Lot { first_piece, copies: copies.len() as u32 });
            first_piece += copies.len();
        }
        lots.sort_by_key(|lot| -instance.pieces[lot.first_piece].area());
        Self {
            instance,
            tables: Tables::new(instance, &lots),
            lots,
            decider: Decider::default(),
            undecided: Vec::new(),
            best: 0,
            context,
        }
    }

    fn piece(&self, lot: usize) -> &'a Piece {
        &self.instance.pieces[self.lots[lot].first_piece]
    }

    fn layout(&self, places: Vec<Rect>) -> Layout {
        let mut free = FreeSpace::new(self.instance.definition().width, self.instance.definition().height);
        places.iter().for_each(|&place| free.occupy(place));
        Layout { places, free }
    }

    pub fn search_all(&mut self, nodes: u64) -> Result<(), Halt> {
        let root = Selection { lots: Vec::new(), price: 0, rooms: self.tables.capacities.clone(), bound: i64::MAX };
        self.branch(&root, Some(&self.layout(Vec::new())), nodes)
    }

    /// The cheapest go first, since they are the likeliest to fit, and then rule out others.
    pub fn search_undecided(&mut self, nodes: u64) -> Result<(), Halt> {
        let mut selections = std::mem::take(&mut self.undecided);
        selections.sort_by_key(|selection| selection.price);
        selections.into_iter().try_for_each(|selection| self.visit(selection, None, nodes))
    }

    /// Says whether any selection is still undecided.
    pub fn prove_bound(&mut self) -> bool {
        self.undecided.retain(|selection| selection.bound > self.best);
        self.context.prove_bound(self.undecided.iter().map(|selection| selection.bound).fold(self.best, i64::max));
        !self.undecided.is_empty()
    }

    fn branch(&mut self, parent: &Selection, layout: Option<&Layout>, nodes: u64) -> Result<(), Halt> {
        let first = parent.lots.last().copied().unwrap_or(0);
        self.context.spend(1 + ((self.lots.len() - first) * parent.rooms.len()) as u64 / 50)?;
        for lot in first..self.lots.len() {
            let taken = 1 + parent.lots.iter().rev().take_while(|&&own| own == lot).count() as u32;
            let Some((left, rooms)) =
                self.lots[lot].copies.checked_sub(taken).zip(self.tables.take(&parent.rooms, lot))
            else {
                continue;
            };
            let (each, price) = (self.piece(lot).price, parent.price + self.piece(lot).price);
            let bound = price + self.tables.most(&rooms, lot, left, each);
            if bound > self.best {
                self.visit(
                    Selection { lots: [&parent.lots[..], &[lot]].concat(), price, rooms, bound },
                    layout,
                    nodes,
                )?;
            }
        }
        Ok(())
    }

    /// `before` packs all of its pieces but the last.
    fn visit(&mut self, selection: Selection, before: Option<&Layout>, nodes: u64) -> Result<(), Halt> {
        self.best = self.best.max(self.context.best_objective().unwrap_or(0));
        if selection.bound <= self.best {
            return Ok(());
        }
        let (sizes, is_better): (Vec<[u32; 2]>, _) = (
            selection.lots.iter().map(|&lot| [self.piece(lot).width, self.piece(lot).height]).collect(),
            selection.price > self.best,
        );
        let mut layout = before.and_then(|before| before.with(sizes[sizes.len() - 1]));
        if layout.is_none() {
            let sides = [self.instance.definition().width, self.instance.definition().height];
            self.context.set_share(SHARE / (1.0 + self.context.work() as f64 / PATIENCE));
            match self.decider.decide(&sizes, sides, if is_better { nodes } else { nodes / 2 }, self.context)? {
                Verdict::Impossible => return Ok(()),
                Verdict::Packed(places) => layout = Some(self.layout(places)),
                Verdict::Unknown if is_better => return self.put_aside(selection),
                Verdict::Unknown => {}
            }
        }
        if let Some(layout) = layout.as_ref().filter(|_| is_better) {
            let placement =
                |(&lot, place): (&usize, &Rect)| Placement::new(self.piece(lot).item, place.left, place.bottom);
            self.best =
                self.context.offer(Plan::new(selection.lots.iter().zip(&layout.places).map(placement).collect()))?;
        }
        self.branch(&selection, layout.as_ref(), nodes)
    }

    fn put_aside(&mut self, selection: Selection) -> Result<(), Halt> {
        self.undecided.push(selection);
        prepack_race::check_memory(self.undecided.len() as u64 * BYTES_PER_SELECTION, self.context.memory_limit())
            .map_err(Halt::Skipped)
    }
}

impl Layout {
    fn with(&self, [width, height]: [u32; 2]) -> Option<Self> {
        let room = self.free.best_short_side_fit(width, height)?;
        let (mut layout, place) = (self.clone(), Rect::at(room.left, room.bottom, width, height));
        layout.places.push(place);
        layout.free.occupy(place);
        Some(layout)
    }
}
