//! The Lagrangian subproblem: with the rows' multipliers turned into prices, each store takes what costs it least.

use prepack_race::Halt;

use super::prices::{Charges, offset};
use super::problem::{Section, TiedProblem};
use crate::chain::{Chain, PricedPack};
use crate::evaluator::Evaluator;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::{Pack, size};

pub(super) struct Subproblem<'a> {
    problem: &'a TiedProblem<'a>,
    /// Each section's chain at the prices that were last set. All packs are fixed in it, and its costs are scaled.
    pub chains: Vec<Chain>,
    /// The factor by which all costs are multiplied, so that prices can be whole.
    pub scale: i64,
}

/// The optimum of the subproblem at some multipliers.
pub(super) struct Optimum {
    /// The Lagrangian bound, in scaled costs.
    pub scaled_bound: i64,
    /// The multipliers as they were used, after rounding.
    pub multipliers: Vec<f64>,
    /// Each store's copies of each pack.
    pub copies: Grid<u32>,
}

/// What shipping costs in one section, with the multipliers' charges, in scaled costs. Any of these may be negative.
struct Prices {
    /// For each item, the cost of a unit that does not sell.
    excess: Vec<i64>,
    /// For each pack, the cost of a copy beyond its units.
    handling: Vec<i64>,
}

impl<'a> Subproblem<'a> {
    pub fn new(problem: &'a TiedProblem<'a>, scale: i64) -> Self {
        let chain_of = |section: &Section| {
            let fixed = problem.packs.iter().map(|pack| PricedPack { units: pack.clone(), handling: 0 }).collect();
            Chain { fixed, free_types: 0, ..problem.chain.section(section.stores.clone()).scaled(scale) }
        };
        Self { problem, chains: problem.sections.iter().map(chain_of).collect(), scale }
    }

    /// Solves at about these multipliers. The bound is proven only if the evaluator `is_exact`.
    pub fn solve(&mut self, multipliers: &[f64], is_exact: bool, meter: &mut dyn Meter) -> Result<Optimum, Halt> {
        let charges = self.set_prices(multipliers);
        let mut scaled_bound = -charges.credit(&self.problem.windows);
        let mut copies = Grid::new(0, self.problem.packs.len());
        for chain in &self.chains {
            let mut evaluator = if is_exact { Evaluator::exact(chain) } else { Evaluator::new(chain) };
            scaled_bound += evaluator.allocate(&self.problem.packs, meter)? - offset(chain);
            for store in chain.stores() {
                copies.push(&evaluator.allocation()[store]);
            }
            meter.spend(2 + chain.cell_count() / 25)?;
        }
        Ok(Optimum { scaled_bound, multipliers: charges.multipliers(self.scale), copies })
    }

    /// Prices the chains at the multipliers, with the negative ones shrunk until shipping excess cannot pay.
    pub fn set_prices(&mut self, multipliers: &[f64]) -> Charges {
        let TiedProblem { packs, rows, sections, .. } = self.problem;
        let loose_cost = self.chains[0].terms.loose;
        let charges = Charges::new(rows, multipliers, self.scale, |charges| {
            sections.iter().all(|section| self.prices(section, charges).excess_never_pays(packs, loose_cost))
        });
        for (index, section) in sections.iter().enumerate() {
            self.prices(section, &charges).write_to(&mut self.chains[index], packs);
        }
        charges
    }

    fn prices(&self, section: &Section, charges: &Charges) -> Prices {
        let chain = self.problem.chain;
        let items = chain.items.iter().zip(&section.units);
        let packs = section.copies.iter().enumerate();
        Prices {
            excess: items.map(|(item, entries)| item.over * self.scale + charges.price(entries)).collect(),
            handling: packs.map(|(pack, entries)| chain.handling(pack) * self.scale + charges.price(entries)).collect(),
        }
    }

    /// The loose units of an item that a store does best to add to its `packed` units, at the prices last set.
    pub fn best_loose(&self, section: usize, store: usize, item: usize, packed: i64) -> i64 {
        let chain = &self.chains[section];
        if chain.terms.loose.is_none() {
            return 0;
        }
        let store_in_section = store - self.problem.sections[section].stores.start;
        (chain.curve(store_in_section, item).topped_up_to - packed).max(0)
    }
}

impl Prices {
    /// Whether no pack and no loose unit has a negative cost when none of it sells.
    fn excess_never_pays(&self, packs: &[Pack], loose_cost: Option<i64>) -> bool {
        used_packs(packs).all(|pack| self.handling[pack] + contents_price(&packs[pack], &self.excess) >= 0)
            && loose_cost.is_none_or(|loose_cost| self.excess.iter().all(|excess| loose_cost + excess >= 0))
    }

    /// Makes these the chain's prices. The evaluator needs excess and handling each to cost at least 0, where
    /// [`Self::excess_never_pays`] promises that only of a whole pack. So a part of each unit's cost is moved into
    /// the handling of the packs that hold it.
    fn write_to(&self, chain: &mut Chain, packs: &[Pack]) {
        let moved = self.moved_to_handling(packs);
        for (item, (excess, &moved)) in chain.items.iter_mut().zip(self.excess.iter().zip(&moved)) {
            item.multiplier = excess - moved - item.over;
            item.loose_charge = moved;
        }
        for pack in used_packs(packs) {
            chain.fixed[pack].handling = self.handling[pack] + contents_price(&packs[pack], &moved);
        }
    }

    /// For each item, how much of a unit's cost moves into handling: all of a negative cost, and of the positive ones
    /// the least common part that leaves no pack's handling negative.
    fn moved_to_handling(&self, packs: &[Pack]) -> Vec<i64> {
        let gains: Vec<i64> = self.excess.iter().map(|&cost| cost.min(0)).collect();
        let losses: Vec<i64> = self.excess.iter().map(|&cost| cost.max(0)).collect();
        let part_needed = |pack: usize| {
            let deficit = -(self.handling[pack] + contents_price(&packs[pack], &gains));
            deficit as f64 / contents_price(&packs[pack], &losses).max(1) as f64
        };
        let part = used_packs(packs).map(part_needed).fold(0.0, f64::max) * (1.0 + 1e-12);
        gains.iter().zip(&losses).map(|(gain, &loss)| gain + ((loss as f64 * part).ceil() as i64).min(loss)).collect()
    }
}

/// The places of the packs that are not empty.
fn used_packs(packs: &[Pack]) -> impl Iterator<Item = usize> {
    (0..packs.len()).filter(|&pack| size(&packs[pack]) > 0)
}

fn contents_price(pack: &Pack, unit_prices: &[i64]) -> i64 {
    pack.iter().zip(unit_prices).map(|(&units, price)| i64::from(units) * price).sum()
}
