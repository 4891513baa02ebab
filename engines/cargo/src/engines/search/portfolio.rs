//! The attempts that are under way to make a plan cheaper: which to start, which to drop, and which runs next.
//!
//! Each [`Attempt`] tries to fit the boxes of a few of the plan's holds into a cheaper fleet.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::attempt::Attempt;
use super::hold::{Hold, total_cost};
use crate::fleet::{Fleet, FleetSearch, stock};
use crate::model::Instance;
use crate::random::Random;

/// The work that an attempt gets at a time.
const WORK_PER_TURN: u64 = 2_000;

/// The most attempts that are kept going.
const MOST_ATTEMPTS: usize = 40;

/// An attempt, with the holds that it would replace.
struct Repacking<'a> {
    /// Indices into the plan's holds, in increasing order.
    replaced: Vec<usize>,
    attempt: Attempt<'a>,
}

/// The attempts on one plan. It must be cleared when the plan changes.
pub(super) struct Portfolio<'a> {
    instance: &'a Instance,
    repackings: Vec<Repacking<'a>>,
}

impl<'a> Portfolio<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, repackings: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.repackings.is_empty()
    }

    pub fn clear(&mut self) {
        self.repackings.clear();
    }

    /// Starts attempts on a few of the plan's holds. To make room, it drops those that are farthest from success.
    pub fn start_attempts(
        &mut self,
        plan: &[Hold<'a>],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        let replaced = choose_holds(plan, context.settings().get("containers"), random);
        let holds: Vec<Hold<'a>> = replaced.iter().map(|&index| plan[index].clone()).collect();
        let mut available = stock(self.instance);
        for hold in holds_except(plan, &replaced) {
            available[hold.container_type] -= 1;
        }
        let parcels = holds.iter().flat_map(Hold::parcels).map(|parcel| &self.instance.parcels[parcel]);
        let mut fleet_search = FleetSearch::new(self.instance, parcels, available);
        let mut fleets = fleet_search.cheaper_than(total_cost(&holds), holds.len() as u32 + 2).fleets;
        context.spend(50 + 5 * fleets.len() as u64)?;
        fleets.retain(|fleet| !self.is_under_way(&replaced, fleet));

        let new_attempts = if self.is_empty() { 6 } else { 2 };
        self.repackings.sort_by(|a, b| a.attempt.distance().total_cmp(&b.attempt.distance()));
        self.repackings.truncate(MOST_ATTEMPTS - new_attempts);
        for fleet in most_promising(fleets, new_attempts, random) {
            let attempt = Attempt::new(self.instance, holds.clone(), Vec::new(), &fleet);
            self.repackings.push(Repacking { replaced: replaced.clone(), attempt });
        }
        Ok(())
    }

    fn is_under_way(&self, replaced: &[usize], fleet: &Fleet) -> bool {
        self.repackings.iter().any(|repacking| repacking.replaced == replaced && repacking.attempt.fleet() == *fleet)
    }

    /// Gives the least stale attempt a turn. If it succeeds, returns the cheaper plan.
    pub fn run_turn(
        &mut self,
        plan: &[Hold<'a>],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Vec<Hold<'a>>>, Halt> {
        let next = self.repackings.iter_mut().min_by(|a, b| a.attempt.staleness().total_cmp(&b.attempt.staleness()));
        let Some(Repacking { replaced, attempt }) = next else { return Ok(None) };
        let Some(new_holds) = attempt.advance(WORK_PER_TURN, random, context)? else { return Ok(None) };
        Ok(Some(holds_except(plan, replaced).cloned().chain(new_holds).collect()))
    }
}

fn holds_except<'p, 'a>(plan: &'p [Hold<'a>], indices: &[usize]) -> impl Iterator<Item = &'p Hold<'a>> {
    plan.iter().enumerate().filter(|(index, _)| !indices.contains(index)).map(|(_, hold)| hold)
}

/// The sorted indices of up to `most` holds to repack. Emptier holds are chosen more often.
fn choose_holds(plan: &[Hold<'_>], most: usize, random: &mut Random) -> Vec<usize> {
    let takes_all = plan.len() <= most && random.random_bool(0.8);
    let count = if takes_all { plan.len() } else { random.random_range(1..=most) };
    let noisy_fills: Vec<f64> = plan.iter().map(|hold| hold.fill() + 0.4 * random.random::<f64>()).collect();
    let mut indices: Vec<usize> = (0..plan.len()).collect();
    indices.sort_by(|&a, &b| noisy_fills[a].total_cmp(&noisy_fills[b]));
    indices.truncate(count);
    indices.sort_unstable();
    indices
}

/// Picks up to `count` of the `fleets`, which come dearest first, with noise.
///
/// A dearer fleet is likelier to take the boxes. But one of fewer, larger containers packs tighter, so it is worth
/// trying from further down the list.
fn most_promising(fleets: Vec<Fleet>, count: usize, random: &mut Random) -> Vec<Fleet> {
    let mut rated = Vec::new();
    for (rank, fleet) in fleets.into_iter().enumerate() {
        let containers: u32 = fleet.iter().sum();
        let difficulty = (1 + rank) as f64 * 2.5_f64.powi(containers as i32) * random.random_range(1.0..3.0);
        rated.push((difficulty, fleet));
    }
    rated.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    rated.into_iter().take(count).map(|(_, fleet)| fleet).collect()
}
