//! A small dense dual simplex for one store's linear relaxation.
//!
//! The unknowns are the copies of each pack. A *form* is one of them, or the units of one item that they bring, and
//! has a convex piecewise-linear cost. A vertex pins as many forms as there are packs, each to one of its breakpoints.

use prepack_race::audit::{Finding, ensure};

use crate::chain::{Curve, Run};

/// A form may lie this far outside its piece and still count as within it.
const FEASIBILITY_TOLERANCE: f64 = 1e-7;

/// A smaller entry of the tableau is never pivoted on.
const PIVOT_TOLERANCE: f64 = 1e-9;

/// A form's cost. Piece `k` runs from point `k` to point `k + 1`, and nothing outside the points is allowed.
#[derive(Clone, Default)]
pub(super) struct Shape {
    points: Vec<Point>,
    /// The piece at which the simplex starts.
    first_piece: usize,
}

/// A breakpoint of a shape.
#[derive(Clone, Copy)]
struct Point {
    /// The form's value at this point.
    value: f64,
    cost: f64,
    /// The slope from this point to the next; infinite at the last.
    slope: f64,
}

impl Shape {
    /// Makes the shape the cost of an item, less its cost at zero.
    pub fn set_curve(&mut self, curve: &Curve<'_>) {
        let mut value = 0.0;
        let mut cost = 0.0;
        self.points.clear();
        curve.runs().for_each(|Run { length, slope }| {
            self.points.push(Point { value, cost, slope: slope as f64 });
            value += length as f64;
            cost += length as f64 * slope as f64;
        });
        if self.points.is_empty() {
            self.points.push(Point { value, cost, slope: 0.0 });
        }
        // The simplex moves a piece at a time, so on the long curve of an uncertain demand it starts near the bottom.
        let is_long = self.points.len() > 4;
        self.first_piece =
            if is_long { self.points.partition_point(|point| point.slope < 0.0).saturating_sub(1) } else { 0 };
        self.points.push(Point { value, cost, slope: f64::INFINITY });
    }

    /// Makes the shape the cost of between `least` and `most` copies at `price` each.
    pub fn set_copies(&mut self, least: i64, most: i64, price: i64) {
        let point = |copies: i64, slope: f64| Point { value: copies as f64, cost: copies as f64 * price as f64, slope };
        self.points.clear();
        self.points.extend([point(least, price as f64), point(most, f64::INFINITY)]);
        self.first_piece = 0;
    }

    /// The number of straight pieces.
    pub fn pieces(&self) -> usize {
        self.points.len() - 1
    }

    /// The slope just after a point, or just before it. Outside the shape it is infinite.
    fn slope_beside(&self, point: usize, after: bool) -> f64 {
        point.checked_sub(usize::from(!after)).map_or(f64::NEG_INFINITY, |piece| self.points[piece].slope)
    }
}

#[derive(Clone, Copy, Default)]
struct Form {
    /// The index of the form's shape.
    shape: usize,
    /// For a pinned form, the point that pins it. For a free one, the point at which its assigned piece starts.
    point: usize,
    /// A subgradient of the form's cost at that point or piece.
    dual: f64,
    /// The form's value at the current vertex.
    value: f64,
}

/// A free form whose value lies outside its assigned piece.
#[derive(Clone, Copy)]
struct Violation {
    /// The form's row in the tableau.
    row: usize,
    is_above: bool,
}

/// The pinned form that wins the ratio test: its dual is the first to reach the slope of a piece beside its point.
#[derive(Clone, Copy)]
struct Blocker {
    /// The form's column in the tableau.
    column: usize,
    /// Whether that piece is the one after its point.
    is_upward: bool,
}

/// A dual feasible basis. Changing the limits on copies keeps it dual feasible.
#[derive(Default)]
pub(super) struct Tableau {
    /// The nonbasic forms, one for each column.
    pinned: Vec<Form>,
    /// The basic forms, one for each row.
    free: Vec<Form>,
    /// Each free form as a combination of the pinned ones.
    rows: Vec<f64>,
}

impl Tableau {
    /// Starts with every pack pinned and every item free. The shapes are those of the packs and then of the items;
    /// `units` is item by pack.
    pub fn reset(&mut self, shapes: &[Shape], packs: usize, units: &[f64]) {
        self.rows.clear();
        self.rows.extend_from_slice(units);
        self.free.clear();
        for (shape, Shape { points, first_piece }) in shapes.iter().enumerate().skip(packs) {
            self.free.push(Form { shape, point: *first_piece, dual: points[*first_piece].slope, value: 0.0 });
        }
        self.pinned.clear();
        for pack in 0..packs {
            let dual: f64 = self.free.iter().zip(units.chunks(packs)).map(|(form, row)| -form.dual * row[pack]).sum();
            // A pack that saves more than it costs starts at its most copies, and any other at its fewest.
            let point = usize::from(dual > shapes[pack].points[0].slope);
            self.pinned.push(Form { shape: pack, point, dual, value: 0.0 });
        }
    }

    /// Like `clone_from`, so that the memory is reused.
    pub fn copy_from(&mut self, other: &Self) {
        self.pinned.clone_from(&other.pinned);
        self.free.clone_from(&other.free);
        self.rows.clone_from(&other.rows);
    }

    /// Returns a lower bound: the optimum, unless the bound passes `cutoff` first or the pivots stall. It is infinite
    /// if there is no solution. The steps that it takes are added to `steps`.
    pub fn solve(&mut self, shapes: &[Shape], cutoff: f64, steps: &mut u64) -> f64 {
        let most_steps: usize = shapes.iter().map(|shape| 20.max(2 * shape.pieces())).sum();
        let mut bound = f64::NEG_INFINITY;
        for _ in 0..most_steps {
            *steps += 1;
            bound = self.bound(shapes);
            match self.update_values(shapes) {
                Some(violation) if bound <= cutoff => {
                    if !self.step(shapes, violation) {
                        return f64::INFINITY;
                    }
                }
                _ => break,
            }
        }
        bound
    }

    /// Writes the copies of each pack at the current vertex.
    pub fn read_copies(&self, copies: &mut [f64]) {
        let packs = self.pinned.len();
        for form in self.pinned.iter().chain(&self.free).filter(|form| form.shape < packs) {
            copies[form.shape] = form.value;
        }
    }

    /// After any pivots, each free form must still be its row's combination of the pinned ones.
    pub fn audit(&self, units: &[f64]) -> Finding {
        let packs = self.pinned.len();
        let per_copy = |form: &Form, pack: usize| match form.shape.checked_sub(packs) {
            Some(item) => units[item * packs + pack],
            None => f64::from(form.shape == pack),
        };
        let holds = |(form, row): (&Form, &[f64])| {
            (0..packs).all(|pack| {
                let terms = || row.iter().zip(&self.pinned).map(|(factor, pinned)| factor * per_copy(pinned, pack));
                let error = (terms().sum::<f64>() - per_copy(form, pack)).abs();
                error <= 1e-6 * (1.0 + terms().map(f64::abs).sum::<f64>())
            })
        };
        ensure(self.free.iter().zip(self.rows.chunks_exact(packs)).all(holds), "a row of the tableau has drifted")
    }

    /// The dual objective, less a margin for rounding.
    fn bound(&self, shapes: &[Shape]) -> f64 {
        let mut bound = 0.0;
        let mut magnitude = 0.0;
        for form in self.pinned.iter().chain(&self.free) {
            let Point { value, cost, .. } = shapes[form.shape].points[form.point];
            let credit = form.dual * value;
            bound += cost - credit;
            magnitude += cost.abs() + credit.abs();
        }
        bound - 1e-6 - 1e-11 * magnitude
    }

    /// Works out every form's value at the current vertex, and returns the free form that lies furthest outside its
    /// piece. If none does, the vertex is optimal.
    fn update_values(&mut self, shapes: &[Shape]) -> Option<Violation> {
        for form in &mut self.pinned {
            form.value = shapes[form.shape].points[form.point].value;
        }
        let mut furthest = FEASIBILITY_TOLERANCE;
        let mut violation = None;
        for (row, (form, factors)) in self.free.iter_mut().zip(self.rows.chunks_exact(self.pinned.len())).enumerate() {
            form.value = factors.iter().zip(&self.pinned).map(|(factor, pinned)| factor * pinned.value).sum();
            let points = &shapes[form.shape].points;
            let above = form.value - points[form.point + 1].value;
            let below = points[form.point].value - form.value;
            if above.max(below) > furthest {
                furthest = above.max(below);
                violation = Some(Violation { row, is_above: above > below });
            }
        }
        violation
    }

    /// Moves the violating form's dual toward its next piece's slope, pivoting if a pinned form's dual hits a slope
    /// first. Returns false if nothing limits the move, which proves that there is no solution.
    fn step(&mut self, shapes: &[Shape], Violation { row, is_above }: Violation) -> bool {
        let width = self.pinned.len();
        let form = self.free[row];
        let sign = if is_above { 1.0 } else { -1.0 };
        let crossed_point = form.point + usize::from(is_above);
        let mut distance = sign * (shapes[form.shape].slope_beside(crossed_point, is_above) - form.dual);
        let mut blocker = None;
        let factors = &self.rows[row * width..][..width];
        for (column, (pinned, &factor)) in self.pinned.iter().zip(factors).enumerate() {
            let rate = -sign * factor;
            if rate.abs() > PIVOT_TOLERANCE {
                let is_upward = rate > 0.0;
                let ratio =
                    ((shapes[pinned.shape].slope_beside(pinned.point, is_upward) - pinned.dual) / rate).max(0.0);
                if ratio < distance {
                    distance = ratio;
                    blocker = Some(Blocker { column, is_upward });
                }
            }
        }
        if distance == f64::INFINITY {
            return false;
        }
        for (pinned, factor) in self.pinned.iter_mut().zip(factors) {
            pinned.dual -= sign * distance * factor;
        }
        let dual = form.dual + sign * distance;
        if let Some(Blocker { column, is_upward }) = blocker {
            let freed = std::mem::replace(&mut self.pinned[column], Form { point: crossed_point, dual, ..form });
            self.free[row] = Form { point: freed.point - usize::from(!is_upward), ..freed };
            self.pivot(row, column);
        } else {
            let next_piece = if is_above { crossed_point } else { crossed_point - 1 };
            self.free[row] = Form { point: next_piece, dual, ..form };
        }
        true
    }

    /// Rewrites the rows after the forms of this `row` and `column` have changed places.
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
        let chain = crate::testing::instance(2, &[3], &[&[80, 90]]).chain;
        let units = [2.0, 1.0, 1.0, 2.0];
        let mut shapes = vec![Shape::default(); 4];
        let mut tableau = Tableau::default();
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
