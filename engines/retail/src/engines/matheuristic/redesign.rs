//! Section 3.2: the best contents for one pack, with x free and the other packs fixed.
//!
//! The open solvers need about a second for the paper's MILP on ten stores, so this is a branch and bound for the same
//! neighbourhood. It fixes the capacity and then one item at a time. Its bound lets each store take the best of its
//! [`Choice`]s, with whatever suits it in the rest of the pack.

use std::ops::Range;

use prepack_race::Halt;
use rand::prelude::*;

use super::choices::Choice;
use crate::chain::Chain;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// Choices that are priced in one unit of work.
const CHOICES_PER_WORK: u64 = 200;

/// A choice at a node, where the undecided items are still to come.
#[derive(Clone, Copy)]
struct Open {
    choice: u32,
    store: u32,
    copies: i64,
    /// With none of the undecided items.
    cost: i64,
    /// The most of them that the pack may hold, the shortage that they could cover, and what that would save.
    room: i64,
    cover: i64,
    saving: i64,
}

/// One item, in the order of branching.
struct Level {
    item: usize,
    /// For each choice, the shortage that the pack could cover, and the most units that it may hold.
    gaps: Vec<(i32, i32)>,
    /// Among the later items.
    dearest_under: i64,
    cheapest_over: i64,
}

pub(super) struct Redesign<'a> {
    chain: &'a Chain,
    /// For each store, its bound and its cost without the free pack.
    costs: &'a [Range<i64>],
    levels: Vec<Level>,
    /// The open choices of each node on the path, one after another and in the order of the stores.
    open: Vec<Open>,
    pack: Pack,
    /// The saving to beat, and the pack that attains it.
    best: (i64, Option<Pack>),
    work_left: u64,
}

impl<'a> Redesign<'a> {
    pub fn new(chain: &'a Chain, costs: &'a [Range<i64>], choices: &[Choice], random: &mut Random) -> Self {
        let open = |(index, own): (usize, &Choice)| {
            let (choice, store) = (index as u32, own.store as u32);
            Open { choice, store, copies: own.copies, cost: own.cost, room: 0, cover: 0, saving: 0 }
        };
        let mut open: Vec<Open> = choices.iter().enumerate().map(open).collect();
        let level = |item| Level { item, gaps: Vec::with_capacity(open.len()), dearest_under: 0, cheapest_over: 0 };
        let mut levels: Vec<Level> = (0..chain.item_count()).map(level).collect();
        for (choice, open) in choices.iter().zip(&mut open) {
            for (item, (cell, level)) in chain.cells[choice.store].iter().zip(&mut levels).enumerate() {
                let room = cell.ceiling - choice.shipped[item];
                let room = if open.copies == 1 { room } else { room / open.copies }.min(chain.rules.most(item).into());
                let cover = (cell.demand - choice.shipped[item]).clamp(0, room * open.copies);
                (open.room, open.cover) = (open.room + room, open.cover + cover);
                open.saving += cover * chain.items[item].under;
                level.gaps.push((cover as i32, room as i32));
            }
        }
        // The items that are most missed decide most. Chance stands in for the seed of the paper's solver.
        levels.sort_by_cached_key(|level| {
            let missed: i64 = level.gaps.iter().map(|gap| i64::from(gap.0)).sum();
            (-missed as f64 * random.random_range(1.0..1.5)) as i64
        });
        let mut later = (0, i64::MAX);
        for level in levels.iter_mut().rev() {
            (level.dearest_under, level.cheapest_over) = (later.0, if later.1 == i64::MAX { 0 } else { later.1 });
            later = (later.0.max(chain.items[level.item].under), later.1.min(chain.items[level.item].over));
        }
        Self { chain, costs, levels, open, pack: vec![0; chain.item_count()], best: (0, None), work_left: 0 }
    }

    /// The pack that saves most against having none, if that is more than `saving`. After `work` it returns the best
    /// so far.
    pub fn solve(
        mut self,
        saving: i64,
        work: u64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Option<Pack>, Halt> {
        (self.best.0, self.work_left) = (saving, work);
        let mut capacities = self.chain.rules.capacities.clone();
        capacities.shuffle(random);
        for capacity in capacities {
            self.branch(0, capacity.into(), 0..self.open.len(), meter)?;
        }
        Ok(self.best.1)
    }

    /// Decides the item at `depth`, with `left` units of the pack still to fill.
    fn branch(&mut self, depth: usize, left: i64, open: Range<usize>, meter: &mut dyn Meter) -> Result<(), Halt> {
        let (level, mut children) = (&self.levels[depth], Vec::new());
        let most = self.open[open.clone()].iter().map(|own| level.gaps[own.choice as usize].1).max().unwrap_or(0);
        for units in if depth + 1 == self.levels.len() { left } else { 0 }..=left.min(most.into()) {
            children.push((self.most_saved(depth, units, left - units, open.clone()), units));
            let work = 1 + open.len() as u64 / CHOICES_PER_WORK;
            self.work_left = self.work_left.saturating_sub(work);
            meter.spend(work)?;
        }
        children.sort_unstable_by(|a, b| b.cmp(a));
        let item = level.item;
        for (saving, units) in children {
            if saving <= self.best.0 || (self.work_left == 0 && self.best.1.is_some()) {
                break;
            }
            self.pack[item] = units as u32;
            if units == left {
                self.best = (saving, Some(self.pack.clone()));
            } else {
                let start = self.open.len();
                for index in open.clone() {
                    let child = self.decided(&self.open[index], depth, units, left - units);
                    self.open.extend(child.map(|(child, _)| child));
                }
                self.branch(depth + 1, left - units, start..self.open.len(), meter)?;
                self.open.truncate(start);
            }
            if self.work_left == 0 {
                break;
            }
        }
        self.pack[item] = 0;
        Ok(())
    }

    /// At least what the stores could save after this decision. It is exact once the pack is full.
    fn most_saved(&self, depth: usize, units: i64, left: i64, open: Range<usize>) -> i64 {
        let saved = |choices: &[Open]| {
            let (store, bounds) =
                (choices[0].store as usize, choices.iter().filter_map(|own| self.decided(own, depth, units, left)));
            let least = bounds.map(|(_, bound)| bound.max(self.costs[store].start)).min();
            least.map_or(0, |least| self.chain.weights[store] * (self.costs[store].end - least))
        };
        self.open[open].chunk_by(|a, b| a.store == b.store).map(saved).sum()
    }

    /// The choice once the pack has `units` of the item at `depth`, and a bound on its cost. None if it cannot pay.
    #[inline(always)]
    fn decided(&self, open: &Open, depth: usize, units: i64, left: i64) -> Option<(Open, i64)> {
        let level = &self.levels[depth];
        let ((cover, room), costs) = (level.gaps[open.choice as usize], &self.chain.items[level.item]);
        let (cover, room, shipped) = (i64::from(cover), i64::from(room), units * open.copies);
        let child = Open {
            cost: open.cost - shipped.min(cover) * costs.under + (shipped - cover).max(0) * costs.over,
            room: open.room - room,
            cover: open.cover - cover,
            saving: open.saving - cover * costs.under,
            ..*open
        };
        let to_come = left * open.copies;
        let bound = child.cost - child.saving.min(to_come * level.dearest_under)
            + (to_come - child.cover).max(0) * level.cheapest_over;
        (units <= room && left <= child.room && bound < self.costs[open.store as usize].end).then_some((child, bound))
    }
}
