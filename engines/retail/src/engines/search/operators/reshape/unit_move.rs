//! Reshape's small moves, each of which changes one or two packs by a few units.

use rand::prelude::*;

use super::parameters::ReshapeParameters;
use crate::packs::{PackRules, Random};

/// A change to what the two packs of a move hold of one item.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub item: usize,
    pub first_units: i16,
    pub second_units: i16,
}

/// A swap within a pack, a trade between two packs, or a step to the next capacity up or down.
#[derive(Default)]
pub(super) struct UnitMove {
    /// The place of the pack that changes.
    pub first: usize,
    /// The place of the pack that it trades with. In any other move, the edits leave this pack alone.
    pub second: usize,
    pub edits: Vec<Edit>,
}

impl UnitMove {
    /// Becomes a random move, and says whether the packs have the units that it takes.
    #[inline(always)]
    pub fn draw(
        &mut self,
        packs: &[Vec<i16>],
        rules: &PackRules,
        parameters: &ReshapeParameters,
        random: &mut Random,
    ) -> bool {
        let item_count = packs[0].len();
        self.first = random.random_range(0..packs.len());
        self.second = random.random_range(0..packs.len());
        let lost = random.random_range(0..item_count);
        let gained = random.random_range(0..item_count);
        let kind = f64::from(random.random::<f32>());
        self.edits.clear();
        if kind < parameters.resize_rate {
            match step_to_next_capacity(&packs[self.first], rules, random) {
                Some(units) if units.abs() <= parameters.largest_resize => self.spread(units, item_count, random),
                _ => return false,
            }
        } else {
            let traded = i16::from(self.first != self.second && kind > 1.0 - parameters.trade_rate);
            self.edits.extend([
                Edit { item: lost, first_units: -1, second_units: traded },
                Edit { item: gained, first_units: 1, second_units: -traded },
            ]);
        }
        let is_possible = |edit: &Edit| {
            packs[self.first][edit.item] + edit.first_units >= 0
                && packs[self.second][edit.item] + edit.second_units >= 0
        };
        lost != gained && self.edits.iter().all(is_possible)
    }

    #[inline(always)]
    pub fn apply(&self, packs: &mut [Vec<i16>]) {
        self.add_to(packs, 1);
    }

    #[inline(always)]
    pub fn undo(&self, packs: &mut [Vec<i16>]) {
        self.add_to(packs, -1);
    }

    #[inline(always)]
    fn add_to(&self, packs: &mut [Vec<i16>], sign: i16) {
        for edit in &self.edits {
            packs[self.first][edit.item] += sign * edit.first_units;
            packs[self.second][edit.item] += sign * edit.second_units;
        }
    }

    /// Adds edits that change the first pack's size by `units`, one random item at a time.
    #[inline(always)]
    fn spread(&mut self, units: i16, item_count: usize, random: &mut Random) {
        for _ in 0..units.abs() {
            let item = random.random_range(0..item_count);
            match self.edits.iter_mut().find(|edit| edit.item == item) {
                Some(edit) => edit.first_units += units.signum(),
                None => self.edits.push(Edit { item, first_units: units.signum(), second_units: 0 }),
            }
        }
    }
}

/// The change in size that takes a pack to the next capacity in a random direction, if there is one.
#[inline(always)]
fn step_to_next_capacity(pack: &[i16], rules: &PackRules, random: &mut Random) -> Option<i16> {
    let size: i16 = pack.iter().sum();
    let place = rules.capacities.binary_search(&(size as u32)).ok()?;
    let next_place = if random.random() { place + 1 } else { place.checked_sub(1)? };
    Some(*rules.capacities.get(next_place)? as i16 - size)
}
