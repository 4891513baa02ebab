//! The second step of a decision: a `y` for each rectangle whose `x` is fixed.
//!
//! A packing can be pushed down, and built from the bottom up. So each rectangle in turn drops onto those before it.

use prepack_race::{Context, Halt};

use crate::model::Instance;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Strip {
    pub left: u32,
    pub right: u32,
    pub height: u32,
}

struct Search<'a> {
    strips: &'a [Strip],
    ceiling: u32,
    bottoms: Vec<u32>,
    nodes: &'a mut u64,
    context: &'a mut Context<Instance>,
}

/// None if there is no way, or if the `nodes` have run out.
pub(super) fn ordinates(
    strips: &[Strip],
    ceiling: u32,
    nodes: &mut u64,
    context: &mut Context<Instance>,
) -> Result<Option<Vec<u32>>, Halt> {
    let mut search = Search { strips, ceiling, bottoms: vec![0; strips.len()], nodes, context };
    let waiting: Vec<(usize, u32)> = (0..strips.len()).map(|strip| (strip, 0)).collect();
    Ok(search.drop_next(&waiting, None)?.then_some(search.bottoms))
}

impl Search<'_> {
    /// Each waiting strip has the `y` that it would drop to. They are placed in order of that and of their number.
    fn drop_next(&mut self, waiting: &[(usize, u32)], last: Option<(u32, usize)>) -> Result<bool, Halt> {
        let (strips, floor) = (self.strips, last.map_or(0, |own| own.0));
        let Some(lowest_top) = waiting.iter().map(|&(strip, y)| y + strips[strip].height).min() else {
            return Ok(true);
        };
        self.context.spend(1)?;
        *self.nodes = self.nodes.saturating_sub(1);
        let is_overfull = |&(own, _): &(usize, u32)| {
            let over = waiting
                .iter()
                .filter(|other| (strips[other.0].left..strips[other.0].right).contains(&strips[own].left));
            let (lowest, heights) =
                over.fold((u32::MAX, 0), |(lowest, sum), &(other, y)| (y.min(lowest), sum + strips[other].height));
            lowest.max(floor) + heights > self.ceiling
        };
        if *self.nodes == 0 || waiting.iter().any(|own| own.1 + strips[own.0].height > self.ceiling || is_overfull(own))
        {
            return Ok(false);
        }
        for (place, &(strip, y)) in waiting.iter().enumerate() {
            // A strip that fits wholly below this one might as well go first.
            let has_twin = waiting[..place].iter().any(|other| strips[other.0] == strips[strip]);
            if y >= lowest_top || Some((y, strip)) < last || has_twin {
                continue;
            }
            let own = strips[strip];
            let lift = |&(other, level): &(usize, u32)| {
                let overlaps = strips[other].left < own.right && own.left < strips[other].right;
                (other, if overlaps { level.max(y + own.height) } else { level })
            };
            self.bottoms[strip] = y;
            if self.drop_next(
                &waiting.iter().filter(|other| other.0 != strip).map(lift).collect::<Vec<_>>(),
                Some((y, strip)),
            )? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
