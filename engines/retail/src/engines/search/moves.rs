//! Small random changes to the packs. Each kind of move is chosen more often the more it has gained for its work.

use rand::prelude::*;

use super::parameters::{MoveChances, MoveParameters};
use crate::chain::Chain;
use crate::packs::{Pack, Random, random_unit, size};

/// A random move may fail, so one that must succeed is tried this many times.
pub(super) const ATTEMPTS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum Move {
    /// One unit of a pack becomes another item.
    Swap,
    /// Two units of a pack become other items.
    DoubleSwap,
    /// Two packs exchange a unit, which leaves their sum as it was.
    Trade,
    /// A pack gains or loses a few units, to reach the next capacity.
    Stretch,
    /// A pack gives a few units to another, and both reach their next capacities.
    Shift,
    /// A pack keeps its shape at another capacity.
    Resize,
    /// A pack takes the shape of some store's demand.
    Redraw,
    /// A pack becomes a variation on another.
    Copy,
    /// A pack gains or loses the contents of another, which leaves many shipments possible.
    Combine,
    /// The pack that is most like one of the models becomes that model, and another pack may make up the difference.
    Borrow,
    /// A pack type goes out of use, or a fixed one comes back.
    Toggle,
}

/// A kind of move, with its chance and how it has done of late.
struct Record {
    kind: Move,
    chance: f64,
    gain: f64,
    work: f64,
}

/// The places of the packs that a move changed. If it changed only one, they are the same.
#[derive(Clone, Copy)]
pub(super) struct Changed {
    pub first: usize,
    pub second: usize,
}

impl Changed {
    pub fn one(place: usize) -> Self {
        Self { first: place, second: place }
    }

    pub fn contains(self, place: usize) -> bool {
        place == self.first || place == self.second
    }
}

/// A kind of move with the packs that it is to change. It can be made many times, with another result each time.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    kind: Move,
    pub place: usize,
    /// The second pack, for the kinds that need one.
    partner: usize,
}

impl Draw {
    /// Whether the move puts a new pack in its place, whatever was there.
    pub fn is_redraw(self) -> bool {
        self.kind == Move::Redraw
    }

    /// Whether the move changes only a few units, so that the stores' copies may still suit the packs.
    pub fn is_small(self) -> bool {
        matches!(self.kind, Move::Swap | Move::DoubleSwap | Move::Trade | Move::Stretch | Move::Shift | Move::Borrow)
    }
}

pub(super) struct Moves<'a> {
    chain: &'a Chain,
    parameters: &'a MoveParameters,
    records: Vec<Record>,
    /// Packs that have done well in other solutions.
    models: &'a [Pack],
    /// The record of the move that was proposed last.
    last: usize,
}

impl<'a> Moves<'a> {
    pub fn new(chain: &'a Chain, parameters: &'a MoveParameters) -> Self {
        Self::with_chances(chain, parameters, parameters.chances)
    }

    /// Moves that start with these chances. A chance of 0 stays 0.
    pub fn with_chances(chain: &'a Chain, parameters: &'a MoveParameters, chances: MoveChances) -> Self {
        let record = |kind, chance| Record { kind, chance, gain: 0.0, work: 1.0 };
        let records = vec![
            record(Move::Swap, chances.swap),
            record(Move::DoubleSwap, chances.double_swap),
            record(Move::Trade, chances.trade),
            record(Move::Stretch, chances.stretch),
            record(Move::Shift, chances.stretch),
            record(Move::Resize, chances.resize),
            record(Move::Redraw, chances.redraw),
            record(Move::Copy, chances.copy),
            record(Move::Combine, chances.combine),
            record(Move::Toggle, chances.toggle),
        ];
        Self { chain, parameters, records, models: &[], last: 0 }
    }

    /// The same moves, and one that borrows from these `models`. Good solutions tend to share packs.
    /// Borrowing starts with the chance of a trade, which also changes two packs.
    pub fn borrowing_from(mut self, models: &'a [Pack]) -> Self {
        if !models.is_empty() {
            self.records.push(Record {
                kind: Move::Borrow,
                chance: self.parameters.chances.trade,
                gain: 0.0,
                work: 1.0,
            });
        }
        Self { models, ..self }
    }

    /// Makes a random move that keeps to the rules on packs. If it fails, it may have spoilt the packs.
    pub fn propose(&mut self, packs: &mut [Pack], random: &mut Random) -> Option<Changed> {
        let draw = self.draw(packs, random)?;
        self.make(draw, packs, random)
    }

    /// Chooses a kind of move, and the packs for it. An empty pack can only be redrawn.
    pub fn draw(&mut self, packs: &[Pack], random: &mut Random) -> Option<Draw> {
        self.last = self.spin_roulette(random)?;
        let kind = self.records[self.last].kind;
        let designed = self.chain.fixed.len()..packs.len();
        if kind == Move::Toggle || designed.is_empty() {
            let place = random.random_range(0..packs.len());
            return Some(Draw { kind: Move::Toggle, place, partner: place });
        }
        let place = random.random_range(designed.clone());
        let kind = if size(&packs[place]) == 0 { Move::Redraw } else { kind };
        Some(Draw { kind, place, partner: random.random_range(designed) })
    }

    /// Makes the move if it can within the rules on packs. If it fails, it may have spoilt the packs.
    pub fn make(&self, draw: Draw, packs: &mut [Pack], random: &mut Random) -> Option<Changed> {
        let Draw { kind, place, partner } = draw;
        let mut changed = Changed::one(place);
        match kind {
            Move::Toggle => return self.toggle(packs, place),
            Move::Borrow => return self.borrow(packs, partner, random),
            Move::Redraw => packs[place] = self.fresh_pack(random)?,
            Move::Swap => self.swap_units(&mut packs[place], 1, random)?,
            Move::DoubleSwap => self.swap_units(&mut packs[place], 2, random)?,
            Move::Stretch => self.stretch(&mut packs[place], random)?,
            Move::Trade => {
                let [pack, other] = packs.get_disjoint_mut([place, partner]).ok()?;
                trade(pack, other, random)?;
                changed.second = partner;
            }
            Move::Shift => {
                let [giver, taker] = packs.get_disjoint_mut([place, partner]).ok()?;
                self.shift(giver, taker, random)?;
                changed.second = partner;
            }
            Move::Copy => packs[place] = self.variation_on(&packs[partner], random)?,
            Move::Resize => packs[place] = self.resized(&packs[place], random)?,
            Move::Combine => packs[place] = self.combined(packs, place, partner, random)?,
        }
        let rules = &self.chain.rules;
        let is_allowed = rules.allows(&packs[place]) && (changed.second == place || rules.allows(&packs[partner]));
        is_allowed.then_some(changed)
    }

    /// Notes the work that the last move took, and how far it shifted the cost. A refused move has a shift of 0.
    pub fn record(&mut self, shift: f64, work: u64) {
        let MoveParameters { memory, learning_rate, least_chance, .. } = *self.parameters;
        let last = &mut self.records[self.last];
        last.gain = last.gain * memory + shift;
        last.work = last.work * memory + 1.0 + work as f64;
        if shift > 0.0 {
            let rate = |record: &Record| record.gain / record.work;
            let best_rate = self.records.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
            for record in self.records.iter_mut().filter(|record| record.chance > 0.0) {
                record.chance += learning_rate * (least_chance + rate(record) / best_rate - record.chance);
            }
        }
    }

    /// A pack shaped like a random store's demand, in one group or in all.
    pub fn fresh_pack(&self, random: &mut Random) -> Option<Pack> {
        let chain = self.chain;
        let store = random.random_range(chain.stores());
        let group = chain.rules.group_of[random.random_range(0..chain.item_count())];
        let has_one_group = random.random_bool(self.parameters.one_group_rate);
        let noise = *self.parameters.fresh_noise.choose(random)?;
        let mut profile = vec![0.0; chain.item_count()];
        for (item, share) in profile.iter_mut().enumerate() {
            if !has_one_group || chain.rules.group_of[item] == group {
                *share = chain.wanted(store, item) as f64 * (1.0 + noise * random.random_range(-1.0..1.0)).max(0.0);
            }
        }
        chain.rules.shaped(&profile, self.random_capacity(random), random)
    }

    /// Draws a record in proportion to the chances.
    fn spin_roulette(&self, random: &mut Random) -> Option<usize> {
        let mut draw = random.random::<f64>() * self.records.iter().map(|record| record.chance).sum::<f64>();
        for (index, record) in self.records.iter().enumerate() {
            draw -= record.chance;
            if draw < 0.0 {
                return Some(index);
            }
        }
        None
    }

    /// An item for the pack to gain a unit of. Most are of a group that the pack holds already.
    fn item_to_gain(&self, pack: &[u32], random: &mut Random) -> Option<usize> {
        let rules = &self.chain.rules;
        let group = rules.group_of[random_unit(pack, random)];
        let takes_any_group = !rules.single_group && random.random_bool(self.parameters.cross_group_rate);
        let mut draws = (0..4 * pack.len()).map(|_| random.random_range(0..pack.len()));
        draws.find(|&item| takes_any_group || rules.group_of[item] == group)
    }

    /// Turns units into other items, one at a time.
    fn swap_units(&self, pack: &mut [u32], swaps: usize, random: &mut Random) -> Option<()> {
        for _ in 0..swaps {
            let gained = self.item_to_gain(pack, random)?;
            pack[random_unit(pack, random)] -= 1;
            pack[gained] += 1;
        }
        Some(())
    }

    /// The next capacity above or below the pack's size.
    fn next_capacity(&self, pack: &[u32], is_larger: bool) -> Option<u32> {
        let capacities = &self.chain.rules.capacities;
        let place = capacities.binary_search(&size(pack)).ok()?;
        capacities.get(if is_larger { place + 1 } else { place.checked_sub(1)? }).copied()
    }

    fn stretch(&self, pack: &mut [u32], random: &mut Random) -> Option<()> {
        let capacity = self.next_capacity(pack, random.random())?;
        for _ in size(pack)..capacity {
            pack[self.item_to_gain(pack, random)?] += 1;
        }
        for _ in capacity..size(pack) {
            pack[random_unit(pack, random)] -= 1;
        }
        Some(())
    }

    fn shift(&self, giver: &mut [u32], taker: &mut [u32], random: &mut Random) -> Option<()> {
        for _ in self.next_capacity(giver, false)?..size(giver) {
            let item = random_unit(giver, random);
            giver[item] -= 1;
            taker[item] += 1;
        }
        Some(())
    }

    fn variation_on(&self, original: &Pack, random: &mut Random) -> Option<Pack> {
        if size(original) == 0 {
            return None;
        }
        let mut copy = original.clone();
        self.swap_units(&mut copy, self.parameters.copy_swaps, random)?;
        Some(copy)
    }

    fn resized(&self, pack: &Pack, random: &mut Random) -> Option<Pack> {
        let noise = &self.parameters.resize_noise;
        let profile: Vec<f64> =
            pack.iter().map(|&units| f64::from(units) * random.random_range(noise.clone())).collect();
        self.chain.rules.shaped(&profile, self.random_capacity(random), random)
    }

    /// The pack at `place` plus or minus its partner, brought to the nearest capacity.
    fn combined(&self, packs: &[Pack], place: usize, partner: usize, random: &mut Random) -> Option<Pack> {
        let rules = &self.chain.rules;
        let factor = *self.parameters.combine_factors.choose(random)?;
        let mix = |(&units, &added): (&u32, &u32)| (f64::from(units) + factor * f64::from(added)).max(0.0);
        let profile: Vec<f64> = packs[place].iter().zip(&packs[partner]).map(mix).collect();
        let capacity = rules.nearest_capacity(profile.iter().sum::<f64>() as u32, random);
        let combined = rules.shaped(&profile, capacity, random)?;
        (partner != place).then_some(combined)
    }

    /// The partner keeps the sum of the two packs about the same, so that a store with both hardly notices.
    fn borrow(&self, packs: &mut [Pack], partner: usize, random: &mut Random) -> Option<Changed> {
        let rules = &self.chain.rules;
        let model = self.models.choose(random).filter(|model| rules.allows(model))?;
        let distance = |&place: &usize| packs[place].iter().zip(model).map(|(a, b)| a.abs_diff(*b)).sum::<u32>();
        let place = (self.chain.fixed.len()..packs.len()).min_by_key(distance).filter(|place| distance(place) > 0)?;
        if partner != place {
            let rest = |item: usize| f64::from((packs[place][item] + packs[partner][item]).saturating_sub(model[item]));
            let profile: Vec<f64> = (0..model.len()).map(rest).collect();
            let capacity = rules.nearest_capacity(profile.iter().sum::<f64>() as u32, random);
            packs[partner] = rules.shaped(&profile, capacity, random)?;
        }
        packs[place].clone_from(model);
        Some(Changed { first: place, second: partner })
    }

    /// Brings a fixed pack back, or empties a pack where having fewer types can pay.
    fn toggle(&self, packs: &mut [Pack], place: usize) -> Option<Changed> {
        if let Some(fixed) = self.chain.fixed.get(place)
            && packs[place] != fixed.units
        {
            packs[place].clone_from(&fixed.units);
        } else if self.chain.rewards_fewer_types() {
            packs[place].fill(0);
        } else {
            return None;
        }
        Some(Changed::one(place))
    }

    /// A random capacity. Without a handling cost it leans to the small ones, which fit best.
    fn random_capacity(&self, random: &mut Random) -> u32 {
        let draws = if self.chain.terms.handling > 0 { 1 } else { self.parameters.capacity_draws };
        (0..draws).map(|_| self.chain.rules.random_capacity(random)).min().unwrap_or(0)
    }
}

/// Each of two packs gives the other a unit.
fn trade(pack: &mut [u32], other: &mut [u32], random: &mut Random) -> Option<()> {
    if size(other) == 0 {
        return None;
    }
    let given = random_unit(pack, random);
    let taken = random_unit(other, random);
    pack[given] -= 1;
    other[given] += 1;
    other[taken] -= 1;
    pack[taken] += 1;
    Some(())
}
