//! Annealing on what the slots hold, for each promising number of plates.
//!
//! Plates that share no item do not affect each other, so a move is priced only on those that it is linked to.

use std::collections::BTreeMap;
use std::ops::Range;

use prepack_race::Halt;
use rand::prelude::*;

use super::construction::Construction;
use super::order::{MOST_PLATES, Order, Printing};
use super::sheets::{OPERATIONS_PER_WORK, Sheets};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::Random;

const OPERATIONS_PER_MOVE: u64 = 150;
const MOVES_PER_STAGE: usize = 200;

/// Each cooling is this much longer than the last, up to the longest. Many short ones from the construction do better
/// than going on from the best plates.
const ADDED_WORK: u64 = 1_000;
const LONGEST_RUN: u64 = 100_000;

/// The first temperature, as a part of one slot's share of the sheets, and the part of it that is left at the end.
const HOT: Range<f64> = 0.03..0.08;
const COOLING: f64 = 0.3;

pub(crate) struct Annealer {
    pub order: Order,
    construction: Construction,
    /// The least cost for each number of plates that has been tried.
    best: BTreeMap<usize, i64>,
}

impl Annealer {
    pub fn new(order: Order) -> Self {
        Self { construction: Construction::new(&order, order.most_plates), order, best: BTreeMap::new() }
    }

    /// One cooling, with the best number of plates so far or one near it.
    pub fn run(&mut self, earlier_runs: u32, random: &mut Random, meter: &mut dyn Meter) -> Result<Printing, Halt> {
        let (order, plates) = (&self.order, self.choose_plates(random));
        let constructed = self.construction.printing(order, plates, random);
        if plates > MOST_PLATES {
            return meter.spend((order.demand.len() * plates) as u64 / 20).map(|()| constructed);
        }
        let mut state = State::new(order, self.construction.slots(order, plates));
        let mut best = (state.total, state.slots.clone(), state.sheets.clone());

        let scale = state.total / (plates * order.slots) as f64;
        let hot = scale * random.random_range(HOT);
        let cold = hot * COOLING;
        let (work, mut spent) = (LONGEST_RUN.min(ADDED_WORK * (1 + u64::from(earlier_runs))), 0);
        while spent < work {
            let temperature = hot + (cold - hot) * spent as f64 / work as f64;
            for _ in 0..MOVES_PER_STAGE {
                if state.step(temperature, random) && state.total < best.0 - 1e-3 {
                    best = (state.total, state.slots.clone(), state.sheets.clone());
                }
            }
            let more = 1 + std::mem::take(&mut state.programme.operations) / OPERATIONS_PER_WORK;
            spent += more;
            meter.spend(more)?;
        }
        let found = std::cmp::min_by_key(order.rounded(best.1, &best.2, random), constructed, |own| own.cost);
        self.best.entry(plates).and_modify(|known| *known = found.cost.min(*known)).or_insert(found.cost);
        Ok(found)
    }

    fn choose_plates(&self, random: &mut Random) -> usize {
        let (order, most) = (&self.order, self.order.most_plates.min(MOST_PLATES));
        let all = order.fewest_plates()..=most;
        let Some((&plates, &best)) = self.best.iter().min_by_key(|own| own.1) else {
            let cost = |plates: usize| Some((order.cost(plates, self.construction.sheets(plates)?), plates));
            let costs = (order.fewest_plates()..=order.most_plates).rev().filter_map(cost);
            return costs.min_by_key(|own| own.0).map_or(order.fewest_plates(), |own| own.1);
        };
        let other = plates.saturating_add_signed([-2, -1, -1, -1, 1, 1, 1, 2, 0, 0, 0, 0][random.random_range(0..12)]);
        // A number that has fallen short by much, in plates' costs, is seldom tried again.
        let lag = self.best.get(&other).map_or(0.0, |own| (own - best) as f64 / order.plate_cost.max(1) as f64);
        let is_open = all.contains(&other)
            && self.construction.sheets(other).is_some()
            && order.least_cost(other) < best
            && random.random_bool((-lag).exp());
        if is_open { other } else { plates }
    }
}

struct State<'a> {
    order: &'a Order,
    /// Item by plate.
    slots: Grid<u32>,
    /// The item in each slot, plate after plate.
    held: Vec<usize>,
    /// For each item, a bit for each plate that holds it.
    plates: Vec<u64>,
    sheets: Vec<f64>,
    total: f64,
    programme: Sheets,
    /// The slots that the move has changed, with what they held.
    changes: Vec<(usize, usize)>,
    linked: (Vec<usize>, Vec<usize>),
}

impl<'a> State<'a> {
    fn new(order: &'a Order, slots: Grid<u32>) -> Self {
        let (count, items) = (slots[0].len(), || 0..order.demand.len());
        let of_plate =
            |plate: usize| items().flat_map(|item| vec![item; slots[item][plate] as usize]).collect::<Vec<_>>();
        let bits = |item: usize| (0..count).map(|plate| u64::from(slots[item][plate] > 0) << plate).sum();
        let (held, plates) = ((0..count).flat_map(of_plate).collect(), items().map(bits).collect());
        let (programme, changes, linked) = Default::default();
        let mut state =
            Self { order, slots, held, plates, sheets: vec![0.0; count], total: 0.0, programme, changes, linked };
        state.price(u64::MAX >> (64 - count), f64::INFINITY);
        state
    }

    fn put(&mut self, slot: usize, item: usize) -> usize {
        let (plate, before) = (slot / self.order.slots, std::mem::replace(&mut self.held[slot], item));
        self.slots[before][plate] -= 1;
        self.slots[item][plate] += 1;
        self.plates[before] &= !(u64::from(self.slots[before][plate] == 0) << plate);
        self.plates[item] |= 1 << plate;
        before
    }

    fn change(&mut self, slot: usize, item: usize) -> usize {
        let before = self.put(slot, item);
        self.changes.push((slot, before));
        before
    }

    /// Makes a random move if the annealing accepts it.
    fn step(&mut self, temperature: f64, random: &mut Random) -> bool {
        self.changes.clear();
        self.programme.operations += OPERATIONS_PER_MOVE;
        self.propose(random);
        let is_covered = self.changes.iter().all(|&(_, item)| self.plates[item] != 0);
        let touched =
            self.changes.iter().fold(0, |all, &(slot, item)| all | 1 << (slot / self.order.slots) | self.plates[item]);
        let allowance = -temperature * f64::from((1.0 - random.random::<f32>()).ln());
        if is_covered && touched != 0 && self.price(touched, allowance) {
            return true;
        }
        while let Some((slot, item)) = self.changes.pop() {
            self.put(slot, item);
        }
        false
    }

    fn propose(&mut self, random: &mut Random) {
        let (slot, count) = (random.random_range(0..self.held.len()), self.order.demand.len());
        let (item, kind) = (self.held[slot], random.random_range(0..10));
        // Items of about the same demand are the likeliest to fit in each other's place.
        let other = match random.random_bool(0.5) {
            true => (item + count + random.random_range(0..7)).saturating_sub(3) % count,
            false => random.random_range(0..count),
        };
        if other == item {
            return;
        }
        if kind == 0 {
            // The two trade all their slots.
            for slot in 0..self.held.len() {
                if [item, other].contains(&self.held[slot]) {
                    self.change(slot, item + other - self.held[slot]);
                }
            }
            return;
        }
        let (theirs, is_last) = (
            self.slot_of(other, random),
            self.plates[item].is_power_of_two() && self.slots[item][slot / self.order.slots] == 1,
        );
        self.change(slot, other);
        match kind {
            // One gets a slot of the other's.
            1..4 if !is_last => {}
            // They swap a slot each.
            1..7 => drop(self.change(theirs, item)),
            // The one that lost a slot takes any other.
            7..9 => {
                let third = self.change(random.random_range(0..self.held.len()), item);
                if self.plates[third] == 0 {
                    self.change(theirs, third);
                }
            }
            // The one that gained a slot gives up another.
            _ => drop(self.change(theirs, if is_last { item } else { random.random_range(0..count) })),
        }
    }

    fn slot_of(&self, item: usize, random: &mut Random) -> usize {
        let mut plates = self.plates[item];
        (0..random.random_range(0..plates.count_ones())).for_each(|_| plates &= plates - 1);
        let first = plates.trailing_zeros() as usize * self.order.slots;
        first + self.held[first..].iter().position(|&own| own == item).unwrap_or(0)
    }

    /// Sets the sheets of these plates and of all that they are linked to, unless that adds `allowance` or more.
    fn price(&mut self, mut open: u64, allowance: f64) -> bool {
        let ((plates, items), slots, mut seen) = (&mut self.linked, self.order.slots, 0_u64);
        plates.clear();
        while open != 0 {
            let plate = open.trailing_zeros() as usize;
            seen |= 1 << plate;
            plates.push(plate);
            open =
                self.held[plate * slots..][..slots].iter().fold(open, |open, &item| open | self.plates[item]) & !seen;
        }
        items.clear();
        items.extend((0..self.plates.len()).filter(|&item| self.plates[item] & seen != 0));
        self.programme.clear(plates.len(), items.len());
        for (place, &item) in items.iter().enumerate() {
            self.programme.require(place, self.order.demand[item], plates.iter().map(|&plate| self.slots[item][plate]));
        }
        let before: f64 = plates.iter().map(|&plate| self.sheets[plate]).sum();
        let Some(after) = self.programme.solve(before + allowance) else { return false };
        plates.iter().zip(self.programme.sheets()).for_each(|(&plate, &sheets)| self.sheets[plate] = sheets);
        self.total += after - before;
        true
    }
}
