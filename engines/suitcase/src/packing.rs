//! A partial packing that the heuristics add pieces to, with its free space kept by MaxRects.

use prepack_race::audit::{Finding, same};
use prepack_race::{Context, Halt, audit};

use crate::geometry::Rect;
use crate::maxrects::FreeSpace;
use crate::model::{Instance, PlacedPiece, Placement, Plan};

/// The number of free rectangles that are looked at in one unit of work.
const RECTS_PER_WORK_UNIT: usize = 150;

/// Some pieces in the suitcase. A piece is named by its index in the instance.
#[derive(Clone)]
pub(crate) struct Packing<'a> {
    instance: &'a Instance,
    pub placed: Vec<PlacedPiece>,
    /// For each piece of the instance, whether it is in `placed`.
    pub is_packed: Vec<bool>,
    free: FreeSpace,
    pub price: i64,
    weight: i64,
    /// Roughly how many free rectangles have been looked at and not yet charged as work.
    rects_seen: usize,
}

impl<'a> Packing<'a> {
    pub fn empty(instance: &'a Instance) -> Self {
        Self {
            instance,
            placed: Vec::new(),
            is_packed: vec![false; instance.pieces.len()],
            free: FreeSpace::new(instance.size()),
            price: 0,
            weight: 0,
            rects_seen: 0,
        }
    }

    /// A packing of just these pieces, which must not overlap.
    pub fn from_placed(
        instance: &'a Instance,
        placed: impl IntoIterator<Item = PlacedPiece>,
        context: &mut Context<Instance>,
    ) -> Result<Self, Halt> {
        let mut packing = Self::empty(instance);
        for PlacedPiece { piece, rect } in placed {
            packing.put(piece, rect);
            packing.charge_work(context)?;
        }
        context.spend(1 + (instance.pieces.len() / 500) as u64)?;
        Ok(packing)
    }

    /// Whether the piece is still outside and within the weight that is left.
    pub fn may_take(&self, piece: usize) -> bool {
        !self.is_packed[piece] && self.weight + self.instance.pieces[piece].weight <= self.instance.weight_limit
    }

    /// The free rectangle that suits the piece best, if the piece can be added at all.
    pub fn room_for(&mut self, piece: usize) -> Option<Rect> {
        self.rects_seen += 1 + self.free.rect_count() / 4;
        if !self.may_take(piece) {
            return None;
        }
        self.free.best_short_side_fit(self.instance.pieces[piece].size)
    }

    /// Where MaxRects would put the piece, if it can be added at all.
    pub fn place_for(&mut self, piece: usize) -> Option<Rect> {
        let room = self.room_for(piece)?;
        Some(Rect::at(room.left, room.bottom, self.instance.pieces[piece].size))
    }

    /// Adds a piece. The caller must have checked that it can go there.
    pub fn put(&mut self, piece: usize, rect: Rect) {
        self.rects_seen += 10 + 2 * self.free.rect_count();
        self.free.occupy(rect);
        self.placed.push(PlacedPiece { piece, rect });
        self.is_packed[piece] = true;
        self.price += self.instance.pieces[piece].price;
        self.weight += self.instance.pieces[piece].weight;
        audit!(self.audit());
    }

    /// Adds each of the pieces that fits, in order.
    pub fn fill(
        &mut self,
        pieces: impl IntoIterator<Item = usize>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        for piece in pieces {
            if let Some(rect) = self.place_for(piece) {
                self.put(piece, rect);
            }
            self.charge_work(context)?;
        }
        Ok(())
    }

    /// Reports the work done so far, once there is enough to be worth it.
    pub fn charge_work(&mut self, context: &mut Context<Instance>) -> Result<(), Halt> {
        self.rects_seen += 1;
        if self.rects_seen < 4 * RECTS_PER_WORK_UNIT {
            return Ok(());
        }
        context.spend((std::mem::take(&mut self.rects_seen) / RECTS_PER_WORK_UNIT) as u64)
    }

    /// Offers the packing to the race if it is the engine's best.
    pub fn offer(&self, context: &mut Context<Instance>) -> Result<(), Halt> {
        let placement = |&PlacedPiece { piece, rect }: &PlacedPiece| {
            Placement::new(self.instance.pieces[piece].item, rect.left, rect.bottom)
        };
        if context.wants(self.price) {
            context.offer(Plan::new(self.placed.iter().map(placement).collect()))?;
        }
        Ok(())
    }

    /// Checks the price, the weight, `is_packed` and the free space against the placed pieces.
    fn audit(&self) -> Finding {
        let mut pieces: Vec<usize> = self.placed.iter().map(|placed| placed.piece).collect();
        pieces.sort_unstable();
        let price = pieces.iter().map(|&piece| self.instance.pieces[piece].price).sum();
        let weight = pieces.iter().map(|&piece| self.instance.pieces[piece].weight).sum();
        same("a packing's price and weight", [self.price, self.weight], [price, weight])?;
        let marked = (0..self.is_packed.len()).filter(|&piece| self.is_packed[piece]).collect();
        same("the packed pieces", marked, pieces)?;
        let used: Vec<Rect> = self.placed.iter().map(|placed| placed.rect).collect();
        self.free.audit(self.instance.size(), &used)
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;
    use crate::geometry::Size;
    use crate::model::{Definition, Item};

    #[test]
    fn the_audit_catches_a_fault_in_each_part() {
        let items = vec![Item { copies: 3, ..Item::new("tile", [2, 2], 5.into(), 1.into()) }];
        let definition = Definition { width: 9, height: 9, weight_limit: 9.into(), items, ..Definition::default() };
        let instance = Instance::new(definition).unwrap();
        let passes = |fault: fn(&mut Packing<'_>)| {
            let mut packing = Packing::empty(&instance);
            packing.put(0, Rect::at(0, 0, Size::new(2, 2)));
            fault(&mut packing);
            catch_unwind(AssertUnwindSafe(|| packing.put(1, Rect::at(4, 4, Size::new(2, 2))))).is_ok()
        };
        assert!(passes(|_| {}));
        assert!(!passes(|packing| packing.price += 1) && !passes(|packing| packing.is_packed[2] = true));
        assert!(!passes(|packing| packing.free = FreeSpace::new(Size::new(9, 9))));
        assert!(!passes(|packing| packing.free.occupy(Rect::at(8, 8, Size::new(1, 1)))));
    }
}
