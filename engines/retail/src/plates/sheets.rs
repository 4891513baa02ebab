//! The fewest sheets of given plates that cover some demands, in real numbers.
//!
//! The simplex method runs on the dual, which prices the items. Prices of 0 are feasible, and every pivot raises a lower
//! bound, so plates that are too poor are given up after a pivot or two.

/// The operations that make one unit of work.
pub(super) const OPERATIONS_PER_WORK: u64 = 1_500;

const TOLERANCE: f64 = 1e-9;

/// A tableau with a row for each plate and then one for the objective. Its columns are the demands, a slack for each
/// plate, and the right-hand side.
#[derive(Default)]
pub(super) struct Sheets {
    tableau: Vec<f64>,
    plates: usize,
    demands: usize,
    /// About the arithmetic done since it was last taken.
    pub operations: u64,
}

impl Sheets {
    pub fn clear(&mut self, plates: usize, demands: usize) {
        (self.plates, self.demands) = (plates, demands);
        let width = self.width();
        self.tableau.clear();
        self.tableau.resize((plates + 1) * width, 0.0);
        for (plate, row) in self.tableau.chunks_exact_mut(width).take(plates).enumerate() {
            (row[demands + plate], row[width - 1]) = (1.0, 1.0);
        }
        self.operations += 2 * self.tableau.len() as u64;
    }

    fn width(&self) -> usize {
        self.demands + self.plates + 1
    }

    /// Asks for so many `units`, of which a sheet of each plate gives its `slots`.
    pub fn require(&mut self, demand: usize, units: i64, slots: impl Iterator<Item = u32>) {
        let width = self.width();
        slots.enumerate().for_each(|(plate, slots)| self.tableau[plate * width + demand] = slots.into());
        self.tableau[self.plates * width + demand] = -units as f64;
    }

    /// The sum of the sheets, or None if it is not below `limit`. If rounding stalls the method, it is a lower bound.
    pub fn solve(&mut self, limit: f64) -> Option<f64> {
        let (width, last) = (self.width(), self.plates * self.width());
        for _ in 0..4 * width {
            let (mut column, mut steepest) = (0, -1e-6);
            for (own, &slope) in self.tableau[last..last + width - 1].iter().enumerate() {
                (column, steepest) = if slope < steepest { (own, slope) } else { (column, steepest) };
            }
            if steepest == -1e-6 {
                break;
            }
            let rows = self.tableau[..last].chunks_exact(width).enumerate().filter(|(_, row)| row[column] > TOLERANCE);
            let ratios = rows.map(|(place, row)| (place, row[width - 1] / row[column]));
            let (row, ratio) = ratios.min_by(|a, b| a.1.total_cmp(&b.1))?;
            if self.tableau[last + width - 1] - steepest * ratio >= limit {
                return None;
            }
            self.pivot(row, column);
        }
        Some(self.tableau[last + width - 1]).filter(|&sum| sum < limit)
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let width = self.width();
        let (above, rest) = self.tableau.split_at_mut(row * width);
        let (own, below) = rest.split_at_mut(width);
        let factor = own[column].recip();
        own.iter_mut().for_each(|entry| *entry *= factor);
        for other in above.chunks_exact_mut(width).chain(below.chunks_exact_mut(width)) {
            let factor = other[column];
            if factor != 0.0 {
                other.iter_mut().zip(&*own).for_each(|(entry, own)| *entry -= factor * own);
                self.operations += 8 + width as u64 / 2;
            }
        }
        self.operations += 30 + 4 * (width + self.plates) as u64;
    }

    /// Each plate's, once it is solved.
    pub fn sheets(&self) -> &[f64] {
        &self.tableau[self.plates * self.width() + self.demands..][..self.plates]
    }
}
