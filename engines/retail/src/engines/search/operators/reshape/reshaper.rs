//! Iterated annealing against shortlists of allocations. It suits noisy demand, at any depth.
//!
//! Each round kicks one pack to a new shape or size, and anneals all packs by single units from there. Moves are priced
//! on the [`Shortlist`]s alone, which are renewed after every few that are accepted.

use fearless_simd::{Level, Simd, dispatch};
use prepack_race::{Halt, audit};
use rand::prelude::*;

use super::lattice::Lattice;
use super::parameters::ReshapeParameters;
use super::refit::Refit;
use super::shortlist::{Edit, STORES, Shortlist};
use crate::engines::search::moves::{ATTEMPTS, Moves};
use crate::engines::search::parameters::MoveParameters;
use crate::engines::search::surrogate::Surrogate;
use crate::meter::Meter;
use crate::packs::{Pack, Random, size};

#[derive(Clone)]
struct State {
    packs: Vec<Vec<i16>>,
    lists: Vec<Shortlist>,
}

impl State {
    fn cost(&self) -> f64 {
        self.lists.iter().map(|list| f64::from(list.cost)).sum()
    }

    fn real_packs(&self) -> Vec<Pack> {
        self.packs.iter().map(|pack| pack.iter().map(|&units| units as u32).collect()).collect()
    }
}

pub(super) struct Reshaper<'a> {
    surrogate: &'a Surrogate,
    parameters: &'a ReshapeParameters,
    random: &'a mut Random,
    state: State,
    lattice: Lattice,
    /// Only where demand is deep.
    refit: Option<Refit>,
    edits: Vec<Edit>,
    /// The penalty on a unit above a limit when listing allocations, and when pricing them.
    penalties: [i16; 2],
    /// Vector operations, roughly.
    operations: u64,
}

fn narrow(pack: &[u32]) -> Vec<i16> {
    pack.iter().map(|&units| units as i16).collect()
}

impl<'a> Reshaper<'a> {
    pub fn new(
        surrogate: &'a Surrogate,
        packs: &[Pack],
        parameters: &'a ReshapeParameters,
        may_refit: bool,
        random: &'a mut Random,
    ) -> Self {
        let mut stores: Vec<usize> = surrogate.chain.stores().collect();
        stores.shuffle(random);
        let mut lists: Vec<Shortlist> =
            stores.chunks(STORES).map(|stores| Shortlist::new(&surrogate.chain, stores)).collect();
        lists.iter_mut().for_each(|list| list.start(packs.iter().map(|pack| i64::from(size(pack))).sum()));
        let state = State { packs: packs.iter().map(|pack| narrow(pack)).collect(), lists };
        let unit = f64::from(surrogate.prices.under.max(surrogate.prices.over));
        let penalties = [parameters.listing_penalty, parameters.pricing_penalty].map(|times| (times * unit) as i16);
        let lattice = Lattice::new(packs.len(), parameters);
        let (chain, units) = (&surrogate.chain, surrogate.chain.total_demand().iter().sum::<f64>());
        let copies =
            units / (chain.weights.iter().sum::<i64>() * packs.len() as i64 * i64::from(chain.rules.smallest())) as f64;
        let is_deep = copies >= parameters.refit_copies && packs.len() * chain.item_count() <= parameters.refit_size;
        let refit = (may_refit && is_deep).then(|| Refit::new(parameters.refit_sweeps));
        Self { surrogate, parameters, random, state, lattice, refit, edits: Vec::new(), penalties, operations: 0 }
    }

    pub fn run(mut self, work: u64, kicks: &MoveParameters, meter: &mut dyn Meter) -> Result<Vec<Pack>, Halt> {
        let (level, mut moves) = (Level::new(), Moves::with_chances(&self.surrogate.chain, kicks, kicks.kick_chances));
        let ReshapeParameters { stages, round_temperature, abandon_margin, abandon_allowance, .. } = *self.parameters;
        let (mut current, mut best) = (self.state.clone(), (f64::INFINITY, Vec::new()));
        let (mut current_cost, mut spent) = (f64::INFINITY, 0);
        while spent < work && best.0 > 0.0 {
            let before = spent;
            dispatch!(level, simd => self.settle(simd));
            let neighbours = (self.state.packs.len() * self.state.packs[0].len().pow(2)) as f64;

            for stage in 0..stages {
                let temperature = self.parameters.temperature * (1.0 - (stage + 1) as f64 / stages as f64);
                let tries = (self.parameters.moves_per_neighbour * neighbours) as usize + self.parameters.extra_moves;
                dispatch!(level, simd => self.anneal(simd, temperature, tries));
                let stage_work = 1 + std::mem::take(&mut self.operations) / 5_000;
                spent += stage_work;
                meter.spend(stage_work)?;
                // A kick that is still far behind will not catch up.
                let left = (stages - stage - 1) as f64 / stages as f64;
                if self.state.cost() > current_cost * (1.0 + abandon_allowance * left * left + abandon_margin) {
                    break;
                }
            }
            let cost = self.state.cost();
            if cost < best.0 {
                best = (cost, self.state.real_packs());
            }
            let tolerance =
                -round_temperature * (1.0 - spent as f64 / work as f64).max(0.0) * self.random.random::<f64>().ln();
            if cost <= current_cost * (1.0 + tolerance) {
                moves.record(
                    if current_cost.is_finite() { (current_cost - cost).max(0.0) } else { 0.0 },
                    spent - before,
                );
                current_cost = cost;
                current.clone_from(&self.state);
            } else {
                moves.record(0.0, spent - before);
                self.state.clone_from(&current);
            }

            self.kick(&mut moves);
        }
        Ok(best.1)
    }

    fn kick(&mut self, moves: &mut Moves<'_>) {
        let old = self.state.real_packs();
        let attempt = |_| {
            let mut new = old.clone();
            moves
                .propose(&mut new, self.random)
                .map(|_| new)
                .filter(|new| *new != old && new.iter().all(|pack| size(pack) > 0))
        };
        let Some(new) = (0..ATTEMPTS).find_map(attempt) else { return };
        for pack in (0..new.len()).filter(|&pack| old[pack] != new[pack]) {
            self.state.packs[pack] = narrow(&new[pack]);
            self.state
                .lists
                .iter_mut()
                .for_each(|list| list.rescale(pack, size(&old[pack]).into(), size(&new[pack]).into()));
        }
    }

    /// Lets the allocations catch up with a large change to the packs.
    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S) {
        let mut before = f64::INFINITY;
        self.choose_steps();
        if let Some(refit) = &mut self.refit {
            refit.set_packs(&self.state.packs, self.surrogate.prices);
            for list in &mut self.state.lists {
                list.take_refit(simd, &self.state.packs, refit, self.surrogate.prices, self.penalties[1], true);
                self.operations += 2_000 + refit.operations();
            }
        }
        for _ in 0..self.parameters.settle_rounds {
            self.refresh(simd);
            if self.state.cost() >= self.parameters.settle_ratio * std::mem::replace(&mut before, self.state.cost()) {
                break;
            }
        }
    }

    #[inline(always)]
    fn choose_steps(&mut self) {
        self.lattice
            .choose(&self.state.packs, self.parameters.steps_per_pack_pair * (self.state.packs.len().pow(2) + 1));
        self.operations += 100 * self.lattice.len() as u64;
        if let Some(refit) = &mut self.refit {
            self.lattice.measure(&self.state.packs, self.surrogate.prices);
            refit.lattice.take_shortest(&self.lattice, 1 + self.parameters.refit_steps * self.state.packs.len());
        }
    }

    #[inline(always)]
    fn refresh<S: Simd>(&mut self, simd: S) {
        let State { packs, lists } = &mut self.state;
        self.lattice.measure(packs, self.surrogate.prices);
        for list in lists.iter_mut() {
            list.refresh(simd, packs, &self.lattice, self.surrogate.prices, self.penalties);
            audit!(list.audit(packs, self.surrogate.prices, self.penalties[1]));
        }

        self.operations += ((lists.len() + 2) * (self.lattice.steps.len() + 60) * (8 * packs[0].len() + 30)) as u64;
    }

    /// Tries single-unit moves at a `temperature` that is a part of the cost.
    #[inline(always)]
    fn anneal<S: Simd>(&mut self, simd: S, temperature: f64, tries: usize) {
        let (prices, penalty, count) = (self.surrogate.prices, self.penalties[1], self.state.lists.len());
        let (mut accepted, mut cost) = (0, self.state.cost());
        for _ in 0..tries {
            self.operations += 150;
            let Some(packs) = self.propose() else { continue };
            // The chance part of the allowance, spread over the lists, and how far one list may stray from its part.
            let allowance = -temperature * cost / count as f64 * f64::from((1.0 - self.random.random::<f32>()).ln());
            let spread = self.parameters.block_spread * cost / count as f64;
            let (first, mut change, mut seen) = (self.random.random_range(0..count), 0.0, 0.0);
            let (mut within, refits) = (true, self.refit.is_some());
            if refits {
                self.shift(packs, 1);
                if let Some(refit) = &mut self.refit {
                    refit.set_packs(&self.state.packs, prices);
                }
                self.shift(packs, -1);
                self.operations += 1_500;
            }
            for index in (first..count).chain(0..first) {
                let list = &mut self.state.lists[index];
                let mut fitted = None;
                if let Some(refit) = self.refit.as_mut() {
                    fitted = Some(list.refit(simd, refit, prices, penalty));
                    self.operations += refit.operations();
                }
                change +=
                    f64::from(list.edit::<S, false>(simd, packs, &self.edits, fitted, prices, penalty) - list.cost);
                seen += 1.0;
                self.operations += 60 + 220 * self.edits.len() as u64;
                within = change <= seen * allowance + spread * (seen * (1.0 - seen / count as f64)).sqrt();
                if !within {
                    break;
                }
            }
            if !within || !self.apply(packs) {
                continue;
            }
            for list in &mut self.state.lists {
                list.edit::<S, true>(simd, packs, &self.edits, None, prices, penalty);
                if let Some(refit) = self.refit.as_mut() {
                    list.take_refit(simd, &self.state.packs, refit, prices, penalty, false);
                    self.operations += 500 + refit.operations();
                }
                audit!(list.audit(&self.state.packs, prices, penalty));
            }
            accepted += 1;
            if refits || accepted % self.parameters.moves_per_refresh == 0 {
                self.refresh(simd);
            }
            cost = self.state.cost();
        }
        if accepted > 0 {
            if accepted > self.parameters.moves_per_lattice {
                self.choose_steps();
            }
            self.refresh(simd);
        }
    }

    /// Fills `edits` with a swap, a trade between two packs, or a step to a capacity nearby.
    #[inline(always)]
    fn propose(&mut self) -> Option<[usize; 2]> {
        let (packs, random) = (&self.state.packs, &mut *self.random);
        let (a, b, items) = (random.random_range(0..packs.len()), random.random_range(0..packs.len()), packs[0].len());
        let (from, to) = (random.random_range(0..items), random.random_range(0..items));
        self.edits.clear();
        let kind = random.random::<f32>() as f64;
        if kind < self.parameters.resize_rate {
            let (capacities, size) = (&self.surrogate.chain.rules.capacities, packs[a].iter().sum::<i16>());
            let place = capacities.binary_search(&(size as u32)).ok()?;
            let other = *capacities.get(if random.random() { place + 1 } else { place.checked_sub(1)? })? as i16;
            for _ in 0..Some((other - size).abs()).filter(|&units| units <= self.parameters.largest_resize)? {
                let (item, units) = (random.random_range(0..items), (other - size).signum());
                match self.edits.iter_mut().find(|edit| edit.item == item) {
                    Some(edit) => edit.units[0] += units,
                    None => self.edits.push(Edit { item, units: [units, 0] }),
                }
            }
        } else {
            let traded = i16::from(a != b && kind > 1.0 - self.parameters.trade_rate);
            self.edits.extend([Edit { item: from, units: [-1, traded] }, Edit { item: to, units: [1, -traded] }]);
        }
        let possible =
            |edit: &Edit| packs[a][edit.item] + edit.units[0] >= 0 && packs[b][edit.item] + edit.units[1] >= 0;
        (from != to && self.edits.iter().all(possible)).then_some([a, b])
    }

    #[inline(always)]
    fn shift(&mut self, packs: [usize; 2], sign: i16) {
        for (edit, side) in self.edits.iter().flat_map(|edit| [(edit, 0), (edit, 1)]) {
            self.state.packs[packs[side]][edit.item] += sign * edit.units[side];
        }
    }

    /// Makes the edits, unless the rules forbid the result.
    fn apply(&mut self, packs: [usize; 2]) -> bool {
        self.shift(packs, 1);
        let rules = &self.surrogate.chain.rules;
        let allowed = !rules.restricted || self.state.real_packs().iter().all(|pack| rules.allows(pack));
        if !allowed {
            self.shift(packs, -1);
        }
        allowed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::search::surrogate::Scope;
    use crate::testing::instance;

    fn anneal_after(fault: fn(&mut State)) {
        let (mut random, parameters) = (Random::seed_from_u64(1), ReshapeParameters::default());
        let chain = instance(2, &[3, 4], &[&[4, 5, 3], &[9, 2, 6]]).chain;
        let surrogate = Surrogate::new(&chain, Scope::SIXTEEN_BIT, 2, &mut random);
        let mut reshaper = Reshaper::new(&surrogate, &[vec![2, 1, 1], vec![0, 2, 1]], &parameters, true, &mut random);
        dispatch!(Level::new(), simd => reshaper.settle(simd));
        fault(&mut reshaper.state);
        dispatch!(Level::new(), simd => reshaper.anneal(simd, 1.0, 100));
    }

    #[test]
    #[should_panic(expected = "audit failed: an allocation's need")]
    fn the_audit_catches_an_edit_that_the_shortlist_missed() {
        anneal_after(|state| state.packs[0] = vec![1, 2, 1]);
    }

    #[test]
    #[should_panic(expected = "audit failed: an allocation's need")]
    fn the_audit_catches_copies_that_changed_without_their_needs() {
        anneal_after(|state| state.lists[0].rescale(0, 3, 1));
    }
}
