//! The state of the annealing on an order's plates: what each slot holds, and the moves that change it.
//!
//! Plates that share no item do not affect each other, so a move is priced only on the plates that it is linked to.

use rand::prelude::*;

use super::order::Order;
use super::sheets::Sheets;
use crate::grid::Grid;
use crate::packs::Random;

/// The operations that a move takes beside its linear programme.
const OPERATIONS_PER_MOVE: u64 = 150;

/// Plates that cover an order, with their fewest sheets in real numbers. Slots are numbered plate after plate.
pub(super) struct Layout<'a> {
    order: &'a Order,
    /// Each item's slots on each plate.
    pub slots: Grid<u32>,
    /// The item in each slot.
    item_in: Vec<usize>,
    /// For each item, a bit for each plate that holds it.
    plates_of: Vec<u64>,
    /// Each plate's sheets.
    pub sheets: Vec<f64>,
    pub total_sheets: f64,
    programme: Sheets,
    /// What the present move has changed, so that it can be undone.
    replaced: Vec<Replaced>,
    /// Scratch: the plates and the items of the linear programme.
    linked_plates: Vec<usize>,
    linked_items: Vec<usize>,
}

/// A slot that a move has changed, and the item that it held before.
struct Replaced {
    slot: usize,
    item: usize,
}

impl<'a> Layout<'a> {
    pub fn new(order: &'a Order, slots: Grid<u32>) -> Self {
        let plate_count = slots[0].len();
        let mut item_in = Vec::new();
        let mut plates_of = vec![0; order.demand.len()];
        for plate in 0..plate_count {
            for (item, plates) in plates_of.iter_mut().enumerate() {
                item_in.extend(std::iter::repeat_n(item, slots[item][plate] as usize));
                *plates |= u64::from(slots[item][plate] > 0) << plate;
            }
        }
        let mut layout = Self {
            order,
            slots,
            item_in,
            plates_of,
            sheets: vec![0.0; plate_count],
            total_sheets: 0.0,
            programme: Sheets::default(),
            replaced: Vec::new(),
            linked_plates: Vec::new(),
            linked_items: Vec::new(),
        };
        let all_plates = u64::MAX >> (64 - plate_count);
        layout.update_sheets(all_plates, f64::INFINITY);
        layout
    }

    /// The units of work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        self.programme.take_work()
    }

    /// Makes a random move if the Metropolis rule accepts it, and says whether it did.
    pub fn try_move(&mut self, temperature: f64, random: &mut Random) -> bool {
        self.replaced.clear();
        self.programme.count_operations(OPERATIONS_PER_MOVE);
        self.make_random_move(random);
        let is_covered = self.replaced.iter().all(|replaced| self.plates_of[replaced.item] != 0);
        let mut touched_plates = 0;
        for replaced in &self.replaced {
            touched_plates |= 1 << self.plate_of(replaced.slot) | self.plates_of[replaced.item];
        }
        let accepted_rise = -temperature * f64::from((1.0 - random.random::<f32>()).ln());
        if is_covered && touched_plates != 0 && self.update_sheets(touched_plates, accepted_rise) {
            return true;
        }
        while let Some(Replaced { slot, item }) = self.replaced.pop() {
            self.put(slot, item);
        }
        false
    }

    fn plate_of(&self, slot: usize) -> usize {
        slot / self.order.slots
    }

    /// Puts the item in the slot, and returns the item that was there.
    fn put(&mut self, slot: usize, item: usize) -> usize {
        let plate = self.plate_of(slot);
        let before = std::mem::replace(&mut self.item_in[slot], item);
        self.slots[before][plate] -= 1;
        self.slots[item][plate] += 1;
        self.plates_of[before] &= !(u64::from(self.slots[before][plate] == 0) << plate);
        self.plates_of[item] |= 1 << plate;
        before
    }

    /// [`Self::put`] as a part of the present move, which can be undone.
    fn replace(&mut self, slot: usize, item: usize) -> usize {
        let before = self.put(slot, item);
        self.replaced.push(Replaced { slot, item: before });
        before
    }

    /// Gives a random slot to another item, the gainer. Most kinds of move then make up for that to the loser.
    fn make_random_move(&mut self, random: &mut Random) {
        let slot = random.random_range(0..self.item_in.len());
        let kind = random.random_range(0..10);
        let loser = self.item_in[slot];
        let gainer = self.random_partner(loser, random);
        if gainer == loser {
            return;
        }
        if kind == 0 {
            return self.swap_all_slots(loser, gainer);
        }
        let gainers_slot = self.random_slot_of(gainer, random);
        let is_only_slot = self.plates_of[loser].is_power_of_two() && self.slots[loser][self.plate_of(slot)] == 1;
        self.replace(slot, gainer);
        match kind {
            // The loser gets nothing back.
            1..4 if !is_only_slot => {}
            // The two items swap a slot each.
            1..7 => {
                self.replace(gainers_slot, loser);
            }
            // The loser takes any slot. If that leaves a third item with none, it gets one of the gainer's.
            7..9 => {
                let third = self.replace(random.random_range(0..self.item_in.len()), loser);
                if self.plates_of[third] == 0 {
                    self.replace(gainers_slot, third);
                }
            }
            // The gainer gives up another slot.
            _ => {
                let taker = if is_only_slot { loser } else { random.random_range(0..self.order.demand.len()) };
                self.replace(gainers_slot, taker);
            }
        }
    }

    /// Half the time an item of about the same demand, which is the likeliest to fit in this item's place.
    fn random_partner(&self, item: usize, random: &mut Random) -> usize {
        let item_count = self.order.demand.len();
        if random.random_bool(0.5) {
            (item + item_count + random.random_range(0..7)).saturating_sub(3) % item_count
        } else {
            random.random_range(0..item_count)
        }
    }

    fn swap_all_slots(&mut self, first: usize, second: usize) {
        for slot in 0..self.item_in.len() {
            if self.item_in[slot] == first {
                self.replace(slot, second);
            } else if self.item_in[slot] == second {
                self.replace(slot, first);
            }
        }
    }

    /// The item's first slot on a random one of its plates.
    fn random_slot_of(&self, item: usize, random: &mut Random) -> usize {
        let mut plates = self.plates_of[item];
        for _ in 0..random.random_range(0..plates.count_ones()) {
            // This clears the lowest bit.
            plates &= plates - 1;
        }
        let first_slot = plates.trailing_zeros() as usize * self.order.slots;
        first_slot + self.item_in[first_slot..].iter().position(|&held| held == item).unwrap_or(0)
    }

    /// Solves for the sheets of these `plates`, given as bits, and of all that they are linked to. If the total would
    /// rise by `accepted_rise` or more, it changes nothing and returns false.
    fn update_sheets(&mut self, plates: u64, accepted_rise: f64) -> bool {
        self.find_linked(plates);
        let linked_plates = &self.linked_plates;
        self.programme.clear(linked_plates.len(), self.linked_items.len());
        for (place, &item) in self.linked_items.iter().enumerate() {
            let slots = linked_plates.iter().map(|&plate| self.slots[item][plate]);
            self.programme.require(place, self.order.demand[item], slots);
        }
        let before: f64 = linked_plates.iter().map(|&plate| self.sheets[plate]).sum();
        let Some(after) = self.programme.solve(before + accepted_rise) else { return false };
        for (&plate, &sheets) in linked_plates.iter().zip(self.programme.sheets()) {
            self.sheets[plate] = sheets;
        }
        self.total_sheets += after - before;
        true
    }

    /// Lists the plates that shared items connect to those in `unvisited`, and the items on them.
    fn find_linked(&mut self, mut unvisited: u64) {
        let mut visited = 0_u64;
        self.linked_plates.clear();
        while unvisited != 0 {
            let plate = unvisited.trailing_zeros() as usize;
            visited |= 1 << plate;
            self.linked_plates.push(plate);
            for &item in &self.item_in[plate * self.order.slots..][..self.order.slots] {
                unvisited |= self.plates_of[item];
            }
            unvisited &= !visited;
        }
        self.linked_items.clear();
        self.linked_items.extend((0..self.plates_of.len()).filter(|&item| self.plates_of[item] & visited != 0));
    }
}
