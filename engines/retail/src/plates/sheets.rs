//! The fewest sheets of given plates that cover some demands, in real numbers.
//!
//! The simplex method runs on the dual, which prices the items. Prices of 0 are feasible, and every pivot raises a
//! lower bound, so plates that are too poor are given up after a pivot or two.

/// The operations that make one unit of work.
const OPERATIONS_PER_WORK: u64 = 1_500;

/// A smaller entry of the tableau is no pivot.
const PIVOT_TOLERANCE: f64 = 1e-9;

/// A column enters the basis only if its reduced cost is below this.
const LARGEST_ENTERING_COST: f64 = -1e-6;

/// The linear programme, as a tableau with a row for each plate and then one for the objective. Its columns are the
/// demands, a slack for each plate, and the right-hand side.
#[derive(Default)]
pub(super) struct Sheets {
    tableau: Vec<f64>,
    plates: usize,
    demands: usize,
    /// About the arithmetic that has not yet been taken as work.
    operations: u64,
}

impl Sheets {
    /// Starts a programme of this size, in which nothing is required yet.
    pub fn clear(&mut self, plates: usize, demands: usize) {
        self.plates = plates;
        self.demands = demands;
        let width = self.width();
        self.tableau.clear();
        self.tableau.resize((plates + 1) * width, 0.0);
        for (plate, row) in self.tableau.chunks_exact_mut(width).take(plates).enumerate() {
            row[demands + plate] = 1.0;
            row[width - 1] = 1.0;
        }
        self.operations += 2 * self.tableau.len() as u64;
    }

    fn width(&self) -> usize {
        self.demands + self.plates + 1
    }

    /// Sets one demand: it needs these `units`, of which a sheet of each plate gives its `slots`.
    pub fn require(&mut self, demand: usize, units: i64, slots: impl Iterator<Item = u32>) {
        let width = self.width();
        for (plate, slots) in slots.enumerate() {
            self.tableau[plate * width + demand] = slots.into();
        }
        self.tableau[self.plates * width + demand] = -units as f64;
    }

    /// The sum of the sheets, or None if it is not below `limit`. If rounding stalls the method, it is a lower bound.
    pub fn solve(&mut self, limit: f64) -> Option<f64> {
        let width = self.width();
        let objective_row = self.plates * width;
        let objective = objective_row + width - 1;
        for _ in 0..4 * width {
            let Some(column) = entering_column(&self.tableau[objective_row..objective]) else { break };
            // The ratio test. Without any row to leave, the dual is unbounded: some demand is on no plate.
            let rows = self.tableau[..objective_row].chunks_exact(width).enumerate();
            let candidates = rows.filter(|(_, entries)| entries[column] > PIVOT_TOLERANCE);
            let ratios = candidates.map(|(row, entries)| (row, entries[width - 1] / entries[column]));
            let (row, ratio) = ratios.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
            let after_pivot = self.tableau[objective] - self.tableau[objective_row + column] * ratio;
            if after_pivot >= limit {
                return None;
            }
            self.pivot(row, column);
        }
        let sheets = self.tableau[objective];
        (sheets < limit).then_some(sheets)
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let width = self.width();
        let (above, rest) = self.tableau.split_at_mut(row * width);
        let (pivot_row, below) = rest.split_at_mut(width);
        let reciprocal = pivot_row[column].recip();
        pivot_row.iter_mut().for_each(|entry| *entry *= reciprocal);
        for other_row in above.chunks_exact_mut(width).chain(below.chunks_exact_mut(width)) {
            let factor = other_row[column];
            if factor != 0.0 {
                other_row.iter_mut().zip(&*pivot_row).for_each(|(entry, pivot_entry)| *entry -= factor * pivot_entry);
                self.operations += 8 + width as u64 / 2;
            }
        }
        self.operations += 30 + 4 * (width + self.plates) as u64;
    }

    /// Each plate's sheets, once the programme is solved.
    pub fn sheets(&self) -> &[f64] {
        &self.tableau[self.plates * self.width() + self.demands..][..self.plates]
    }

    /// Counts arithmetic that the caller has done around the programme.
    pub fn count_operations(&mut self, operations: u64) {
        self.operations += operations;
    }

    /// Whether more than this much `work` is waiting to be taken.
    pub fn has_more_work_than(&self, work: u64) -> bool {
        self.operations > work * OPERATIONS_PER_WORK
    }

    /// The units of work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.operations) / OPERATIONS_PER_WORK
    }
}

/// Dantzig's rule: the first column of the most negative reduced cost. None if the tableau is optimal.
#[inline]
fn entering_column(reduced_costs: &[f64]) -> Option<usize> {
    let mut column = 0;
    let mut least = LARGEST_ENTERING_COST;
    for (place, &reduced_cost) in reduced_costs.iter().enumerate() {
        if reduced_cost < least {
            column = place;
            least = reduced_cost;
        }
    }
    (least < LARGEST_ENTERING_COST).then_some(column)
}
