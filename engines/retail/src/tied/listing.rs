//! Lists every shipment to one store whose reduced cost at the Lagrange multipliers is below a gap.
//!
//! A depth-first search chooses the copies of each pack. A dynamic programme over the items then adds loose units.

use prepack_race::Halt;

use super::layer::{Layer, State};
use super::problem::{Section, TiedProblem, add_entries};
use crate::chain::{Chain, Curve};
use crate::meter::{Meter, Tally};

/// Counts operations toward a limit.
pub(super) struct Allowance {
    pub left: i64,
    pub tally: Tally,
}

impl Allowance {
    /// Charges the operations, and says whether any are left.
    #[inline]
    pub fn take(&mut self, operations: usize, meter: &mut dyn Meter) -> Result<bool, Halt> {
        self.left -= operations as i64;
        self.tally.add(operations as u64, meter)?;
        Ok(self.left > 0)
    }
}

/// A store's cheapest shipment for each set of the rows' sums.
#[derive(Default)]
pub(super) struct ShipmentList {
    /// A state's choice is the place of its shipment in `shipments`.
    pub layer: Layer,
    /// Each shipment is the copies of each pack, and then the loose units of each item.
    pub shipments: Vec<Vec<u32>>,
}

/// The store's cost for one item.
#[derive(Clone, Copy)]
struct ItemCurves<'a> {
    /// The cost at the multipliers by packed units, with the best loose units added.
    topped_up: Curve<'a>,
    /// The cost at the multipliers by all units, without the price of sending any loose.
    priced: Curve<'a>,
    /// The true cost by all units, without the price of sending any loose.
    unpriced: Curve<'a>,
    /// The packed units at which `topped_up` is least.
    ideal: i64,
}

struct Listing<'a> {
    problem: &'a TiedProblem<'a>,
    section: &'a Section,
    store: usize,
    /// The section's chain at the multipliers.
    priced: &'a Chain,
    curves: Vec<ItemCurves<'a>>,
    /// The store's least cost at the multipliers, from which reduced costs count.
    least_cost: i64,
    /// A shipment is listed if its reduced cost is below this.
    gap: i64,
    list: ShipmentList,
    allowance: &'a mut Allowance,
    meter: &'a mut dyn Meter,
}

/// `priced` is the chain of the store's section at the multipliers, and `best_copies` cost the store least in it. The
/// list is incomplete if the allowance runs out.
pub(super) fn list_shipments(
    problem: &TiedProblem<'_>,
    priced: &Chain,
    store: usize,
    best_copies: &[u32],
    gap: i64,
    allowance: &mut Allowance,
    meter: &mut dyn Meter,
) -> Result<ShipmentList, Halt> {
    let chain = problem.chain;
    let section = &problem.sections[problem.section_of(store)];
    let store_in_section = store - section.stores.start;
    let curves_of = |item: usize| {
        let topped_up = priced.curve(store_in_section, item);
        ItemCurves {
            topped_up,
            priced: priced.curve_without_loose(store_in_section, item),
            unpriced: chain.curve_without_loose(store, item),
            ideal: topped_up.ideal(),
        }
    };
    let mut listing = Listing {
        problem,
        section,
        store,
        priced,
        curves: (0..chain.item_count()).map(curves_of).collect(),
        least_cost: priced.store_cost(store_in_section, &problem.packs, best_copies).unwrap_or(0),
        gap,
        list: ShipmentList::default(),
        allowance,
        meter,
    };
    listing.branch(&mut Vec::new(), &vec![0; chain.item_count()], &vec![0; problem.rows.len()], 0)?;
    Ok(listing.list)
}

impl Listing<'_> {
    /// Whether no sum exceeds its row's maximum.
    fn fits(&self, sums: &[i64]) -> bool {
        sums.iter().zip(&self.problem.windows).all(|(&sum, window)| sum <= window.most)
    }

    /// Tries each number of copies of the next pack. The `copies` so far bring these `units`, add these `sums` to the
    /// rows, and cost this `handling` at the multipliers.
    fn branch(&mut self, copies: &mut Vec<u32>, units: &[i64], sums: &[i64], mut handling: i64) -> Result<(), Halt> {
        let chain = self.problem.chain;
        let place = copies.len();
        let Some(pack) = self.problem.packs.get(place) else { return self.visit_leaf(copies, units, sums, handling) };
        let may_add_type = chain.terms.types_per_store != Some(copies.iter().filter(|&&count| count > 0).count());
        let most_copies = if may_add_type { chain.most_copies(self.store, pack) } else { 0 };
        let mut units = units.to_vec();
        let mut sums = sums.to_vec();
        for count in 0..=most_copies {
            if count > 0 {
                handling += self.priced.handling(place);
                add_entries(&mut sums, &self.section.copies[place], 1);
                for (item, &in_pack) in pack.iter().enumerate().filter(|&(_, &in_pack)| in_pack > 0) {
                    units[item] += i64::from(in_pack);
                    add_entries(&mut sums, &self.section.units[item], in_pack.into());
                }
            }
            if !self.may_stay_within_gap(&units, handling) || !self.fits(&sums) {
                break;
            }
            if !self.allowance.take(20 + 6 * units.len() + sums.len(), self.meter)? {
                break;
            }
            copies.push(count as u32);
            self.branch(copies, &units, &sums, handling)?;
            copies.pop();
        }
        Ok(())
    }

    /// Whether a shipment with at least these units could be listed. Further packs can mend shortage, but not excess.
    fn may_stay_within_gap(&self, units: &[i64], handling: i64) -> bool {
        let items = self.curves.iter().zip(units);
        let bound: Option<i64> = items.map(|(curves, &units)| curves.topped_up.at(units.max(curves.ideal))).sum();
        bound.is_some_and(|cost| cost + handling - self.least_cost < self.gap)
    }

    /// Lists the shipments with exactly these copies of all packs.
    fn visit_leaf(&mut self, copies: &[u32], units: &[i64], sums: &[i64], handling: i64) -> Result<(), Halt> {
        let chain = self.problem.chain;
        let items = || self.curves.iter().zip(units);
        let priced_cost: Option<i64> = items().map(|(curves, &units)| curves.topped_up.at(units)).sum();
        let Some(priced_cost) = priced_cost else { return Ok(()) };
        let reduced_cost = priced_cost + handling - self.least_cost;
        if reduced_cost >= self.gap {
            return Ok(());
        }
        let true_handling = copies.iter().enumerate().map(|(pack, &count)| chain.handling(pack) * i64::from(count));
        let mut state = State { cost: true_handling.sum(), reduced_cost, ..State::default() };
        if chain.terms.loose.is_some() {
            return self.list_with_loose_units(copies, units, sums, state);
        }
        if units.iter().zip(&chain.cells[self.store]).all(|(&units, cell)| units >= cell.required) {
            let item_costs: Option<i64> = items().map(|(curves, &units)| curves.unpriced.at(units)).sum();
            state.cost += item_costs.unwrap_or(0);
            self.keep(sums, state, || copies.to_vec());
        }
        Ok(())
    }

    /// Lists the copies with each choice of loose units. The cost of the `start` is that of handling alone, and its
    /// reduced cost is that with the best loose units.
    fn list_with_loose_units(&mut self, copies: &[u32], units: &[i64], sums: &[i64], start: State) -> Result<(), Halt> {
        let mut layers = vec![Layer::of(sums, start)];
        let mut scratch = sums.to_vec();
        for (item, &packed) in units.iter().enumerate() {
            match self.add_loose_units(&layers[item], item, packed, start.reduced_cost, &mut scratch)? {
                Some(layer) => layers.push(layer),
                None => return Ok(()),
            }
        }
        let last = &layers[units.len()];
        for (place, &state) in last.states.iter().enumerate() {
            self.keep(last.sums(place), state, || trace_back(copies, &layers, place));
        }
        Ok(())
    }

    /// Extends each state of the `previous` layer by each number of loose units of the item, which becomes the new
    /// state's choice. `sums` is scratch space. None if the allowance runs out.
    fn add_loose_units(
        &mut self,
        previous: &Layer,
        item: usize,
        packed: i64,
        least_reduced_cost: i64,
        sums: &mut [i64],
    ) -> Result<Option<Layer>, Halt> {
        let chain = self.problem.chain;
        let curves = self.curves[item];
        let least_priced_cost = curves.topped_up.at(packed).unwrap_or(0);
        let loose_cost = chain.terms.loose.unwrap_or(0);
        let loose_price = self.priced.terms.loose.unwrap_or(0) + self.priced.items[item].loose_charge;
        let fewest = (chain.cells[self.store][item].required - packed).max(0);
        let mut next = Layer::default();
        for loose in fewest..=chain.most_loose(self.store, item) {
            let units = packed + loose;
            let Some((priced_cost, true_cost)) = curves.priced.at(units).zip(curves.unpriced.at(units)) else { break };
            let added_reduced_cost = priced_cost + loose * loose_price - least_priced_cost;
            let added_cost = true_cost + loose * loose_cost;
            // The cost is convex, so beyond the best number of units it only rises.
            if added_reduced_cost >= self.gap - least_reduced_cost && units > curves.topped_up.topped_up_to {
                break;
            }
            for (parent, state) in previous.states.iter().enumerate() {
                let reduced_cost = state.reduced_cost.saturating_add(added_reduced_cost);
                if reduced_cost >= self.gap {
                    continue;
                }
                sums.copy_from_slice(previous.sums(parent));
                add_entries(sums, &self.section.units[item], loose);
                if self.fits(sums) {
                    let cost = state.cost + added_cost;
                    next.insert(sums, State { cost, reduced_cost, parent, choice: loose as usize });
                }
            }
            if !self.allowance.take(10 + previous.states.len() * (15 + 2 * sums.len()), self.meter)? {
                return Ok(None);
            }
        }
        Ok(Some(next))
    }

    /// Lists the shipment, unless one with the same sums costs no more.
    fn keep(&mut self, sums: &[i64], state: State, shipment: impl FnOnce() -> Vec<u32>) {
        if self.list.layer.insert(sums, State { choice: self.list.shipments.len(), ..state }) {
            self.list.shipments.push(shipment());
        }
    }
}

/// The `copies`, and then the loose units of each item that lead to the state at `place` in the last layer.
fn trace_back(copies: &[u32], layers: &[Layer], mut place: usize) -> Vec<u32> {
    let item_layers = &layers[1..];
    let mut shipment = [copies, &vec![0; item_layers.len()]].concat();
    for (loose, layer) in shipment[copies.len()..].iter_mut().zip(item_layers).rev() {
        *loose = layer.states[place].choice as u32;
        place = layer.states[place].parent;
    }
    shipment
}
