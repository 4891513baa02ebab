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

/// The best column to enter is looked for in at least so many blocks.
const PRICED_BLOCKS: usize = 12;

pub(super) struct Column {
    /// None for a ray, of which any amount may be taken.
    pub block: Option<usize>,
    pub cost: f64,
    pub entries: Vec<(usize, f64)>,
    /// The caller's name for it.
    pub tag: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Column(usize),
    /// A row's sum, in one of three stretches: below its window, within it, or above it.
    Sum {
        row: usize,
        stretch: usize,
    },
}

/// What stops the entering variable.
#[derive(Clone, Copy)]
enum Blocking {
    OwnEnd,
    Basic(usize),
    Key(usize),
}

pub(super) struct Master {
    /// For each row, the ends of its three stretches, and the cost of 1 more in each.
    ends: Vec<[f64; 4]>,
    slopes: Vec<[f64; 3]>,
    columns: Vec<Column>,
    /// Each block's columns, and then the rays.
    members: Vec<Vec<usize>>,
    keys: Vec<usize>,
    basis: Vec<Variable>,
    values: Vec<f64>,
    /// For a sum that is not basic, the end at which it rests.
    resting: Vec<Option<usize>>,
    /// The basis' inverse, by row and then by position in the basis.
    inverse: Vec<f64>,
    pub duals: Vec<f64>,
    next_block: usize,
    pivots: usize,
    operations: u64,
}

impl Master {
    pub fn new(windows: impl Iterator<Item = [f64; 2]>, blocks: usize) -> Self {
        let ends: Vec<_> = windows.map(|[least, most]| [f64::NEG_INFINITY, least, most, f64::INFINITY]).collect();
        let (slopes, columns, basis, values, resting, inverse) = Default::default();
        let (members, keys, duals) = (vec![Vec::new(); blocks + 1], vec![0; blocks], vec![0.0; ends.len()]);
        let (next_block, pivots, operations) = (0, usize::MAX, 0);
        Self {
            ends,
            slopes,
            columns,
            members,
            keys,
            basis,
            values,
            resting,
            inverse,
            duals,
            next_block,
            pivots,
            operations,
        }
    }

    /// Says whether the column is new. Every block needs one before the first solve.
    pub fn add(&mut self, column: Column) -> bool {
        let members = &mut self.members[column.block.unwrap_or(self.keys.len())];
        let is_as_good = |known: &Column| known.cost <= column.cost && known.entries == column.entries;
        if members.iter().any(|&known| is_as_good(&self.columns[known])) {
            return false;
        }
        if let Some(block) = column.block.filter(|_| members.is_empty()) {
            self.keys[block] = self.columns.len();
        }
        members.push(self.columns.len());
        self.columns.push(column);
        true
    }

    pub fn tags(&self, block: usize) -> impl Iterator<Item = usize> {
        self.members[block].iter().map(|&column| self.columns[column].tag)
    }

    /// Solves with each multiplier between two limits, and returns the least cost.
    pub fn solve(&mut self, limits: &[[f64; 2]], meter: &mut dyn Meter) -> Result<f64, Halt> {
        let (rows, mut tally) = (self.ends.len(), Tally::per_work(900));
        self.slopes = limits.iter().map(|&[low, high]| [low, 0_f64.clamp(low, high), high]).collect();
        // Starting afresh sheds the rounding errors in the inverse.
        if self.pivots > 5_000 {
            self.reset();
        }
        let costs: Vec<f64> = self.basis.iter().map(|&variable| self.cost(variable)).collect();
        for (dual, inverse) in self.duals.iter_mut().zip(self.inverse.chunks(rows.max(1))) {
            *dual = -costs.iter().zip(inverse).map(|(cost, entry)| cost * entry).sum::<f64>();
        }
        for _ in 0..20 * (self.keys.len() + rows) {
            let Some((entering, direction)) = self.entering() else { break };
            if !self.advance(entering, direction) {
                break;
            }
            tally.add(std::mem::take(&mut self.operations), meter)?;
        }
        meter.spend(1 + (self.columns.len() as u64 * 20 + (rows * rows) as u64 / 2) / 900)?;
        self.duals.iter_mut().zip(limits).for_each(|(dual, &[low, high])| *dual = dual.clamp(low, high));
        let mixed = self.mixture().into_iter().map(|(column, weight)| column.cost * weight).sum::<f64>();
        Ok(mixed + self.sums().into_iter().enumerate().map(|(row, sum)| self.charge(row, sum)).sum::<f64>())
    }

    /// The columns of the solution with their weights, which add up to 1 in each block.
    pub fn mixture(&self) -> Vec<(&Column, f64)> {
        let mut mixture: Vec<_> = self.keys.iter().map(|&key| (&self.columns[key], 1.0)).collect();
        for (&variable, &value) in self.basis.iter().zip(&self.values) {
            if let Variable::Column(column) = variable {
                self.columns[column].block.into_iter().for_each(|block| mixture[block].1 -= value);
                mixture.push((&self.columns[column], value));
            }
        }
        mixture
    }

    /// Each row's sum in the solution.
    pub fn sums(&self) -> Vec<f64> {
        let mut sums: Vec<f64> =
            (self.ends.iter().zip(&self.resting)).map(|(ends, end)| ends[end.unwrap_or(0)]).collect();
        for (&variable, &value) in self.basis.iter().zip(&self.values) {
            if let Variable::Sum { row, .. } = variable {
                sums[row] = value;
            }
        }
        sums
    }

    /// What a sum costs: the most that a multiplier in the box charges for it, less its credit.
    fn charge(&self, row: usize, sum: f64) -> f64 {
        let limit = |slope: f64| self.ends[row][if slope > 0.0 { 2 } else { 1 }].max(0.0);
        let own = |slope: f64| if slope == 0.0 { 0.0 } else { slope * (sum - limit(slope)) };
        self.slopes[row].into_iter().map(own).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Makes the sums the basis, with each block at its key.
    fn reset(&mut self) {
        let rows = self.ends.len();
        (self.values, self.resting, self.inverse) = (vec![0.0; rows], vec![None; rows], vec![0.0; rows * rows]);
        for &(row, entry) in self.keys.iter().flat_map(|&key| &self.columns[key].entries) {
            self.values[row] += entry;
        }
        let stretch = |row: usize| self.ends[row][1..3].iter().filter(|&&end| end < self.values[row]).count();
        self.basis = (0..rows).map(|row| Variable::Sum { row, stretch: stretch(row) }).collect();
        (0..rows).for_each(|row| self.inverse[row * rows + row] = -1.0);
        self.pivots = 0;
    }

    fn key_of(&self, column: usize) -> Option<&Column> {
        self.columns[column].block.map(|block| &self.columns[self.keys[block]])
    }

    fn block_of(&self, variable: Variable) -> Option<usize> {
        if let Variable::Column(column) = variable { self.columns[column].block } else { None }
    }

    /// A column's cost and entries count from those of its key, which makes room for it.
    fn cost(&self, variable: Variable) -> f64 {
        match variable {
            Variable::Column(column) => self.columns[column].cost - self.key_of(column).map_or(0.0, |key| key.cost),
            Variable::Sum { row, stretch } => self.slopes[row][stretch],
        }
    }

    fn for_each_entry(&self, variable: Variable, mut visit: impl FnMut(usize, f64)) {
        match variable {
            Variable::Column(column) => {
                self.columns[column].entries.iter().for_each(|&(row, entry)| visit(row, entry));
                self.key_of(column).iter().flat_map(|key| &key.entries).for_each(|&(row, entry)| visit(row, -entry));
            }
            Variable::Sum { row, .. } => visit(row, -1.0),
        }
    }

    /// A variable whose move up (1) or down (-1) lowers the cost.
    fn entering(&mut self) -> Option<(Variable, f64)> {
        let mut best = (-10.0 * EPSILON, None);
        let mut consider = |reduced: f64, variable: Variable, direction: f64| {
            best = if reduced < best.0 { (reduced, Some((variable, direction))) } else { best };
            best.1.is_some()
        };
        let mut is_found = false;
        for (row, end) in self.resting.iter().enumerate().filter_map(|(row, end)| Some((row, (*end)?))) {
            for (stretch, direction) in [(end - 1, -1.0), (end, 1.0)] {
                let reduced = direction * (self.slopes[row][stretch] - self.duals[row]);
                is_found = consider(reduced, Variable::Sum { row, stretch }, direction);
            }
        }
        let mut entries = 4 * self.ends.len();
        let mut priced = |column: usize| {
            let Column { cost, entries: own, .. } = &self.columns[column];
            entries += 4 + own.len();
            cost + own.iter().map(|&(row, entry)| self.duals[row] * entry).sum::<f64>()
        };
        for count in 0..self.members.len() {
            if is_found && count >= PRICED_BLOCKS {
                break;
            }
            self.next_block = if self.next_block + 1 == self.members.len() { 0 } else { self.next_block + 1 };
            let (members, key) = (&self.members[self.next_block], self.keys.get(self.next_block).copied());
            if members.len() > 1 || key.is_none() {
                // The margin grows with the cost, as the rounding errors do.
                let least = key.map_or(0.0, &mut priced);
                for &column in members.iter().filter(|&&column| Some(column) != key) {
                    is_found = consider(priced(column) - least + 1e-12 * least.abs(), Variable::Column(column), 1.0);
                }
            }
        }
        self.operations += 2 * entries as u64;
        best.1
    }

    /// The variable's column in terms of the basis.
    fn expressed(&self, variable: Variable) -> Vec<f64> {
        let (rows, mut column) = (self.ends.len(), vec![0.0; self.ends.len()]);
        self.for_each_entry(variable, |row, entry| {
            column.iter_mut().zip(&self.inverse[row * rows..]).for_each(|(sum, inverse)| *sum += entry * inverse);
        });
        column
    }

    /// How far the entering variable can move, and what stops it. The basic ones change at these `rates`.
    fn ratio_test(&self, entering: Variable, rates: &[f64]) -> (f64, Blocking) {
        let mut best = match entering {
            Variable::Sum { row, stretch } => {
                (self.ends[row][stretch + 1] - self.ends[row][stretch], 1.0, Blocking::OwnEnd)
            }
            Variable::Column(_) => (f64::INFINITY, 1.0, Blocking::OwnEnd),
        };
        let mut consider = |room: f64, rate: f64, blocking: Blocking| {
            // Of two that block together, the larger pivot is the safer.
            let length = room.max(0.0) / rate;
            if rate > EPSILON && (length < best.0 - 1e-12 || (length < best.0 + 1e-12 && rate > best.1)) {
                best = (length, rate, blocking);
            }
        };
        // Each block with the weight of its key, and the rate at which that falls.
        let mut keys: Vec<(usize, f64, f64)> =
            self.block_of(entering).map(|block| (block, 1.0, 1.0)).into_iter().collect();
        for (position, (&variable, (&value, &rate))) in self.basis.iter().zip(self.values.iter().zip(rates)).enumerate()
        {
            let room = match variable {
                Variable::Sum { row, stretch } if rate > 0.0 => self.ends[row][stretch + 1] - value,
                Variable::Sum { row, stretch } => value - self.ends[row][stretch],
                Variable::Column(_) if rate > 0.0 => f64::INFINITY,
                Variable::Column(_) => value,
            };
            consider(room, rate.abs(), Blocking::Basic(position));
            if let Some(block) = self.block_of(variable) {
                match keys.iter_mut().find(|key| key.0 == block) {
                    Some(key) => *key = (block, key.1 - value, key.2 + rate),
                    None => keys.push((block, 1.0 - value, rate)),
                }
            }
        }
        keys.into_iter().for_each(|(block, weight, rate)| consider(weight, rate, Blocking::Key(block)));
        (best.0, best.2)
    }

    /// One step of the simplex method. It fails if nothing stops the variable.
    fn advance(&mut self, entering: Variable, direction: f64) -> bool {
        let mut column = self.expressed(entering);
        let rates: Vec<f64> = column.iter().map(|entry| -direction * entry).collect();
        let (length, blocking) = self.ratio_test(entering, &rates);
        if length == f64::INFINITY {
            return false;
        }
        self.operations += 150 + 25 * rates.len() as u64;
        self.values.iter_mut().zip(&rates).for_each(|(value, rate)| *value += rate * length);
        let position = match (blocking, entering) {
            (Blocking::Basic(position), _) => position,
            (Blocking::Key(block), _) => {
                let Some(position) = self.replace_key(block, entering) else { return true };
                column = self.expressed(entering);
                position
            }
            (Blocking::OwnEnd, Variable::Sum { row, stretch }) => {
                self.resting[row] = Some(stretch + usize::from(direction > 0.0));
                return true;
            }
            (Blocking::OwnEnd, Variable::Column(_)) => return false,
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

    /// Gives a block whose key has fallen to 0 another. If that was basic, the old key takes its position.
    fn replace_key(&mut self, block: usize, entering: Variable) -> Option<usize> {
        let positions: Vec<usize> =
            (0..self.basis.len()).filter(|&p| self.block_of(self.basis[p]) == Some(block)).collect();
        let (old, position) = (self.keys[block], positions.first().copied());
        if let Variable::Column(column) = position.map_or(entering, |position| self.basis[position]) {
            self.keys[block] = column;
        }
        self.basis[position?] = Variable::Column(old);
        for inverse in self.inverse.chunks_mut(self.basis.len()) {
            inverse[position?] = -positions.iter().map(|&other| inverse[other]).sum::<f64>();
        }
        position
    }

    fn pivot(&mut self, entering: Variable, position: usize, column: &[f64]) {
        let mut reduced = self.cost(entering);
        self.for_each_entry(entering, |row, entry| reduced += self.duals[row] * entry);
        for (inverse, dual) in self.inverse.chunks_mut(column.len()).zip(&mut self.duals) {
            let factor = inverse[position] / column[position];
            if factor != 0.0 {
                inverse.iter_mut().zip(column).for_each(|(own, entry)| *own -= factor * entry);
                (inverse[position], *dual) = (factor, *dual - reduced * factor);
                self.operations += column.len() as u64 / 2;
            }
        }
        (self.basis[position], self.pivots) = (entering, self.pivots + 1);
    }
}
