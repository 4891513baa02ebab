//! The most valuable load for one container. Every good load that it meets goes into the pool.

use std::rc::Rc;

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::blocks::{Block, Builder};
use super::classes::Classes;
use super::pool::{Column, Pool, is_within, value_of};
use crate::engines::search::hold::{Hold, Placed};
use crate::engines::search::spots::{Finder, ScoreWeights};
use crate::model::Instance;
use crate::random::Random;

/// A load must have this part of the best one's value to be worth pooling.
const POOLED: f64 = 0.85;
/// Single boxes are tried in a load of at most this many.
const MOST_TOPPED_UP: usize = 150;

pub(super) struct Pricer<'a> {
    pub instance: &'a Instance,
    pub classes: Classes<'a>,
    pub pool: Pool<'a>,
    /// By type of container.
    builders: Vec<Builder<'a>>,
    finder: Finder,
}

impl<'a> Pricer<'a> {
    pub fn new(instance: &'a Instance, classes: Classes<'a>) -> Self {
        let builders = (0..instance.containers().len()).map(|kind| Builder::new(instance, kind, &classes)).collect();
        Self { instance, classes, pool: Pool::default(), builders, finder: Finder::default() }
    }

    /// The hold must be balanced.
    pub fn keep(&mut self, hold: Hold<'a>) -> Column<'a> {
        let column = Column { counts: self.classes.counts(&hold).into(), hold: Rc::new(hold) };
        self.pool.add(&column);
        column
    }

    /// Each try keeps the first few blocks of the best load so far, and adds others at random.
    pub fn best_load(
        &mut self,
        kind: usize,
        values: &[f64],
        available: &[u32],
        tries: u32,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Column<'a>>, Halt> {
        let (mut best, mut best_value, mut best_blocks) = (None, 0.0, Vec::new());
        for _ in 0..tries {
            let kept = if random.random_bool(0.3) { 0 } else { random.random_range(0..best_blocks.len().max(1)) };
            let (blocks, counts) = self.builders[kind].build(&best_blocks[..kept], values, available, random);
            context.spend(self.builders[kind].take_work())?;
            let value = value_of(&counts, values);
            if value == best_value {
                best_blocks.clone_from(&blocks);
            }
            if value > best_value || (value > POOLED * best_value && self.pool.wants(kind, &counts)) {
                let Some(hold) = self.balanced(kind, &blocks, context)? else { continue };
                let column = self.keep(hold);
                if column.value(values) > best_value {
                    (best_value, best_blocks, best) = (column.value(values), blocks, Some(column));
                }
                if counts == available && best_value == value {
                    return Ok(best);
                }
            }
        }
        let hold = best.as_ref().map_or_else(|| Hold::new(self.instance, kind), |column| Hold::clone(&column.hold));
        Ok(self.topped_up(hold, values, available, random, context)?.or(best))
    }

    /// The blocks' boxes, less as many of the last as it takes to balance them.
    fn balanced(
        &self,
        kind: usize,
        blocks: &[Block],
        context: &mut Context<Instance>,
    ) -> Result<Option<Hold<'a>>, Halt> {
        let (mut hold, mut kept) = (Hold::new(self.instance, kind), 0);
        for own in blocks.iter().flat_map(Block::boxes) {
            hold.put(own);
            kept = if hold.imbalance() == 0.0 { hold.boxes.len() } else { kept };
        }
        context.spend(1 + (hold.boxes.len() / 10 + self.pool.columns.len() / 100) as u64)?;
        if kept < hold.boxes.len() {
            std::mem::replace(&mut hold, Hold::new(self.instance, kind))
                .boxes
                .into_iter()
                .take(kept)
                .for_each(|own| hold.put(own));
        }
        Ok((kept > 0).then_some(hold))
    }

    /// Adds single boxes where no block can go, as on a slope or across a gap. None if it adds none.
    fn topped_up(
        &mut self,
        mut hold: Hold<'a>,
        values: &[f64],
        available: &[u32],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Column<'a>>, Halt> {
        let (counts, before, mut weights) =
            (self.classes.counts(&hold), hold.boxes.len(), ScoreWeights::random(random));
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        weights.balance = f64::INFINITY;
        for class in order {
            for _ in (counts[class]..available[class]).take(MOST_TOPPED_UP.saturating_sub(hold.boxes.len())) {
                let spot = self.finder.best(&hold, self.classes.members[class][0], weights, random);
                context.spend(self.finder.take_work())?;
                let Some((_, own)) = spot else { break };
                hold.put(own);
            }
        }
        Ok((hold.boxes.len() > before).then(|| self.keep(hold)))
    }

    /// The load without the boxes beyond those that are `left`: by taking them off the top, or else by packing afresh.
    pub fn trimmed(
        &mut self,
        load: Column<'a>,
        left: &[u32],
        tries: u32,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Column<'a>>, Halt> {
        if is_within(&load.counts, left) {
            return Ok(Some(load));
        }
        let (mut counts, mut boxes, mut kept) = (load.counts.to_vec(), load.hold.boxes.clone(), Vec::<Placed>::new());
        boxes.sort_by_key(|own| -own.min[2]);
        for own in boxes {
            let class = self.classes.of(own.parcel);
            match counts[class] > left[class] && !kept.iter().any(|other| other.rests_on(&own)) {
                true => counts[class] -= 1,
                false => kept.push(own),
            }
        }
        let mut hold = Hold::new(self.instance, load.hold.kind);
        kept.into_iter().rev().for_each(|own| hold.put(own));
        if is_within(&counts, left) && hold.imbalance() == 0.0 {
            return Ok((!hold.boxes.is_empty()).then(|| self.keep(hold)));
        }
        let wanted: Vec<u32> = counts.iter().zip(left).map(|(count, left)| *count.min(left)).collect();
        self.best_load(load.hold.kind, &self.classes.volumes(), &wanted, 4 * tries, random, context)
    }
}
