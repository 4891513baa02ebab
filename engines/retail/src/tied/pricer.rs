//! The rows' Lagrange multipliers, fitted by column generation.
//!
//! Each round allocates the packs at trial multipliers, which proves a bound, and hands the allocation to the
//! [`Master`] as columns. Its duals, within a box around the best multipliers so far, are the next trial.

use std::ops::Range;

use prepack_race::Halt;

use super::master::{Column, Master};
use super::prices::{Charges, largest_price, offset, scale, unscaled};
use super::problem::{Section, TiedProblem, add, penalty};
use crate::chain::{Allocation, Chain, Row};
use crate::evaluator::Evaluator;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::size;

/// Prices are whole numbers, so costs are multiplied until a unit's cost has about this many steps.
const RESOLUTION: i64 = 60_000;

/// Stores share a block of the master once there would be more blocks than this.
const MOST_BLOCKS: usize = 1_200;

/// A ray is a little cheaper than it should be, so that the multipliers stay clear of a price at which excess is free.
const RAY_DISCOUNT: f64 = 0.9999;

/// How well the multipliers are fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    pub rounds: u32,
    /// Fitting ends once the bound could rise by no more than this part.
    pub tolerance: f64,
    /// The first box's half-width, as a part of a row's worth.
    pub width: f64,
}

/// Some stores of one section, and what they get of one linked set.
struct Block {
    stores: Range<usize>,
    section: usize,
    set: usize,
}

pub(crate) struct Pricer<'a> {
    problem: &'a TiedProblem<'a>,
    /// Each section's chain at the last prices. All packs are fixed in it, and its costs are multiplied by the scale.
    pub(super) priced: Vec<Chain>,
    pub(super) scale: i64,
    /// The cost that the master counts as 1. It counts a row in what that much is worth.
    unit: f64,
    /// The least and the most multiplier of each row.
    limits: Vec<[f64; 2]>,
    blocks: Vec<Block>,
    master: Master,
    /// Each round's multipliers, and the copies that are best at them.
    rounds: Vec<(Vec<f64>, Grid<u32>)>,
    /// Those of the best bound so far.
    pub multipliers: Vec<f64>,
    /// That bound, multiplied by the scale.
    pub(super) value: i64,
}

impl<'a> Pricer<'a> {
    pub fn new(problem: &'a TiedProblem<'a>, multipliers: &[f64]) -> Self {
        let (chain, largest) = (problem.chain, largest_price(problem.chain));
        let scale = scale(chain, RESOLUTION, largest);
        let unit = chain.items.iter().map(|item| item.under + item.over).fold(1, i64::max) as f64;
        let limit = |(row, &[least, most]): (&Row, &[i64; 2])| {
            let each = row.units.iter().map(|term| term.1).fold(1, i64::max);
            let largest = penalty(chain, row).min(largest / (scale * each) as f64);
            [if least > 0 { -largest } else { 0.0 }, if most < i64::MAX { largest } else { 0.0 }]
        };
        let limits: Vec<[f64; 2]> = problem.rows.iter().zip(&problem.windows).map(limit).collect();
        let together = (chain.weights.len() * problem.sets.len()).div_ceil(MOST_BLOCKS).max(1);
        let mut blocks = Vec::new();
        for (section, Section { stores, .. }) in problem.sections.iter().enumerate() {
            for start in stores.clone().step_by(together) {
                let stores = start..stores.end.min(start + together);
                blocks.extend((0..problem.sets.len()).map(|set| Block { stores: stores.clone(), section, set }));
            }
        }
        let window = |(&[least, most], worth): (&[i64; 2], &f64)| {
            let least = if least > 0 { least as f64 } else { f64::NEG_INFINITY };
            [least, if most < i64::MAX { most as f64 } else { f64::INFINITY }].map(|sum| sum * worth / unit)
        };
        let priced = |section: &Section| {
            let fixed = problem.packs.iter().map(|pack| (pack.clone(), 0)).collect();
            Chain { fixed, free_types: 0, ..chain.section(section.stores.clone()).scaled(scale) }
        };
        let mut pricer = Self {
            problem,
            priced: problem.sections.iter().map(priced).collect(),
            master: Master::new(problem.windows.iter().zip(&problem.worths).map(window), blocks.len()),
            multipliers: multipliers.iter().zip(&limits).map(|(own, &[low, high])| own.clamp(low, high)).collect(),
            scale,
            unit,
            limits,
            blocks,
            rounds: Vec::new(),
            value: i64::MIN,
        };
        pricer.add_rays();
        pricer
    }

    /// A cost that no allocation beats, if the evaluator was exact. It leaves out the cost of types.
    pub fn bound(&self) -> i64 {
        unscaled(self.value, self.scale)
    }

    /// Raises the bound, but no further than `enough`. Says whether it stayed below that.
    pub fn fit(&mut self, effort: Effort, enough: i64, meter: &mut dyn Meter) -> Result<bool, Halt> {
        let (mut trial, mut width, mut promise) = (self.multipliers.clone(), effort.width, 0.0);
        for round in 1..=effort.rounds {
            let before = self.value;
            let has_news = self.round(&trial, meter)?;
            if self.bound() >= enough {
                return Ok(false);
            }
            let gain = (self.value as f64 - before as f64) / self.scale as f64;
            width *= match round {
                1 => 1.0,
                _ if gain > 0.5 * promise => 2.0,
                _ if gain > 0.0 => 1.0,
                _ => 0.6,
            };
            // The box widens until the columns promise a gain within it, or it is no longer in the way.
            let value = self.value as f64 / self.scale as f64;
            let least = (effort.tolerance * value.abs()).max(1e-4 * self.unit);
            loop {
                let (cost, duals, is_at_edge) = self.solve_master(width, meter)?;
                (promise, trial) = (cost - value, duals);
                if promise > least && (has_news || gain > 0.0) {
                    break;
                } else if !is_at_edge {
                    return Ok(true);
                }
                width *= 4.0;
                if promise > least {
                    break;
                }
            }
        }
        Ok(true)
    }

    /// Proves the bound at the best multipliers, however long a store takes, and returns the copies that attain it.
    pub fn certify(&mut self, meter: &mut dyn Meter) -> Result<Grid<u32>, Halt> {
        let copies;
        (self.value, self.multipliers, copies) = self.evaluate(&self.multipliers.clone(), true, meter)?;
        Ok(copies)
    }

    /// The mixture of the known allocations that keeps to the rows at least cost, rounded to whole stores, and each
    /// row's sum before that rounding.
    pub fn allocation(&mut self, meter: &mut dyn Meter) -> Result<(Allocation, Vec<f64>), Halt> {
        let (problem, chain) = (self.problem, self.problem.chain);
        self.solve_master(f64::INFINITY, meter)?;
        let mixture = self.master.mixture().into_iter();
        let mut mixture: Vec<_> = mixture.filter_map(|(own, weight)| Some((own.block?, weight, own.tag))).collect();
        mixture.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        // For each round, the blocks that follow it, each with the stores that do.
        let mut followers = vec![Vec::new(); self.rounds.len()];
        for columns in mixture.chunk_by(|a, b| a.0 == b.0) {
            let mut left = self.blocks[columns[0].0].stores.clone();
            let count = left.len() as f64;
            for (place, &(block, weight, round)) in columns.iter().enumerate() {
                let share =
                    if place + 1 == columns.len() { left.len() } else { (weight * count + 0.5).max(1.0) as usize };
                let end = left.end.min(left.start + share);
                followers[round].push((block, std::mem::replace(&mut left.start, end)..end));
            }
        }
        let mut copies = Grid::new(chain.weights.len(), problem.packs.len());
        let mut loose = chain.terms.loose.map(|_| Grid::new(chain.weights.len(), chain.item_count()));
        for (round, followers) in followers.into_iter().enumerate().filter(|own| !own.1.is_empty()) {
            if loose.is_some() {
                self.set_prices(&self.rounds[round].0.clone());
            }
            for (block, store) in followers.into_iter().flat_map(|(block, stores)| stores.map(move |own| (block, own)))
            {
                let (block, own) = (&self.blocks[block], &self.rounds[round].1[store]);
                let set = &problem.sets[block.set];
                set.packs.iter().for_each(|&pack| copies[store][pack] = own[pack]);
                if let Some(loose) = &mut loose {
                    for &item in &set.items {
                        loose[store][item] = self.loose(block, store, item, problem.packed(set, own, item)) as u32;
                    }
                }
            }
        }
        meter.spend(1 + chain.cell_count() / if loose.is_some() { 30 } else { 300 })?;
        let sums = self.master.sums().into_iter().zip(&problem.worths).map(|(sum, worth)| sum * self.unit / worth);
        Ok((Allocation { copies, loose }, sums.collect()))
    }

    /// Says whether it found a new column.
    fn round(&mut self, trial: &[f64], meter: &mut dyn Meter) -> Result<bool, Halt> {
        let (value, multipliers, copies) = self.evaluate(trial, false, meter)?;
        if value > self.value {
            (self.value, self.multipliers) = (value, multipliers.clone());
        }
        let (mut has_news, mut cells) = (false, 0);
        for index in 0..self.blocks.len() {
            let (block, chain) = (&self.blocks[index], self.problem.chain);
            let set = &self.problem.sets[block.set];
            let is_alike = |round: usize| {
                let known = &self.rounds[round].1;
                block
                    .stores
                    .clone()
                    .all(|store| set.packs.iter().all(|&pack| known[store][pack] == copies[store][pack]))
            };
            if chain.terms.loose.is_some() || !self.master.tags(index).any(is_alike) {
                cells += block.stores.len() * set.items.len() + 4;
                has_news |= self.master.add(self.column(index, &copies));
            }
        }
        self.rounds.push((multipliers, copies));
        meter.spend(1 + cells as u64 / 25).map(|()| has_news)
    }

    /// The bound at about these multipliers, the multipliers as they were used, and the best copies at them.
    fn evaluate(
        &mut self,
        trial: &[f64],
        is_exact: bool,
        meter: &mut dyn Meter,
    ) -> Result<(i64, Vec<f64>, Grid<u32>), Halt> {
        let charges = self.set_prices(trial);
        let (mut value, mut copies) = (-charges.credit(&self.problem.windows), Grid::new(0, self.problem.packs.len()));
        for chain in &self.priced {
            let mut evaluator = if is_exact { Evaluator::exact(chain) } else { Evaluator::new(chain) };
            value += evaluator.allocate(&self.problem.packs, meter)? - offset(chain);
            chain.stores().for_each(|store| copies.push(&evaluator.allocation()[store]));
            meter.spend(2 + chain.cell_count() / 25)?;
        }
        Ok((value, charges.multipliers(self.scale), copies))
    }

    /// For one section: what a unit of each item costs that does not sell, and a pack of each type beyond its units.
    fn prices(&self, section: &Section, charges: &Charges) -> (Vec<i64>, Vec<i64>) {
        let chain = self.problem.chain;
        let lines =
            chain.items.iter().zip(&section.units).map(|(item, own)| item.over * self.scale + charges.price(own));
        let handling =
            section.copies.iter().enumerate().map(|(k, own)| chain.handling(k) * self.scale + charges.price(own));
        (lines.collect(), handling.collect())
    }

    /// The evaluator needs excess and handling each to cost something, where the multipliers only promise that of a
    /// whole pack. So a part of each unit's cost moves to or from the handling of the packs that hold it.
    fn set_prices(&mut self, multipliers: &[f64]) -> Charges {
        let TiedProblem { packs, rows, sections, .. } = self.problem;
        let held = |pack: usize, amounts: &[i64]| {
            packs[pack].iter().zip(amounts).map(|(&n, each)| i64::from(n) * each).sum::<i64>()
        };
        let (used, loose) = (|| (0..packs.len()).filter(|&pack| size(&packs[pack]) > 0), self.priced[0].terms.loose);
        let charges = Charges::new(rows, multipliers, self.scale, |charges| {
            sections.iter().map(|section| self.prices(section, charges)).all(|(lines, handling)| {
                used().all(|pack| handling[pack] + held(pack, &lines) >= 0)
                    && loose.is_none_or(|loose| lines.iter().all(|line| loose + line >= 0))
            })
        });
        for (index, section) in sections.iter().enumerate() {
            let (lines, handling) = self.prices(section, &charges);
            let [gains, losses] =
                [i64::min, i64::max].map(|side| lines.iter().map(|&line| side(line, 0)).collect::<Vec<_>>());
            let needed =
                |pack: usize| -(handling[pack] + held(pack, &gains)) as f64 / held(pack, &losses).max(1) as f64;
            let part = used().map(needed).fold(0.0, f64::max) * (1.0 + 1e-12);
            let moved = |(gain, &loss): (&i64, &i64)| gain + ((loss as f64 * part).ceil() as i64).min(loss);
            let moved: Vec<i64> = gains.iter().zip(&losses).map(moved).collect();
            let priced = &mut self.priced[index];
            for (item, (line, &moved)) in priced.items.iter_mut().zip(lines.iter().zip(&moved)) {
                (item.multiplier, item.loose_charge) = (line - moved - item.over, moved);
            }
            used().for_each(|pack| priced.fixed[pack].1 = handling[pack] + held(pack, &moved));
        }
        charges
    }

    /// The loose units that suit a store best at the last prices.
    fn loose(&self, block: &Block, store: usize, item: usize, packed: i64) -> i64 {
        let (priced, first) = (&self.priced[block.section], self.problem.sections[block.section].stores.start);
        priced.terms.loose.map_or(0, |_| (priced.curve(store - first, item).topped_up_to - packed).max(0))
    }

    fn column(&self, index: usize, copies: &Grid<u32>) -> Column {
        let (problem, block, chain) = (self.problem, &self.blocks[index], self.problem.chain);
        let (set, section) = (&problem.sets[block.set], &problem.sections[block.section]);
        let (mut cost, mut sums) = (0.0, vec![0; problem.rows.len()]);
        for &pack in &set.packs {
            let count: i64 = block.stores.clone().map(|store| i64::from(copies[store][pack])).sum();
            cost += (count * chain.handling(pack)) as f64;
            add(&mut sums, &section.copies[pack], count);
        }
        for (store, &item) in block.stores.clone().flat_map(|store| set.items.iter().map(move |item| (store, item))) {
            let packed = problem.packed(set, &copies[store], item);
            let loose = self.loose(block, store, item, packed);
            let own = chain.curve_without_loose(store, item).at(packed + loose).unwrap_or(i64::MAX);
            cost += own as f64 + (loose * chain.terms.loose.unwrap_or(0)) as f64;
            add(&mut sums, &section.units[item], packed + loose);
        }
        self.in_master_terms(Some(index), cost, &sums)
    }

    /// One more pack or loose unit that is all excess. These keep the multipliers from making excess pay.
    fn add_rays(&mut self) {
        let (problem, chain) = (self.problem, self.problem.chain);
        for section in problem.sections.iter().filter(|_| problem.windows.iter().any(|window| window[0] > 0)) {
            let ray = |price: i64, own: &[(usize, i64)], contents: &mut dyn Iterator<Item = (usize, i64)>| {
                let (mut cost, mut sums) = (price as f64, vec![0; problem.rows.len()]);
                add(&mut sums, own, 1);
                for (item, units) in contents {
                    cost += (units * chain.items[item].over) as f64;
                    add(&mut sums, &section.units[item], units);
                }
                self.in_master_terms(None, RAY_DISCOUNT * cost, &sums)
            };
            let packed = problem.packs.iter().enumerate().filter(|own| size(own.1) > 0).map(|(place, pack)| {
                ray(chain.handling(place), &section.copies[place], &mut pack.iter().map(|&n| n.into()).enumerate())
            });
            let loose = (0..chain.item_count())
                .filter_map(|item| Some(ray(chain.terms.loose?, &[], &mut [(item, 1)].into_iter())));
            for ray in packed.chain(loose).collect::<Vec<_>>() {
                self.master.add(ray);
            }
        }
    }

    fn in_master_terms(&self, block: Option<usize>, cost: f64, sums: &[i64]) -> Column {
        let entries = sums.iter().zip(&self.problem.worths).enumerate().filter(|own| *own.1.0 != 0);
        let entries = entries.map(|(row, (&sum, worth))| (row, sum as f64 * worth / self.unit)).collect();
        Column { block, cost: cost / self.unit, entries, tag: self.rounds.len() }
    }

    /// The master's cost and multipliers within a box of this half-width, and whether the box was in the way.
    fn solve_master(&mut self, width: f64, meter: &mut dyn Meter) -> Result<(f64, Vec<f64>, bool), Halt> {
        let worths = &self.problem.worths;
        let limits = || self.limits.iter().zip(worths).map(|(own, worth)| own.map(|limit| limit / worth));
        let centres = self.multipliers.iter().zip(worths).map(|(multiplier, worth)| multiplier / worth);
        let around =
            |([low, high], centre): ([f64; 2], f64)| [centre - width, centre + width].map(|end| end.clamp(low, high));
        let boxes: Vec<[f64; 2]> = limits().zip(centres).map(around).collect();
        let cost = self.master.solve(&boxes, meter)? * self.unit;
        let is_held = |((dual, own), limits): ((&f64, &[f64; 2]), [f64; 2])| {
            (0..2).any(|side| (dual - own[side]).abs() < 1e-9 && own[side] != limits[side])
        };
        let is_at_edge = self.master.duals.iter().zip(&boxes).zip(limits()).any(is_held);
        Ok((cost, self.master.duals.iter().zip(worths).map(|(dual, worth)| dual * worth).collect(), is_at_edge))
    }
}
