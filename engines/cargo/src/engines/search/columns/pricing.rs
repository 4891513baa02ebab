//! The pricing problem of column generation: the most valuable load for one container, by a randomised heuristic.
//!
//! Every good load that it meets goes into the pool. Values and counts of boxes are given by class.

use std::rc::Rc;

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::blocks::{Block, BlockLoad, LoadBuilder};
use super::classes::Classes;
use super::pool::{Column, Pool, is_within, value_of};
use crate::engines::search::hold::{Hold, Placed};
use crate::engines::search::spots::{ScoreWeights, SpotFinder};
use crate::model::Instance;
use crate::random::Random;

/// A load must have this fraction of the best load's value to be worth pooling.
const POOLING_THRESHOLD: f64 = 0.85;
/// Single boxes are added to a load only until it has this many boxes.
const MOST_BOXES_FOR_TOP_UP: usize = 150;

pub(super) struct Pricer<'a> {
    instance: &'a Instance,
    pub classes: Classes<'a>,
    pub pool: Pool<'a>,
    /// A builder for each type of container.
    builders: Vec<LoadBuilder<'a>>,
    finder: SpotFinder,
}

impl<'a> Pricer<'a> {
    pub fn new(instance: &'a Instance, classes: Classes<'a>) -> Self {
        let builders = (0..instance.containers().len())
            .map(|container_type| LoadBuilder::new(instance, container_type, &classes))
            .collect();
        Self { instance, classes, pool: Pool::default(), builders, finder: SpotFinder::default() }
    }

    /// Makes a column of a hold, which must be balanced, and offers it to the pool.
    pub fn add_to_pool(&mut self, hold: Hold<'a>) -> Column<'a> {
        let column = Column { counts: self.classes.counts_in(&hold).into(), hold: Rc::new(hold) };
        self.pool.add(&column);
        column
    }

    /// The most valuable load of `available` boxes that it finds for this type of container.
    ///
    /// Each of the `tries` keeps the first few blocks of the best load so far, and adds others at random.
    pub fn best_load(
        &mut self,
        container_type: usize,
        values: &[f64],
        available: &[u32],
        tries: u32,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Column<'a>>, Halt> {
        let mut best = None;
        let mut best_value = 0.0;
        let mut best_blocks = Vec::new();
        for _ in 0..tries {
            let kept = if random.random_bool(0.3) { 0 } else { random.random_range(0..best_blocks.len().max(1)) };
            let builder = &mut self.builders[container_type];
            let BlockLoad { blocks, counts } = builder.build(&best_blocks[..kept], values, available, random);
            context.spend(builder.take_work())?;
            let value = value_of(&counts, values);
            if value == best_value {
                best_blocks.clone_from(&blocks);
            }
            let is_worth_keeping = value > best_value
                || (value > POOLING_THRESHOLD * best_value && !self.pool.dominates(container_type, &counts));
            if !is_worth_keeping {
                continue;
            }
            let Some(hold) = self.balanced_hold(container_type, &blocks, context)? else { continue };
            let column = self.add_to_pool(hold);
            if column.value(values) > best_value {
                best_value = column.value(values);
                best_blocks = blocks;
                best = Some(column);
            }
            let holds_every_box = counts == available && best_value == value;
            if holds_every_box {
                return Ok(best);
            }
        }
        let hold = match &best {
            Some(column) => Hold::clone(&column.hold),
            None => Hold::new(self.instance, container_type),
        };
        Ok(self.top_up(hold, values, available, random, context)?.or(best))
    }

    /// A hold with the blocks' boxes, less as many of the last as it takes to balance it. `None` if that is all of
    /// them.
    fn balanced_hold(
        &self,
        container_type: usize,
        blocks: &[Block],
        context: &mut Context<Instance>,
    ) -> Result<Option<Hold<'a>>, Halt> {
        let mut hold = Hold::new(self.instance, container_type);
        let mut balanced_count = 0;
        for placed in blocks.iter().flat_map(Block::boxes) {
            hold.put(placed);
            if hold.imbalance() == 0.0 {
                balanced_count = hold.boxes.len();
            }
        }
        context.spend(1 + (hold.boxes.len() / 10 + self.pool.columns.len() / 100) as u64)?;
        if balanced_count < hold.boxes.len() {
            hold = self.hold_with(container_type, hold.boxes.into_iter().take(balanced_count));
        }
        Ok((balanced_count > 0).then_some(hold))
    }

    fn hold_with(&self, container_type: usize, boxes: impl Iterator<Item = Placed>) -> Hold<'a> {
        let mut hold = Hold::new(self.instance, container_type);
        for placed in boxes {
            hold.put(placed);
        }
        hold
    }

    /// Adds single boxes where no block can go, as on a slope or across a gap. Returns `None` if it adds none.
    fn top_up(
        &mut self,
        mut hold: Hold<'a>,
        values: &[f64],
        available: &[u32],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Column<'a>>, Halt> {
        let counts = self.classes.counts_in(&hold);
        let boxes_before = hold.boxes.len();
        let weights = ScoreWeights::random_balanced(random);
        let mut classes_by_value: Vec<usize> = (0..values.len()).collect();
        classes_by_value.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        for class in classes_by_value {
            let unloaded = available[class].saturating_sub(counts[class]) as usize;
            let room = MOST_BOXES_FOR_TOP_UP.saturating_sub(hold.boxes.len());
            for _ in 0..unloaded.min(room) {
                let spot = self.finder.best_spot(&hold, self.classes.representative(class), weights, random);
                context.spend(self.finder.take_work())?;
                let Some(spot) = spot else { break };
                hold.put(spot.placed);
            }
        }
        Ok((hold.boxes.len() > boxes_before).then(|| self.add_to_pool(hold)))
    }

    /// Reduces a load to the `limits` on each class: by taking boxes off the top, or else by packing it afresh.
    ///
    /// Returns `None` if no box is left in it.
    pub fn trim(
        &mut self,
        load: Column<'a>,
        limits: &[u32],
        tries: u32,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Column<'a>>, Halt> {
        if is_within(&load.counts, limits) {
            return Ok(Some(load));
        }
        let mut counts = load.counts.to_vec();
        let mut top_down = load.hold.boxes.clone();
        top_down.sort_by_key(|placed| -placed.min[2]);
        let mut kept: Vec<Placed> = Vec::new();
        for placed in top_down {
            let class = self.classes.class_of(placed.parcel);
            if counts[class] > limits[class] && !kept.iter().any(|upper| upper.rests_on(&placed)) {
                counts[class] -= 1;
            } else {
                kept.push(placed);
            }
        }
        let hold = self.hold_with(load.container_type(), kept.into_iter().rev());
        if is_within(&counts, limits) && hold.imbalance() == 0.0 {
            return Ok((!hold.boxes.is_empty()).then(|| self.add_to_pool(hold)));
        }
        let wanted: Vec<u32> = counts.iter().zip(limits).map(|(&count, &limit)| count.min(limit)).collect();
        self.best_load(load.container_type(), &self.classes.volumes(), &wanted, 4 * tries, random, context)
    }
}
