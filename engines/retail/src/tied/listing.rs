//! All that one store could get and that costs little at the multipliers.

use prepack_race::Halt;

use super::layer::{Layer, State};
use super::problem::{Section, TiedProblem, add};
use crate::chain::{Chain, Curve};
use crate::meter::{Meter, Tally};

/// Counts operations toward a limit.
pub(super) struct Allowance {
    pub left: i64,
    pub tally: Tally,
}

impl Allowance {
    /// Says whether any are left.
    #[inline]
    pub fn take(&mut self, operations: usize, meter: &mut dyn Meter) -> Result<bool, Halt> {
        self.left -= operations as i64;
        self.tally.add(operations as u64, meter).map(|()| self.left > 0)
    }
}

/// For each set of sums, the store's cheapest shipment.
#[derive(Default)]
pub(super) struct List {
    /// A state's choice is the place of its shipment.
    pub layer: Layer,
    /// The copies of each pack, and then the loose units of each item.
    pub shipments: Vec<Vec<u32>>,
}

struct Listing<'a> {
    problem: &'a TiedProblem<'a>,
    section: &'a Section,
    store: usize,
    priced: &'a Chain,
    /// For each item: its cost at the multipliers with the best loose units, the same with none, and its true cost.
    curves: Vec<[Curve<'a>; 3]>,
    ideals: Vec<i64>,
    /// The store's least cost at the multipliers, and the reduced cost below which a shipment is listed.
    least: i64,
    slack: i64,
    list: List,
    allowance: &'a mut Allowance,
    meter: &'a mut dyn Meter,
}

/// `priced` is the chain of the store's section, and `best` the copies that cost least in it.
pub(super) fn list(
    problem: &TiedProblem<'_>,
    (priced, best): (&Chain, &[u32]),
    store: usize,
    slack: i64,
    allowance: &mut Allowance,
    meter: &mut dyn Meter,
) -> Result<List, Halt> {
    let (chain, section) = (problem.chain, &problem.sections[problem.section_of(store)]);
    let own = store - section.stores.start;
    let three =
        |item| [priced.curve(own, item), priced.curve_without_loose(own, item), chain.curve_without_loose(store, item)];
    let curves: Vec<[Curve<'_>; 3]> = (0..chain.item_count()).map(three).collect();
    let (ideals, least) =
        (curves.iter().map(|own| own[0].ideal()).collect(), priced.store_cost(own, &problem.packs, best));
    let (least, list) = (least.unwrap_or(0), List::default());
    let mut listing = Listing { problem, section, store, priced, curves, ideals, least, slack, list, allowance, meter };
    listing.branch(&mut Vec::new(), &vec![0; chain.item_count()], &vec![0; problem.rows.len()], 0)?;
    Ok(listing.list)
}

impl Listing<'_> {
    fn fits(&self, sums: &[i64]) -> bool {
        sums.iter().zip(&self.problem.windows).all(|(&sum, window)| sum <= window[1])
    }

    /// Tries each number of copies of the next pack. `handling` is at the multipliers.
    fn branch(&mut self, copies: &mut Vec<u32>, units: &[i64], sums: &[i64], mut handling: i64) -> Result<(), Halt> {
        let (chain, place) = (self.problem.chain, copies.len());
        let Some(pack) = self.problem.packs.get(place) else { return self.complete(copies, units, sums, handling) };
        let has_room = chain.terms.types_per_store != Some(copies.iter().filter(|&&count| count > 0).count());
        let (mut units, mut sums) = (units.to_vec(), sums.to_vec());
        for count in 0..=if has_room { chain.most_copies(self.store, pack) } else { 0 } {
            if count > 0 {
                handling += self.priced.handling(place);
                add(&mut sums, &self.section.copies[place], 1);
                for (item, &each) in pack.iter().enumerate().filter(|own| *own.1 > 0) {
                    units[item] += i64::from(each);
                    add(&mut sums, &self.section.units[item], each.into());
                }
            }
            // No further pack can undo excess.
            let lasting = (self.curves.iter().zip(&units).zip(&self.ideals))
                .map(|((own, &units), &ideal)| own[0].at(units.max(ideal)));
            let is_hopeful = lasting.sum::<Option<i64>>().is_some_and(|cost| cost + handling - self.least < self.slack);
            if !(is_hopeful
                && self.fits(&sums)
                && self.allowance.take(20 + 6 * units.len() + sums.len(), self.meter)?)
            {
                break;
            }
            copies.push(count as u32);
            self.branch(copies, &units, &sums, handling)?;
            copies.pop();
        }
        Ok(())
    }

    /// Lists these copies with each choice of loose units, which are decided one item at a time.
    fn complete(&mut self, copies: &[u32], units: &[i64], sums: &[i64], handling: i64) -> Result<(), Halt> {
        let (chain, cells) = (self.problem.chain, &self.problem.chain.cells[self.store]);
        let all =
            |curve: usize| self.curves.iter().zip(units).map(|(own, &units)| own[curve].at(units)).sum::<Option<i64>>();
        let Some(reduced) = all(0).map(|cost| cost + handling - self.least).filter(|&own| own < self.slack) else {
            return Ok(());
        };
        let cost = copies.iter().enumerate().map(|(pack, &count)| chain.handling(pack) * i64::from(count)).sum();
        let Some((loose, priced_loose)) = chain.terms.loose.zip(self.priced.terms.loose) else {
            if units.iter().zip(cells).all(|(&units, cell)| units >= cell.required) {
                let state = State { cost: cost + all(2).unwrap_or(0), reduced, ..State::default() };
                self.keep(sums, state, || copies.to_vec());
            }
            return Ok(());
        };
        let (mut layers, mut after) =
            (vec![Layer::of(sums, State { cost, reduced, ..State::default() })], sums.to_vec());
        for (item, &packed) in units.iter().enumerate() {
            let ([topped_up, priced, plain], mut next) = (self.curves[item], Layer::default());
            let (least, price) =
                (topped_up.at(packed).unwrap_or(0), priced_loose + self.priced.items[item].loose_charge);
            for more in (cells[item].required - packed).max(0)..=chain.most_loose(self.store, item) {
                let Some((own, cost)) = priced.at(packed + more).zip(plain.at(packed + more)) else { break };
                let (extra, cost) = (own + more * price - least, cost + more * loose);
                if extra >= self.slack - reduced && packed + more > topped_up.topped_up_to {
                    break;
                }
                let states = layers[item].states.iter().enumerate();
                for (parent, state) in states.filter(|own| own.1.reduced.saturating_add(extra) < self.slack) {
                    after.copy_from_slice(layers[item].sums(parent));
                    add(&mut after, &self.section.units[item], more);
                    if self.fits(&after) {
                        let (cost, reduced) = (state.cost + cost, state.reduced + extra);
                        next.insert(&after, State { cost, reduced, parent, choice: more as usize });
                    }
                }
                if !self.allowance.take(10 + layers[item].states.len() * (15 + 2 * sums.len()), self.meter)? {
                    return Ok(());
                }
            }
            layers.push(next);
        }
        let last = &layers[units.len()];
        for (place, &state) in last.states.iter().enumerate() {
            self.keep(last.sums(place), state, || {
                let (mut shipment, mut place) = ([copies, &vec![0; units.len()]].concat(), place);
                for (loose, layer) in shipment.iter_mut().rev().zip(layers[1..].iter().rev()) {
                    (*loose, place) = (layer.states[place].choice as u32, layer.states[place].parent);
                }
                shipment
            });
        }
        Ok(())
    }

    fn keep(&mut self, sums: &[i64], state: State, shipment: impl FnOnce() -> Vec<u32>) {
        if self.list.layer.insert(sums, State { choice: self.list.shipments.len(), ..state }) {
            self.list.shipments.push(shipment());
        }
    }
}
