//! The second step in deciding whether rectangles can be packed: a `y` for each rectangle whose `x` is fixed.
//!
//! A packing can be pushed down, and built from the bottom up. So each rectangle in turn drops onto those before it,
//! and a depth-first search tries the orders.

use prepack_race::{Context, Halt};

use crate::model::Instance;

/// A rectangle that has its `x` but not yet its `y`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Strip {
    pub left: u32,
    pub right: u32,
    pub height: u32,
}

/// A strip's index, with the `y` that it would drop to now. Strips are placed in increasing order of these two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Landing {
    y: u32,
    strip: usize,
}

struct Search<'a> {
    strips: &'a [Strip],
    ceiling: u32,
    /// The `y` of each strip that has been placed.
    bottoms: Vec<u32>,
    nodes_left: &'a mut u64,
    context: &'a mut Context<Instance>,
}

/// A `y` for each strip, so that all are apart and under the ceiling. `None` if there is none or the nodes run out.
pub(super) fn find_ordinates(
    strips: &[Strip],
    ceiling: u32,
    nodes_left: &mut u64,
    context: &mut Context<Instance>,
) -> Result<Option<Vec<u32>>, Halt> {
    let mut search = Search { strips, ceiling, bottoms: vec![0; strips.len()], nodes_left, context };
    let waiting: Vec<Landing> = (0..strips.len()).map(|strip| Landing { y: 0, strip }).collect();
    let is_packed = search.place_all(&waiting, None)?;
    Ok(is_packed.then_some(search.bottoms))
}

impl Search<'_> {
    /// Tries to place the `waiting` strips after the `previous` one, and returns whether it did.
    fn place_all(&mut self, waiting: &[Landing], previous: Option<Landing>) -> Result<bool, Halt> {
        let Some(lowest_top) = waiting.iter().map(|&landing| self.top(landing)).min() else {
            return Ok(true);
        };
        self.context.spend(1)?;
        *self.nodes_left = self.nodes_left.saturating_sub(1);
        let floor = previous.map_or(0, |landing| landing.y);
        if *self.nodes_left == 0 || self.must_overflow(waiting, floor) {
            return Ok(false);
        }
        for (index, &next) in waiting.iter().enumerate() {
            // A strip that fits wholly below this one might as well go first.
            let leaves_room_below = next.y >= lowest_top;
            let is_out_of_order = previous.is_some_and(|previous| next < previous);
            let is_twin = |earlier: &Landing| self.strips[earlier.strip] == self.strips[next.strip];
            if leaves_room_below || is_out_of_order || waiting[..index].iter().any(is_twin) {
                continue;
            }
            self.bottoms[next.strip] = next.y;
            if self.place_all(&self.waiting_after(waiting, next), Some(next))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn top(&self, landing: Landing) -> u32 {
        landing.y + self.strips[landing.strip].height
    }

    /// Whether some waiting strip, or the stack of those over its left edge, must reach above the ceiling.
    fn must_overflow(&self, waiting: &[Landing], floor: u32) -> bool {
        waiting.iter().any(|&landing| {
            self.top(landing) > self.ceiling
                || self.least_stack_top(waiting, self.strips[landing.strip].left, floor) > self.ceiling
        })
    }

    /// A lower bound on the top of the waiting strips over `x`, when none is placed below `floor`.
    fn least_stack_top(&self, waiting: &[Landing], x: u32, floor: u32) -> u32 {
        let mut lowest = u32::MAX;
        let mut total_height = 0;
        for landing in waiting {
            let strip = &self.strips[landing.strip];
            if (strip.left..strip.right).contains(&x) {
                lowest = lowest.min(landing.y);
                total_height += strip.height;
            }
        }
        lowest.max(floor) + total_height
    }

    /// The strips that still wait once `placed` is in. Those that share some `x` with it now land on top of it.
    fn waiting_after(&self, waiting: &[Landing], placed: Landing) -> Vec<Landing> {
        let obstacle = self.strips[placed.strip];
        let lifted = |&Landing { y, strip }: &Landing| {
            let overlaps = self.strips[strip].left < obstacle.right && obstacle.left < self.strips[strip].right;
            Landing { y: if overlaps { y.max(placed.y + obstacle.height) } else { y }, strip }
        };
        waiting.iter().filter(|landing| landing.strip != placed.strip).map(lifted).collect()
    }
}
