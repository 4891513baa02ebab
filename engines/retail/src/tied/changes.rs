//! The small changes that can be made to what a store gets of one linked set, with their costs.

use std::ops::Range;
use std::rc::Rc;

use prepack_race::Halt;
use rustc_hash::FxHashMap;

use super::problem::{Entries, Linked, TiedProblem, add};
use super::steps::shortest_steps;
use crate::chain::{Allocation, Curve};
use crate::meter::Meter;

/// The most changes that are kept beside those of one pack or one loose unit.
pub(super) const CHEAPEST: usize = 24;

/// The most shipments whose changes are remembered.
const REMEMBERED: usize = 8_192;

/// A store and a linked set.
pub(super) type Shipment = (usize, usize);

/// A change in the copies of a few packs, or of one loose unit.
struct Step {
    copies: Vec<(usize, i64)>,
    /// The change in units, for the items that have one, by their place in the set.
    units: Vec<(usize, i64)>,
    handling: i64,
}

pub(super) struct Change {
    step: usize,
    pub cost: i64,
    /// Its cost at the multipliers.
    pub reduced: f64,
    entries: Range<usize>,
}

/// One shipment's changes, in order of reduced cost.
#[derive(Default)]
pub(super) struct Menu {
    pub changes: Vec<Change>,
    entries: Entries,
}

impl Menu {
    /// What a change adds to the rows.
    #[inline]
    pub fn entries(&self, change: &Change) -> &[(usize, i64)] {
        &self.entries[change.entries.clone()]
    }
}

/// One item of a shipment as it is.
struct Held<'a> {
    curve: Curve<'a>,
    packed: i64,
    units: i64,
    required: i64,
    cost: i64,
    /// What the multipliers charge for a unit.
    price: f64,
}

pub(super) struct Changes {
    /// For each linked set.
    steps: Vec<Vec<Step>>,
    /// For each section, what the multipliers charge for a unit of each item, and for each pack beyond its units.
    prices: Vec<[Vec<f64>; 2]>,
    menus: FxHashMap<Shipment, Rc<Menu>>,
}

impl Changes {
    pub fn new(problem: &TiedProblem<'_>, multipliers: &[f64]) -> Self {
        let TiedProblem { chain, packs, .. } = problem;
        let steps = |set: &Linked| {
            let step = |copies: Vec<(usize, i64)>| {
                let more = |item: usize| copies.iter().map(|&(pack, n)| n * i64::from(packs[pack][item])).sum::<i64>();
                let units = set.items.iter().map(|&item| more(item)).enumerate().filter(|own| own.1 != 0).collect();
                Step { handling: copies.iter().map(|&(pack, n)| n * chain.handling(pack)).sum(), copies, units }
            };
            let loose = (0..set.items.len())
                .filter(|_| chain.terms.loose.is_some())
                .flat_map(|place| [(place, 1), (place, -1)]);
            let loose = loose.map(|unit| Step { copies: Vec::new(), units: vec![unit], handling: 0 });
            shortest_steps(packs, &set.packs).into_iter().map(step).chain(loose).collect()
        };
        let price = |entries: &Entries| entries.iter().map(|&(row, each)| multipliers[row] * each as f64).sum();
        let prices =
            problem.sections.iter().map(|own| [&own.units, &own.copies].map(|all| all.iter().map(price).collect()));
        Self { steps: problem.sets.iter().map(steps).collect(), prices: prices.collect(), menus: FxHashMap::default() }
    }

    /// The linked sets in which anything can change.
    pub fn sets(&self) -> Vec<usize> {
        (0..self.steps.len()).filter(|&set| !self.steps[set].is_empty()).collect()
    }

    pub fn menu(
        &mut self,
        problem: &TiedProblem<'_>,
        allocation: &Allocation,
        shipment: Shipment,
        meter: &mut dyn Meter,
    ) -> Result<Rc<Menu>, Halt> {
        if let Some(menu) = self.menus.get(&shipment) {
            return Ok(menu.clone());
        } else if self.menus.len() >= REMEMBERED {
            self.menus.clear();
        }
        let (menu, steps) = (Rc::new(self.list(problem, allocation, shipment)), &self.steps[shipment.1]);
        self.menus.insert(shipment, menu.clone());
        meter.spend(1 + (steps.len() * (6 + problem.sets[shipment.1].items.len())) as u64 / 120).map(|()| menu)
    }

    pub fn apply(
        &mut self,
        problem: &TiedProblem<'_>,
        allocation: &mut Allocation,
        shipment: Shipment,
        change: &Change,
    ) {
        let ((store, set), held) = (shipment, self.held(problem, allocation, shipment));
        let step = &self.steps[set][change.step];
        for &(pack, more) in &step.copies {
            allocation.copies[store][pack] = (i64::from(allocation.copies[store][pack]) + more) as u32;
        }
        for &(place, more) in &step.units {
            let after = held[place].after(step, more, problem.chain.terms.loose);
            if let Some((loose, (packed, units))) = allocation.loose.as_mut().zip(after) {
                loose[store][problem.sets[set].items[place]] = (units - packed) as u32;
            }
        }
        self.menus.remove(&shipment);
    }

    fn held<'a>(&self, problem: &TiedProblem<'a>, allocation: &Allocation, (store, set): Shipment) -> Vec<Held<'a>> {
        let (chain, set, prices) = (problem.chain, &problem.sets[set], &self.prices[problem.section_of(store)][0]);
        let held = |&item: &usize| {
            let (curve, packed) =
                (chain.curve_without_loose(store, item), problem.packed(set, &allocation.copies[store], item));
            let units = packed + allocation.loose.as_ref().map_or(0, |loose| loose[store][item].into());
            let (required, cost) = (chain.cells[store][item].required, curve.at(units).unwrap_or(0));
            Held { curve, packed, units, required, cost, price: prices[item] }
        };
        set.items.iter().map(held).collect()
    }

    fn list(&self, problem: &TiedProblem<'_>, allocation: &Allocation, shipment: Shipment) -> Menu {
        let ((store, set), terms, section) = (shipment, &problem.chain.terms, problem.section_of(shipment.0));
        let (held, copies, steps) =
            (self.held(problem, allocation, shipment), &allocation.copies[store], &self.steps[set]);
        let types = copies.iter().filter(|&&copies| copies > 0).count();
        let change = |(index, step): (usize, &Step)| {
            let (mut types, mut cost, mut price) = (types, step.handling, 0.0);
            for &(pack, more) in &step.copies {
                let after =
                    Some(i64::from(copies[pack]) + more).filter(|after| (0..=terms.most_copies()).contains(after))?;
                types = types + usize::from(after > 0) - usize::from(copies[pack] > 0);
                price += more as f64 * self.prices[section][1][pack];
            }
            if terms.types_per_store.is_some_and(|most| types > most) {
                return None;
            }
            for &(place, more) in &step.units {
                let (own, (packed, units)) = (&held[place], held[place].after(step, more, terms.loose)?);
                let loose = (units - packed) - (own.units - own.packed);
                cost = cost.saturating_add(own.curve.at(units)? - own.cost + loose * terms.loose.unwrap_or(0));
                price += (units - own.units) as f64 * own.price;
            }
            Some(Change { step: index, cost, reduced: cost as f64 + price, entries: 0..0 })
        };
        let mut menu = Menu { changes: steps.iter().enumerate().filter_map(change).collect(), entries: Entries::new() };
        menu.changes.sort_unstable_by(|a, b| a.reduced.total_cmp(&b.reduced));
        // A repair may need a plain step, whatever it costs.
        let mut ranks = 0..;
        menu.changes
            .retain(|own| ranks.next() < Some(CHEAPEST) || matches!(steps[own.step].copies[..], [] | [(_, 1 | -1)]));

        let (section, items, mut sums) =
            (&problem.sections[section], &problem.sets[set].items, vec![0; problem.rows.len()]);
        for change in &mut menu.changes {
            let (step, start) = (&steps[change.step], menu.entries.len());
            let units = step.units.iter().map(|&(place, more)| {
                let units = held[place].after(step, more, terms.loose).map_or(0, |after| after.1 - held[place].units);
                (&section.units[items[place]], units)
            });
            let all = units.chain(step.copies.iter().map(|&(pack, more)| (&section.copies[pack], more)));
            all.for_each(|(entries, amount)| add(&mut sums, entries, amount));
            let rows = step.units.iter().map(|own| &section.units[items[own.0]]);
            for &(row, _) in rows.chain(step.copies.iter().map(|own| &section.copies[own.0])).flatten() {
                menu.entries.extend(Some((row, std::mem::take(&mut sums[row]))).filter(|entry| entry.1 != 0));
            }
            change.entries = start..menu.entries.len();
        }
        menu
    }
}

impl Held<'_> {
    /// The packed units and all units after a step, unless that takes away a unit that the store must get. Loose
    /// units make way for packed ones, and replace them while that pays at the multipliers.
    #[inline]
    fn after(&self, step: &Step, more: i64, loose: Option<i64>) -> Option<(i64, i64)> {
        let packed = self.packed + if step.copies.is_empty() { 0 } else { more };
        let units = match loose {
            Some(_) if !step.copies.is_empty() && self.units > self.packed => self.units.max(packed),
            Some(loose) if !step.copies.is_empty() => {
                let saving = |units: i64| Some(self.curve.at(units)? - self.curve.at(units + 1)?);
                let pays = |&units: &i64| {
                    units < self.required || saving(units).is_some_and(|own| (own - loose) as f64 > self.price)
                };
                packed + (packed..self.units).take_while(pays).count() as i64
            }
            _ => self.units + more,
        };
        (units >= packed && units >= self.required.min(self.units)).then_some((packed, units))
    }
}
