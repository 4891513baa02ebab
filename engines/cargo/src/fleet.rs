//! Which collections of containers could hold some boxes, judged by volume, by weight and by what fits where.

use std::collections::BTreeMap;

use prepack_race::Fault;

use crate::model::{Instance, Parcel};
use crate::scaled;

/// A search for fleets gives up after this many steps.
const MOST_STEPS: u32 = 200_000;

/// How many containers of each type.
pub(crate) type Fleet = Vec<u32>;

/// The boxes that fit only some types need that much room in those types.
struct Need {
    types: u32,
    volume: i64,
    weight: i64,
}

pub(crate) struct Fleets<'a> {
    instance: &'a Instance,
    needs: Vec<Need>,
    available: Fleet,
    most_containers: u32,
    volumes: Vec<i64>,
    steps: u32,
}

impl<'a> Fleets<'a> {
    /// For these boxes, with `available` containers of each type.
    pub fn new(instance: &'a Instance, parcels: impl Iterator<Item = &'a Parcel>, available: Fleet) -> Self {
        let (mut classes, mut count) = (BTreeMap::from([(u32::MAX, (0, 0))]), 0);
        for parcel in parcels {
            let class = classes.entry(parcel.fits).or_default();
            (*class, count) = ((class.0 + parcel.volume, class.1 + parcel.weight), count + 1);
        }
        let need = |&types: &u32| {
            let confined = classes.iter().filter(|&(own, _)| own & !types == 0).map(|(_, class)| class);
            Need {
                types,
                volume: confined.clone().map(|class| class.0).sum(),
                weight: confined.map(|class| class.1).sum(),
            }
        };
        let volumes = instance.containers().iter().map(|container| container.volume()).collect();
        Self {
            instance,
            needs: classes.keys().rev().take(64).map(need).collect(),
            available,
            most_containers: count,
            volumes,
            steps: 0,
        }
    }

    /// For all boxes and containers.
    pub fn of_all(instance: &'a Instance) -> Self {
        Self::new(instance, instance.parcels.iter(), stock(instance))
    }

    pub fn cost(&self, fleet: &Fleet) -> i64 {
        fleet.iter().zip(&self.instance.costs).map(|(&count, cost)| i64::from(count) * cost).sum()
    }

    /// At least what it costs to complete `fleet` with types from `next` on; none if that is impossible.
    fn shortfall(&self, fleet: &Fleet, next: usize) -> Option<i64> {
        let mut most = 0;
        for need in &self.needs {
            let types = || (0..fleet.len()).filter(|&index| need.types >> index & 1 == 1);
            for (wanted, each) in [(need.volume, &self.volumes), (need.weight, &self.instance.max_weights)] {
                let missing = i128::from(wanted)
                    - types().map(|index| i128::from(fleet[index]) * i128::from(each[index])).sum::<i128>();
                let open = types().filter(|&index| index >= next && self.available[index] > 0 && each[index] > 0);
                if missing > 0 {
                    let price = |index: usize| {
                        (missing * i128::from(self.instance.costs[index]) / i128::from(each[index]))
                            .max(self.instance.costs[index].into())
                    };
                    most = most.max(open.map(price).min()?.min(i64::MAX.into()) as i64);
                }
            }
        }
        Some(most)
    }

    /// Shows `visit` every sufficient fleet that costs less than `limit`, which it may lower. Says whether it finished.
    fn search(
        &mut self,
        fleet: &mut Fleet,
        next: usize,
        limit: &mut i64,
        visit: &mut dyn FnMut(&Fleet, i64) -> i64,
    ) -> bool {
        self.steps += 1;
        let cost = self.cost(fleet);
        if self.shortfall(fleet, next).is_none_or(|more| cost.saturating_add(more) >= *limit) {
            return true;
        } else if next == fleet.len() {
            *limit = visit(fleet, cost).min(*limit);
            return true;
        }
        let (mut finished, most) = (true, self.available[next].min(self.most_containers - fleet.iter().sum::<u32>()));
        for count in 0..=most {
            fleet[next] = count;
            if self.cost(fleet) >= *limit || !finished {
                break;
            }
            finished = self.steps < MOST_STEPS && self.search(fleet, next + 1, limit, visit);
        }
        fleet[next] = 0;
        finished
    }

    /// A bound on the cost of any sufficient fleet that costs `lowest` or more; none if there is no such fleet.
    pub fn least_from(&mut self, lowest: i64) -> Option<i64> {
        let (mut empty, mut least) = (vec![0; self.available.len()], i64::MAX);
        self.steps = MOST_STEPS - MOST_STEPS / (1 + self.needs.len() as u32 / 4);
        match self.search(&mut empty, 0, &mut least, &mut |_, cost| if cost >= lowest { cost } else { i64::MAX }) {
            true => (least < i64::MAX).then_some(least),
            false => self.shortfall(&empty, 0).map(|cost| cost.max(lowest)),
        }
    }

    /// Sufficient fleets of at most `most` containers that cost less than `limit`, the dearest first, and whether that
    /// is all of them.
    pub fn cheaper_than(&mut self, mut limit: i64, most: u32) -> (Vec<Fleet>, bool) {
        let mut found = Vec::new();
        (self.steps, self.most_containers) = (MOST_STEPS - 5_000, self.most_containers.min(most));
        let is_all = self.search(&mut vec![0; self.available.len()], 0, &mut limit, &mut |fleet, _| {
            found.push(fleet.clone());
            i64::MAX
        });
        found.sort_by_key(|fleet| -self.cost(fleet));
        (found, is_all)
    }
}

/// The containers of each type that a plan could use.
pub(crate) fn stock(instance: &Instance) -> Fleet {
    let boxes = instance.parcels.len() as u32;
    instance.containers().iter().map(|container| container.count.unwrap_or(boxes).min(boxes)).collect()
}

pub(crate) fn bound(instance: &Instance) -> Result<i64, Fault> {
    let mut unplaceable: Vec<&Parcel> = instance.parcels.iter().filter(|parcel| parcel.fits == 0).collect();
    unplaceable.dedup_by_key(|parcel| parcel.kind);
    let reasons: Vec<String> = unplaceable.iter().map(|parcel| why_unplaceable(instance, parcel)).collect();
    if !reasons.is_empty() {
        return Err(Fault::new(reasons.join("; ")));
    }
    let too_few = || Fault::new("the containers' counts leave too little volume or weight for the boxes");
    Fleets::of_all(instance).least_from(scaled::bound(instance)).ok_or_else(too_few)
}

fn why_unplaceable(instance: &Instance, parcel: &Parcel) -> String {
    let (own, containers) = (&instance.definition().boxes[parcel.kind], instance.containers().iter());
    let roomy = containers.filter(|container| {
        container.count != Some(0) && parcel.orientations.iter().any(|&extents| container.holds(extents))
    });
    let [length, width, height] = own.size;
    let reason = match roomy.map(|container| container.max_weight).max() {
        Some(limit) if own.weight <= limit => "its centre of gravity is too high, whatever is loaded beside it".into(),
        Some(limit) => {
            format!("it weighs {}, and no container that is large enough takes more than {limit}", own.weight)
        }
        None => format!("at {length} x {width} x {height} mm it is too large in every orientation that it allows"),
    };
    format!("box {:?} (number {}, counting from 0) fits no container: {reason}", own.name, parcel.kind)
}
