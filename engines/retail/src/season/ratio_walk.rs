//! The landscape of a size range's ratios. Their value is that of a sample of [lots](super::lots), each of which takes
//! the ratios that suit it and allocates them under its own rows.

use prepack_race::Halt;
use rand::prelude::*;

use super::lots::Lot;
use super::model::Ratio;
use super::pack_choice::candidates;
use super::packer::{Packer, Packing};
use crate::engines::Landscape;
use crate::meter::Meter;
use crate::packs::{Pack, Random};
use crate::sequential_test::Sample;

/// A change is guessed from this many lots.
const GUESSING_LOTS: usize = 8;

/// A trial is given up once the lots so far are this many standard errors too dear.
const CONFIDENCE: f64 = 1.0;

pub(super) struct RatioWalk<'a> {
    /// In random order.
    lots: Vec<PackedLot<'a>>,
    current: Vec<Ratio>,
    value: f64,
    trial: Vec<Ratio>,
    pub best: Vec<Ratio>,
    pub best_value: f64,
}

struct PackedLot<'a> {
    lot: &'a Lot,
    packer: Packer<'a>,
    current: Packing,
    trial: Packing,
}

impl<'a> RatioWalk<'a> {
    pub fn new(lots: &'a [Lot], ratios: Vec<Ratio>, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut packed = Vec::new();
        for lot in lots {
            let mut packer = Packer::new(&lot.chain);
            let current = packer.pack(&candidates(&lot.member, &lot.chain, &ratios));
            meter.spend(packer.augmented.take_work())?;
            packed.push(PackedLot { lot, packer, current, trial: Packing::default() });
        }
        let value = total_value(&packed);
        Ok(Self { lots: packed, best: ratios.clone(), best_value: value, current: ratios, value, trial: Vec::new() })
    }
}

fn total_value(lots: &[PackedLot<'_>]) -> f64 {
    lots.iter().map(|packed| packed.lot.weight * packed.current.value).sum()
}

impl Landscape for RatioWalk<'_> {
    fn packs(&self) -> &[Pack] {
        &self.current
    }

    fn value(&self) -> f64 {
        self.value
    }

    fn guess_change(&mut self, ratios: &[Pack]) -> f64 {
        let mut change = 0.0;
        for PackedLot { lot, packer, current, .. } in self.lots.iter_mut().take(GUESSING_LOTS) {
            change += lot.weight * packer.guess_change(current, &candidates(&lot.member, &lot.chain, ratios));
        }
        change
    }

    fn try_packs(&mut self, ratios: &[Pack], cutoff: f64, random: &mut Random) -> f64 {
        ratios.clone_into(&mut self.trial);
        // Another order, since the first lots have chosen these ratios and would flatter them.
        self.lots.shuffle(random);
        let lot_count = self.lots.len() as f64;
        let mut changes = Sample::default();
        for PackedLot { lot, packer, current, trial } in &mut self.lots {
            let ratio_of =
                |candidate: usize| Some(candidate.checked_sub(lot.chain.fixed.len())? / lot.member.colours.len());
            let has_changed = |candidate| ratio_of(candidate).is_some_and(|ratio| ratios[ratio] != self.current[ratio]);
            packer.repack(current, &candidates(&lot.member, &lot.chain, ratios), has_changed, trial);
            changes.add(lot.weight * (trial.value - current.value));
            if changes.likely_exceeds(cutoff - self.value, lot_count, CONFIDENCE) {
                break;
            }
        }
        self.value + changes.mean() * lot_count
    }

    fn accept_trial(&mut self) {
        std::mem::swap(&mut self.current, &mut self.trial);
        for PackedLot { lot, packer, current, trial } in &mut self.lots {
            std::mem::swap(current, trial);
            packer.improve(current, &candidates(&lot.member, &lot.chain, &self.current));
        }
        self.value = total_value(&self.lots);
        if self.value < self.best_value {
            self.best_value = self.value;
            self.best.clone_from(&self.current);
        }
    }

    fn take_work(&mut self) -> u64 {
        self.lots.iter_mut().map(|packed| packed.packer.augmented.take_work()).sum()
    }
}
