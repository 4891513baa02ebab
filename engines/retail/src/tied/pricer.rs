//! The rows' Lagrange multipliers, fitted by column generation that the boxstep method stabilises.
//!
//! Each round solves the [`Subproblem`] at trial multipliers, which proves a bound, and hands the allocation to the
//! [`Master`] as columns. The master's duals, within a box around the best multipliers so far, are the next trial.

use std::ops::Range;

use prepack_race::Halt;

use super::columns::{Block, CostAndSums, blocks, rays};
use super::master::{Coefficient, Column, Interval, Master};
use super::prices::{choose_scale, largest_price, unit_cost, unscaled};
use super::problem::{TiedProblem, Window, penalty};
use super::subproblem::{Optimum, Subproblem};
use crate::chain::{Allocation, Row};
use crate::grid::Grid;
use crate::meter::Meter;

/// Prices are whole numbers, so costs are multiplied until a unit's cost is about this large.
const RESOLUTION: i64 = 60_000;

/// How well the multipliers are fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    /// The most rounds of column generation.
    pub rounds: u32,
    /// Fitting ends once the bound could rise by no more than this part.
    pub tolerance: f64,
    /// The first box's half-width, as a part of a row's worth.
    pub width: f64,
}

/// The state of column generation on one problem.
pub(crate) struct Pricer<'a> {
    problem: &'a TiedProblem<'a>,
    pub(super) subproblem: Subproblem<'a>,
    /// The master's numbers are kept near 1. It counts costs in this unit, and a row's sum by its worth in this unit.
    cost_unit: f64,
    /// The least and the most multiplier of each row.
    multiplier_limits: Vec<Interval>,
    blocks: Vec<Block>,
    master: Master,
    /// The subproblem's optimum in each round. A column's tag is the round that it came from.
    rounds: Vec<Optimum>,
    /// The multipliers of the best bound so far.
    pub multipliers: Vec<f64>,
    /// The best bound so far, in the subproblem's scaled costs.
    pub(super) scaled_bound: i64,
}

/// The mixture of the known allocations that keeps to the rows at least cost.
pub(super) struct Mixture {
    /// The mixture rounded to whole stores.
    pub rounded: Allocation,
    /// Each row's sum before that rounding.
    pub sums: Vec<f64>,
}

/// The master's optimum within a box, in true costs.
struct MasterSolution {
    cost: f64,
    multipliers: Vec<f64>,
    /// Whether the box held some multiplier back.
    is_box_binding: bool,
}

/// The weight in the master's solution of the column that a round gave a block.
struct ColumnWeight {
    block: usize,
    round: usize,
    weight: f64,
}

/// Some of a block's stores, which all take the allocation of the same round.
#[derive(Clone)]
struct BlockPart {
    block: usize,
    stores: Range<usize>,
}

impl<'a> Pricer<'a> {
    /// The first trial will be the `multipliers`, as far as each row allows.
    pub fn new(problem: &'a TiedProblem<'a>, multipliers: &[f64]) -> Self {
        let chain = problem.chain;
        let largest_price = largest_price(chain);
        let scale = choose_scale(chain, RESOLUTION, largest_price);
        let cost_unit = unit_cost(chain) as f64;
        let limits_of = |(row, window): (&Row, &Window)| {
            let coefficient = row.units.iter().map(|term| term.coefficient).fold(1, i64::max);
            let largest = penalty(chain, row).min(largest_price / (scale * coefficient) as f64);
            Interval {
                low: if window.least > 0 { -largest } else { 0.0 },
                high: if window.most < i64::MAX { largest } else { 0.0 },
            }
        };
        let multiplier_limits: Vec<Interval> = problem.rows.iter().zip(&problem.windows).map(limits_of).collect();
        let master_window = |(window, worth): (&Window, &f64)| {
            let least = if window.least > 0 { window.least as f64 } else { f64::NEG_INFINITY };
            let most = if window.most < i64::MAX { window.most as f64 } else { f64::INFINITY };
            Interval { low: least * worth / cost_unit, high: most * worth / cost_unit }
        };
        let blocks = blocks(problem);
        let mut pricer = Self {
            problem,
            subproblem: Subproblem::new(problem, scale),
            master: Master::new(problem.windows.iter().zip(&problem.worths).map(master_window), blocks.len()),
            multipliers: multiplier_limits
                .iter()
                .zip(multipliers)
                .map(|(limits, &start)| limits.clamp(start))
                .collect(),
            cost_unit,
            multiplier_limits,
            blocks,
            rounds: Vec::new(),
            scaled_bound: i64::MIN,
        };
        for ray in rays(problem) {
            pricer.add_to_master(None, &ray);
        }
        pricer
    }

    /// A cost that no allocation beats, if the evaluator was exact. It leaves out the cost of types.
    pub fn bound(&self) -> i64 {
        unscaled(self.scaled_bound, self.subproblem.scale)
    }

    /// Raises the bound, but stops at `cutoff`. Says whether the bound stayed below that.
    pub fn fit(&mut self, effort: Effort, cutoff: i64, meter: &mut dyn Meter) -> Result<bool, Halt> {
        let scale = self.subproblem.scale as f64;
        let mut trial = self.multipliers.clone();
        let mut width = effort.width;
        let mut promised_gain = 0.0;
        for round in 1..=effort.rounds {
            let bound_before = self.scaled_bound;
            let has_new_columns = self.generate_columns(&trial, meter)?;
            if self.bound() >= cutoff {
                return Ok(false);
            }
            let gain = (self.scaled_bound as f64 - bound_before as f64) / scale;
            if round > 1 {
                width *= box_growth(gain, promised_gain);
            }
            let bound = self.scaled_bound as f64 / scale;
            let least_gain = (effort.tolerance * bound.abs()).max(1e-4 * self.cost_unit);
            // The box widens until the columns promise a gain within it, or it is no longer in the way.
            loop {
                let solution = self.solve_master(width, meter)?;
                promised_gain = solution.cost - bound;
                trial = solution.multipliers;
                if promised_gain > least_gain && (has_new_columns || gain > 0.0) {
                    break;
                }
                if !solution.is_box_binding {
                    return Ok(true);
                }
                width *= 4.0;
                if promised_gain > least_gain {
                    break;
                }
            }
        }
        Ok(true)
    }

    /// Proves the bound at the best multipliers, however long a store takes, and returns the copies that attain it.
    pub fn certify(&mut self, meter: &mut dyn Meter) -> Result<Grid<u32>, Halt> {
        let optimum = self.subproblem.solve(&self.multipliers, true, meter)?;
        self.scaled_bound = optimum.scaled_bound;
        self.multipliers = optimum.multipliers;
        Ok(optimum.copies)
    }

    /// Solves the master without a box, and rounds its solution to an allocation.
    pub(super) fn mixture(&mut self, meter: &mut dyn Meter) -> Result<Mixture, Halt> {
        let problem = self.problem;
        let chain = problem.chain;
        self.solve_master(f64::INFINITY, meter)?;
        let mut rounded = Allocation {
            copies: Grid::new(chain.weights.len(), problem.packs.len()),
            loose: chain.terms.loose.map(|_| Grid::new(chain.weights.len(), chain.item_count())),
        };
        let has_loose = rounded.loose.is_some();
        for (round, parts) in self.parts_by_round().into_iter().enumerate() {
            // A round keeps only its copies. Its loose units follow from its prices.
            if has_loose && !parts.is_empty() {
                self.subproblem.set_prices(&self.rounds[round].multipliers);
            }
            for part in parts {
                self.allocate_as_in_round(round, part, &mut rounded);
            }
        }
        let cells_per_work = if has_loose { 30 } else { 300 };
        meter.spend(1 + chain.cell_count() / cells_per_work)?;
        let sums = self.master.sums().into_iter().zip(&problem.worths).map(|(sum, worth)| sum * self.cost_unit / worth);
        Ok(Mixture { rounded, sums: sums.collect() })
    }

    /// Divides each block's stores among its columns, by their weights in the master's solution. Returns the parts
    /// that follow each round.
    fn parts_by_round(&self) -> Vec<Vec<BlockPart>> {
        let mut weights = Vec::new();
        for weighted in self.master.solution() {
            if let Some(block) = weighted.column.block {
                weights.push(ColumnWeight { block, round: weighted.column.tag, weight: weighted.weight });
            }
        }
        weights.sort_by(|a, b| a.block.cmp(&b.block).then(b.weight.total_cmp(&a.weight)));
        let mut parts = vec![Vec::new(); self.rounds.len()];
        for columns in weights.chunk_by(|a, b| a.block == b.block) {
            let mut stores_left = self.blocks[columns[0].block].stores.clone();
            let store_count = stores_left.len() as f64;
            for (place, column) in columns.iter().enumerate() {
                let is_last = place + 1 == columns.len();
                let share =
                    if is_last { stores_left.len() } else { (column.weight * store_count + 0.5).max(1.0) as usize };
                let end = stores_left.end.min(stores_left.start + share);
                parts[column.round].push(BlockPart { block: column.block, stores: stores_left.start..end });
                stores_left.start = end;
            }
        }
        parts
    }

    /// Gives the part's stores what they got in that round. For loose units, the round's prices must be set.
    fn allocate_as_in_round(&self, round: usize, part: BlockPart, allocation: &mut Allocation) {
        let block = &self.blocks[part.block];
        let set = &self.problem.sets[block.set];
        for store in part.stores {
            let copies = &self.rounds[round].copies[store];
            for &pack in &set.packs {
                allocation.copies[store][pack] = copies[pack];
            }
            if let Some(loose) = &mut allocation.loose {
                for &item in &set.items {
                    let packed = self.problem.packed(set, copies, item);
                    loose[store][item] = self.subproblem.best_loose(block.section, store, item, packed) as u32;
                }
            }
        }
    }

    /// One round: solves the subproblem at the `trial` multipliers, and says whether that gave any new column.
    fn generate_columns(&mut self, trial: &[f64], meter: &mut dyn Meter) -> Result<bool, Halt> {
        let problem = self.problem;
        let optimum = self.subproblem.solve(trial, false, meter)?;
        if optimum.scaled_bound > self.scaled_bound {
            self.scaled_bound = optimum.scaled_bound;
            self.multipliers = optimum.multipliers.clone();
        }
        let mut has_new_columns = false;
        let mut cells = 0;
        for index in 0..self.blocks.len() {
            let block = &self.blocks[index];
            let is_as_in = |round: usize| block.has_same_copies(problem, &self.rounds[round].copies, &optimum.copies);
            // With loose units, the same copies can make another column.
            if problem.chain.terms.loose.is_some() || !self.master.tags(index).any(is_as_in) {
                cells += block.stores.len() * problem.sets[block.set].items.len() + 4;
                let column = block.column(problem, &self.subproblem, &optimum.copies);
                has_new_columns |= self.add_to_master(Some(index), &column);
            }
        }
        self.rounds.push(optimum);
        meter.spend(1 + cells as u64 / 25)?;
        Ok(has_new_columns)
    }

    /// Adds a block's column, or a ray, in the master's units. Says whether it was new.
    fn add_to_master(&mut self, block: Option<usize>, column: &CostAndSums) -> bool {
        let mut coefficients = Vec::new();
        for (row, (&sum, worth)) in column.sums.iter().zip(&self.problem.worths).enumerate() {
            if sum != 0 {
                coefficients.push(Coefficient { row, value: sum as f64 * worth / self.cost_unit });
            }
        }
        self.master.add(Column { block, cost: column.cost / self.cost_unit, coefficients, tag: self.rounds.len() })
    }

    /// Solves the master with its duals in a box of this half-width around the best multipliers.
    fn solve_master(&mut self, width: f64, meter: &mut dyn Meter) -> Result<MasterSolution, Halt> {
        let worths = &self.problem.worths;
        let dual_limits = |row: usize| {
            let Interval { low, high } = self.multiplier_limits[row];
            Interval { low: low / worths[row], high: high / worths[row] }
        };
        let box_of = |(row, multiplier): (usize, &f64)| {
            let centre = multiplier / worths[row];
            let limits = dual_limits(row);
            Interval { low: limits.clamp(centre - width), high: limits.clamp(centre + width) }
        };
        let boxes: Vec<Interval> = self.multipliers.iter().enumerate().map(box_of).collect();
        let cost = self.master.solve(&boxes, meter)? * self.cost_unit;
        let duals = &self.master.duals;
        let is_held_back = |row: usize| {
            let is_held_at = |edge: f64, limit: f64| (duals[row] - edge).abs() < 1e-9 && edge != limit;
            let limits = dual_limits(row);
            is_held_at(boxes[row].low, limits.low) || is_held_at(boxes[row].high, limits.high)
        };
        Ok(MasterSolution {
            cost,
            multipliers: duals.iter().zip(worths).map(|(dual, worth)| dual * worth).collect(),
            is_box_binding: (0..boxes.len()).any(is_held_back),
        })
    }
}

/// The factor on the box's width after a round, by how much of the master's promise the bound really gained.
fn box_growth(gain: f64, promised_gain: f64) -> f64 {
    if gain > 0.5 * promised_gain {
        2.0
    } else if gain > 0.0 {
        1.0
    } else {
        0.6
    }
}
