//! Section 3.2 of Fischetti et al.: the best contents for one *free* pack, where the other packs are fixed and the
//! stores may take any copies.
//!
//! The open solvers need about a second for the paper's MILP on ten stores, so this is a branch and bound for the same
//! neighbourhood. It fixes the capacity and then one item at a time. Its bound lets each store take the best of its
//! [`Choice`]s, with whatever suits it in the rest of the pack.

use std::ops::Range;

use prepack_race::Halt;
use rand::prelude::*;

use super::choices::{Choice, CostRange};
use crate::chain::Chain;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// Choices that are priced in one unit of work.
const CHOICES_PER_WORK: u64 = 200;

/// A store's choice that could still pay at a node, where some items of the free pack are undecided.
#[derive(Clone, Copy)]
struct OpenChoice {
    /// The choice's position in [`Level::gaps`].
    index: u32,
    store: u32,
    /// The copies of the free pack.
    copies: i64,
    /// The store's cost if the pack holds none of the undecided items.
    cost: i64,
    /// The most units of the undecided items that the pack may hold.
    room: i64,
    /// The store's shortage of the undecided items, as far as the pack could cover it.
    shortage: i64,
    /// What covering all of `shortage` would save.
    saving: i64,
}

/// What one choice leaves for the free pack to supply of one item.
#[derive(Clone, Copy)]
struct Gap {
    /// The store's shortage, as far as the pack could cover it.
    shortage: i32,
    /// The most units that the pack may hold.
    room: i32,
}

/// A level of the tree, which decides the units of one item.
struct Level {
    item: usize,
    /// One for each choice.
    gaps: Vec<Gap>,
    /// The highest cost of a unit short among the items of deeper levels.
    dearest_under: i64,
    /// The lowest cost of a unit over among the items of deeper levels.
    cheapest_over: i64,
}

/// A branching decision: the pack holds `units` of the item at `depth`, which leaves `unfilled` units for deeper items.
#[derive(Clone, Copy)]
struct Decision {
    depth: usize,
    units: i64,
    unfilled: i64,
}

/// A child of a node. Children are ordered by their bounds first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    /// An upper bound on what any pack below this child saves.
    most_saved: i64,
    units: i64,
}

/// An open choice after a decision.
struct Narrowed {
    choice: OpenChoice,
    /// A cost that the choice cannot beat, however the pack is filled up.
    bound: i64,
}

pub(super) struct Redesign<'a> {
    chain: &'a Chain,
    /// One for each store.
    costs: &'a [CostRange],
    levels: Vec<Level>,
    /// A stack of the open choices of each node on the path. A node's choices are in the order of the stores.
    open: Vec<OpenChoice>,
    /// The contents decided on the path.
    pack: Pack,
    /// The saving to beat, against having no free pack.
    best_saving: i64,
    best_pack: Option<Pack>,
    work_left: u64,
}

impl<'a> Redesign<'a> {
    /// The root of the tree. The `choices` must be in the order of the stores.
    pub fn new(chain: &'a Chain, costs: &'a [CostRange], choices: &[Choice], random: &mut Random) -> Self {
        let level = |item| Level { item, gaps: Vec::with_capacity(choices.len()), dearest_under: 0, cheapest_over: 0 };
        let mut levels: Vec<Level> = (0..chain.item_count()).map(level).collect();
        let open = choices.iter().enumerate().map(|(index, choice)| open_at_root(chain, index, choice, &mut levels));
        let open = open.collect();
        order_levels(chain, &mut levels, random);
        let pack = vec![0; chain.item_count()];
        Self { chain, costs, levels, open, pack, best_saving: 0, best_pack: None, work_left: 0 }
    }

    /// The pack that saves most against having none, if that is more than `saving_to_beat`. After `work` it returns the
    /// best so far.
    pub fn solve(
        mut self,
        saving_to_beat: i64,
        work: u64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Option<Pack>, Halt> {
        self.best_saving = saving_to_beat;
        self.work_left = work;
        let mut capacities = self.chain.rules.capacities.clone();
        capacities.shuffle(random);
        for capacity in capacities {
            self.branch(0, capacity.into(), 0..self.open.len(), meter)?;
        }
        Ok(self.best_pack)
    }

    /// Decides the item at `depth`, with `unfilled` units of the pack still to fill. `open` is where the node's choices
    /// are on the stack.
    fn branch(&mut self, depth: usize, unfilled: i64, open: Range<usize>, meter: &mut dyn Meter) -> Result<(), Halt> {
        let item = self.levels[depth].item;
        for Child { most_saved, units } in self.children(depth, unfilled, open.clone(), meter)? {
            if most_saved <= self.best_saving || (self.work_left == 0 && self.best_pack.is_some()) {
                break;
            }
            self.pack[item] = units as u32;
            if units == unfilled {
                self.best_saving = most_saved;
                self.best_pack = Some(self.pack.clone());
            } else {
                let decision = Decision { depth, units, unfilled: unfilled - units };
                let start = self.open.len();
                for index in open.clone() {
                    if let Some(narrowed) = self.narrow(&self.open[index], decision) {
                        self.open.push(narrowed.choice);
                    }
                }
                self.branch(depth + 1, decision.unfilled, start..self.open.len(), meter)?;
                self.open.truncate(start);
            }
            if self.work_left == 0 {
                break;
            }
        }
        self.pack[item] = 0;
        Ok(())
    }

    /// Each number of units that the item at `depth` could have, the most promising first.
    fn children(
        &mut self,
        depth: usize,
        unfilled: i64,
        open: Range<usize>,
        meter: &mut dyn Meter,
    ) -> Result<Vec<Child>, Halt> {
        let gaps = &self.levels[depth].gaps;
        let most_room = self.open[open.clone()].iter().map(|choice| gaps[choice.index as usize].room).max();
        let is_last_item = depth + 1 == self.levels.len();
        let fewest_units = if is_last_item { unfilled } else { 0 };
        let most_units = unfilled.min(most_room.unwrap_or(0).into());
        let mut children = Vec::new();
        for units in fewest_units..=most_units {
            let decision = Decision { depth, units, unfilled: unfilled - units };
            children.push(Child { most_saved: self.most_saved(decision, open.clone()), units });
            let work = 1 + open.len() as u64 / CHOICES_PER_WORK;
            self.work_left = self.work_left.saturating_sub(work);
            meter.spend(work)?;
        }
        children.sort_unstable_by(|a, b| b.cmp(a));
        Ok(children)
    }

    /// An upper bound on what the stores could save after the decision. It is exact once the pack is full.
    fn most_saved(&self, decision: Decision, open: Range<usize>) -> i64 {
        let saved_at_store = |choices: &[OpenChoice]| {
            let store = choices[0].store as usize;
            let narrowed = choices.iter().filter_map(|choice| self.narrow(choice, decision));
            let least_cost = narrowed.map(|narrowed| narrowed.bound.max(self.costs[store].bound)).min();
            least_cost.map_or(0, |cost| self.chain.weights[store] * (self.costs[store].without_free_pack - cost))
        };
        self.open[open].chunk_by(|a, b| a.store == b.store).map(saved_at_store).sum()
    }

    /// The choice after the decision. None if the pack no longer fits the store, or can no longer lower its cost.
    #[inline(always)]
    fn narrow(&self, choice: &OpenChoice, decision: Decision) -> Option<Narrowed> {
        let level = &self.levels[decision.depth];
        let gap = level.gaps[choice.index as usize];
        let costs = &self.chain.items[level.item];
        let shortage = i64::from(gap.shortage);
        let room = i64::from(gap.room);
        let shipped = decision.units * choice.copies;
        let choice = OpenChoice {
            cost: choice.cost - shipped.min(shortage) * costs.under + (shipped - shortage).max(0) * costs.over,
            room: choice.room - room,
            shortage: choice.shortage - shortage,
            saving: choice.saving - shortage * costs.under,
            ..*choice
        };
        let to_come = decision.unfilled * choice.copies;
        let most_saved = choice.saving.min(to_come * level.dearest_under);
        let least_overstock_cost = (to_come - choice.shortage).max(0) * level.cheapest_over;
        let bound = choice.cost - most_saved + least_overstock_cost;
        let fits = decision.units <= room && decision.unfilled <= choice.room;
        (fits && bound < self.costs[choice.store as usize].without_free_pack).then_some(Narrowed { choice, bound })
    }
}

/// The choice with every item undecided. Its gap for each item is appended to `levels`, which are in item order.
fn open_at_root(chain: &Chain, index: usize, choice: &Choice, levels: &mut [Level]) -> OpenChoice {
    let Choice { store, copies, cost, .. } = *choice;
    let mut open =
        OpenChoice { index: index as u32, store: store as u32, copies, cost, room: 0, shortage: 0, saving: 0 };
    for (item, (cell, level)) in chain.cells[store].iter().zip(levels).enumerate() {
        let room_in_store = cell.ceiling - choice.shipped[item];
        // One copy is the usual case, and division is slow.
        let room_per_copy = if copies == 1 { room_in_store } else { room_in_store / copies };
        let room = room_per_copy.min(chain.rules.most(item).into());
        let shortage = (cell.demand - choice.shipped[item]).clamp(0, room * copies);
        open.room += room;
        open.shortage += shortage;
        open.saving += shortage * chain.items[item].under;
        level.gaps.push(Gap { shortage: shortage as i32, room: room as i32 });
    }
    open
}

/// Puts the levels in the order of branching, and tells each the extreme costs of the items below it.
fn order_levels(chain: &Chain, levels: &mut [Level], random: &mut Random) {
    // The items that are most missed decide most. The noise stands in for the seed of the paper's solver.
    levels.sort_by_cached_key(|level| {
        let missed: i64 = level.gaps.iter().map(|gap| i64::from(gap.shortage)).sum();
        (-missed as f64 * random.random_range(1.0..1.5)) as i64
    });
    let mut dearest_under = 0;
    let mut cheapest_over = i64::MAX;
    for level in levels.iter_mut().rev() {
        level.dearest_under = dearest_under;
        level.cheapest_over = if cheapest_over == i64::MAX { 0 } else { cheapest_over };
        dearest_under = dearest_under.max(chain.items[level.item].under);
        cheapest_over = cheapest_over.min(chain.items[level.item].over);
    }
}
