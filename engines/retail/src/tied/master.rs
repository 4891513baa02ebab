//! The master problem of column generation: a linear programme that mixes each block's known allocations so that the
//! rows hold at least cost.
//!
//! It is the primal simplex method with generalised upper bounds. One column of each block, its key, is kept out of
//! the basis, so the basis has only as many columns as there are rows, however many blocks there are. A general solver
//! would carry a row for each block, and take far longer than the pricing that this serves.
//!
//! A row may be broken at a price, which keeps its multiplier within a box. Nothing is proven in floating point here:
//! any multipliers give a valid bound.

use prepack_race::Halt;

use crate::meter::{Meter, Tally};

const EPSILON: f64 = 1e-8;

/// Partial pricing looks for the best column to enter in at least this many blocks.
const PRICED_BLOCKS: usize = 12;

/// After this many pivots the next solve starts afresh, which sheds the rounding errors in the inverse.
const MOST_PIVOTS: usize = 5_000;

const OPERATIONS_PER_WORK: u64 = 900;

#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub fn clamp(self, value: f64) -> f64 {
        value.clamp(self.low, self.high)
    }
}

/// A column's coefficient in one row.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Coefficient {
    pub row: usize,
    pub value: f64,
}

pub(super) struct Column {
    /// None for a ray, of which any amount may be taken.
    pub block: Option<usize>,
    pub cost: f64,
    /// The coefficients that are not 0.
    pub coefficients: Vec<Coefficient>,
    /// The caller's name for the column.
    pub tag: usize,
}

/// A column with its weight in the solution.
pub(super) struct WeightedColumn<'a> {
    pub column: &'a Column,
    pub weight: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Column(usize),
    /// A row's sum, in one of three stretches: below its window (0), within it (1), or above it (2).
    Sum {
        row: usize,
        stretch: usize,
    },
}

/// What stops the entering variable.
#[derive(Clone, Copy)]
enum Blocking {
    /// The variable reaches the end of its stretch.
    EndOfStretch,
    /// The variable at this position in the basis reaches a limit.
    Basic(usize),
    /// The weight of this block's key falls to 0.
    Key(usize),
}

/// The best variable to enter the basis, of those that have been priced.
struct Entering {
    variable: Option<Variable>,
    /// 1 if the variable moves up, and -1 if it moves down.
    direction: f64,
    reduced_cost: f64,
}

impl Entering {
    fn consider(&mut self, variable: Variable, direction: f64, reduced_cost: f64) {
        if reduced_cost < self.reduced_cost {
            *self = Self { variable: Some(variable), direction, reduced_cost };
        }
    }
}

/// The longest step of the entering variable that the ratio test has allowed so far.
struct Step {
    length: f64,
    /// The rate at which the blocking variable nears its limit, which is the size of the pivot.
    rate: f64,
    blocking: Blocking,
}

impl Step {
    /// Shortens the step if a variable that uses up its `room` at this `rate` would block it sooner.
    fn limit(&mut self, room: f64, rate: f64, blocking: Blocking) {
        let length = room.max(0.0) / rate;
        let is_shorter = length < self.length - 1e-12;
        // Of two variables that block together, the one with the larger pivot is the safer.
        let is_safer = length < self.length + 1e-12 && rate > self.rate;
        if rate > EPSILON && (is_shorter || is_safer) {
            *self = Self { length, rate, blocking };
        }
    }
}

/// The weight of a block's key, and the rate at which a step lowers it.
struct FallingKey {
    block: usize,
    weight: f64,
    rate: f64,
}

pub(super) struct Master {
    /// For each row, the ends of its three stretches: stretch `s` runs from end `s` to end `s + 1`.
    ends: Vec<[f64; 4]>,
    /// For each row, the cost of 1 more in each stretch.
    slopes: Vec<[f64; 3]>,
    columns: Vec<Column>,
    /// Each block's columns, and then the rays.
    members: Vec<Vec<usize>>,
    /// Each block's key column.
    keys: Vec<usize>,
    basis: Vec<Variable>,
    /// The value of each variable of the basis.
    values: Vec<f64>,
    /// For each row whose sum is not basic, the end at which the sum rests.
    resting: Vec<Option<usize>>,
    /// The basis' inverse, by row and then by position in the basis.
    inverse: Vec<f64>,
    pub duals: Vec<f64>,
    /// The block at which partial pricing last stopped.
    last_priced: usize,
    /// The pivots since the basis was reset.
    pivots: usize,
    /// The arithmetic that has not yet been charged as work.
    operations: u64,
}

impl Master {
    /// A master without columns. The `windows` are the limits on each row's sum.
    pub fn new(windows: impl Iterator<Item = Interval>, blocks: usize) -> Self {
        let ends: Vec<_> = windows.map(|window| [f64::NEG_INFINITY, window.low, window.high, f64::INFINITY]).collect();
        Self {
            duals: vec![0.0; ends.len()],
            ends,
            slopes: Vec::new(),
            columns: Vec::new(),
            members: vec![Vec::new(); blocks + 1],
            keys: vec![0; blocks],
            basis: Vec::new(),
            values: Vec::new(),
            resting: Vec::new(),
            inverse: Vec::new(),
            last_priced: 0,
            // There is no basis yet, so the first solve must reset it.
            pivots: usize::MAX,
            operations: 0,
        }
    }

    /// Adds the column unless a known one is as good, and says whether it did. Every block needs a column before the
    /// first solve.
    pub fn add(&mut self, column: Column) -> bool {
        let members = &mut self.members[column.block.unwrap_or(self.keys.len())];
        let is_as_good = |known: &Column| known.cost <= column.cost && known.coefficients == column.coefficients;
        if members.iter().any(|&known| is_as_good(&self.columns[known])) {
            return false;
        }
        if let Some(block) = column.block
            && members.is_empty()
        {
            self.keys[block] = self.columns.len();
        }
        members.push(self.columns.len());
        self.columns.push(column);
        true
    }

    /// The tags of a block's columns.
    pub fn tags(&self, block: usize) -> impl Iterator<Item = usize> {
        self.members[block].iter().map(|&column| self.columns[column].tag)
    }

    /// Solves with each row's dual within its box, and returns the least cost.
    pub fn solve(&mut self, boxes: &[Interval], meter: &mut dyn Meter) -> Result<f64, Halt> {
        let rows = self.ends.len();
        self.slopes = boxes.iter().map(|limits| [limits.low, limits.clamp(0.0), limits.high]).collect();
        if self.pivots > MOST_PIVOTS {
            self.reset_basis();
        }
        self.compute_duals();
        let mut tally = Tally::per_work(OPERATIONS_PER_WORK);
        for _ in 0..20 * (self.keys.len() + rows) {
            let Entering { variable: Some(variable), direction, .. } = self.choose_entering() else { break };
            if !self.advance(variable, direction) {
                break;
            }
            tally.add(std::mem::take(&mut self.operations), meter)?;
        }
        meter.spend(1 + (self.columns.len() as u64 * 20 + (rows * rows) as u64 / 2) / OPERATIONS_PER_WORK)?;
        for (dual, limits) in self.duals.iter_mut().zip(boxes) {
            *dual = limits.clamp(*dual);
        }
        let column_costs: f64 = self.solution().iter().map(|weighted| weighted.column.cost * weighted.weight).sum();
        let row_costs: f64 = self.sums().into_iter().enumerate().map(|(row, sum)| self.cost_of_sum(row, sum)).sum();
        Ok(column_costs + row_costs)
    }

    /// The columns of the solution with their weights, which add up to 1 in each block.
    pub fn solution(&self) -> Vec<WeightedColumn<'_>> {
        let mut solution: Vec<_> =
            self.keys.iter().map(|&key| WeightedColumn { column: &self.columns[key], weight: 1.0 }).collect();
        for (&variable, &weight) in self.basis.iter().zip(&self.values) {
            if let Variable::Column(index) = variable {
                let column = &self.columns[index];
                if let Some(block) = column.block {
                    solution[block].weight -= weight;
                }
                solution.push(WeightedColumn { column, weight });
            }
        }
        solution
    }

    /// Each row's sum in the solution.
    pub fn sums(&self) -> Vec<f64> {
        let mut sums: Vec<f64> =
            self.ends.iter().zip(&self.resting).map(|(ends, end)| ends[end.unwrap_or(0)]).collect();
        for (&variable, &value) in self.basis.iter().zip(&self.values) {
            if let Variable::Sum { row, .. } = variable {
                sums[row] = value;
            }
        }
        sums
    }

    /// The most that any multiplier in the row's box charges for this sum, less the credit for the row's limit.
    fn cost_of_sum(&self, row: usize, sum: f64) -> f64 {
        let [_, least, most, _] = self.ends[row];
        let cost_at = |multiplier: f64| {
            let limit = if multiplier > 0.0 { most } else { least };
            if multiplier == 0.0 { 0.0 } else { multiplier * (sum - limit.max(0.0)) }
        };
        self.slopes[row].into_iter().map(cost_at).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Makes the sums the basis, with each block at its key.
    fn reset_basis(&mut self) {
        let rows = self.ends.len();
        self.values = vec![0.0; rows];
        for coefficient in self.keys.iter().flat_map(|&key| &self.columns[key].coefficients) {
            self.values[coefficient.row] += coefficient.value;
        }
        let stretch = |row: usize| self.ends[row][1..3].iter().filter(|&&end| end < self.values[row]).count();
        self.basis = (0..rows).map(|row| Variable::Sum { row, stretch: stretch(row) }).collect();
        self.resting = vec![None; rows];
        self.inverse = vec![0.0; rows * rows];
        for row in 0..rows {
            self.inverse[row * rows + row] = -1.0;
        }
        self.pivots = 0;
    }

    fn compute_duals(&mut self) {
        let costs: Vec<f64> = self.basis.iter().map(|&variable| self.cost(variable)).collect();
        for (dual, inverse_row) in self.duals.iter_mut().zip(self.inverse.chunks(self.ends.len().max(1))) {
            *dual = -costs.iter().zip(inverse_row).map(|(cost, element)| cost * element).sum::<f64>();
        }
    }

    fn key_of(&self, column: usize) -> Option<&Column> {
        self.columns[column].block.map(|block| &self.columns[self.keys[block]])
    }

    fn block_of(&self, variable: Variable) -> Option<usize> {
        if let Variable::Column(column) = variable { self.columns[column].block } else { None }
    }

    /// The cost of 1 more of the variable. A column takes its weight from its key, so the key's cost is subtracted.
    fn cost(&self, variable: Variable) -> f64 {
        match variable {
            Variable::Column(column) => self.columns[column].cost - self.key_of(column).map_or(0.0, |key| key.cost),
            Variable::Sum { row, stretch } => self.slopes[row][stretch],
        }
    }

    /// Visits each row and coefficient of the variable. For a column, the coefficients of its key follow, negated.
    fn for_each_coefficient(&self, variable: Variable, mut visit: impl FnMut(usize, f64)) {
        match variable {
            Variable::Column(column) => {
                for coefficient in &self.columns[column].coefficients {
                    visit(coefficient.row, coefficient.value);
                }
                if let Some(key) = self.key_of(column) {
                    for coefficient in &key.coefficients {
                        visit(coefficient.row, -coefficient.value);
                    }
                }
            }
            Variable::Sum { row, .. } => visit(row, -1.0),
        }
    }

    /// Prices all sums and the next few blocks. It chooses no variable only if the solution is optimal.
    fn choose_entering(&mut self) -> Entering {
        let mut best = Entering { variable: None, direction: 1.0, reduced_cost: -10.0 * EPSILON };
        for (row, resting) in self.resting.iter().enumerate() {
            let Some(end) = *resting else { continue };
            for (stretch, direction) in [(end - 1, -1.0), (end, 1.0)] {
                let reduced_cost = direction * (self.slopes[row][stretch] - self.duals[row]);
                best.consider(Variable::Sum { row, stretch }, direction, reduced_cost);
            }
        }
        let mut numbers_read = 4 * self.ends.len();
        let mut cost_at_duals = |column: usize| {
            let Column { cost, coefficients, .. } = &self.columns[column];
            numbers_read += 4 + coefficients.len();
            cost + coefficients.iter().map(|coefficient| self.duals[coefficient.row] * coefficient.value).sum::<f64>()
        };
        for blocks_priced in 0..self.members.len() {
            if best.variable.is_some() && blocks_priced >= PRICED_BLOCKS {
                break;
            }
            self.last_priced = if self.last_priced + 1 == self.members.len() { 0 } else { self.last_priced + 1 };
            let members = &self.members[self.last_priced];
            // The rays have no key.
            let key = self.keys.get(self.last_priced).copied();
            if members.len() > 1 || key.is_none() {
                let key_cost = key.map_or(0.0, &mut cost_at_duals);
                // The margin grows with the cost, as the rounding errors do.
                let margin = 1e-12 * key_cost.abs();
                for &column in members.iter().filter(|&&column| Some(column) != key) {
                    best.consider(Variable::Column(column), 1.0, cost_at_duals(column) - key_cost + margin);
                }
            }
        }
        self.operations += 2 * numbers_read as u64;
        best
    }

    /// The variable's column in terms of the basis.
    fn tableau_column(&self, variable: Variable) -> Vec<f64> {
        let rows = self.ends.len();
        let mut column = vec![0.0; rows];
        self.for_each_coefficient(variable, |row, coefficient| {
            for (sum, inverse) in column.iter_mut().zip(&self.inverse[row * rows..]) {
                *sum += coefficient * inverse;
            }
        });
        column
    }

    /// How far the entering variable can move, and what stops it. The basic variables change at these `rates`.
    fn ratio_test(&self, entering: Variable, rates: &[f64]) -> Step {
        let length = match entering {
            Variable::Sum { row, stretch } => self.ends[row][stretch + 1] - self.ends[row][stretch],
            Variable::Column(_) => f64::INFINITY,
        };
        let mut step = Step { length, rate: 1.0, blocking: Blocking::EndOfStretch };
        let mut keys = Vec::new();
        if let Some(block) = self.block_of(entering) {
            keys.push(FallingKey { block, weight: 1.0, rate: 1.0 });
        }
        for (position, ((&variable, &value), &rate)) in self.basis.iter().zip(&self.values).zip(rates).enumerate() {
            let room = match variable {
                Variable::Sum { row, stretch } if rate > 0.0 => self.ends[row][stretch + 1] - value,
                Variable::Sum { row, stretch } => value - self.ends[row][stretch],
                Variable::Column(_) if rate > 0.0 => f64::INFINITY,
                Variable::Column(_) => value,
            };
            step.limit(room, rate.abs(), Blocking::Basic(position));
            let Some(block) = self.block_of(variable) else { continue };
            if let Some(key) = keys.iter_mut().find(|key| key.block == block) {
                key.weight -= value;
                key.rate += rate;
            } else {
                keys.push(FallingKey { block, weight: 1.0 - value, rate });
            }
        }
        for key in keys {
            step.limit(key.weight, key.rate, Blocking::Key(key.block));
        }
        step
    }

    /// One step of the simplex method. It returns false if nothing stops the entering variable.
    fn advance(&mut self, entering: Variable, direction: f64) -> bool {
        let mut column = self.tableau_column(entering);
        let rates: Vec<f64> = column.iter().map(|element| -direction * element).collect();
        let Step { length, blocking, .. } = self.ratio_test(entering, &rates);
        if length == f64::INFINITY {
            return false;
        }
        self.operations += 150 + 25 * rates.len() as u64;
        for (value, rate) in self.values.iter_mut().zip(&rates) {
            *value += rate * length;
        }
        let position = match (blocking, entering) {
            (Blocking::Basic(position), _) => position,
            (Blocking::Key(block), _) => {
                let Some(position) = self.replace_key(block, entering) else { return true };
                column = self.tableau_column(entering);
                position
            }
            (Blocking::EndOfStretch, Variable::Sum { row, stretch }) => {
                self.resting[row] = Some(stretch + usize::from(direction > 0.0));
                return true;
            }
            (Blocking::EndOfStretch, Variable::Column(_)) => return false,
        };
        if let Variable::Sum { row, stretch } = self.basis[position] {
            self.resting[row] = Some(stretch + usize::from(rates[position] > 0.0));
        }
        self.values[position] = match entering {
            Variable::Sum { row, .. } => self.ends[row][self.resting[row].take().unwrap_or(0)] + direction * length,
            Variable::Column(_) => length,
        };
        self.pivot(entering, position, &column);
        true
    }

    /// Gives a new key to a block whose key has fallen to 0. If the block has a basic column, that becomes the key,
    /// and the old key takes its position, which is returned. Otherwise the entering column becomes the key.
    fn replace_key(&mut self, block: usize, entering: Variable) -> Option<usize> {
        let positions: Vec<usize> =
            (0..self.basis.len()).filter(|&position| self.block_of(self.basis[position]) == Some(block)).collect();
        let old_key = self.keys[block];
        let successor = positions.first().map_or(entering, |&position| self.basis[position]);
        if let Variable::Column(column) = successor {
            self.keys[block] = column;
        }
        let position = *positions.first()?;
        self.basis[position] = Variable::Column(old_key);
        for inverse_row in self.inverse.chunks_mut(self.basis.len()) {
            inverse_row[position] = -positions.iter().map(|&other| inverse_row[other]).sum::<f64>();
        }
        Some(position)
    }

    /// Puts the entering variable, whose tableau `column` is given, at `position` in the basis.
    fn pivot(&mut self, entering: Variable, position: usize, column: &[f64]) {
        let mut reduced_cost = self.cost(entering);
        self.for_each_coefficient(entering, |row, coefficient| reduced_cost += self.duals[row] * coefficient);
        for (inverse_row, dual) in self.inverse.chunks_mut(column.len()).zip(&mut self.duals) {
            let factor = inverse_row[position] / column[position];
            if factor != 0.0 {
                for (inverse, element) in inverse_row.iter_mut().zip(column) {
                    *inverse -= factor * element;
                }
                inverse_row[position] = factor;
                *dual -= reduced_cost * factor;
                self.operations += column.len() as u64 / 2;
            }
        }
        self.basis[position] = entering;
        self.pivots += 1;
    }
}
