//! A small dense dual simplex for one store's linear relaxation.
//!
//! The unknowns are the copies of each pack. A *form* is one of them, or the units of one item that they bring, and
//! has a convex piecewise-linear cost. A vertex pins as many forms as there are packs, each to one of its breakpoints.

use prepack_race::audit::{Finding, ensure};

use crate::chain::Curve;

const TOLERANCE: f64 = 1e-7;

/// A form's cost. Piece `k` runs from point `k` to point `k + 1`, and nothing outside the points is allowed.
#[derive(Clone, Default)]
pub(super) struct Shape {
    points: Vec<Point>,
    /// The piece at which the simplex starts.
    first: usize,
}

#[derive(Clone, Copy)]
struct Point {
    at: f64,
    cost: f64,
    /// From here to the next point; infinite at the last.
    slope: f64,
}

impl Shape {
    /// Makes it the cost of an item, less its cost at zero.
    pub fn set_curve(&mut self, curve: &Curve<'_>) {
        let (mut at, mut cost) = (0.0, 0.0);
        self.points.clear();
        curve.runs().for_each(|(length, slope)| {
            self.points.push(Point { at, cost, slope: slope as f64 });
            (at, cost) = (at + length as f64, cost + length as f64 * slope as f64);
        });
        if self.points.is_empty() {
            self.points.push(Point { at, cost, slope: 0.0 });
        }
        // The simplex moves a piece at a time, so on a table it starts near the bottom.
        let is_table = self.points.len() > 4;
        self.first =
            if is_table { self.points.partition_point(|point| point.slope < 0.0).saturating_sub(1) } else { 0 };
        self.points.push(Point { at, cost, slope: f64::INFINITY });
    }

    /// Makes it the cost of between `least` and `most` copies at `price` each.
    pub fn set_copies(&mut self, least: i64, most: i64, price: i64) {
        let point = |copies: i64, slope: f64| Point { at: copies as f64, cost: copies as f64 * price as f64, slope };
        self.points.clear();
        self.points.extend([point(least, price as f64), point(most, f64::INFINITY)]);
        self.first = 0;
    }

    pub fn pieces(&self) -> usize {
        self.points.len() - 1
    }

    /// The slope just after a point, or just before it.
    fn slope_beside(&self, point: usize, after: bool) -> f64 {
        point.checked_sub(usize::from(!after)).map_or(f64::NEG_INFINITY, |piece| self.points[piece].slope)
    }
}

#[derive(Clone, Copy, Default)]
struct Form {
    /// Its index among the shapes.
    id: usize,
    /// The point that pins it, or the piece that it is assigned to.
    at: usize,
    /// A subgradient of its cost there.
    dual: f64,
    value: f64,
}

/// A dual feasible basis. Changing the limits on copies keeps it dual feasible.
#[derive(Default)]
pub(super) struct Tableau {
    pinned: Vec<Form>,
    free: Vec<Form>,
    /// Each free form as a combination of the pinned ones.
    rows: Vec<f64>,
}

impl Tableau {
    /// Starts from no packs. The shapes are those of the packs and then of the items; `units` is item by pack.
    pub fn reset(&mut self, shapes: &[Shape], packs: usize, units: &[f64]) {
        self.rows.clear();
        self.rows.extend_from_slice(units);
        self.free.clear();
        for (id, Shape { points, first }) in shapes.iter().enumerate().skip(packs) {
            self.free.push(Form { id, at: *first, dual: points[*first].slope, value: 0.0 });
        }
        self.pinned.clear();
        for id in 0..packs {
            let dual: f64 = self.free.iter().zip(units.chunks(packs)).map(|(form, row)| -form.dual * row[id]).sum();
            self.pinned.push(Form { id, at: usize::from(dual > shapes[id].points[0].slope), dual, value: 0.0 });
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.pinned.clone_from(&other.pinned);
        self.free.clone_from(&other.free);
        self.rows.clone_from(&other.rows);
    }

    /// Returns a lower bound: the optimum, unless it passes `cutoff` first or the pivots stall. Counts its steps.
    pub fn solve(&mut self, shapes: &[Shape], cutoff: f64, steps: &mut u64) -> f64 {
        let mut bound = f64::NEG_INFINITY;
        for _ in 0..shapes.iter().map(|shape| 20.max(2 * shape.pieces())).sum() {
            *steps += 1;
            bound = self.bound(shapes);
            let Some((row, rising)) = self.most_misplaced(shapes).filter(|_| bound <= cutoff) else { break };
            if !self.step(shapes, row, rising) {
                return f64::INFINITY;
            }
        }
        bound
    }

    /// Writes the copies of each pack at the current vertex.
    pub fn read_copies(&self, copies: &mut [f64]) {
        for form in self.pinned.iter().chain(&self.free).filter(|form| form.id < self.pinned.len()) {
            copies[form.id] = form.value;
        }
    }

    /// After any pivots, each free form must still be its row's combination of the pinned ones.
    pub fn audit(&self, units: &[f64]) -> Finding {
        let packs = self.pinned.len();
        let per_copy = |form: &Form, pack: usize| match form.id.checked_sub(packs) {
            Some(item) => units[item * packs + pack],
            None => f64::from(form.id == pack),
        };
        let holds = |(form, row): (&Form, &[f64])| {
            (0..packs).all(|pack| {
                let terms = || row.iter().zip(&self.pinned).map(|(factor, pinned)| factor * per_copy(pinned, pack));
                (terms().sum::<f64>() - per_copy(form, pack)).abs() <= 1e-6 * (1.0 + terms().map(f64::abs).sum::<f64>())
            })
        };
        ensure(self.free.iter().zip(self.rows.chunks_exact(packs)).all(holds), "a row of the tableau has drifted")
    }

    /// The dual objective, less a margin for rounding.
    fn bound(&self, shapes: &[Shape]) -> f64 {
        let (mut bound, mut magnitude) = (0.0, 0.0);
        for form in self.pinned.iter().chain(&self.free) {
            let Point { at, cost, .. } = shapes[form.id].points[form.at];
            let credit = form.dual * at;
            bound += cost - credit;
            magnitude += cost.abs() + credit.abs();
        }
        bound - 1e-6 - 1e-11 * magnitude
    }

    /// The free form that lies furthest outside its piece, and whether it lies above it.
    fn most_misplaced(&mut self, shapes: &[Shape]) -> Option<(usize, bool)> {
        self.pinned.iter_mut().for_each(|form| form.value = shapes[form.id].points[form.at].at);
        let (mut worst, mut found) = (TOLERANCE, None);
        for (index, (form, row)) in self.free.iter_mut().zip(self.rows.chunks_exact(self.pinned.len())).enumerate() {
            form.value = row.iter().zip(&self.pinned).map(|(factor, pinned)| factor * pinned.value).sum();
            let points = &shapes[form.id].points;
            let (above, below) = (form.value - points[form.at + 1].at, points[form.at].at - form.value);
            if above.max(below) > worst {
                (worst, found) = (above.max(below), Some((index, above > below)));
            }
        }
        found
    }

    /// Moves a free form's dual toward its next piece's slope, pivoting if a pinned form's dual hits a slope first.
    /// Fails if nothing limits the move, which proves that there is no solution.
    fn step(&mut self, shapes: &[Shape], row: usize, rising: bool) -> bool {
        let width = self.pinned.len();
        let (form, sign) = (self.free[row], if rising { 1.0 } else { -1.0 });
        let point = form.at + usize::from(rising);
        let mut distance = sign * (shapes[form.id].slope_beside(point, rising) - form.dual);
        let mut blocker = None;
        let factors = &self.rows[row * width..][..width];
        for (column, (pinned, &factor)) in self.pinned.iter().zip(factors).enumerate() {
            let rate = -sign * factor;
            if rate.abs() > 1e-9 {
                let reach = ((shapes[pinned.id].slope_beside(pinned.at, rate > 0.0) - pinned.dual) / rate).max(0.0);
                if reach < distance {
                    (distance, blocker) = (reach, Some((column, rate > 0.0)));
                }
            }
        }
        if distance == f64::INFINITY {
            return false;
        }
        self.pinned.iter_mut().zip(factors).for_each(|(pinned, factor)| pinned.dual -= sign * distance * factor);
        let dual = form.dual + sign * distance;
        match blocker {
            None => self.free[row] = Form { at: if rising { point } else { point - 1 }, dual, ..form },
            Some((column, upward)) => {
                let freed = std::mem::replace(&mut self.pinned[column], Form { at: point, dual, ..form });
                self.free[row] = Form { at: freed.at - usize::from(!upward), ..freed };
                self.pivot(row, column);
            }
        }
        true
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let width = self.pinned.len();
        let (before, rest) = self.rows.split_at_mut(row * width);
        let (pivot_row, after) = rest.split_at_mut(width);
        let inverse = 1.0 / pivot_row[column];
        pivot_row.iter_mut().for_each(|factor| *factor *= -inverse);
        pivot_row[column] = inverse;
        for other in before.chunks_exact_mut(width).chain(after.chunks_exact_mut(width)) {
            let factor = std::mem::take(&mut other[column]);
            if factor != 0.0 {
                other.iter_mut().zip(pivot_row.iter()).for_each(|(entry, pivot)| *entry += factor * pivot);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_audit_catches_a_wrong_pivot() {
        let (chain, units) = (crate::testing::instance(2, &[3], &[&[80, 90]]).chain, [2.0, 1.0, 1.0, 2.0]);
        let (mut shapes, mut tableau) = (vec![Shape::default(); 4], Tableau::default());
        for index in 0..2 {
            shapes[index].set_copies(0, 90, 0);
            shapes[2 + index].set_curve(&chain.curve(0, index));
        }
        tableau.reset(&shapes, 2, &units);
        tableau.solve(&shapes, 0.0, &mut 0);
        assert!(tableau.rows != units && tableau.audit(&units).is_ok());
        tableau.rows[1] += 0.01;
        assert!(tableau.audit(&units).is_err());
    }
}
