//! The search's first plan: a greedy loading, container by container, repaired by ruin and recreate if need be.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::attempt::Attempt;
use super::hold::Hold;
use super::spots::{ScoreWeights, SpotFinder};
use crate::fleet::{Fleet, stock};
use crate::model::Instance;
use crate::random::Random;

/// A container is closed after this many boxes in a row found no place in it.
const PATIENCE: usize = 60;

/// While more boxes than this are left, the type of the previous container is mostly taken again, to save work.
const MANY_BOXES: usize = 1_000;

/// Even while many boxes are left, every type is tried once in this many containers.
const CONTAINERS_PER_COMPARISON: usize = 16;

/// Returns holds that carry every box. It starts again, with more work for the repair, until it has them.
pub(super) fn build<'a>(
    instance: &'a Instance,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Vec<Hold<'a>>, Halt> {
    let mut repair_work = 5_000;
    loop {
        let mut greedy = Greedy::new(instance);
        greedy.run(random, context)?;
        if greedy.stranded.is_empty() {
            return Ok(greedy.holds);
        }
        let fleet = greedy.fleet_for_repair(random);
        let mut repair = Attempt::new(instance, greedy.holds, greedy.stranded, &fleet);
        if let Some(holds) = repair.advance(repair_work, random, context)? {
            return Ok(holds);
        }
        repair_work += repair_work / 2;
    }
}

/// One greedy pass, in which every load stays balanced throughout.
struct Greedy<'a> {
    instance: &'a Instance,
    finder: SpotFinder,
    /// The containers that are still free.
    available: Fleet,
    /// The parcels that are still to load, the hardest first.
    waiting: Vec<usize>,
    holds: Vec<Hold<'a>>,
    /// The parcels that could not start a load, for want of containers or of ballast.
    stranded: Vec<usize>,
}

impl<'a> Greedy<'a> {
    fn new(instance: &'a Instance) -> Self {
        // Boxes that fit few types come first, and then large ones. A fragile box counts as smaller, to go on top.
        let mut waiting: Vec<usize> = (0..instance.parcels.len()).collect();
        waiting.sort_by_key(|&index| {
            let parcel = &instance.parcels[index];
            let size = if parcel.fragile { parcel.volume / 3 } else { parcel.volume };
            (parcel.fitting_types.count_ones().min(3), -size)
        });
        let finder = SpotFinder::default();
        Self { instance, finder, available: stock(instance), waiting, holds: Vec::new(), stranded: Vec::new() }
    }

    /// Fills one container of each type, keeps the one that costs least for the volume that it holds, and repeats.
    fn run(&mut self, random: &mut Random, context: &mut Context<Instance>) -> Result<(), Halt> {
        let cost_per_volume =
            |hold: &Hold<'_>| (hold.cost() + 1) as f64 / (hold.container.volume() - hold.free_volume) as f64;
        while let Some(&hardest) = self.waiting.first() {
            let mut best: Option<Hold<'a>> = None;
            for container_type in self.types_to_try(hardest) {
                let hold = self.fill(container_type, random, context)?;
                let is_best = best.as_ref().is_none_or(|best| cost_per_volume(&hold) < cost_per_volume(best));
                if !hold.boxes.is_empty() && is_best {
                    best = Some(hold);
                }
            }
            match best {
                Some(hold) => {
                    self.waiting.retain(|&parcel| hold.parcels().all(|loaded| loaded != parcel));
                    self.available[hold.container_type] -= 1;
                    self.holds.push(hold);
                }
                None => self.stranded.push(self.waiting.remove(0)),
            }
        }
        Ok(())
    }

    /// The types of container to compare for a load that begins with `parcel`.
    fn types_to_try(&self, parcel: usize) -> Vec<usize> {
        let can_take = |container_type: usize| {
            self.available[container_type] > 0 && self.instance.parcels[parcel].fits(container_type)
        };
        let may_repeat = self.waiting.len() > MANY_BOXES
            && !self.holds.len().is_multiple_of(CONTAINERS_PER_COMPARISON)
            && self.stranded.is_empty();
        match self.holds.last() {
            Some(previous) if may_repeat && can_take(previous.container_type) => vec![previous.container_type],
            _ => (0..self.available.len()).filter(|&container_type| can_take(container_type)).collect(),
        }
    }

    /// Fills a container with waiting boxes, in order. It stays empty if the first of them finds no spot.
    fn fill(
        &mut self,
        container_type: usize,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Hold<'a>, Halt> {
        let mut hold = Hold::new(self.instance, container_type);
        let weights = ScoreWeights::random_balanced(random);
        let mut failures = 0;
        let mut next = 0;
        while next < self.waiting.len() && failures < PATIENCE {
            match self.finder.best_spot(&hold, self.waiting[next], weights, random) {
                Some(spot) => {
                    hold.put(spot.placed);
                    failures = 0;
                }
                None => failures += 1,
            }
            // In a long list, a failure skips ahead to smaller boxes.
            next += 1 + failures * self.waiting.len() / (10 * PATIENCE);
            context.spend(self.finder.take_work())?;
            if hold.boxes.is_empty() {
                break;
            }
        }
        Ok(hold)
    }

    /// The containers in use, and for each stranded box one more of a random type that it fits, while stock lasts.
    fn fleet_for_repair(&self, random: &mut Random) -> Fleet {
        let stock = stock(self.instance);
        let mut fleet = vec![0; stock.len()];
        for hold in &self.holds {
            fleet[hold.container_type] += 1;
        }
        for &parcel in &self.stranded {
            let can_add = |&container_type: &usize| {
                fleet[container_type] < stock[container_type] && self.instance.parcels[parcel].fits(container_type)
            };
            if let Some(container_type) = (0..fleet.len()).filter(can_add).choose(random) {
                fleet[container_type] += 1;
            }
        }
        fleet
    }
}
