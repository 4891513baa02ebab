//! Ruin and recreate, toward fitting some boxes into one given fleet.
//!
//! Boxes may stay outside and loads may be unbalanced, both at a penalty. A box's penalty grows while it stays outside,
//! so the awkward ones get their places first.

use prepack_race::audit::{Finding, same};
use prepack_race::{Context, Halt, audit};
use rand::prelude::*;

use super::hold::{Hold, Placed};
use super::spots::{ScoreWeights, SpotFinder};
use crate::fleet::Fleet;
use crate::model::Instance;
use crate::random::Random;

/// This many millimetres of imbalance count as much as a box of average size outside.
const IMBALANCE_PER_BOX: f64 = 60.0;

/// What each step that a box spends outside adds to its urgency.
const URGENCY_GAIN: f64 = 0.01;
/// The factor by which every box's urgency decays at each step.
const URGENCY_DECAY: f64 = 0.999;

/// The temperature at which worse states are accepted, in boxes of average size.
const TEMPERATURE: f64 = 0.05;

#[derive(Clone)]
struct State<'a> {
    holds: Vec<Hold<'a>>,
    /// The parcels that are in no hold.
    outside: Vec<usize>,
}

/// A search that can be resumed, for a way to load some boxes into one fleet.
pub(super) struct Attempt<'a> {
    instance: &'a Instance,
    state: State<'a>,
    /// For each parcel of the instance, the fraction by which its penalty has grown from staying outside.
    urgency: Vec<f64>,
    /// The parcels that are to be loaded.
    parcels: Vec<usize>,
    mean_volume: f64,
    finder: SpotFinder,
    work_spent: u64,
    /// The least penalty per box of any state so far, without urgency.
    least_penalty_per_box: f64,
}

impl<'a> Attempt<'a> {
    /// Keeps as many of the `loaded` holds as the fleet has, the fullest first. The others' boxes join those `outside`.
    pub fn new(instance: &'a Instance, mut loaded: Vec<Hold<'a>>, mut outside: Vec<usize>, fleet: &Fleet) -> Self {
        let parcels: Vec<usize> = loaded.iter().flat_map(Hold::parcels).chain(outside.iter().copied()).collect();
        let total_volume: f64 = parcels.iter().map(|&parcel| instance.parcels[parcel].volume as f64).sum();
        loaded.sort_by_key(|hold| hold.free_volume);
        let mut holds = Vec::new();
        for (container_type, &count) in fleet.iter().enumerate() {
            for _ in 0..count {
                match loaded.iter().position(|hold| hold.container_type == container_type) {
                    Some(index) => holds.push(loaded.remove(index)),
                    None => holds.push(Hold::new(instance, container_type)),
                }
            }
        }
        outside.extend(loaded.iter().flat_map(Hold::parcels));
        Self {
            instance,
            state: State { holds, outside },
            urgency: vec![0.0; instance.parcels.len()],
            mean_volume: total_volume / parcels.len() as f64,
            parcels,
            finder: SpotFinder::default(),
            work_spent: 0,
            least_penalty_per_box: f64::INFINITY,
        }
    }

    pub fn fleet(&self) -> Fleet {
        let count_of = |container_type: usize| {
            self.state.holds.iter().filter(|hold| hold.container_type == container_type).count() as u32
        };
        (0..self.instance.containers().len()).map(count_of).collect()
    }

    /// How far the attempt has stayed from success. It is 0 before its first turn, so that it gets one.
    pub fn distance(&self) -> f64 {
        if self.work_spent == 0 { 0.0 } else { self.least_penalty_per_box }
    }

    /// The work spent so far, weighted by the distance from success. The attempt with the least goes next.
    pub fn staleness(&self) -> f64 {
        self.work_spent as f64 * (self.distance() + 0.01).powi(2)
    }

    /// Searches for about `work` units, and returns the loaded holds once every box is in and every load balanced.
    pub fn advance(
        &mut self,
        work: u64,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Vec<Hold<'a>>>, Halt> {
        let started = context.work();
        let most_removals = context.settings().get("removals");
        while context.work() < started + work {
            let mut trial = self.state.clone();
            ruin(&mut trial, most_removals, random);
            let threshold = self.urgent_penalty(&self.state) - TEMPERATURE * random.random::<f64>().ln();
            if self.recreate(&mut trial, threshold, random, context)? && self.urgent_penalty(&trial) <= threshold {
                self.state = trial;
            }
            audit!(self.audit());
            let penalty = self.state.penalty(|parcel| self.box_penalty(parcel));
            self.least_penalty_per_box = self.least_penalty_per_box.min(penalty / self.parcels.len() as f64);
            if penalty == 0.0 {
                return Ok(Some(self.state.holds.iter().filter(|hold| !hold.boxes.is_empty()).cloned().collect()));
            }
            self.update_urgency();
            context.spend(1 + self.parcels.len() as u64 / 20)?;
        }
        self.work_spent += context.work() - started;
        Ok(None)
    }

    fn update_urgency(&mut self) {
        for &parcel in &self.parcels {
            self.urgency[parcel] *= URGENCY_DECAY;
        }
        for &parcel in &self.state.outside {
            self.urgency[parcel] += URGENCY_GAIN;
        }
    }

    /// Checks that each box is in exactly one place.
    fn audit(&self) -> Finding {
        let mut found: Vec<usize> = self.state.holds.iter().flat_map(Hold::parcels).collect();
        found.extend(&self.state.outside);
        found.sort_unstable();
        let mut expected = self.parcels.clone();
        expected.sort_unstable();
        same("the boxes inside and outside", &found, &expected)
    }

    /// The penalty for leaving a box outside, by its volume alone.
    fn box_penalty(&self, parcel: usize) -> f64 {
        0.1 + self.instance.parcels[parcel].volume as f64 / self.mean_volume
    }

    fn urgent_box_penalty(&self, parcel: usize) -> f64 {
        self.box_penalty(parcel) * (1.0 + self.urgency[parcel])
    }

    /// The penalty that the search minimises, which counts each box's urgency.
    fn urgent_penalty(&self, state: &State<'_>) -> f64 {
        state.penalty(|parcel| self.urgent_box_penalty(parcel))
    }

    /// Puts each box that is outside into its best spot. Gives up, with false, once the penalty must pass `threshold`.
    fn recreate(
        &mut self,
        state: &mut State<'_>,
        threshold: f64,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<bool, Halt> {
        let weights = ScoreWeights::random(random);
        let order = self.insertion_order(&state.outside, random);
        state.outside.clear();
        let mut penalty = 0.0;
        for RankedParcel { parcel, .. } in order {
            let best_in_each_hold = state
                .holds
                .iter()
                .enumerate()
                .filter_map(|(index, hold)| Some((index, self.finder.best_spot(hold, parcel, weights, random)?)));
            match best_in_each_hold.max_by(|(_, a), (_, b)| a.score.total_cmp(&b.score)) {
                Some((index, spot)) => state.holds[index].put(spot.placed),
                None => {
                    penalty += self.urgent_box_penalty(parcel);
                    state.outside.push(parcel);
                }
            }
            context.spend(self.finder.take_work())?;
            if penalty > threshold {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Sorts parcels from large to small, by a random measure of size with noise. Fragile ones tend to come later.
    fn insertion_order(&self, parcels: &[usize], random: &mut Random) -> Vec<RankedParcel> {
        let noise = 2.0 * random.random::<f64>().powi(2);
        let measure = random.random_range(0..4);
        let fragile_factor = random.random_range(0.2..1.0);
        let rank = |&index: &usize| {
            let parcel = &self.instance.parcels[index];
            let footprint = |extents: &[i32; 3]| f64::from(extents[0]) * f64::from(extents[1]);
            let size = match measure {
                0 => parcel.orientations.iter().map(footprint).fold(f64::INFINITY, f64::min),
                1 => parcel.weight as f64 * parcel.volume as f64,
                _ => self.urgent_box_penalty(index),
            };
            let mut priority = size * (1.0 + noise * random.random::<f64>());
            if parcel.fragile {
                priority *= fragile_factor;
            }
            RankedParcel { priority, parcel: index }
        };
        let mut order: Vec<RankedParcel> = parcels.iter().map(rank).collect();
        order.sort_unstable_by(|a, b| b.priority.total_cmp(&a.priority));
        order
    }
}

#[derive(Clone, Copy)]
struct RankedParcel {
    priority: f64,
    parcel: usize,
}

impl State<'_> {
    /// The penalties of the boxes outside, plus that of the loads' imbalance. It is 0 only for a valid loading.
    fn penalty(&self, box_penalty: impl Fn(usize) -> f64) -> f64 {
        let outside: f64 = self.outside.iter().map(|&parcel| box_penalty(parcel)).sum();
        outside + self.holds.iter().map(Hold::imbalance).sum::<f64>() / IMBALANCE_PER_BOX
    }
}

/// Takes boxes out of a hold or two: those nearest a random box as seen from above, or else any at random.
fn ruin(state: &mut State<'_>, most_removals: usize, random: &mut Random) {
    for _ in 0..random.random_range(1..=2) {
        let Some(hold) = state.holds.iter_mut().filter(|hold| !hold.boxes.is_empty()).choose(random) else {
            return;
        };
        let centre = hold.boxes[random.random_range(0..hold.boxes.len())];
        let is_scattered = random.random_bool(0.25);
        let mut rank = |placed: &Placed| if is_scattered { random.random() } else { doubled_distance(placed, &centre) };
        let mut chosen: Vec<(i32, usize)> = hold.boxes.iter().map(|placed| (rank(placed), placed.parcel)).collect();
        chosen.sort_unstable();
        chosen.truncate(random.random_range(1..=most_removals));
        hold.take_out(|placed| chosen.iter().any(|&(_, parcel)| parcel == placed.parcel), &mut state.outside);
    }
}

/// Twice the Manhattan distance between the centres of two boxes, along `x` and `y`.
fn doubled_distance(a: &Placed, b: &Placed) -> i32 {
    (0..2).map(|axis| (a.min[axis] + a.max[axis] - b.min[axis] - b.max[axis]).abs()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_audit_catches_a_lost_box() {
        let instance = crate::generate(3, 1).unwrap();
        let mut attempt = Attempt::new(&instance, Vec::new(), vec![0, 1, 2], &vec![1]);
        assert_eq!(attempt.audit(), Ok(()));
        attempt.state.outside.pop();
        assert!(attempt.audit().is_err());
    }
}
