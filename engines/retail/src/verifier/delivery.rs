//! The best that one store could get of one block, if a pack's units could be shared among its items at will.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cell::Cell;
use super::totals::Totals;

#[derive(Default)]
pub(super) struct Delivery<'a> {
    cells: Vec<IdealCell<'a>>,
    /// Each cell's next move, with the cheapest on top.
    moves: BinaryHeap<Reverse<Move>>,
}

/// A cell with its units of least value.
struct IdealCell<'a> {
    cell: Cell<'a>,
    units: i64,
    value: i128,
}

/// One unit more or fewer in a cell.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    /// What it adds to the value.
    rise: i128,
    cell: usize,
    /// The cell's units after it.
    units: i64,
}

impl<'a> Delivery<'a> {
    pub fn clear(&mut self) {
        self.cells.clear();
    }

    /// None if the cell has no ideal units.
    pub fn add(&mut self, cell: Cell<'a>) -> Option<()> {
        let units = cell.ideal_units()?;
        self.cells.push(IdealCell { value: cell.value(units), cell, units });
        Some(())
    }

    /// The least value with a total that packs can make. None if the rules allow no such total.
    pub fn least_value(&mut self, totals: Option<&Totals>) -> Option<i128> {
        let ideal_value: i128 = self.cells.iter().map(|ideal| ideal.value).sum();
        let Some(totals) = totals else { return Some(ideal_value) };
        let ideal_total: i64 = self.cells.iter().map(|ideal| ideal.units).sum();
        let mut least_rise = totals.surcharge(ideal_total);
        for direction in [-1, 1] {
            if least_rise != Some(0) {
                least_rise = self.walk(totals, ideal_total, direction, least_rise);
            }
        }
        Some(ideal_value + least_rise?)
    }

    /// Lowers `least_rise` to what any total on one side of the ideal one adds to the value. The cells are convex, so
    /// the cheapest moves lead to each total's least value, and that value never falls on the way.
    fn walk(
        &mut self,
        totals: &Totals,
        ideal_total: i64,
        direction: i64,
        mut least_rise: Option<i128>,
    ) -> Option<i128> {
        let cells = &self.cells;
        let next_move = |index: usize, from: i64| {
            let IdealCell { cell, units: ideal_units, value: ideal_value } = &cells[index];
            let units = from + direction;
            let value_before = if from == *ideal_units { *ideal_value } else { cell.value(from) };
            cell.allows(units).then(|| Reverse(Move { rise: cell.value(units) - value_before, cell: index, units }))
        };
        self.moves.clear();
        self.moves.extend(cells.iter().enumerate().filter_map(|(index, ideal)| next_move(index, ideal.units)));
        let mut rise = 0;
        for distance in 1..=totals.period {
            let Some(Reverse(cheapest)) = self.moves.pop() else { break };
            rise += cheapest.rise;
            if least_rise.is_some_and(|least| rise >= least) {
                break;
            }
            // The last total stands for all those beyond it, so it gets no surcharge.
            let is_last = distance == totals.period;
            let surcharge = if is_last { Some(0) } else { totals.surcharge(ideal_total + direction * distance) };
            if let Some(surcharge) = surcharge
                && least_rise.is_none_or(|least| rise + surcharge < least)
            {
                least_rise = Some(rise + surcharge);
            }
            self.moves.extend(next_move(cheapest.cell, cheapest.units));
        }
        least_rise
    }
}
