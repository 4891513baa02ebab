//! A partial packing that the heuristics add to and take from.

use prepack_race::{Context, Halt};

use crate::maxrects::{FreeSpace, Rect};
use crate::model::{Instance, Placement, Plan};

/// Free rectangles that are looked at in one unit of work.
const RECTS_PER_WORK: usize = 150;

#[derive(Clone)]
pub(crate) struct Packing<'a> {
    instance: &'a Instance,
    /// Pieces with their places.
    pub placed: Vec<(usize, Rect)>,
    pub is_packed: Vec<bool>,
    free: FreeSpace,
    pub price: i64,
    weight: i64,
    effort: usize,
}

impl<'a> Packing<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let free = FreeSpace::new(instance.definition().width, instance.definition().height);
        Self {
            instance,
            placed: Vec::new(),
            is_packed: vec![false; instance.pieces.len()],
            free,
            price: 0,
            weight: 0,
            effort: 0,
        }
    }

    /// Whether the piece is still outside and within the weight that is left.
    pub fn may_take(&self, piece: usize) -> bool {
        !self.is_packed[piece] && self.weight + self.instance.pieces[piece].weight <= self.instance.weight_limit
    }

    /// Where MaxRects would put the piece, if it may be added at all.
    pub fn place_for(&mut self, piece: usize) -> Option<Rect> {
        let own = self.instance.pieces[piece];
        self.room_for(piece).map(|free| Rect::at(free.left, free.bottom, own.width, own.height))
    }

    /// The free rectangle that suits the piece best.
    pub fn room_for(&mut self, piece: usize) -> Option<Rect> {
        let own = self.instance.pieces[piece];
        self.effort += 1 + self.free.len() / 4;
        self.may_take(piece).then(|| self.free.best_short_side_fit(own.width, own.height)).flatten()
    }

    pub fn put(&mut self, piece: usize, place: Rect) {
        self.effort += 10 + 2 * self.free.len();
        self.free.occupy(place);
        self.placed.push((piece, place));
        self.is_packed[piece] = true;
        self.price += self.instance.pieces[piece].price;
        self.weight += self.instance.pieces[piece].weight;
    }

    /// Adds each of the pieces that fits, in order.
    pub fn fill(
        &mut self,
        pieces: impl IntoIterator<Item = usize>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        for piece in pieces {
            if let Some(place) = self.place_for(piece) {
                self.put(piece, place);
            }
            self.charge(context)?;
        }
        Ok(())
    }

    /// A packing of just these placements.
    pub fn of(
        instance: &'a Instance,
        placed: impl IntoIterator<Item = (usize, Rect)>,
        context: &mut Context<Instance>,
    ) -> Result<Self, Halt> {
        let mut packing = Self::new(instance);
        for (piece, place) in placed {
            packing.put(piece, place);
            packing.charge(context)?;
        }
        context.spend(1 + (instance.pieces.len() / 500) as u64).map(|()| packing)
    }

    /// Reports the work done so far, once there is enough to be worth it.
    pub fn charge(&mut self, context: &mut Context<Instance>) -> Result<(), Halt> {
        self.effort += 1;
        if self.effort < 4 * RECTS_PER_WORK {
            return Ok(());
        }
        context.spend((std::mem::take(&mut self.effort) / RECTS_PER_WORK) as u64)
    }

    /// Offers the packing if it is the engine's best.
    pub fn offer(&self, context: &mut Context<Instance>) -> Result<(), Halt> {
        let placement = |&(piece, place): &(usize, Rect)| {
            Placement::new(self.instance.pieces[piece].item, place.left, place.bottom)
        };
        if context.wants(self.price) {
            context.offer(Plan::new(self.placed.iter().map(placement).collect()))?;
        }
        Ok(())
    }
}
